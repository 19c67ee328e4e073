import json

import numpy as np
import pytest

import omp
from omp.advice.exhibits import check_exhibits
from omp.advice.survey_check import check_surveys
from omp.cli import main
from omp.fitting.validation.short_term import survey_interval_rows

NOVEMBER_2018 = {2018: {"sardine_west": 34.8, "sardine_south": 55.9}}


def check(capsys, *arguments):
    status = main(["check", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_november_2018_was_outside_typed_or_from_a_table(capsys, tmp_path):
    table = tmp_path / "surveys.csv"
    table.write_text("Year;Sardine west;Sardine south;anchovy\n2018;34,8;55,9;\n", encoding="utf-8-sig")
    read = json.loads(check(capsys, "cmp1-40", table, "--format=json")[1])
    typed = check(capsys, "cmp1-40", "--year=2018", "--sardine-west=34.8", "--sardine-south=55.9", "--format=json")
    assert read == json.loads(typed[1])
    total = read["observations"][0]
    assert (total["year"], total["series"], total["observed"], total["outside"]) == (2018, "sardine_total", 90.7, True)
    assert total["percentile"] < 2.5
    assert read["published_intervals"][-1]["published"] == [176, 1777]
    assert "reconstruction" in read["warnings"][0]


@pytest.mark.parametrize("preset", ["cmp1-40", "omp-14"])
def test_each_series_is_placed_on_its_own_year_of_the_projection(preset):
    scenario = omp.load(preset)
    year = omp.project(scenario).sel(year=2021)
    simulated = {
        "sardine_total": year.survey_biomass.sum("component"),
        "sardine_west": year.survey_biomass.sel(component="west"),
        "sardine_south": year.survey_biomass.sel(component="south"),
        "anchovy": year.anchovy_survey_biomass,
        "sardine_recruits": year.survey_recruits.sel(component="west"),
        "anchovy_recruits": year.anchovy_survey_recruits,
    }
    observed = dict(zip(simulated, (500, 200, 300, 1500, 8, 200), strict=True))
    observations = check_surveys(scenario, {2021: observed}, 80).observations
    assert [survey.series for survey in observations] == list(simulated)
    for survey in observations:
        values = simulated[survey.series].values
        assert survey.percentile == pytest.approx(100 * (values < survey.observed).mean(), abs=0.11)
        assert (survey.low, survey.high) == pytest.approx(np.quantile(values, [0.1, 0.9]))
        assert survey.outside == (not 10 <= survey.percentile <= 90)


def test_the_interval_decides_the_verdict():
    scenario = omp.load("cmp1-40")
    high = float(omp.project(scenario).anchovy_survey_biomass.sel(year=2020).quantile(0.93))
    verdicts = [check_surveys(scenario, {2020: {"anchovy": high}}, span).observations[0].verdict for span in (95, 0.8)]
    assert verdicts == ["inside", "outside, above"]


def test_known_and_earlier_years_have_no_verdict():
    surveys = {2010: {"anchovy": 2000}, 2016: {"anchovy": 1733}, 2017: {"anchovy": 1500, "anchovy_recruits": 830}}
    result = check_surveys(omp.load("cmp1-40"), surveys)
    assert [survey.percentile is None for survey in result.observations] == [True, True, False, True]
    assert any("2016, 2017" in warning for warning in result.warnings)
    assert any("before November 2015" in warning for warning in result.warnings)
    unknown = check_surveys(omp.load("cmp1-40").changed({"model.known_data": False}), surveys)
    assert [survey.percentile is None for survey in unknown.observations] == [True, False, False, False]


def test_the_starting_november_and_years_past_the_scenarios_end_are_simulated():
    result = check_surveys(omp.load("omp-14"), {2011: {"anchovy": 750}, 2045: {"anchovy": 750}})
    assert all(survey.percentile is not None for survey in result.observations)


def test_doubtful_input_draws_warnings():
    surveys = {2019: {"sardine_west": 34800, "sardine_south": 55.9, "sardine_total": 90.7}}
    text = " ".join(check_surveys(omp.load("cmp1").changed({"sims": 100}), surveys).warnings)
    assert all(words in text for words in ("looks like tonnes", "west plus south", "Use at least 400"))


@pytest.mark.parametrize(
    ("content", "more", "named"),
    [
        ("year,sardine_wset\n2018,3\n", [], "Did you mean 'sardine_west'"),
        ("year,anchovy\n2018,-3\n", [], "row 2, column 'anchovy'"),
        ("year,anchovy\n2018,3\n2018,4\n", [], "appears twice"),
        ("year,anchovy\n2018,\n", [], "holds no survey"),
        ("year,anchovy\n1990,3\n", [], "only from November 2015"),
        ("year,anchovy\n2018,3\n", ["--interval=100"], "interval must be"),
        ("year,anchovy\n2018,3\n", ["--anchovy=3"], "--anchovy needs --year"),
        ("year,anchovy\n2018,3\n", ["--year=2018", "--anchovy=4"], "already has anchovy"),
    ],
)
def test_bad_input_is_named(capsys, tmp_path, content, more, named):
    table = tmp_path / "surveys.csv"
    table.write_text(content)
    status, out, err = check(capsys, "cmp1", table, *more)
    assert (status, out) == (2, "")
    assert named in err


def test_exhibits_and_validation_hold_figure_1():
    verdicts, intervals = check_exhibits(check_surveys(omp.load("cmp1-40"), NOVEMBER_2018))
    assert verdicts.rows[0][-1] == "outside, below"
    assert verdicts.inputs["surveys"] == [{"year": 2018, **NOVEMBER_2018[2018]}]
    assert intervals.rows[0][:4] == ["Sardine, west", "80%", 78, 876]
    reproduced = [row["reproduced"] for row in survey_interval_rows(1000, 1)]
    assert reproduced == pytest.approx([value for row in intervals.rows for value in row[4:]], abs=0.051)
