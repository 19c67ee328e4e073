"""The files for Slick and mseviz, read by R, against figures worked out here from ``omp.project`` and ``omp.score``."""

import html
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt

import omp
from omp.cli import main
from omp.meeting.file import write_meeting
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel
from omp.model.files.finding import load_model
from omp.model.files.netcdf import write_model
from omp.reporting.exports import slick_futures
from omp.reporting.exports.mseviz import plotmath, stock_of
from omp.reporting.exports.writers import export_slick
from omp.stats.table import STATISTICS
from tests.r import read_slick, run_r

# No two axes of a chart have the same length: 11 simulations, 3 models, 4 candidates, and 2, 5, 6 or 8 indicators.
SIMS = 11
CANDIDATES = {"cmp1-40": "cmp1-40", "Côte ≥14cm 🐟": "red-flag-150", "Sixty": "cmp1-60", "Closed": "no-directed-catch"}
NATURES = {
    "Base": {},
    "Poor": {"model.stress.recruitment_factor": 0.5},
    "Kürzer": {"model.years": 12, "model.stress.mortality_factor": 1.2},
}
TERMS = """
format = 1
model = [
    {name = "Base", weight = 3},
    {name = "Poor", weight = 0, stress.recruitment_factor = 0.5},
    {name = "Kürzer", weight = 1, years = 12, stress.mortality_factor = 1.2},
]
objective = [
    {name = "Risk", statistic = "risk_sardine", at_most = 0.2},
    {name = "Low TAC soon", variable = "tac", below = 60, years = [2019, 2021], summary = "ever", goal = "low"},
    {name = "Catch", statistic = "catch_total", goal = "high"},
    {name = "Variability", statistic = "mav_total.median", goal = "low"},
    {name = "Large TAC", variable = "tac", above = 90, summary = "share", at_least = 0.1},
    {name = "Worst futures", statistic = "catch_low"},
]
"""
YEARS = np.arange(2015, 2037)
COUNTED = slice(2017, None)
CHARTS = ("Boxplot", "Kobe", "Quilt", "Spider", "Timeseries", "Tradeoff")


@pytest.fixture(scope="module")
def scenarios():
    return [omp.load(preset).changed({"name": name, "sims": SIMS}) for name, preset in CANDIDATES.items()]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, scenarios):
    folder = tmp_path_factory.mktemp("exports")
    (folder / "terms.toml").write_text(TERMS, "utf-8")
    write_meeting(replace(Meeting.of(scenarios), date="1 May 2020"), folder / "meeting.json")
    return folder


def export(folder, kind, name, *options):
    sources = [folder / "meeting.json", "--terms", folder / "terms.toml"]
    assert main(["export", kind, *map(str, sources), "-o", str(folder / name), *options]) == 0
    return folder / name


@pytest.fixture(scope="module")
def slick(folder):
    return read_slick(export(folder, "slick", "all.slick"))


@pytest.fixture(scope="module")
def results(scenarios):
    """Each projection, by model and then candidate."""
    return [[omp.project(scenario.changed(nature)) for scenario in scenarios] for nature in NATURES.values()]


@pytest.fixture(scope="module")
def card(folder, scenarios):
    return omp.score(scenarios, folder / "terms.toml")


def cube(results, quantity, years=None):
    """A quantity of each projection as (sim, model, candidate), and then year if it has ``years``."""

    def values(result):
        found = quantity(result) if years is None else quantity(result).reindex(year=years)
        return found.transpose("sim", ...).values

    return np.moveaxis(np.array([[values(result) for result in row] for row in results], float), 2, 0)


def assert_same(actual, expected):
    np.testing.assert_allclose(actual, np.asarray(expected, float), rtol=1e-12, atol=1e-14, strict=True)


def west_status(result):
    return result.effective_ssb.sel(component="west") / result.risk_threshold


def share_at_risk(result):
    return (west_status(result) < 1).sel(year=COUNTED).mean("year")


def mean_catch(result):
    return result.catch.sum("component").sel(year=COUNTED).mean("year")


def harvest_rate(result):
    return (result.catch.sum("component") / result.biomass.sum("component").shift(year=1)).sel(year=COUNTED)


