"""Every option changes the result, or the user is told why it doesn't. A new option needs a line in ``TRIALS``."""

import json
import re
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import click
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import omp
from omp.analysis.grid import evaluate_cell, plan_grid
from omp.meeting.file import meeting_text
from tests.cli.commands import every_command

RULE = "import omp\nclass Own(omp.SardineRule):\n  key = 'own'\n  def tac(self, seen, beta): return 9\n"
DATED_RULE = """
import omp
class Dated(omp.SardineRule):
    key = "dated"
    def tac(self, seen, beta): return seen.year % 100 + seen.random.uniform()
"""
TAC = "tac {} --sardine-biomass 400 --anchovy-biomass 2000 --previous-sardine-tac 70 --previous-anchovy-tac 300"
MID_YEAR = (
    "--sardine-recruits 9 --anchovy-recruits 300 --survey-time 1 --juvenile-anchovy-catch 9 --survey-ratio 0.1 "
    "--commercial-ratio 0.1"
)
EARLIER_YEARS = (
    "--earlier-sardine-biomass 500 --west-biomass 100 --earlier-west-biomass 100 --earliest-west-biomass 100 "
    "--earlier-sardine-tac 60 --previous-west-tac 20 --previous-west-share 0.4 --earlier-west-share 0.4"
)
SCENARIO = "--set rule.alpha=0.5 | --sims 7 | --seed 2 | --rules own.py"
FORMAT = "--format json"
TERMS = "--terms red-flag-fleets"

