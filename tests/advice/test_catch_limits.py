import csv
import io
import json

import numpy as np
import pytest

import omp
from omp.advice.exhibits import limit_exhibits
from omp.advice.limits.calculation import MissingInputs, catch_limits
from omp.advice.limits.inputs import INPUTS, YearInputs, asked_for
from omp.cli import main
from omp.cli.tac import flag
from omp.projection.loop import simulate
from omp.rules import registry

JANUARY = ("sardine_biomass", "anchovy_biomass", "previous_sardine_tac", "previous_anchovy_tac")
JUNE = (
    "sardine_recruits",
    "anchovy_recruits",
    "survey_time",
    "juvenile_anchovy_catch",
    "survey_ratio",
    "commercial_ratio",
)
JANUARY_2016 = dict(zip(JANUARY, (363.23, 1943.86, 90, 450), strict=True))
JUNE_2016 = dict(zip(JUNE, (0.811, 118.075, 1.233, 20.777, 0.0231, 0.089), strict=True))
JANUARY_2017 = dict(zip(JANUARY, (258.5746, 1733.04, 64.928, 354.326), strict=True))
JUNE_2017 = dict(zip(JUNE, (7.156, 830.201, 1.367, 17.496, 0.009, 0.039), strict=True))
RICH = JANUARY_2016 | {"sardine_biomass": 1000}


def limits(preset, changes=None, **inputs):
    return catch_limits(omp.load(preset).changed(changes), YearInputs(**inputs))


def tac(capsys, preset, inputs, *more):
    status = main(["tac", preset, *(f"{flag(name)}={value}" for name, value in inputs.items()), *more])
    return status, *capsys.readouterr()


def test_the_published_limits_of_2016(capsys):
    status, out, err = tac(capsys, "omp-14", JANUARY_2016 | JUNE_2016, "--format", "json")
    initial, final = (json.loads(out)[stage] for stage in ("initial", "final"))
    assert (status, err) == (0, "")
    published = {"sardine_tac": 64.563, "anchovy_tac": 254.483, "small_sardine_tab": 4.519}
    fixed = {"large_sardine_tab": 7, "small_sardine_tab_with_round_herring": 1, "anchovy_tab": 0.5}
    assert initial == pytest.approx(published | {"sardine_tab_with_anchovy": 25.866} | fixed, abs=1e-3)
    assert final["sardine_tac"] == pytest.approx(64.928, abs=1e-3)
    assert (final["anchovy_tac"], final["sardine_tab_with_anchovy"]) == pytest.approx((354.326, 31.463), rel=0.002)


def test_the_published_limits_of_2017():
    result = limits("omp-14", **JANUARY_2017, **JUNE_2017)
    assert result.initial["anchovy_tac"] == pytest.approx(247.5)
    assert result.initial["sardine_tab_with_anchovy"] == pytest.approx(25.064, abs=1e-3)
    assert result.final["anchovy_tac"] == 450
    # The paper prints Ravg as 13.74, which fixes the final sardine TAC only this far.
    high, low = (
        limits("omp-14", {"rule.sardine.average_recruits": value}, **JANUARY_2017, **JUNE_2017).final["sardine_tac"]
        for value in (13.735, 13.745)
    )
    assert low < 45.560 < high
    assert result.final["sardine_tac"] == pytest.approx(29.955 * (1 + 7.156 / 13.74), abs=1e-3)
    assert result.final["sardine_tab_with_anchovy"] == pytest.approx(29.969, rel=0.002)
    assert not result.warnings
    bound = {(step.limit, step.equation) for step in result.steps if step.bound}
    assert bound == {("sardine_tac", "OMP.17"), ("anchovy_tac", "OMP.4"), ("anchovy_tac", "OMP.13")}


