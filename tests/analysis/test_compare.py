import csv
import io
import json

import numpy as np
import pytest

import omp
from omp.analysis.compare import compare, differing_settings, named_for_tuning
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


def printed_by(capsys, command):
    assert main([*command.split(), "--sims", "50"]) == 0
    return capsys.readouterr()


def test_a_comparison_of_different_models_leads_with_that_and_shows_the_years(capsys):
    text = printed_by(capsys, "compare cmp1-40 omp-14").out
    assert text.startswith("These candidates don't meet the same futures")
    assert "paired" not in text
    (years,) = (line for line in text.splitlines() if line.startswith("Years of the statistics"))
    assert years.split()[-2:] == ["2017–2036", "2013–2032"]
    document = json.loads(printed_by(capsys, "compare cmp1-40 omp-14 --format json").out)
    assert not document["same_futures"]
    assert [candidate["years"] for candidate in document["candidates"]] == [[2017, 2036], [2013, 2032]]


@pytest.mark.parametrize(
    ("changes", "same"),
    [
        ({"rule.kind": "no-catch"}, True),
        ({"model.fleet.min_west_share": 0.7}, True),
        ({"model.years": 10}, False),
        ({"model.south_spawner_share": 0.2}, False),
        ({"model.stress.recruitment_factor": 0.5}, False),
    ],
)
def test_only_the_same_futures_are_called_so(changes, same):
    first = omp.load("cmp1-40").changed({"sims": 5})
    caption = compare([first, first.changed(changes | {"name": "other"})]).exhibit().caption
    assert ("paired on the same futures" in caption) == same
    assert "2017–2036" in caption


def test_each_command_says_which_risk_it_tuned_and_names_the_new_beta(capsys):
    compared = " ".join(printed_by(capsys, "compare omp-14 --risk 0.3").out.split())
    assert "tuned to 0.3 on ‘Total sardine risk, ever’" in compared
    assert "omp-14, β " in compared
    tuned = printed_by(capsys, "tune cmp1-40 --risk 0.25 --set risk.measure=ever")
    assert "That is ‘West sardine risk, yearly’" in tuned.out
    assert ", β " in tuned.out
    assert "limit is on ‘Total sardine risk, ever’" in tuned.err


def test_the_baseline_may_be_named_as_it_was_before_a_change(capsys):
    command = "compare cmp1 cmp1-40 --baseline cmp1-40 --set rule.alpha=1 --format json"
    assert json.loads(printed_by(capsys, command).out)["baseline"] == "cmp1-40, α 1"


def test_retuning_renames_only_a_candidate_whose_name_would_mislead():
    for name, expected in (("cmp1", "cmp1, β 0.3"), ("Ours, β 0.2", "Ours, β 0.3"), ("Ours", "Ours")):
        before = omp.load("cmp1").changed({"name": name, "rule.beta": 0.2})
        assert named_for_tuning(before, before.changed({"rule.beta": 0.3})).name == expected