def introduction(slick):
    """As a page, by a Markdown reader that allows HTML and tables, as Slick's does."""
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(slick["Introduction"][0])


def exported(meeting, tmp_path):
    warnings = export_slick(meeting, tmp_path / "a.slick")
    return read_slick(tmp_path / "a.slick"), " ".join(warnings)


def test_slick_names_the_candidates_and_models_and_starts_without_robustness_tests(slick):
    assert slick["MPs"]["Code"] == slick["MPs"]["Label"] == list(CANDIDATES)
    assert "β: 0.144" in slick["MPs"]["Description"][0]
    models = slick["OMs"]
    names = ["Base (weight 75%)", "Poor (robustness test)", "Kürzer (weight 25%)"]
    assert models["Design"] == {"Model": names, "rows": names}
    assert (models["Factors"]["Factor"], models["Factors"]["Level"]) == (["Model"] * 3, names)
    assert re.search("reconstruction.*2017–2027.*multiplier: 1.2", models["Factors"]["Description"][2])
    assert list(models["Preset"].items()) == [("Models with weight", [[1, 3]]), ("Robustness tests", [[2]])]


@pytest.mark.parametrize("name", CHARTS)
def test_a_chart_has_words_for_each_indicator_and_axes_of_different_lengths(slick, name):
    chart = slick[name]
    shape = chart["Value"].shape
    indicators = shape[3] if len(shape) > 3 else shape[2]
    assert len(set(shape)) == len(shape)
    assert [len(set(filter(None, chart[slot]))) for slot in ("Code", "Label", "Description")] == [indicators] * 3


def test_quilt_and_tradeoff_are_the_scorecard(slick, card, results):
    scored = card.model_value.transpose("model", "candidate", "objective").values
    assert_same(slick["Quilt"]["Value"], scored)
    assert_same(slick["Quilt"]["Value"][..., 0], cube(results, share_at_risk).mean(0))
    assert slick["Quilt"]["Code"][:3:2] == ["Risk (at most 0.2)", "Catch (thousand t, higher is better)"]
    assert slick["Quilt"]["Label"] == list(card.label.values)
    assert_same(slick["Tradeoff"]["Value"], scored)
    assert slick["Tradeoff"]["Code"] == slick["Quilt"]["Code"]


def test_spider_runs_from_0_to_1_with_higher_better(slick, card):
    risk, soon, catch, variability, large, _ = card.model_value.transpose("objective", "model", "candidate").values
    steadiness = 1 - (variability - variability.min(1, keepdims=True)) / variability.max(1, keepdims=True)
    expected = [1 - risk, 1 - soon, catch / catch.max(1, keepdims=True), steadiness, large]
    assert_same(slick["Spider"]["Value"], np.stack(expected, axis=-1))
    assert slick["Spider"]["Code"][::2] == ["1 − (Risk)", "Catch, score (1 = best)", "Large TAC"]


def test_boxplot_has_each_simulations_own_value(slick, results):
    def lowest(result):
        return result.effective_ssb.sel(component="west", year=COUNTED).min("year")

    def share_of_large_tacs(result):
        return (result.tac.sel(year=COUNTED) > 90).mean("year")

    boxplot = slick["Boxplot"]
    for place, quantity in {0: share_at_risk, 1: mean_catch, 3: share_of_large_tacs, 4: lowest}.items():
        assert_same(boxplot["Value"][..., place], cube(results, quantity))
    assert boxplot["Code"][0] == "West sardine risk, yearly: each simulation's share of years"
    assert "understate" in boxplot["Description"][0]


