"""`omp search` and `omp.search`, on few simulations. Figures are checked against plain projections."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import omp
from omp.analysis.best_rule.exhibit import search_exhibit
from omp.analysis.best_rule.figure import scenario_tried
from omp.analysis.best_rule.free import free_setting
from omp.analysis.best_rule.problem import Problem
from omp.analysis.best_rule.searching import search
from omp.meeting.file import meeting_text, read_meeting
from omp.meeting.meeting import Meeting
from omp.meeting.terms_file import read_terms
from tests.browser import ROOT
from tests.pooling import mean_and_error, projected, total_catch

SIMS = 30
MODELS = """
[[model]]
name = "Base"
weight = 2
[[model]]
name = "West"
weight = 1
fleet.behaviour = "om-70"
[[model]]
name = "Poor"
weight = 0
stress.recruitment_factor = 0.5
"""
CATCH = 'name = "Catch"\nstatistic = "catch_total"\ngoal = "high"'
TAC = 'name = "TAC"\nvariable = "tac"\nsummary = "mean"\nat_most = 100'
SEARCH = f"search cmp1-40 --terms terms.toml --sims {SIMS} --free rule.beta=0,05:0,3 --tries 40"


def write_terms(*objectives, models=""):
    Path("terms.toml").write_text("format = 1\n" + models + "".join(f"[[objective]]\n{text}\n" for text in objectives))


def as_json(omp_line, line):
    status, printed, said = omp_line(f"{line} --format json")
    assert status == 0, said
    return json.loads(printed)


def catches(beta, seed=1):
    """By simulation, on each weighted model."""
    natures = ({}, {"model__fleet__behaviour": "om-70"})
    results = (projected("cmp1-40", SIMS, rule__beta=beta, seed=seed, **nature) for nature in natures)
    return np.array([total_catch(result).mean("year") for result in results])


def test_the_winner_its_confirmation_and_its_gains_equal_plain_projections(omp_line):
    write_terms(TAC, CATCH, models=MODELS)
    found = as_json(omp_line, SEARCH)
    best, cost = found["best"], found["binding"]["TAC"]
    beta = best["settings"]["rule.beta"]
    assert beta == round(beta, 4)
    assert 99.5 < best["objectives"]["TAC"]["value"] <= 100
    assert (found["nearest_miss"], cost["relaxed_to"], found["confirmed_seed"]) == (None, 105, 2)

    own = catches(beta)
    change = best["differences"]["cmp1-40"]["Catch"]
    for reported, expected in (
        (best["objectives"]["Catch"], own),
        (best["confirmed"]["Catch"], catches(beta, seed=2)),
        (change, own - catches(omp.load("cmp1-40").rule.beta)),
        (cost | {"value": cost["change"]}, catches(cost["settings"]["rule.beta"]) - own),
    ):
        assert (reported["value"], reported["se"]) == pytest.approx(mean_and_error(expected, (2, 1)))
    assert 3 < cost["change"] < 6  # five more in the TAC is nearly all caught

    scored = as_json(omp_line, f"score cmp1-40 --terms terms.toml --sims {SIMS} --set rule.beta={beta}")
    assert scored["candidates"][0]["objectives"] == best["objectives"]

    pairs = [[point["objectives"][name]["value"] for name in ("TAC", "Catch")] for point in found["front"]]
    assert (np.diff(pairs, axis=0) < 0).all()  # less TAC, and so less catch
    assert best["settings"] in [point["settings"] for point in found["front"]]

    dataset = omp.search("cmp1-40", "terms.toml", {"rule.beta": (0.05, 0.3)}, tries=40, sims=SIMS)
    assert dataset["best"].sel(setting="rule.beta") == beta
    assert dataset["confirmed"].sel(objective="Catch") == best["confirmed"]["Catch"]["value"]
    assert dataset["binds"].values.tolist() == [True, False]
    assert dataset.sizes["trial"] == 40


def test_conflicting_limits_give_no_best(omp_line):
    write_terms(TAC, f"{CATCH}\nat_least = 115", 'name = "Risk"\nstatistic = "risk_sardine"\nat_most = 0.9')
    found = as_json(omp_line, SEARCH)
    assert (found["best"], found["conflict"], found["binding"]) == (None, ["TAC", "Catch"], {})
    assert [figure["met"] for figure in found["nearest_miss"]["objectives"].values()] == [False, False, True]
    assert "‘TAC’ and ‘Catch’ conflict" in omp_line(SEARCH)[1]
    rows = list(csv.DictReader(omp_line(f"{SEARCH} --format csv")[1].splitlines()))
    assert len(rows) == 40
    assert {row["best"] for row in rows} == {row["met"] for row in rows} == {"False"}
    dataset = omp.search("cmp1-40", "terms.toml", {"rule.beta": (0.05, 0.3)}, tries=16, sims=SIMS)
    assert dataset["best"].isnull().all()
    assert dataset["nearest_miss"].notnull().all()


STEPPED = """
import omp, param
class Stepped(omp.SardineRule):
    key = "stepped"
    steps = param.Integer(3, bounds=(1, 9))
    def tac(self, seen, beta): return 15 * self.steps