def test_the_table_shows_the_working_and_the_csv_the_limits(capsys):
    out = tac(capsys, "omp-14", JANUARY_2016)[1]
    assert "64.563" in out
    assert "Buffer rule (OMP.10" in out
    assert "Final" not in out
    rows = list(csv.DictReader(io.StringIO(tac(capsys, "omp-14", JANUARY_2016, "--format=csv")[1])))
    assert (rows[0]["limit"], round(float(rows[0]["initial"]), 3), rows[0]["final"]) == ("sardine_tac", 64.563, "")


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"sardine_biomass": 400}, "need --anchovy-biomass, --previous-sardine-tac, --previous-anchovy-tac."),
        (JANUARY_2016 | {name: JUNE_2016[name] for name in JUNE[:-1]}, "need --commercial-ratio."),
        (JANUARY_2016 | {name: JUNE_2016[name] for name in JUNE[1:]}, "need --sardine-recruits."),
        (JANUARY_2016 | {"west_biomass": 98}, "need --earlier-sardine-biomass, --earlier-west-biomass."),
        (JANUARY_2016 | {"west_biomass": 400}, "--west-biomass is 400, but is part of --sardine-biomass"),
        (JANUARY_2016 | {"anchovy_biomass": -1}, "--anchovy-biomass must be a number"),
        (JANUARY_2016 | {"anchovy_biomass": "nan"}, "'--anchovy-biomass': 'nan' is not a number"),
    ],
)
def test_bad_input_is_named(capsys, inputs, named):
    status, out, err = tac(capsys, "omp-14", inputs)
    assert (status, out) == (2, "")
    assert named in err


def test_sardine_recruits_are_not_needed_above_600():
    result = limits("omp-14", **RICH | {"sardine_biomass": 2000}, **{name: JUNE_2016[name] for name in JUNE[1:]})
    assert result.final["sardine_tac"] == pytest.approx(0.0869 * 2000)


def test_the_age_1_catch_draws_a_warning_only_where_it_matters():
    poor = JANUARY_2016 | JUNE_2016 | {"anchovy_biomass": 600, "anchovy_recruits": 90}
    without, given = limits("omp-14", **poor), limits("omp-14", **poor, adult_anchovy_catch=5)
    assert given.final["anchovy_tac"] != pytest.approx(without.final["anchovy_tac"])
    assert "taken as zero" in without.warnings[0]
    assert not given.warnings


def test_tonnes_draw_a_warning_that_is_saved(capsys):
    _, out, err = tac(capsys, "omp-14", JANUARY_2016 | {"sardine_biomass": 363230}, "--format=json")
    assert "looks like tonnes" in err
    assert "Did you mean 363.23?" in json.loads(out)["warnings"][0]


def test_the_permitted_west_share():
    surveys = {"west_biomass": 300, "earlier_west_biomass": 250, "earlier_sardine_biomass": 500}
    assert limits("omp-14", **RICH, **surveys).west_share == pytest.approx((0.3, 0.5))
    assert limits("omp-14", **RICH).west_share is None
    assert limits("cmp1", {"rule.spatial.mode": "survey-share"}, **RICH, **surveys).west_share == pytest.approx(
        (0.3, 0.5)
    )


def test_flags_in_their_order():
    # 0.167 × 1000, halved by the west survey; then 0.8 is readjusted to 0.82, and a red flag takes 0.1 off.
    memory = {"west_biomass": 100, "earlier_west_biomass": 100, "previous_west_share": 0.9, "previous_proportion": 0.8}
    result = limits("both-flags-150", {"rule.beta": 0.167}, **RICH, **memory, year=2027)
    assert result.initial["sardine_tac"] == pytest.approx(167 * 0.5 * 0.72)
    assert (result.flags["preventative"], result.flags["penalty"], result.flags["green"]) == (True, True, False)
    assert limits("both-flags-150", {"rule.beta": 0.167}, **RICH, west_biomass=100, year=2024).initial[
        "sardine_tac"
    ] == pytest.approx(83.5)


def test_a_tac_for_each_area():
    changes = {"rule.beta": 0.1, "rule.spatial.south_beta": 0.15}
    initial = limits("two-area", changes, **RICH, west_biomass=400, previous_west_tac=40).initial
    assert [initial[name] for name in ("west_tac", "south_tac", "sardine_tac")] == pytest.approx([40, 90, 130])


