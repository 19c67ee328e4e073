"""Anchovy rules that users write."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import omp
from omp.analysis.grid import Axis, evaluate_cell, plan_grid, project_grid
from omp.analysis.tuning import tune
from omp.cli import main
from omp.meeting.links import Link, link_query
from omp.rules import registry
from omp.sweep.parcel import Parcel
from tests.rules.test_plugins import command

EXAMPLE = Path(__file__).parents[2] / "examples" / "steady_anchovy.py"
CHOSEN = {"rule.anchovy_kind": "steady-anchovy", "sims": 30}


@pytest.fixture
def steady():
    registry.load_rule_file(EXAMPLE)
    return omp.load("cmp1-40").changed(CHOSEN)


def with_rule(**members):
    omp.register_rule(type("Mine", (omp.AnchovyRule,), {"key": "mine", **members}))
    return omp.load("cmp1-40").changed({"rule.anchovy_kind": "mine", "sims": 20})


def test_the_constants_default_to_those_of_omp_14s_tables():
    printed = {
        "mean_survey": 1380,
        "mean_recruits": 217,
        "mortality": 1.2,
        "weight_1": 10.689,
        "weight_2": 13.671,
        "catch_weight_0": 4.847,
        "catch_weight_1": 10.983,
    }
    assert printed.items() <= omp.Scenario().rule.anchovy.flat().items()


def test_the_example_sets_the_tac_that_its_formula_gives(steady):
    result = omp.project(steady.changed({"rule.anchovy.reserve": 300, "rule.alpha": 0.5}))
    january = (0.5 * 0.2 * (result.anchovy_survey_biomass.sel(year=2024) - 300)).clip(0, 450)
    rise = (result.anchovy_survey_recruits.sel(year=2025) / 250).clip(min=1)
    assert (rise > 1).any()
    np.testing.assert_allclose(result.anchovy_tac.sel(year=2025), (january * rise).clip(max=450))


def test_choosing_it_brings_its_own_settings_and_leaves_sardines(steady):
    keys = {key for key in steady.flat() if key.startswith("rule.anchovy.")}
    names = ("critical_biomass", "share", "reserve", "good_recruits", "max_tac")
    assert keys == {f"rule.anchovy.{name}" for name in names}
    assert steady.rule.sardine.flat() == omp.load("cmp1-40").rule.sardine.flat()
    assert omp.Scenario.from_dict(json.loads(json.dumps(steady.to_dict()))).flat() == steady.flat()
    assert "rule.anchovy_kind=steady-anchovy" in link_query(Link(steady))


def test_every_statistic_can_be_worked_out(steady):
    table = omp.statistics(omp.project(steady.changed({"rule.anchovy.share": 0})), "all")
    unfished = omp.statistics(omp.project(steady.changed({"rule.alpha": 0})), "all")
    assert table["risk_anchovy"] == unfished["risk_anchovy"]


def test_its_parameters_can_be_tuned(steady):
    tuned = tune(steady, key="rule.anchovy.share", statistic="catch_anchovy", target=150).scenario
    assert omp.statistics(omp.project(tuned))["catch_anchovy"]["mean"] == pytest.approx(150, abs=1)


def test_rules_side_by_side_give_what_each_gives_alone(steady):
    candidates = [omp.load("cmp1-40").changed({"sims": 30}), steady.changed({"name": "steady"})]
    candidates.append(candidates[0].changed({"name": "short-lived", "rule.anchovy.mortality": 1.6}))
    grid = plan_grid(candidates, [Axis("rule.alpha", (0.5, 1.0))], ["catch_anchovy"])

    together = [cell.values for cell, _ in project_grid(grid, range(grid.size))]
    assert together == [evaluate_cell(grid, number).values for number in range(grid.size)]
    assert len({values[0] for values in together}) == grid.size


def test_a_sweep_takes_the_file_along(steady):
    grid = plan_grid([steady], [Axis("rule.alpha", (0.5, 1.0))], ["catch_anchovy"])
    assert Parcel.of(grid).rules == (EXAMPLE.read_bytes(),)


def test_a_rule_that_doesnt_use_alpha_says_so():
    scenario = with_rule(tac=lambda self, seen, alpha: 100, uses_alpha=False, warnings=("A trial.",))
    warnings = json.loads(omp.project(scenario.changed({"rule.alpha": 0.3})).attrs["warnings"])
    assert "rule.alpha has no effect: the rule doesn't use α." in warnings
    assert "A trial." in warnings


def test_it_isnt_asked_in_a_year_whose_limits_are_known():
    years = []
    omp.project(with_rule(tac=lambda self, seen, alpha: years.append(seen.year) or 100))
    assert min(years) == 2018


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, r"Mine\.tac\) failed in 2018.*must define tac\(self, seen, alpha\)"),
        ({"tac": lambda self, seen, alpha: np.nan}, r"returned NaN in 2018, in simulation 0.*alpha = 0\.889"),
        (
            {"tac": lambda self, seen, alpha: 100, "final": lambda self, seen, tac, initial, june: 90},
            r"Mine\.final\) lowered the TAC to 90 in 2018.*at least `initial`",
        ),
    ],
)
def test_a_fault_is_named(members, message):
    with pytest.raises(omp.InputError, match=message):
        omp.project(with_rule(**members))


def test_the_two_species_draw_different_random_numbers():
    def tac(self, seen, control):
        return 50 + seen.random.uniform()

    omp.register_rule(type("Ours", (omp.SardineRule,), {"key": "mine", "tac": tac}))
    result = omp.project(with_rule(tac=tac).changed({"rule.kind": "mine", "sims": 200})).sel(year=2025)
    assert abs(xr.corr(result.tac, result.anchovy_tac)) < 0.25


def test_a_rule_chosen_for_the_wrong_species_points_to_the_right_key():
    done = command("run", "cmp1-40", "--rules", EXAMPLE, "--set", "rule.kind=steady-anchovy")
    assert done.returncode == 2
    assert "That is a rule for anchovy: choose it with rule.anchovy_kind." in done.stderr


def test_a_replay_goes_on_when_sardine_was_surveyed_later_than_anchovy(steady, capsys):
    """The public table has both surveys for 2016, and for 2018 only a sardine total below 2016's west part."""
    options = ["--rules", str(EXAMPLE), "--set", "rule.anchovy_kind=steady-anchovy", "--format", "json"]
    main(["replay", "cmp1-40", *options])
    (candidate,) = json.loads(capsys.readouterr().out)["candidates"]
    tacs = {row["year"]: row["anchovy_tac"] for row in candidate["years"]}
    assert tacs[2016] == pytest.approx(0.889 * 0.2 * (1940 - 500))  # the table has 1,940 for November 2015
    assert tacs[2019] == tacs[2018] > 0


def test_a_setting_of_a_rule_that_was_not_chosen_names_that_rule(steady):
    with pytest.raises(omp.InputError, match=r"choose it with rule\.anchovy_kind=steady-anchovy"):
        omp.load("cmp1-40").changed({"rule.anchovy.reserve": 600})