def test_timeseries_has_every_year_and_na_where_a_model_has_none(slick, results):
    series = {
        "West effective spawner biomass ÷ its 2007 level": west_status,
        "Total sardine biomass (thousand t)": lambda result: result.biomass.sum("component"),
        "West sardine biomass (thousand t)": lambda result: result.biomass.sel(component="west"),
        "Directed sardine TAC awarded (thousand t)": lambda result: result.tac,
        "West directed catch (thousand t)": lambda result: result.catch.sel(component="west"),
        "South directed catch (thousand t)": lambda result: result.catch.sel(component="south"),
        "Anchovy biomass (thousand t)": lambda result: result.anchovy_biomass,
        "Anchovy TAC (thousand t)": lambda result: result.anchovy_tac,
    }
    chart = slick["Timeseries"]
    assert (chart["Code"], chart["Time"], chart["TimeNow"]) == (list(series), list(YEARS), [2015])
    assert (chart["Limit"], chart["Target"]) == ([1] + [None] * 7, None)
    expected = np.stack([cube(results, quantity, YEARS[1:]) for quantity in series.values()], axis=3)
    assert_same(chart["Value"][..., 1:], expected)
    assert_same(chart["Value"][:, :, :, 1, 0], cube(results, lambda result: result.initial_biomass.sum("component")))
    assert np.isnan(chart["Value"][:, :, :, 3, 0]).all()  # the starting November has no TAC


def test_kobe_is_against_the_risk_threshold_and_the_baselines_harvest_rate(slick, results):
    kobe, years = slick["Kobe"], YEARS[2:]
    rates = cube(results, harvest_rate, years)
    usual = np.array([float(harvest_rate(row[0]).median()) for row in results])
    assert_same(kobe["Value"], np.stack([cube(results, west_status, years), rates / usual[:, None, None]], axis=3))
    assert (kobe["Time"], kobe["TimeTerminal"], kobe["Target"]) == (list(years), [2027], [1, 1])
    assert kobe["Code"][1] == "Harvest rate ÷ the median under ‘cmp1-40’"


def test_the_warnings_are_on_the_terminal_and_in_the_introduction_with_the_weighted_figures(
    folder, slick, card, capsys
):
    again = export(folder, "slick", "again.slick")
    assert again.read_bytes() == (folder / "all.slick").read_bytes()
    page, printed = html.unescape(introduction(slick)), capsys.readouterr().err
    for words in (
        "Slick ignores weights",
        "These weights differ",
        "'om1' is a reconstruction",
        "Robustness tests have no weight",
        "understate risk",
        "different years",
        "Boxplot leaves out ‘Low TAC soon’, ‘Worst futures’",
        "Spider leaves out ‘Worst futures’",
    ):
        assert words in page and words in printed
    risks = re.findall(r"<tr>\n<td>(.*)</td>\n<td>. (.*)</td>", page)
    assert risks == [(name, f"{card.value.sel(candidate=name, objective='Risk'):.3f}") for name in CANDIDATES]


def test_users_words_stay_text(scenarios, tmp_path):
    nasty = "<img src=x> *a* [b](c) {stop()} `r 1` | &amp; \\"
    candidates = [scenarios[0].changed({"name": name}) for name in (nasty, "a{", "a｛", "B<150")]
    terms = Terms("", (WeightedModel(nasty),), (Objective(nasty, "risk_sardine", at_most=1),))
    notes = f"{nasty}\n# no heading\n1. no list\x00\ud800"
    meeting = replace(Meeting.of(candidates), title=nasty, author=nasty, date=nasty, notes=notes, terms=terms)
    slick, _ = exported(meeting, tmp_path)

    page = introduction(slick)
    assert set(re.findall(r"<(\w+)", page)) == {
        "h4",
        "p",
        "ul",
        "li",
        "strong",
        "table",
        "thead",
        "tbody",
        "tr",
        "th",
        "td",
    }
    for shown in (f"<td>{nasty}</td>", f"<th>{nasty} (at most 1)</th>", f"<p>{nasty}</p>", "<p>1. no list ?</p>"):
        assert shown in html.unescape(page)
    assert not re.search("[{}`]", slick.pop("Introduction")[0])
    assert not re.search(r"<img|\]\(|\{stop|`", repr(slick))
    assert slick["MPs"]["Code"][1:] == ["a｛", "a｛ (2)", "B<150"]