"""


def test_a_plug_ins_whole_number_is_searched(omp_line):
    Path("stepped.py").write_text(STEPPED)
    write_terms(CATCH, TAC.replace("100", "65"))
    line = f"search cmp1-40 --terms terms.toml --sims {SIMS} --rules stepped.py --set rule.kind=stepped"
    found = as_json(omp_line, f"{line} --free rule.sardine.steps")
    assert json.dumps(found["best"]["settings"]) == '{"rule.sardine.steps": 4}'
    assert found["tried"] == 9
    assert "‘TAC’ binds, but relaxing it from 65 to 68.25 was not enough" in " ".join(found["findings"])


def test_a_limit_that_fails_on_fresh_futures_is_reported(omp_line):
    def mean_tac(seed):
        result = projected("cmp1-40", 5, rule__beta=0.14, seed=seed)
        return mean_and_error([result["tac"].sel(year=slice(result.attrs["statistics_from"], None)).mean("year")], [1])

    tacs = {seed: mean_tac(seed) for seed in range(1, 40)}
    lucky = next(seed for seed in range(1, 39) if tacs[seed + 1][0] - 3 * tacs[seed + 1][1] > tacs[seed][0])
    write_terms(CATCH, TAC.replace("100", str(tacs[lucky][0])))
    status, printed, said = omp_line(f"{SEARCH} --sims 5 --seed {lucky} --format json")
    assert json.loads(printed)["best"]["fails_on_fresh_futures"] == ["TAC"]
    assert status == 0
    assert "‘TAC’ fails by more than Monte Carlo error" in said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--free model.years=5:20", "isn't part of the rule"),
        ("--free rule.preventative.threshold=0:300", "no effect: the red flag is off"),
        ("--free rule.kind=1:2", "isn't a number"),
        ("--free rule.alfa=0:1", "Did you mean 'rule.alpha'"),
        ("--free rule.alpha=1:0", "must run upwards"),
        ("--free rule.alpha=0:11", "rule.alpha"),
        ("--free rule.alpha=0:1:5", "KEY=A:B"),
        ("--free rule.alpha=a:1", "KEY=A:B"),
        ("--free rule.beta", "freed twice"),
        ("--free rule.alpha " * 6, "from 1 to 6 settings, not 7"),
        ("--seek TAC", "No objective with a goal is called 'TAC'. Those with a goal are ‘"),
    ],
)
def test_bad_input_is_refused_with_its_cause(omp_line, options, cause):
    write_terms(TAC, CATCH)
    status, printed, said = omp_line(f"{SEARCH} {options}")
    assert (status, printed) == (2, "")
    assert cause in said


def test_terms_with_no_goal_are_refused(omp_line):
    write_terms(TAC)
    assert "nothing to seek" in omp_line(SEARCH)[2]


def test_one_free_setting_may_wake_another():
    scenario = omp.load("cmp1-40")
    factor = free_setting(scenario, "rule.multiplier.factor", (0.5, 1.5))
    year = free_setting(scenario, "rule.multiplier.start_year", (2020, 2030))
    assert len(Problem(Meeting(scenario), [factor, year]).free) == 2
    with pytest.raises(omp.InputError, match="multiplier is 1"):
        Problem(Meeting(scenario), [year])


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="It confines a process to one core.")
def test_the_answer_is_the_same_on_one_core_as_on_all(omp_line):
    write_terms(TAC, CATCH)
    line = "search cmp1-40 --terms terms.toml --sims 10 --free rule.beta --free rule.sardine.max_tac --tries 48"

    def printed(prelude, threads):
        script = f"import os, sys; {prelude}; from omp.cli import main; main(sys.argv[1:])"
        paths = os.pathsep.join([os.environ.get("PYTHONPATH", ""), str(ROOT)])
        environment = os.environ | {"OPENBLAS_NUM_THREADS": threads, "PYTHONPATH": paths}
        command = [sys.executable, "-c", script, *line.split(), "--format", "csv"]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    alone = printed("os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])", "1")
    assert len(alone.splitlines()) == 49
    assert printed("pass", "4") == alone


def test_a_kept_search_opens_from_a_stored_meeting(omp_line):
    write_terms(TAC, CATCH)
    scenario = omp.load("cmp1-40").changed({"sims": 10})
    meeting = replace(Meeting.of([scenario]), terms=read_terms("terms.toml"))
    found = search(Problem(meeting, [free_setting(scenario, "rule.beta")]), 16)
    exhibit = search_exhibit(found)
    Path("kept.json").write_text(meeting_text(meeting.keep(exhibit)), encoding="utf-8")
    (stored,) = read_meeting("kept.json").exhibits
    assert stored == exhibit
    star = stored.figure().charts[0].marks[-1]
    assert star.y.tolist() == [found.card.score(found.name, "Catch").value]
    assert scenario_tried(stored, star.rows[0]).rule.beta == found.settings()["rule.beta"]
    assert omp_line("report kept.json --no-grid -o report.html")[0] == 0
    assert "Search for the highest" in Path("report.html").read_text(encoding="utf-8")
    for damage in ({"x": 9}, {"leader": None}, {"columns": [{}]}, {"pinned": []}, {"findings": "text"}):
        with pytest.raises(omp.InputError):
            replace(stored, data=stored.data | damage)


BRITTLE = """
import omp, param
class Brittle(omp.SardineRule):
    key = "brittle"
    steps = param.Integer(3, bounds=(1, 9))
    unused = param.Integer(1, bounds=(1, 2))
    def tac(self, seen, beta): return 15 * self.steps if self.steps < 7 else -1
