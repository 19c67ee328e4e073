"""The 2007 threshold counts the same share of the south's spawners as the future does."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import omp
from omp.model.files.finding import load_model
from omp.model.operating import BUNDLED_SPAWNER_RATIO, OperatingModel
from omp.projection.loop import simulate
from tests.variants import variant

STORED_OM1 = Path(__file__).parents[1] / "released" / "files" / "model.nc"


def projected(model, share):
    return simulate(omp.load("cmp1-40").changed({"sims": 10, "model.south_spawner_share": share}), model)


@pytest.mark.parametrize(("share", "threshold"), [(None, 42), (0.08, 42), (0, 30), (0.2, 60), (1, 180)])
def test_the_threshold_is_the_west_and_a_share_of_the_south(share, threshold):
    model = variant(risk_threshold=30 + 0.08 * 150, spawner_ratio_2007=150 / 30)
    np.testing.assert_allclose(projected(model, share)["risk_threshold"], threshold)


@pytest.mark.parametrize("share", [0.2, 0.4])
def test_the_2020_sensitivities_have_the_baselines_spawners_of_2007(share):
    moved = load_model("assessment-2020").draws_at_share(0, 50, share)
    own = load_model(f"assessment-2020-south-{share}").draws(0, 50)
    np.testing.assert_allclose(moved["risk_threshold"], own["risk_threshold"], rtol=0.001)


def test_a_bundled_model_stored_without_the_ratio_takes_the_bundled_one():
    stored = load_model(STORED_OM1)
    assert "spawner_ratio_2007" not in stored.quantities
    assert load_model("om1").draws(0, 1)["spawner_ratio_2007"] == BUNDLED_SPAWNER_RATIO
    change = stored.draws_at_share(0, 3, 0.2)["risk_threshold"] / stored.draws(0, 3)["risk_threshold"]
    np.testing.assert_allclose(change, 1.88 / 1.352)


def test_a_model_that_cannot_say_keeps_its_own_share():
    stored = load_model(STORED_OM1)
    provenance = stored.info.provenance | {"risk_threshold": {"status": "imported", "source": "draws.csv"}}
    model = OperatingModel.from_draws(replace(stored.info, provenance=provenance), stored.draws(0, 10))
    assert not model.threshold_follows_share()
    for name in ("risk_threshold", "effective_ssb"):
        np.testing.assert_array_equal(projected(model, 0.2)[name], projected(model, None)[name])