def test_nothing_is_needed_where_nothing_is_caught():
    assert set(limits("no-catch").initial.values()) == {0}
    assert "Not used" in limits("no-catch", sardine_biomass=300).warnings[0]


PENALTY = {"rule.penalty.enabled": True, "rule.penalty.start_year": 2019}


@pytest.mark.parametrize(
    "changes",
    [
        {"rule.kind": "omp-14"},
        {"rule.kind": "constant-catch", "rule.spatial.mode": "two-area"},
        {"rule.preventative.measure": "lower-beta", "rule.preventative.years": 2},
        PENALTY,
        PENALTY | {"rule.penalty.years": 2},
        PENALTY | {"rule.penalty.trigger": "share", "rule.penalty.years": 2},
        PENALTY | {"rule.penalty.trigger": "share-and-ratio"},
        PENALTY | {"rule.penalty.trigger": "share-and-biomass", "rule.penalty.survey_lag": 1, "rule.penalty.years": 2},
        PENALTY | {"rule.penalty.trigger": "share-and-biomass", "rule.penalty.years": 2},
    ],
)
def test_what_is_asked_for_gives_the_projections_own_limits(changes):
    scenario = omp.load("cmp1-40").changed(changes | {"sims": 25, "model.years": 8})
    run = simulate(scenario)
    year, survey, catch = int(run.years[-1]), run["survey_biomass"], run["catch"]
    shares = catch[:, 0] / np.maximum(catch.sum(1), 1e-12)
    known = {
        "sardine_biomass": survey[-2].sum(0),
        "anchovy_biomass": run["anchovy_survey_biomass"][-2],
        "previous_sardine_tac": run["tac"][-2],
        "earlier_sardine_tac": run["tac"][-3],
        "previous_anchovy_tac": run["anchovy_tac"][-2],
        "previous_proportion": run["tac_proportion"][-2],
        "west_biomass": survey[-2, 0],
        "earlier_west_biomass": survey[-3, 0],
        "earliest_west_biomass": survey[-4, 0],
        "previous_west_share": shares[-2],
        "earlier_west_share": shares[-3],
    }
    needed = [name for name, need in asked_for(scenario.rule, year).items() if need and name in known]
    for sim in range(scenario.sims):
        initial = catch_limits(scenario, YearInputs(year=year, **{name: known[name][sim] for name in needed})).initial
        assert initial["sardine_tac"] == pytest.approx(run["tac_initial"][-1, sim])
        assert initial["anchovy_tac"] == pytest.approx(run["anchovy_tac_initial"][-1, sim])


def test_a_plug_in_is_asked_for_what_it_reads(monkeypatch):
    class WestOnly(omp.SardineRule):
        key = "west-only"

        def tac(self, seen, beta):
            return beta * (seen.west_surveys[-1] + seen.west_surveys[-2])

    monkeypatch.setitem(registry._rules, ("sardine", WestOnly.key), WestOnly)
    changes = {"rule.kind": "west-only", "rule.beta": 0.1}
    with pytest.raises(MissingInputs) as error:
        limits("cmp1", changes, **RICH, west_biomass=100)
    assert "earlier_west_biomass" in error.value.names
    with pytest.raises(MissingInputs) as error:
        limits("cmp1", changes, **RICH, earlier_west_biomass=100)
    assert error.value.names == ["west_biomass"]
    assert limits("cmp1", changes, **RICH, west_biomass=100, earlier_west_biomass=200).initial["sardine_tac"] == 30


def test_an_exhibit_holds_what_reproduces_it():
    kept, working = limit_exhibits(limits("omp-14", **JANUARY_2016, **JUNE_2016))
    inputs = json.loads(json.dumps(kept.inputs))
    assert set(inputs["inputs"]) <= set(INPUTS)
    again = catch_limits(omp.Scenario.from_dict(inputs["scenario"]), YearInputs(**inputs["inputs"]), inputs["mid_year"])
    assert limit_exhibits(again) == [kept, working]
    assert kept.rows[0] == ["Directed sardine TAC", 64.563, 64.928]
