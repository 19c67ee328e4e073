"""`omp score`, `--terms` and questions on the other commands, and the functions for notebooks."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import omp
from omp.cli import main
from omp.meeting.file import read_meeting
from omp.meeting.terms_file import read_terms
from tests.pooling import below_threshold, mean_and_error, projected, repeated, total_catch

SIMS = 60
WEIGHTS = (2, 1, 0)
NATURES = {"Base": {}, "West": {"model.fleet.behaviour": "om-70"}, "Poor": {"model.stress.recruitment_factor": 0.5}}
SOON = "ever:tac:below:40.5:2019-2021"
TERMS = """
format = 1
name = "December meeting"

[[model]]
name = "Base"
weight = 2
base = "om1"

[[model]]
name = "West"
weight = 1
base = "om1"
fleet.behaviour = "om-70"

[[model]]
name = "Poor"
weight = 0
base = "om1"
stress.recruitment_factor = 0.5

[[objective]]
name = "Typical catch"
statistic = "catch_total.median"
goal = "high"

[[objective]]
name = "Sardine risk"
statistic = "risk_sardine"
at_most = 0.25

[[objective]]
name = "A low TAC soon"
variable = "tac"
below = 40.5
years = [2019, 2021]
summary = "ever"
at_most = 0.9
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("terms.toml").write_text(TERMS, "utf-8")

    def running(line, status=0):
        assert main([*line.split(), "--sims", str(SIMS)]) == status
        return capsys.readouterr()

    return running


def on_each_model(preset, **settings):
    return [projected(preset, SIMS, model__base="om1", **nature, **settings) for nature in NATURES.values()]


def weighted_risk(results):
    return mean_and_error([below_threshold(result).mean("year") for result in results], WEIGHTS)


def test_score_runs_every_candidate_on_the_terms_models(run):
    printed = run("score omp-14 cmp1-60 --terms terms.toml --format json")
    assert "'omp-14' are set aside: model.base = single-stock-2011" in printed.err
    for candidate, preset in zip(json.loads(printed.out)["candidates"], ("omp-14", "cmp1-60"), strict=True):
        results = on_each_model(preset)
        risk, catch = (candidate["objectives"][name] for name in ("Sardine risk", "Typical catch"))
        assert (risk["value"], risk["se"]) == pytest.approx(weighted_risk(results))
        assert catch["value"] == pytest.approx(np.median(repeated(map(total_catch, results), WEIGHTS)))
        assert (risk["met"], catch["met"]) == (risk["value"] <= 0.25, None)
        assert candidate["name"] == preset and isinstance(candidate["dominated_by"], list)
        for model, result in zip(NATURES, results, strict=True):
            soon = (result["tac"].sel(year=slice(2019, 2021)) < 40.5).any("year").mean()
            assert candidate["models"][model]["A low TAC soon"]["value"] == pytest.approx(float(soon))


def test_without_terms_the_first_candidates_model_serves(run):
    document = json.loads(run("score cmp1-40 omp-14 --format json").out)
    expected = total_catch(projected("omp-14", SIMS, model__base="om1")).mean()
    assert document["candidates"][1]["objectives"]["Mean sardine catch"]["value"] == pytest.approx(float(expected))
    assert list(document["candidates"][1]["models"]) == ["om1"]


def test_a_set_key_acts_on_every_model_or_says_why_not(run):
    printed = run("score cmp1-40 --terms terms.toml --set model.years=9 --set model.base=single-stock --format csv")
    rows = [row for row in csv.DictReader(printed.out.splitlines()) if row["objective"] == "Sardine risk"]
    assert [row["model"] for row in rows] == ["", *NATURES]
    assert float(rows[0]["value"]) == pytest.approx(weighted_risk(on_each_model("cmp1-40", model__years=9))[0])
    assert "model.base that was set has no effect" in printed.err


@pytest.mark.parametrize("command", ["score", "tune", "report -o out.html", "export statistics -o out.csv"])
def test_bad_terms_get_one_message_and_write_nothing(run, command):
    Path("bad.toml").write_text(TERMS.replace("2021]", "2051]"), "utf-8")
    printed = run(f"{command} cmp1-40 --terms bad.toml", status=2)
    assert printed.out == "" and len(printed.err.splitlines()) == 1 and "bad.toml" in printed.err
    assert not list(Path().glob("out.*"))


def test_tune_meets_the_first_limit_on_the_weighted_models(run):
    document = json.loads(run("tune cmp1-40 --terms terms.toml --format json").out)
    results = on_each_model("cmp1-40", rule__beta=document["value"])
    risk, error = weighted_risk(results)
    assert 0.248 <= risk <= 0.25 + 1e-12 and document["achieved"] == pytest.approx(risk)
    assert document["statistics"]["risk_sardine"] == pytest.approx({"value": risk, "se": error})
    high = np.quantile(repeated(map(total_catch, results), WEIGHTS), 0.95)
    assert document["statistics"]["catch_total"]["p95"] == pytest.approx(high)
    tuned = omp.tune("cmp1-40", "terms.toml", sims=SIMS)
    assert tuned["value"] == tuned["scenario"].rule.beta == document["value"]


