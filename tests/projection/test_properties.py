"""What holds at any allowed setting."""

import json
import warnings

import numpy as np
import param
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import omp
from omp.model.dynamics import move_south
from omp.model.files.finding import model_names
from omp.projection.loop import simulate
from omp.rules.sardine import BUILT_IN
from tests.variants import variant

STATISTICS_YEARS = ("model.statistics_from", "model.statistics_to")


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


def allowed_values(parameter):
    if isinstance(parameter, param.Boolean):
        return st.booleans()
    if isinstance(parameter, param.Selector):
        return st.sampled_from(list(parameter.objects))
    between = st.integers if isinstance(parameter, param.Integer) else st.floats
    usual = between(*(parameter.softbounds or parameter.bounds))
    return st.one_of(st.just(parameter.default), st.sampled_from(parameter.bounds), usual, between(*parameter.bounds))


@st.composite
def scenarios(draw):
    kind, base = draw(st.sampled_from([rule.key for rule in BUILT_IN])), draw(st.sampled_from(model_names()))
    scenario = omp.Scenario().changed({"rule.kind": kind, "model.base": base})
    parameters = {key: scenario.parameter(key) for key in scenario.flat()}
    values = {key: draw(allowed_values(p)) for key, p in parameters.items() if not isinstance(p, param.String)}
    values["model.recruitment"] = draw(st.sampled_from(scenario.model.recruitments()))
    if draw(st.booleans()):  # so that the whole TAC is often sought
        values |= {"model.fleet.tac_use": 1.0, "model.fleet.tac_use_cv": 0.0}
    start = scenario.model.operating().info.start_year
    counted = st.integers(start + 1, start + values["model.years"])
    span = st.one_of(st.just([None, None]), st.lists(counted, min_size=2, max_size=2).map(sorted))
    values |= dict(zip(STATISTICS_YEARS, draw(span), strict=True))
    return scenario.changed(values | {"sims": draw(st.integers(1, 8))})


def assert_sound(scenario):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        record = simulate(scenario)
        table = omp.statistics(record, "all")
    for name, values in record.arrays.items():
        assert np.isfinite(values).all(), name
        assert (values >= 0).all(), name
    json.dumps(table, allow_nan=False)
    fleet, accounted_for = scenario.model.fleet, record["catch"].sum(1) + record["catch_shortfall"]
    if (fleet.tac_use, fleet.tac_use_cv) == (1, 0):
        np.testing.assert_allclose(accounted_for, record["tac"], rtol=1e-9, atol=1e-9)
    else:  # the fleet may leave or pass the TAC, but a shortfall is always of the TAC itself
        assert (accounted_for <= record["tac"] * (1 + 1e-9) + 1e-9)[record["catch_shortfall"] > 1e-9].all()
    assert (record["anchovy_tac"] >= record["anchovy_tac_initial"]).all()


@seeded(60)
@given(scenarios())
def test_nothing_is_negative_or_undefined_and_every_tonne_of_the_tac_is_accounted_for(scenario):
    assert_sound(scenario)


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("preset", ["both-flags-150", "omp-14", "two-area"])
def test_each_number_at_its_bound(preset, end):
    scenario = omp.load(preset).changed({"sims": 3, "model.years": 15})
    leaves_no_years = STATISTICS_YEARS[1 - end]
    with pytest.raises(omp.InputError, match="leaves none of the years projected"):
        simulate(scenario.changed({leaves_no_years: scenario.parameter(leaves_no_years).bounds[end]}))
    for key in scenario.flat().keys() - {"sims", leaves_no_years}:
        if isinstance(parameter := scenario.parameter(key), param.Number) and scenario.applies(key):
            assert_sound(scenario.changed({key: parameter.bounds[end]}))


@seeded(10)
@given(scenarios())
def test_the_same_seed_gives_the_same_result_whatever_ran_in_between(scenario):
    first = omp.project(scenario)
    omp.project(scenario.changed({"seed": scenario.seed ^ 1}))
    omp.project(scenario.changed({"rule.kind": "omp-14"}))  # reuses the first run's noise and draws
    assert omp.project(scenario).identical(first)
    # A stored scenario doesn't record which idle values were chosen and which a preset left, so it may warn of fewer.
    stored = omp.project(omp.Scenario.from_dict(scenario.to_dict()))
    assert stored.assign_attrs(warnings=first.attrs["warnings"]).identical(first)


@seeded(50)
@given(arrays(float, (2, 6, 3), elements=st.floats(0, 1e4)), st.floats(0, 1), st.floats(0, 1))
def test_movement_conserves_each_age(numbers, share, older_ratio):
    moved = numbers.copy()
    move_south(moved, share, older_ratio)
    np.testing.assert_allclose(moved.sum(0), numbers.sum(0), rtol=1e-12, atol=1e-300)
    assert (moved >= 0).all()
    assert (moved[0] <= numbers[0]).all()
    assert (moved[:, 0] == numbers[:, 0]).all()


@pytest.mark.parametrize("movement", ["random", "biomass-ratio", "density", "fixed"])
def test_unfished_cohorts_fall_at_natural_mortality_however_they_move(movement):
    scenario = omp.load("no-catch").changed({"model.movement": movement, "model.known_data": False, "sims": 20})
    record = simulate(scenario, variant(juvenile_mortality=1.1, adult_mortality=0.9))
    total = record["numbers"].sum(1)
    survivors = total[:-1] * np.exp(-np.array([1.1, 0.9, 0.9, 0.9, 0.9, 0.9]))[:, None]
    np.testing.assert_allclose(total[1:, 1:5], survivors[:, :4], rtol=1e-12)
    np.testing.assert_allclose(total[1:, 5], survivors[:, 4] + survivors[:, 5], rtol=1e-12)
    assert (record["movement"] > 0).all()