def test_one_candidate_on_one_model_keeps_every_axis(tmp_path):
    scenario = omp.load("omp-14").changed({"sims": 1})
    slick, warnings = exported(Meeting(scenario), tmp_path)
    assert slick["MPs"]["Code"] == ["omp-14"]
    assert slick["OMs"]["Preset"] == []
    assert {slick[name]["Value"].shape[:3] for name in ("Boxplot", "Kobe", "Timeseries")} == {(1, 1, 1)}
    assert {slick[name]["Value"].shape for name in ("Quilt", "Spider", "Tradeoff")} == {(1, 1, 6)}
    assert [code.split(" (")[0] for code in slick["Tradeoff"]["Code"][:2]] == [
        "Total sardine risk, ever",
        "Mean sardine catch",
    ]
    assert_same(slick["Tradeoff"]["Value"], slick["Quilt"]["Value"][..., [0, 2, 1, 3, 4, 5]])
    assert "weights differ" not in warnings

    result = omp.project(scenario)  # OMP-14 has its own definition of risk, and so Kobe has its threshold
    status = (result.adult_biomass / result.biomass_threshold).sel(year=slick["Kobe"]["Time"])
    assert_same(slick["Kobe"]["Value"][0, 0, 0, 0], status.squeeze())


def test_candidates_on_their_own_models_are_not_passed_off_as_on_one(tmp_path):
    scenarios = [omp.load(name).changed({"sims": 5}) for name in ("omp-14", "cmp1-40")]
    slick, warnings = exported(Meeting.of(scenarios), tmp_path)
    assert slick["OMs"]["Design"]["Model"] == ["Each candidate's own model"]
    assert "keep their own operating models" in warnings
    years = slick["Timeseries"]["Time"]
    expected = cube([[omp.project(scenario) for scenario in scenarios]], lambda result: result.tac, years)
    assert_same(slick["Timeseries"]["Value"][:, :, :, 3], expected)


def test_a_model_file_is_named_without_its_folder_beside_a_model_that_starts_later(scenarios, tmp_path):
    write_model(load_model("om1"), tmp_path / "mine.nc", 20)
    bases = {"Mine": str(tmp_path / "mine.nc"), "Later": "assessment-2020"}
    terms = Terms(models=tuple(WeightedModel(name, 1, {"model.base": base}) for name, base in bases.items()))
    slick, _ = exported(replace(Meeting.of(scenarios[:1]), terms=terms), tmp_path)
    assert "mine.nc" in slick["OMs"]["Factors"]["Description"][0]
    assert tmp_path.name not in repr(slick).replace("\\", "")

    results = [[omp.project(scenarios[0].changed({"model.base": base}))] for base in bases.values()]
    expected = cube(results, lambda result: result.tac, slick["Timeseries"]["Time"])
    assert_same(slick["Timeseries"]["Value"][:, :, :, 3], expected)


def test_undefined_figures_are_left_out_aloud(tmp_path):
    closed = omp.load("no-catch").changed({"sims": 5, "model.known_data": False})
    objectives = (Objective("West", "west_share", goal="low"), Objective("Wait", "years-until:tac:above:1", goal="low"))
    slick, warnings = exported(Meeting(closed, terms=Terms(objectives=objectives)), tmp_path)
    assert "Quilt, Spider and Tradeoff leave out ‘West’, ‘Wait’" in warnings
    for name in ("Quilt", "Spider", "Tradeoff"):
        assert slick[name]["Code"] == [""]
        assert_same(slick[name]["Value"], [np.nan])
    assert np.isnan(slick["Boxplot"]["Value"][..., 0]).all()
    assert slick["Kobe"]["Code"][1] == "Harvest rate"
    assert not slick["Kobe"]["Value"][:, :, :, 1].any()


def test_kobe_passes_over_a_baseline_that_doesnt_fish(scenarios, tmp_path):
    slick, _ = exported(Meeting.of([scenarios[3], scenarios[2]]), tmp_path)
    assert slick["Kobe"]["Code"][1].endswith("under ‘Sixty’")
    assert np.median(slick["Kobe"]["Value"][:, 0, 1, 1]) == pytest.approx(1)


def test_a_large_meeting_keeps_its_first_simulations_and_its_whole_scorecard(folder, slick, monkeypatch, capsys):
    for_a_simulation = 3 * 4 * (10 * len(YEARS) + 5)
    monkeypatch.setattr(slick_futures, "MAX_VALUES", 7 * for_a_simulation)
    monkeypatch.setattr(slick_futures, "FEWEST_SIMS", 7)
    thinned = read_slick(export(folder, "slick", "thinned.slick"))
    assert "the first 7 of the 11 simulations" in capsys.readouterr().err
    for name in ("Boxplot", "Timeseries"):
        assert_same(thinned[name]["Value"], slick[name]["Value"][:7])
    assert_same(thinned["Quilt"]["Value"], slick["Quilt"]["Value"])