@pytest.mark.parametrize(
    "line",
    [
        "compare cmp1-40 red-flag-150 both-flags-100 two-area omp-14 --all",
        "score cmp1-40 red-flag-150 both-flags-100 two-area omp-14 --terms red-flag-fleets",
    ],
)
def test_tables_fit_a_terminal(run, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "80")
    printed = run(line).out
    assert max(map(len, printed.splitlines())) <= 80 and "two-area" in printed


def test_compare_hides_the_rows_of_flags_that_nobody_has(run):
    assert "Green flag" not in run("compare cmp1-40 red-flag-150").out
    assert "Green flag" in run("compare cmp1-40 both-flags-150").out
    assert "p_green_flag" in run("compare cmp1-40 red-flag-150 --format json").out


def test_a_question_works_in_run_tune_and_a_sweeps_workers(run):
    def expected(beta):
        tacs = projected("cmp1-40", SIMS, rule__beta=beta)["tac"].sel(year=slice(2019, 2021))
        return float((tacs < 40.5).any("year").mean())

    asked = json.loads(run(f"run cmp1-40 --set rule.beta=0.1 --statistics {SOON} --format json").out)
    assert asked["statistics"][SOON]["value"] == pytest.approx(expected(0.1))
    tuned = json.loads(run("tune cmp1-40 --statistic mean:catch:west --target 55 --format json").out)
    west = projected("cmp1-40", SIMS, rule__beta=tuned["value"])["catch"].sel(component="west", year=slice(2017, None))
    assert float(west.mean()) == pytest.approx(55, rel=0.002)
    run(f"sweep cmp1-40 --vary rule.beta=0.1:0.2:2 --statistics {SOON},median:tac --workers 2 -o sweep.nc")
    assert xr.load_dataset("sweep.nc")[SOON].values.ravel() == pytest.approx([expected(0.1), expected(0.2)])


def test_terms_travel_with_a_report_and_give_its_scorecard(run):
    run("report cmp1-40 omp-14 --terms terms.toml -o report.html")
    html = Path("report.html").read_text("utf-8")
    shown = re.search(r'data-scored="omp-14" data-objective="Sardine risk"><span class="value">\S+ ([\d.]+)', html)
    assert float(shown[1]) == pytest.approx(weighted_risk(on_each_model("omp-14"))[0], abs=0.000501)  # as rounded
    assert read_meeting("report.html").terms == read_terms("terms.toml")
    assert "are reproduced" in run("report report.html -o again.html").err
    again, direct = run("score report.html --format csv"), run("score cmp1-40 omp-14 --terms terms.toml --format csv")
    assert again.out == direct.out


def test_exports_cover_every_model_of_the_terms(run):
    run("export statistics cmp1-40 --terms terms.toml -o table.csv")
    rows = list(csv.DictReader(Path("table.csv").read_text("utf-8-sig").splitlines()))
    risks = {row["model"]: float(row["value"]) for row in rows if row["statistic"] == "risk_sardine"}
    results = on_each_model("cmp1-40")
    expected = dict(zip(NATURES, (float(below_threshold(result).mean()) for result in results), strict=True))
    assert risks == pytest.approx(expected | {"Weighted": weighted_risk(results)[0]})
    assert SOON in {row["statistic"] for row in rows}
    run("export mseviz cmp1-40 --terms terms.toml -o long.csv")
    long = list(csv.DictReader(Path("long.csv").read_text("utf-8").splitlines()))
    assert {row["om"] for row in long if row["statistic"] == SOON} == set(NATURES)
    run("export figure cmp1-40 cmp1-60 --terms terms.toml --figure what-matters -o figure.svg")
    assert "Poor" in Path("figure.svg").read_text("utf-8")


def test_the_notebooks_functions_return_labelled_figures(run):
    scenario = omp.load("cmp1-60")
    card = omp.score(["cmp1-40", scenario], "terms.toml", sims=SIMS)
    risk = card.sel(candidate="cmp1-60", objective="Sardine risk")
    results = on_each_model("cmp1-60")
    assert (float(risk["value"]), float(risk["se"])) == pytest.approx(weighted_risk(results))
    assert float(risk["model_value"].sel(model="Poor")) == pytest.approx(float(below_threshold(results[2]).mean()))
    card.to_netcdf("card.nc", engine="h5netcdf")
    table = omp.compare(["cmp1-40", scenario], ["catch_total", SOON], sims=SIMS)
    catches = [float(total_catch(projected(name, SIMS)).mean()) for name in ("cmp1-40", "cmp1-60")]
    assert table.loc[("catch_total", "difference"), "cmp1-60"] == pytest.approx(catches[1] - catches[0])
    assert scenario.sims == 1000
    with pytest.raises(omp.InputError, match="as one list"):
        omp.score(scenario, scenario)


def test_a_rebuilt_report_keeps_the_rules_settings_under_every_kind_of_rule(run):
    run("report cmp1-40 --set rule.sardine.max_tac=95 --vary rule.kind=cmp1,omp-14 -o first.html")
    run("report first.html -o second.html")
    cells = [re.search(r'"cells":\[.*', Path(name).read_text("utf-8"))[0] for name in ("first.html", "second.html")]
    assert cells[0] == cells[1]
