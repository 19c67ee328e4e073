"""The papers' pictures, against the papers' own numbers and against the labelled result."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

import omp
from omp.analysis.final_biomass import final_biomass
from omp.analysis.flag_context import flag_context
from omp.analysis.future import one_future
from omp.analysis.harvest_rates import harvest_rates
from omp.analysis.mortality import natural_mortality
from omp.analysis.stock_recruit import stock_recruit
from omp.files.image import write_figure
from omp.meeting.exhibit import Exhibit
from omp.projection.loop import simulate


def picture(make, name="cmp1-40", sims=200, **changes):
    scenario = omp.load(name).changed({"sims": sims, **changes})
    return scenario, make(scenario, simulate(scenario))


def panels(exhibit):
    return {panel["title"]: panel for panel in exhibit.data["panels"]}


def rate_at(exhibit, line, survey):
    (mark,) = (mark for mark in exhibit.figure().charts[0].marks if mark.key.name.startswith(line))
    return float(np.interp(survey, mark.x, mark.y))


def test_omp_14s_harvest_rates_are_those_that_its_captions_give():
    """Figure 1: from 50% and 110% of the original TAC at 300 000 t, to 100% at 600 000 t. Table 1: 90 and β."""
    exhibit = harvest_rates(omp.load("omp-14"))
    lines = ("Original", "Initial", "Maximum")
    assert [rate_at(exhibit, line, 300) for line in lines] == pytest.approx([90 / 300, 45 / 300, 99 / 300])
    assert [rate_at(exhibit, line, 600) for line in lines] == pytest.approx([90 / 600] * 3)
    assert [rate_at(exhibit, line, 1500) for line in lines] == pytest.approx([0.0869] * 3)
    assert [rate_at(exhibit, line, 75) for line in lines] == [0, 0, 0]
    exceptional = 90 * ((200 / 300 - 0.25) / 0.75) ** 2 / 200
    assert [rate_at(exhibit, line, 200) for line in lines] == pytest.approx(exceptional * np.array([1, 0.5, 1.1]))
    assert rate_at(exhibit, "Initial", 450) == pytest.approx(45 * (1 + 0.5**0.535) / 450)
    assert exhibit.rows[2] == [300, "90.0", "45.0", "99.0", "0.300", "0.150", "0.330"]


def test_the_maximum_is_omp_14s_ceiling_throughout_the_buffer():
    data = harvest_rates(omp.load("omp-14")).data
    survey, maximum = np.array(data["survey"]), np.array(data["maximum"])
    inside = (survey >= 300) & (survey <= 600)
    ceiling = 90 * (1.1 + 0.1 / (1 - 2**-1.66099) * ((survey[inside] / 300) ** -1.66099 - 1))
    assert maximum[inside] == pytest.approx(ceiling)


def test_a_rule_with_no_revision_has_one_harvest_rate_and_says_so():
    exhibit = harvest_rates(omp.load("cmp1-40"))
    assert "doesn't revise" in exhibit.caption
    assert len(exhibit.figure().charts[0].marks) == 1
    assert [rate_at(exhibit, "TAC", survey) for survey in (400, 1000, 2000)] == pytest.approx([65 / 400, 0.144, 0.1])


def test_final_biomass_matches_the_labelled_results():
    scenario, exhibit = picture(final_biomass, "omp-14")
    results = {"fished": omp.project(scenario), "unfished": omp.project(scenario.changed({"rule.kind": "no-catch"}))}
    panel = panels(exhibit)["Anchovy 1+ biomass in 2032"]
    for (name, result), row in zip(results.items(), exhibit.rows, strict=False):
        final = result.anchovy_adult_biomass.sel(year=2032).values
        shares = [
            ((final >= low) & (final < high)).mean() for low, high in zip(panel["from"], panel["to"], strict=True)
        ]
        assert panel[name][:-1] == pytest.approx(shares[:-1])
        assert 0.97 <= sum(panel[name]) <= 1 + 1e-9
        assert row[2:7] == pytest.approx([*np.percentile(final, [5, 20, 50, 95]), final.mean()], abs=0.5)
        assert float(row[8]) == pytest.approx((final < result.anchovy_threshold.values).mean(), abs=5e-4)


def test_final_biomass_under_omp_14_is_near_its_table_3():
    """B₂₀₃₂ over the risk threshold. Calibration uses neither figure."""
    rows = picture(final_biomass, "omp-14", sims=1000)[1].rows
    ratios = {row[0]: float(row[7]) for row in rows if row[1] == "Under the rule"}
    assert ratios == pytest.approx({"Anchovy": 22.71, "Sardine": 3.15}, rel=0.1)


def test_the_curves_are_those_of_the_draws():
    scenario, exhibit = picture(stock_recruit, "omp-14")
    draws = scenario.model.operating().draws(0, 200)
    sardine, anchovy = exhibit.data["panels"]
    for place in (10, 60, 150):
        spawners = sardine["spawners"][place]
        recruits = [
            a * min(1, spawners / b) for a, b in zip(draws["hockey_stick_a"], draws["hockey_stick_b"], strict=True)
        ]
        assert [sardine[edge][place] for edge in ("low", "median", "high")] == pytest.approx(
            np.percentile(recruits, [5, 50, 95])
        )
        spawners = anchovy["spawners"][place]
        assert anchovy["median"][place] == pytest.approx(
            np.median(draws["anchovy_a"] / (1 + draws["anchovy_b"] / spawners))
        )
    assert sardine["threshold"] == pytest.approx(np.median(draws["risk_threshold"]))
    assert 0.41 < anchovy["threshold"] / np.median(draws["anchovy_threshold"]) < 0.74  # the range of maturity at age


@pytest.mark.parametrize(("model", "hinge"), [("om1", 16), ("assessment-2020", 18)])
def test_the_hinge_is_the_published_one(model, hinge):
    exhibit = picture(stock_recruit, sims=1000, **{"model.base": model})[1]
    assert exhibit.data["panels"][0]["hinge"][1] == pytest.approx(hinge, abs=0.1)


@pytest.mark.parametrize("changes", [{}, {"model.bias_correction": True}, {"model.base": "assessment-2020"}])
def test_about_half_the_simulated_years_lie_above_each_median_curve(changes, monkeypatch):
    monkeypatch.setattr("omp.analysis.stock_recruit._MOST_DOTS", 10**6)
    for panel in picture(stock_recruit, **changes)[1].data["panels"]:
        spawners, recruits = np.array(panel["dot_spawners"]), np.array(panel["dot_recruits"])
        above = recruits > np.interp(spawners, panel["spawners"], panel["median"])
        assert above[spawners < panel["spawners"][-1]].mean() == pytest.approx(0.5, abs=0.06), panel["title"]


def test_the_dots_are_simulated_years_and_are_labelled_so():
    scenario, exhibit = picture(stock_recruit, sims=3, **{"model.known_data": False})
    west, result = exhibit.data["panels"][0], omp.project(scenario).sel(component="west")
    assert west["dot_spawners"] == pytest.approx(result.effective_ssb.values.T.ravel())
    assert west["dot_recruits"] == pytest.approx(result.numbers.sel(age=0).values.T.ravel())
    assert "Simulated years" in [key.name for key in exhibit.figure().legend]


@pytest.mark.parametrize(
    ("curve", "words"),
    [("beverton-holt", "bends gradually"), ("ricker", "rises and then falls"), ("recent-years", "no curve or hinge")],
)
def test_recruitment_without_a_hinge_says_so(curve, words):
    exhibit = picture(stock_recruit, sims=20, **{"model.recruitment": curve})[1]
    assert exhibit.data["panels"][0]["hinge"] is None
    assert words in exhibit.caption.split("West sardine:")[1].split(".")[0]


def test_constant_mortality_is_said_to_be_and_is_the_papers():
    exhibit = picture(natural_mortality, sims=20)[1]
    assert "the same in every year" in exhibit.caption
    assert [panel["median"][0] for panel in exhibit.data["panels"]] == pytest.approx([1, 0.8, 1.2, 1.2])


def test_stress_tests_show_in_mortality_from_their_year():
    stress = {"model.stress.anchovy_mortality_factor": 1.5, "model.stress.mortality_start": 2025}
    exhibit = picture(natural_mortality, sims=20, **stress)[1]
    anchovy = panels(exhibit)["Anchovy, ages 1+"]
    assert anchovy["median"] == pytest.approx([1.2 if year < 2025 else 1.8 for year in anchovy["year"]])
    assert [row[1] for row in exhibit.rows] == ["doesn't vary"] * 2 + ["is changed by a stress test"] * 2


def test_mortality_that_varies_has_the_spread_of_its_sensitivity():
    exhibit = picture(natural_mortality, sims=1000, **{"model.base": "assessment-2020-adult-m-0.2"})[1]
    assert [row[1] for row in exhibit.rows] == ["doesn't vary", "varies at random", "doesn't vary", "doesn't vary"]
    adults = panels(exhibit)["Sardine, ages 1+"]
    spread = np.log(np.divide(adults["high"], adults["low"]))[10:].mean() / (2 * 1.645)
    assert spread == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize(
    "make", [final_biomass, stock_recruit, natural_mortality, lambda scenario, _: harvest_rates(scenario)]
)
@pytest.mark.parametrize("changes", [{}, {"rule.kind": "no-catch", "model.years": 2, "sims": 1}])
def test_a_picture_is_stored_exported_and_refused_if_damaged(make, changes, tmp_path):
    exhibit = picture(make, **{"sims": 20} | changes)[1]
    stored = Exhibit(**json.loads(json.dumps(asdict(exhibit), allow_nan=False)))
    write_figure(stored.figure(), [], tmp_path / "picture.svg")
    assert stored.figure().charts[0].title in (tmp_path / "picture.svg").read_text(encoding="utf-8")
    for part in stored.data.get("panels", [stored.data])[0].keys() - {"random"}:
        damaged = (
            {"panels": [stored.data["panels"][0] | {part: ["x"]}]}
            if "panels" in stored.data
            else stored.data | {part: ["x"]}
        )
        with pytest.raises(omp.InputError):
            replace(stored, data=damaged)


def test_one_future_and_the_flags_context_take_no_missed_survey_for_a_real_one():
    scenario = omp.load("red-flag-150").changed({"sims": 50, "model.surveys.november_missed_years": "2020-2030"})
    results, result = simulate(scenario), omp.project(scenario).sel(component="west", year=slice(2017, None))
    held = result.sel(year=[year for year in result.year.values if not 2020 <= year <= 2030])
    assert flag_context(scenario, results).ratios == pytest.approx(
        np.sort(held.effective_ssb / held.survey_biomass, axis=None)
    )
    noted = [row[0] for row in one_future(scenario, results, 0).rows if "November's survey was missed" in row[-3]]
    assert noted == list(range(2021, 2032))