TRIALS = {
    "presets": FORMAT,
    "run cmp1-40 --sims 5": f"-o r.nc | --all | --statistics mean:tac | {SCENARIO} | {FORMAT}",
    "compare cmp1-40 red-flag-150 --sims 20 --set risk.sardine_limit=RISK": (
        f"--baseline red-flag-150 | --equal-risk | --risk RISK | --all | --statistics mean:tac | {SCENARIO} | {FORMAT}"
    ),
    "score cmp1-40 red-flag-150 --sims 20 --set risk.sardine_limit=RISK": (
        f"{TERMS} | --baseline red-flag-150 | --equal-risk | {SCENARIO} | {FORMAT}"
    ),
    "score cmp1-40 --sims 5 --terms catch.toml": "--objective Catch",
    "tune cmp1-40 --sims 20 --statistic catch_total --target 91": TERMS,
    "tune cmp1-40 --sims 20 --statistic catch_total --target 90": (
        f"--statistic catch_total.median | --target 80 | --key rule.sardine.max_tac | --between 0.01 0.6 | "
        f"{SCENARIO} | {FORMAT}"
    ),
    "search cmp1-40 --sims 5 --free rule.beta=0.02:0.3 --tries 16": (
        f"{TERMS} | --free rule.alpha | --tries 17 | {SCENARIO} | {FORMAT}"
    ),
    "search cmp1-40 --sims 5 --free rule.beta=0.02:0.3 --tries 16 --terms goals.toml": "--seek Risk",
    "tune cmp1-40 --sims 20 --risk RISK": "--risk HIGHER",
    "tune omp-14 --sims 100": "--hold anchovy",
    "survey-worth cmp1-40 --survey recruit --sims 300 --set model.years=8": (
        f"--survey november | {TERMS} | --set rule.alpha=0.5 | --sims 310 | --seed 2 | --rules own.py | {FORMAT}"
    ),
    "sweep cmp1-40 --sims 5 -o g.nc": (
        "--vary rule.beta=0.1,0.2 | --models single-stock | -o h.nc | --statistics catch_total | --hold-risk | "
        f"--workers 1 | --scheduler tcp://127.0.0.1:1 | --restart | --skip-failed | {SCENARIO}"
    ),
    "sweep cmp1-40 --sims 5 --workers 1 -o g.nc": FORMAT,
    "report cmp1-40 omp-14 --sims 5 -o r.html": (
        "-o s.html | --title T | --author A | --date D | --notes N | --baseline omp-14 | --vary rule.alpha=0.5,0.9 | "
        "--no-grid | --dry-run | --findings F | --sections notes | --statistics catch_total | --appendix | --preview | "
        f"{TERMS} | {SCENARIO}"
    ),
    "report cmp1-40 --sims 5 --vary rule.alpha=0.5,0.9 -o r.html": "--hold-risk",
    "export statistics cmp1-40 --sims 5 -o s.csv": f"-o t.csv | --all | {TERMS} | {SCENARIO}",
    "export dataset cmp1-40 omp-14 --candidate cmp1-40 --sims 5 -o d.nc": "--candidate omp-14",
    "export mseviz cmp1-40 --sims 5 -o s.csv": "--yearly",
    "export slick cmp1-40 --sims 5 -o s.slick": TERMS,
    "export figure cmp1-40 --sims 5 -o f.png": "--figure tac",
    "validate --table 6 --sims 5": f"--table E1 | --sims 7 | --seed 2 | --plot v.png | {FORMAT}",
    "calibrate om1": f"--sims 200 | --seed 2 | --write | {FORMAT}",
    f"{TAC.format('cmp1-40')} {MID_YEAR}": (
        "--sardine-biomass 450 | --anchovy-biomass 3000 | --previous-sardine-tac 150 | "
        "--west-biomass 100 | --earlier-sardine-biomass 500 | --earlier-west-biomass 100 | "
        "--earliest-west-biomass 100 | --previous-west-tac 20 | --earlier-sardine-tac 60 | --previous-west-share 0.4 | "
        "--earlier-west-share 0.4 | --previous-proportion 0.5 | --sardine-recruits 20 | --anchovy-recruits 400 | "
        "--survey-time 2 | --juvenile-anchovy-catch 30 | --adult-anchovy-catch 5 | --survey-ratio 0.2 | "
        f"--commercial-ratio 0.2 | --set rule.alpha=0.5 | --sims 7 | --rules own.py | {FORMAT}"
    ),
    f"{TAC.format('cmp1-40')} --anchovy-biomass 800": "--previous-anchovy-tac 450",
    f"{TAC.format('cmp1-40')} --rules ../dated.py --set rule.kind=dated --year 2026": "--year 2027 | --seed 2",
    f"{TAC.format('cmp1-40')} {EARLIER_YEARS}": (
        "--older-sardine-biomass 100 | --older-west-biomass 50 | --older-sardine-tac 50 | --older-west-tac 20 | "
        "--older-west-share 0.4 | --older-anchovy-biomass 900"
    ),
    f"{TAC.format('cmp1-40')} --set rule.interval=2": "--missed-surveys 1 | --tac-age 1 | --recruit-survey-missed",
    "check cmp1-40 --sims 20 --year 2018 --sardine-total 300": (
        "--interval 80 | --year 2019 | --sardine-total 200 | --sardine-west 100 | --sardine-south 100 | "
        f"--anchovy 900 | --sardine-recruits 9 | --south-recruits 1 | --anchovy-recruits 90 | {SCENARIO} | {FORMAT}"
    ),
    "update om1 seen.csv --sims 20 --particles 200 -o m.nc": (
        f"-o n.nc | --catch-from-tac | --particles 300 | --set model.movement=density | {SCENARIO} | {FORMAT}"
    ),
    "short-term --sims 50 --west 5 --south 5": (
        "--west 6 | --south 6 | --bycatch 1 | --options catches.csv | --ratio 0.9 | --model alternative-a | "
        "--recruitment hockey-stick | --weights constant | --movement 0.1 | --low-start | --sensitivities | "
        f"--years 2 | --sims 60 | --seed 2 | {FORMAT}"
    ),
    "short-term --sims 50 --west 5 --south 5 --ratio 0.9": "--solve west",
    "short-term --sims 50 --west 5": "--biomass-ratio 0.9 | --data seen.csv | --catch-from-tac | --keep m.json",
    "check cmp1-40 --sims 20 --year 2018 --anchovy 900": "--keep m.json",
    TAC.format("cmp1-40"): "--data public | --keep m.json",
    "replay cmp1-40": f"--data seen.csv | --keep m.json | {SCENARIO} | {FORMAT}",
    "length-frequency lengths.csv --biomass 30": f"--biomass 40 | --share 1 | {FORMAT}",
    "model describe om1": FORMAT,
    "model export om1 --draws 2 -o m.csv": "-o n.csv | --draws 3",
    "model import draw.csv --fill-from om1 -o m.nc": "--fill-from assessment-2020 | --mapping named.toml",
    "fit stock-recruit history.csv --curve beverton-holt": (
        f"--stock anchovy | --curve hockey-stick | --years 2001-2012 | --exclude 2003 | --plot p.png | {FORMAT} | "
        "--model om1 | --mapping tonnes.toml"
    ),
    "fit two-step history.csv --model om1": "-o m.nc",
    "fit bycatch history.csv": "--rounding 1",
    "condition public --method nuts -o s.nc": (
        "-o t.nc | --page p.html | --method mode | --draws 20 | --chains 3 | --warmup 30 | --thin 2 | "
        f"--acceptance 0.8 | --seed 2 | --sensitivity M | --set a=1 | --fill-from om1 | --compare c.csv | {FORMAT} | "
        "--tabulate k1 | --peels 2"
    ),
    "condition --simulate one": "--simulate two",
    "serve --share --password a": "--port 5007 | --no-browser | --password b",
    "serve": "--rules own.py",
    "serve --password a": "--share",
}
"""For a command line, options to add to it one at a time."""

