"""Mistakes that other simulation tools have made: shifting noise, rules that see the truth, silent shortfalls."""

import json
from dataclasses import fields
from typing import ClassVar

import numpy as np
import pytest
import xarray as xr

import omp
from omp.files.bundled import bundled_path
from omp.model.noise import BLOCK, NORMAL, UNIFORM, block_noise
from omp.projection.file import write_result
from omp.projection.loop import simulate
from omp.rules import registry
from tests.variants import variant


def run(preset="cmp1-40", changes=None, model=None):
    return simulate(omp.load(preset).changed({"sims": 30} | (changes or {})), model)


@pytest.fixture
def own_rule(monkeypatch):
    """Offers a rule, for this test alone, whose TAC comes from a function of the observations."""

    def offer(function):
        class Own(omp.SardineRule):
            key: ClassVar[str] = "own"

            def tac(self, seen, beta):
                return function(seen)

        monkeypatch.setitem(registry._rules, ("sardine", "own"), Own)
        return {"rule.kind": "own"}

    return offer


def test_a_simulation_is_the_same_whatever_the_number_of_simulations_or_years():
    few, many = run("both-flags-150", {"sims": 7, "model.years": 12}), run("both-flags-150", {"sims": BLOCK + 5})
    for name, values in few.arrays.items():
        same_span = many[name][..., :7][:12] if len(values) == 12 else many[name][..., :7]
        np.testing.assert_allclose(values, same_span, rtol=1e-10, atol=1e-10, err_msg=name)
    assert not np.allclose(many["biomass"][..., :5], many["biomass"][..., BLOCK:])


def test_another_seed_gives_other_futures():
    assert (run()["biomass"][-1] != run(changes={"seed": 2})["biomass"][-1]).all()


@pytest.mark.parametrize(
    "changes",
    [
        {"rule.beta": 0.3},
        {"rule.kind": "omp-14"},
        {"rule.kind": "no-catch"},
        {"rule.penalty.enabled": True, "rule.preventative.measure": "lower-beta", "rule.spatial.mode": "two-area"},
        {"model.recruitment": "recent-years", "model.fleet.behaviour": "om-70", "model.known_data": False},
    ],
)
def test_candidates_meet_the_same_random_events(changes):
    one, other = run(), run(changes=changes)
    assert not np.array_equal(one["catch"], other["catch"])
    assert np.array_equal(one["movement"], other["movement"])
    # A survey's error grows as the stock falls, but it errs on the same side.
    over = [run["survey_biomass"][2:] > run["survey_bias"] * run["biomass"][2:] for run in (one, other)]
    assert np.array_equal(*over)


def test_switching_on_a_source_of_noise_leaves_the_others_alone():
    plain, varying = run("no-catch", model=variant()), run("no-catch", model=variant(adult_mortality_sd=0.3))
    assert not np.array_equal(plain["biomass"], varying["biomass"])
    assert np.array_equal(plain["movement"], varying["movement"])
    assert np.array_equal(plain["anchovy_survey_biomass"][:2], varying["anchovy_survey_biomass"][:2])


def test_no_two_sources_of_noise_share_a_stream():
    noise = block_noise(1, 0, 21)
    columns = [noise[source][:, i].ravel() for source, width in (NORMAL | UNIFORM).items() for i in range(width)]
    assert np.abs(np.corrcoef(columns) - np.eye(len(columns))).max() < 0.035  # five standard errors


