import csv
import io
import json

import numpy as np
import pytest

import omp
from omp.analysis.compare import compare, differing_settings
from omp.cli import main
from omp.meeting.file import write_meeting
from omp.meeting.meeting import Meeting


def candidates(*names):
    return Meeting.of(omp.load(name).changed({"sims": 200}) for name in names).candidates


def yearly(scenario):
    result = omp.project(scenario)
    return result.sel(year=slice(result.attrs["statistics_from"], None))


def test_differences_have_the_paired_error_of_the_simulations_means():
    scenarios = candidates("red-flag-150", "red-flag-100")
    comparison, results = compare(scenarios, "red-flag-100"), [yearly(scenario) for scenario in scenarios]
    by_sim = {
        "catch_total": [result.catch.sum("component").mean("year") for result in results],
        "risk_sardine": [(r.effective_ssb.sel(component="west") < r.risk_threshold).mean("year") for r in results],
    }
    for name, (own, base) in by_sim.items():
        expected = {"value": float((own - base).mean()), "se": float((own - base).std(ddof=1)) / np.sqrt(200)}
        assert comparison.difference(0, name) == pytest.approx(expected)
    assert comparison.difference(0, "risk_sardine")["se"] < comparison.outcomes[0].statistics["risk_sardine"]["se"] / 2
    assert comparison.difference(1, "catch_total") == {"value": 0, "se": 0}


def test_no_paired_error_is_given_where_the_cases_differ():
    assert compare(candidates("cmp1", "red-flag-150")).difference(1, "catch_low")["se"] is None


def test_candidates_must_share_their_futures():
    with pytest.raises(omp.InputError, match="share one seed"):
        compare([omp.load("cmp1"), omp.load("cmp1-40").changed({"seed": 2})])


def test_only_settings_that_matter_are_listed():
    base, flag = candidates("cmp1-40", "red-flag-150")
    assert differing_settings([base, flag]) == {
        "rule.beta": [0.144, 0.167],
        "rule.preventative.measure": ["none", "scale-tac"],
        "rule.preventative.threshold": [None, 150],
    }
    assert differing_settings([base, base.changed({"rule.penalty.penalty": 0.3, "name": "other"})]) == {}


def test_the_command_agrees_with_run_in_every_format(capsys):
    def printed(*arguments):
        assert main([*arguments, "--sims", "100"]) == 0
        return capsys.readouterr().out

    sources = ("compare", "cmp1-40", "omp-14", "no-catch", "cmp1-40")
    alone = json.loads(printed("run", "cmp1-40", "--format", "json"))["statistics"]
    document = json.loads(printed(*sources, "--format", "json"))
    assert [entry["name"] for entry in document["candidates"]] == ["cmp1-40", "omp-14", "no-catch", "cmp1-40 (2)"]
    assert alone.items() <= document["candidates"][0]["statistics"].items()
    rows = {tuple(row[:2]): row[3:] for row in csv.reader(io.StringIO(printed(*sources, "--format", "csv")))}
    assert float(rows["catch_total", "mean"][3]) == alone["catch_total"]["mean"]
    assert f"{alone['risk_sardine']['value']:.3f} ±" in printed(*sources)


def test_the_command_takes_a_meeting_and_equalises_risk(tmp_path, capsys):
    meeting = Meeting.of(candidates("red-flag-150", "red-flag-100")).with_baseline("red-flag-100")
    write_meeting(meeting, tmp_path / "meeting.json")
    assert main(["compare", str(tmp_path / "meeting.json"), "--equal-risk", "--format", "json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["baseline"] == "red-flag-100"
    assert [entry["statistics"]["risk_sardine"]["value"] for entry in document["candidates"]] == pytest.approx(
        [0.19975] * 2, abs=0.00026
    )
    assert main(["compare", "cmp1", "--baseline", "cmp2"]) == 2