CASES = [(line, added) for line, options in TRIALS.items() for added in options.split(" | ")]
_outcomes = {}


def test_every_option_has_a_trial():
    tried = {(line.split()[0], added.split()[0]) for line, added in CASES}
    missing = [
        f"{' '.join(path)} {option.opts[0]}"
        for path, command in every_command()
        for option in command.params
        if isinstance(option, click.Option) and not any((path[0], name) in tried for name in option.opts)
    ]
    assert not missing


def test_every_command_has_short_help(omp_line):
    for path, _ in every_command():
        status, printed, _ = omp_line(f"{' '.join(path)} -h")
        assert status == 0
        assert "-h, --help" in printed


def _write_inputs():
    Path("own.py").write_text(RULE)
    Path("../dated.py").write_text(DATED_RULE)  # one file for both runs, as a key names one rule
    Path("catches.csv").write_text("west,south,bycatch\n1,2,3\n")
    Path("catch.toml").write_text('format = 1\n[[objective]]\nname = "Catch"\nstatistic = "catch_total"\n')
    Path("seen.csv").write_text("year,sardine_total,sardine_catch,anchovy_catch\n2016,300,70,250\n")
    goal = '[[objective]]\nname = "{}"\nstatistic = "{}"\ngoal = "{}"\n'.format
    Path("goals.toml").write_text(
        f"format = 1\n{goal('Catch', 'catch_total', 'high')}{goal('Risk', 'risk_sardine', 'low')}"
    )
    Path("lengths.csv").write_text("length,survey,other\n12,1,0\n18,0,1\n")
    Path("draw.csv").write_text("adult_mortality\n0.8\n")
    Path("named.toml").write_text('format = 1\nname = "Another"\n')
    Path("tonnes.toml").write_text('format = 1\n[series]\nspawners = { from = "spawners", unit = "t" }\n')
    series = ["spawners", "recruits", "anchovy_spawners", "anchovy_recruits", "south_recruits"]
    series += ["may_recruits", "anchovy_may_recruits"]
    history = pd.DataFrame(np.random.default_rng(1).uniform(20, 200, (16, len(series))), columns=series)
    history.assign(year=range(2000, 2016)).to_csv("history.csv", index=False)


def _stand_in_for_long_work(line, patch):
    """Work that takes minutes, or never ends, prints what it was asked to do. Other tests cover what it does."""

    def show(*arguments, **options):
        plans = [argument.to_dict() if hasattr(argument, "to_dict") else argument for argument in arguments]
        print(plans, {name: value for name, value in options.items() if not callable(value)})
        raise click.exceptions.Exit

    def show_server(*arguments, **options):
        from omp.rules.registry import rule_classes

        show(*arguments, list(rule_classes()), **options)

    name = line.split()[0]
    if name == "serve":
        patch.setattr("omp_widgets.server.serve", show_server)
    elif name == "condition":
        pytest.importorskip("numpyro")
        patch.setattr("omp.cli.condition._condition", show)
        patch.setattr("omp.cli.condition._simulate", show)
    elif name == "calibrate":
        patch.setattr("omp.cli.calibrate._calibrated", lambda *arguments: arguments)
        patch.setattr("omp.cli.calibrate._report", show)
    elif name == "sweep" and "--workers 1 -o" not in line:
        patch.setattr("omp.sweep.running.sweep", _sweep_stand_in(show))
    elif name == "report":
        patch.setattr("omp_widgets.report.build_report", _report_stand_in)


def _sweep_stand_in(show):
    def sweep(*arguments, **options):
        with pytest.raises(click.exceptions.Exit):
            show(*arguments, **options)
        dataset = xr.Dataset(attrs={"warnings": "[]"})
        return dataset.assign({name: ("cell", np.zeros(arguments[0].size)) for name in arguments[0].variables})

    return sweep


def _report_stand_in(meeting, grid, *_):
    html = meeting_text(meeting) + json.dumps(grid and grid.to_dict())
    return SimpleNamespace(html=html, outline=meeting.title, warnings=[])


@cache
def _risk_at(beta):
    """A risk that tuning can reach."""
    scenario = omp.load("cmp1-40").changed({"rule.beta": beta, "sims": 20})
    return omp.statistics(omp.project(scenario))["risk_sardine"]["value"]


def _outcome(omp_line, line, folder, patch):
    """What a command printed and wrote, and apart from that what it said."""
    folder.mkdir()
    patch.chdir(folder)
    _write_inputs()
    line = re.sub("RISK|HIGHER", lambda word: str(_risk_at(0.18 if word[0] == "RISK" else 0.3)), line)
    status, printed, said = omp_line(line)
    assert status == 0, said
    return (printed, {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}), said


