"""The binomial error in the west share of the catch."""

from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.model.files.finding import load_model
from omp.model.filling import filled
from omp.projection.loop import simulate
from tests.variants import variant


def test_the_share_has_the_binomial_mean_and_variance():
    model = variant(split_max=0.6, split_rate=1e9, split_sample_size=24)  # a flat curve, at 0.6
    changes = {"rule.kind": "constant-catch", "rule.sardine.catch": 0.01, "model.known_data": False, "sims": 500}
    catch = simulate(omp.load("cmp1").changed(changes), model)["catch"]
    share = catch[:, 0] / catch.sum(axis=1)
    assert share.mean() == pytest.approx(0.6, abs=0.004)
    assert share.std() == pytest.approx(np.sqrt(0.6 * 0.4 / 24), rel=0.03)


@pytest.mark.parametrize("own", [{}, {"split_sd": np.array([0.5])}])
def test_filling_never_overrules_a_models_own_logit_error(own):
    donor = load_model("om1")
    _, values = filled(replace(donor.info, name="mine"), own, donor.info, donor.draws(0, 1))
    assert ("split_sample_size" in values) == (not own)