def test_a_rule_is_told_of_surveys_limits_and_landings_alone(own_rule):
    told = []
    record = run(changes=own_rule(lambda seen: told.append(seen) or 0.1 * seen.sardine_biomass))
    seen, before = told[-1], slice(None, -1)
    assert seen.year == record.years[-1]
    surveys = np.concatenate([record["initial_survey_biomass"][None], record["survey_biomass"][before]])
    public = np.loadtxt(bundled_path("data", "history.csv"), delimiter=",", skiprows=1, usecols=(0, 1))
    expected = {
        "sardine_surveys": [*(np.full(30, real) for real in public[public[:, 0] < 2015, 1]), *surveys.sum(1)],
        "west_surveys": surveys[:, 0],
        "anchovy_biomass": record["anchovy_survey_biomass"][-2],
        "sardine_tacs": [np.full(30, 90.0), *record["tac"][before]],
        "previous_anchovy_tac": record["anchovy_tac"][-2],
        "west_shares": record["catch"][before, 0] / record["catch"][before].sum(1),
        "previous_proportion": 1.0,
        "missed_in_a_row": 0,
        "tac_age": 1,
        "anchovy_tac_age": 1,
    }
    np.testing.assert_array_equal(seen.anchovy_surveys[-20:], record["anchovy_survey_biomass"][before])
    assert (seen.new_surveys, seen.previous_before_flags) == ((), None)
    others = {"year", "previous_west_tac", "earlier_west_tacs", "working", "occasion", "_random"}
    others |= {"anchovy_surveys", "new_surveys", "previous_before_flags"}
    assert {item.name for item in fields(seen)} - set(expected) == others
    assert not vars(seen.working)
    for name, values in expected.items():
        np.testing.assert_allclose(getattr(seen, name), values, rtol=1e-12, err_msg=name)


def test_a_rule_cant_rewrite_the_surveys(own_rule):
    def vandal(seen):
        seen.anchovy_biomass[:] = seen.west_biomass[:] = 0
        return 65.0

    honest = run(changes={"rule.kind": "constant-catch"})
    assert np.array_equal(run(changes=own_rule(vandal))["anchovy_tac"], honest["anchovy_tac"])


@pytest.mark.parametrize(("tac", "words"), [(np.nan, "NaN"), (-1.0, "negative"), (np.inf, "boundless")])
def test_an_impossible_tac_stops_the_run_in_the_year_it_is_set(own_rule, tac, words):
    with pytest.raises(omp.InputError, match=f"'own'.*{words}.*2024"):
        run(changes=own_rule(lambda seen: tac if seen.year == 2024 else 50.0))


def test_a_tac_that_cant_be_caught_shows_as_a_shortfall_and_leaves_some_fish():
    record = run(changes={"rule.kind": "constant-catch", "rule.sardine.catch": 10000, "model.known_data": False})
    np.testing.assert_allclose(record["catch"].sum(1) + record["catch_shortfall"], 10000)
    assert omp.statistics(record)["p_catch_shortfall"]["value"] == 1
    assert (record["numbers"] > 0).all()


def test_a_years_tac_rests_on_the_november_before_and_its_catch_shows_in_its_own_november():
    free = {"stable_tac": 0, "min_tac": 0, "max_tac": 10000, "max_decrease": 1, "critical_biomass": 1, "smoothing": 0}
    scenario = omp.load("cmp1-40").changed({f"rule.sardine.{key}": value for key, value in free.items()} | {"sims": 9})
    result = omp.project(scenario)
    surveyed = result.survey_biomass.sum("component").sel(year=2021)
    np.testing.assert_allclose(result.tac.sel(year=2022), 0.144 * surveyed)

    closed = omp.project(scenario.changed({"rule.multiplier.factor": 0, "rule.multiplier.start_year": 2022}))
    gain = (closed.adult_biomass - result.adult_biomass).sel(year=[2021, 2022])
    assert (gain[:, 0] == 0).all()
    assert (gain[:, 1] > 0).all()


def test_the_known_years_are_the_published_ones():
    result = omp.project(omp.load("cmp1-40").changed({"sims": 3, "model.base": "single-stock"})).isel(sim=0)
    assert result.tac.sel(year=[2016, 2017]).values.tolist() == [64.928, 27.757]
    assert result.survey_biomass.sel(year=2016).sum() == pytest.approx(258.5746)
    assert result.survey_recruits.sel(year=[2016, 2017], component="west").values.tolist() == [0.811, 7.156]


def test_a_models_warnings_are_in_the_saved_result(tmp_path):
    record = run(model=variant(info={"warnings": ["The chains didn't mix."]}))
    write_result(record.to_dataset(), tmp_path / "result.nc")
    with xr.open_dataset(tmp_path / "result.nc") as saved:
        assert json.loads(saved.attrs["warnings"]) == record.warnings
    assert "The chains didn't mix." in record.warnings
    assert "reconstruction" in record.warnings[0]