"""


def test_a_search_goes_on_where_a_plug_in_fails_and_names_a_setting_that_does_nothing(omp_line):
    Path("brittle.py").write_text(BRITTLE)
    write_terms(CATCH)
    line = f"search cmp1-40 --terms terms.toml --sims {SIMS} --rules brittle.py --set rule.kind=brittle"
    found = as_json(omp_line, f"{line} --free rule.sardine.steps --free rule.sardine.unused")
    assert (found["best"]["settings"]["rule.sardine.steps"], found["tried"]) == (6, 18)
    *_, idle, failed = found["findings"]
    assert "Unused’ changed no figure" in idle
    assert sum("changed no figure" in sentence for sentence in found["findings"]) == 1
    assert failed.startswith("The rule failed for 6 of the candidates")
    assert "returned a negative limit" in failed

    status, _, said = omp_line(f"{line} --free rule.sardine.steps=7:9")
    assert status == 2
    assert "Every candidate tried fails" in said


def test_a_winner_that_fails_on_fresh_futures_is_named_with_its_settings(omp_line):
    rule = """
import omp
class Lucky(omp.SardineRule):
    key = "lucky"
    def tac(self, seen, beta): return 100 * beta if seen.occasion.seed == 1 else -1
"""
    Path("lucky.py").write_text(rule)
    write_terms(CATCH)
    line = "search cmp1-40 --terms terms.toml --sims 5 --tries 16 --rules lucky.py --set rule.kind=lucky"
    status, _, said = omp_line(f"{line} --free rule.beta=0.1:0.2")
    assert status == 2
    assert "The search led to rule.beta = 0.2, but on fresh futures" in said
    assert "returned a negative limit" in said


def test_a_rule_file_in_utf_16_is_refused_with_the_cure(omp_line):
    Path("wide.py").write_text(BRITTLE, encoding="utf-16")
    status, _, said = omp_line(f"{SEARCH} --rules wide.py")
    assert status == 2
    assert "wide.py: is in UTF-16" in said
    assert "Save it as UTF-8" in said


def test_a_goal_may_be_sought_by_the_name_of_its_statistic():
    meeting = Meeting.of([omp.load("cmp1-40")])
    problem = Problem(meeting, [free_setting(meeting.scenario, "rule.alpha", None)], "catch_anchovy")
    assert problem.goal.name == "Mean anchovy catch"