@pytest.mark.parametrize(("line", "added"), CASES)
def test_an_option_changes_the_result_or_says_why_not(omp_line, tmp_path, monkeypatch, line, added):
    _stand_in_for_long_work(line, monkeypatch)
    if line not in _outcomes:
        _outcomes[line] = _outcome(omp_line, line, tmp_path / "before", monkeypatch)
    before, said_before = _outcomes[line]
    after, said = _outcome(omp_line, f"{line} {added}", tmp_path / "after", monkeypatch)
    notes = [note for note in said.splitlines() if re.search("no effect|[Nn]ot used|don't depend", note)]
    assert after != before or any(added.split()[0] in note or note not in said_before for note in notes), said


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("run cmp1-40 --sims 6 --sims 5", "--sims is given 2 times"),
        ("run cmp1-40 --set sims=6 --sims 5", "--sims 5 replaces --set sims=6"),
        ("run cmp1-40 --sims 5 --set rule.beta=0.1 --set rule.beta=0.2", "0.2 replaces 0.1"),
        ("run cmp1-40 --sims 5 --rules own.py", "--rules own.py has no effect"),
        ("check cmp1-40 --sims 5 --year 2018 --anchovy 900 --set model.years=5", "runs to the last survey"),
        ("short-term --sims 5 --years 2 --format csv", "--years has no effect on the CSV"),
        ("report cmp1-40 --dry-run --no-grid", "no source has sliders"),
        ("sweep cmp1-40 -o g.nc --set rule.beta=0.3 --vary rule.beta=0.1,0.2", "--vary gives it in every cell"),
        ("sweep cmp1-40 -o g.nc --set rule.beta=0.3 --hold-risk", "--hold-risk tunes it"),
        ("sweep cmp1-40 -o g.nc --set model.base=om1 --models single-stock", "--models gives it"),
        ("sweep cmp1-40 -o g.nc --vary rule.preventative.threshold=100,200", "threshold has no effect"),
        ("sweep cmp1-40 -o g.nc --vary risk.sardine_limit=0.1,0.2", "only where that risk is held"),
    ],
)
def test_what_is_overridden_or_idle_is_named(omp_line, monkeypatch, line, note):
    Path("own.py").write_text(RULE)
    if line.startswith("sweep"):
        _stand_in_for_long_work(line, monkeypatch)
    status, _, said = omp_line(line)
    assert status == 0
    assert note in said


def test_each_cell_of_a_sweep_over_rules_equals_a_run(omp_line):
    shared = "cmp1-40 --set rule.sardine.max_tac=80 --sims 20 --format json"
    cells = json.loads(omp_line(f"sweep {shared} --vary rule.kind=cmp1,omp-14 --workers 1 -o g.nc")[1])["cells"]
    assert len(cells) == 2
    for cell in cells:
        run = json.loads(omp_line(f"run {shared} --set rule.kind={cell['rule.kind']}")[1])
        assert cell["catch_total"] == run["statistics"]["catch_total"]["mean"]
    assert "NOT reproduced" not in omp_line("report g.nc --dry-run")[2]


def test_a_grid_over_rules_says_which_settings_it_resets():
    capped = omp.load("cmp1-40").changed({"rule.sardine.max_tac": 80, "sims": 5})
    grid = plan_grid([capped], ["rule.kind=cmp1,omp-14"])
    assert not any("own settings" in warning for warning in evaluate_cell(grid, 0).warnings)
    assert any("rule.sardine.max_tac is 500.0, not 80.0" in warning for warning in evaluate_cell(grid, 1).warnings)


def test_an_axis_that_is_idle_in_some_cells_says_where():
    flagged = omp.load("red-flag-150").changed({"sims": 5})
    grid = plan_grid([flagged], ["rule.preventative.measure=none,scale-tac", "rule.preventative.threshold=110,210"])
    assert any("threshold has no effect in the cells where" in text for text in evaluate_cell(grid, 0).warnings)


def test_a_changed_scenario_is_named_for_its_change(omp_line):
    change = "--set rule.beta=0.2 --sims 5"
    assert omp_line(f"run cmp1-40 {change}")[1].startswith("cmp1-40, β 0.2:")
    assert omp_line(f"export dataset cmp1-40 omp-14 --candidate cmp1-40 {change} -o d.nc")[0] == 0
    assert xr.load_dataset("d.nc").attrs["name"] == "cmp1-40, β 0.2"
    assert omp_line(f"report cmp1-40 omp-14 --baseline omp-14 {change} --dry-run")[0] == 0