def test_a_meeting_too_large_for_slick_is_refused_before_any_work(scenarios, tmp_path):
    models = tuple(WeightedModel(f"Model {number}") for number in range(15))
    long_run = scenarios[0].changed({"sims": 1000, "model.years": 100})
    meeting = replace(Meeting.of([long_run] * 16), terms=Terms(models=models))
    with pytest.raises(omp.InputError, match="240 pairs of a candidate and a model are too many for Slick"):
        export_slick(meeting, tmp_path / "a.slick", progress=lambda share: pytest.fail("It began to project."))
    assert not list(tmp_path.iterdir())


def read_mseviz(path):
    run_r("read_mseviz.R", path, path.with_suffix(".r.csv"))
    return pd.read_csv(path.with_suffix(".r.csv"))


def mseviz_cube(table, statistic, years=None):
    """One statistic of the table, with the axes of ``cube``."""
    axes = {"iter": range(1, SIMS + 1), "om": list(NATURES), "mp": list(CANDIDATES)}
    if years is not None:
        axes["year"] = years
    values = table[table.statistic == statistic].set_index(list(axes))["data"]
    return values.reindex(pd.MultiIndex.from_product(axes.values())).to_numpy().reshape([*map(len, axes.values())])


def test_mseviz_statistics_have_the_scorecards_risk_as_their_mean_and_not_their_median(folder, results, card):
    table = read_mseviz(export(folder, "mseviz", "perf.csv"))
    assert_same(mseviz_cube(table, "risk_sardine"), cube(results, share_at_risk))
    assert_same(mseviz_cube(table, "catch_total"), cube(results, mean_catch))
    assert set(zip(table.om, table.year, strict=True)) == {("Base", 2036), ("Poor", 2036), ("Kürzer", 2027)}
    anchovy = {"risk_anchovy", "risk_anchovy_ever", "catch_anchovy"}
    assert set(table.statistic[table.biol == "anchovy"]) == anchovy
    assert set(table.biol) == {"sardine", "anchovy"}

    risk = table.query("statistic == 'risk_sardine' and om == 'Base' and iter == 1")
    assert_same(risk["mean"], card.model_value.sel(model="Base", objective="Risk"))
    assert (risk["middle"] < risk["mean"]).any()
    warnings = " ".join(json.loads((folder / "perf.about.json").read_text())["warnings"])
    assert all(words in warnings for words in ("understate risk", "pools every `om`", "end in different years"))


def test_mseviz_series_are_right_in_every_year(folder, results):
    table = read_mseviz(export(folder, "mseviz", "yearly.csv", "--yearly"))
    for name, stock in (("tac", "sardine"), ("anchovy_tac", "anchovy")):
        expected = cube(results, lambda result, name=name: result[name], YEARS)
        assert_same(mseviz_cube(table, name, YEARS), expected)
        assert set(table.biol[table.statistic == name]) == {stock}


def test_r_can_parse_the_name_of_every_statistic(tmp_path):
    rows = [("om", "mp", 2036, name, plotmath(about.label), 1, 0.5, "sardine") for name, about in STATISTICS.items()]
    table = pd.DataFrame(rows, columns=["om", "mp", "year", "statistic", "name", "iter", "data", "biol"])
    table.to_csv(tmp_path / "names.csv", index=False)
    assert list(read_mseviz(tmp_path / "names.csv")["name"]) == list(table["name"])


@pytest.mark.parametrize(
    ("name", "stock"),
    [
        ("bycatch_small", "sardine"),
        ("mean:sardine_tab_with_anchovy", "sardine"),
        ("share:tac:above:anchovy_tac", "sardine"),
        ("share:anchovy_tac:below:tac", "anchovy"),
        ("p_anchovy_closed", "anchovy"),
    ],
)
def test_a_statistic_belongs_to_the_stock_that_it_is_about(name, stock):
    assert stock_of(name) == stock
