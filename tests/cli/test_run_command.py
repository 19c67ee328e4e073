"""``omp run`` and ``omp presets``."""

import csv
import io
import json
import subprocess
import sys

import pytest
import xarray as xr

import omp
from omp.cli import main

PROBABILITIES = """risk_sardine risk_anchovy risk_sardine_ever risk_anchovy_ever p_west_below_150 p_tac_below_20
    p_preventative_flag p_penalty_flag p_green_flag""".split()  # noqa: SIM905
DISTRIBUTIONS = """ssb_final ssb_min ssb_west_min catch_total catch_west catch_south west_share catch_anchovy
    mav_total mav_west mav_south""".split()  # noqa: SIM905


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_json_has_the_promised_shape_and_the_librarys_figures(command):
    status, out, _ = command("run cmp1-40 --set rule.beta=0.167 --sims 20 --seed 3 --format json")
    document = json.loads(out)
    assert status == 0
    assert all(list(document["statistics"][name]) == ["value", "se"] for name in PROBABILITIES)
    assert all(list(document["statistics"][name]) == ["mean", "median", "p05", "p95"] for name in DISTRIBUTIONS)
    scenario = omp.load("cmp1-40")
    scenario.rule.beta, scenario.sims, scenario.seed = 0.167, 20, 3
    scenario.name = "cmp1-40, β 0.167"
    assert document["scenario"] == scenario.to_dict()
    assert document["statistics"] == omp.statistics(omp.project(scenario))


def test_what_is_undefined_is_null(command):
    _, out, _ = command("run no-catch --set model.known_data=false --sims 1 --all --format json")
    table = json.loads(out, parse_constant=pytest.fail)["statistics"]
    assert table["west_share"]["mean"] is table["risk_sardine"]["se"] is None


def test_csv_and_the_table_show_the_same_run(command):
    rows = {row["statistic"]: row for row in csv.DictReader(io.StringIO(command("run cmp1 --sims 20 --format csv")[1]))}
    line = next(line for line in command("run cmp1 --sims 20")[1].splitlines() if " risk_sardine " in line)
    assert f"{float(rows['risk_sardine']['value']):.3f} ± {float(rows['risk_sardine']['se']):.3f}" in line


def test_the_saved_result_gives_back_the_statistics_scenario_and_warnings(command):
    _, out, err = command("run both-flags-150 --sims 20 --seed 5 --format json -o result.nc")
    document, saved = json.loads(out), xr.load_dataset("result.nc")
    assert omp.statistics(saved) == document["statistics"]
    assert omp.project(omp.Scenario.from_dict(json.loads(saved.attrs["scenario"]))).identical(saved)
    assert (saved.attrs["seed"], saved.attrs["version"]) == (5, omp.__version__)
    assert all(variable.attrs["units"] for variable in saved.data_vars.values())
    assert err.splitlines() == [f"Note: {warning}" for warning in json.loads(saved.attrs["warnings"])] != []


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run", "SCENARIO"),
        ("run cmp1-4", "Did you mean 'cmp1-40'"),
        ("run missing.toml", "missing.toml"),
        ("run .", "neither a preset nor a file"),
        ("run cmp1 --set rule.beta", "KEY=VALUE"),
        ("run cmp1 --set rule.bta=0.1", "Did you mean 'rule.beta'"),
        ("run cmp1 --set rule.beta=0,1,2", "rule.beta must be a number"),
        ("run cmp1 --set rule.penalty.enabled=perhaps", "true or false"),
        ("run cmp1 --set model.base=om2", "Did you mean 'om1'"),
        ("run cmp1 --set model.base=missing.nc", "missing.nc"),
        ("run cmp1 --sims 0", "sims must be"),
        ("run cmp1 --sims many", "--sims"),
        ("run cmp1 --seed -1", "seed must be"),
        ("run cmp1 --sims 200000 --set model.years=100", "more than the limit"),
        ("run cmp1 --format xml", "--format"),
        ("run cmp1 --sims 2 -o no/such/folder.nc", "can't be written"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(command, line, words):
    status, out, err = command(line)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert words in err


def test_another_process_gives_the_same_figures(command):
    line = "run red-flag-150 --sims 20 --format json"
    process = subprocess.run([sys.executable, "-m", "omp", *line.split()], capture_output=True, check=True)
    assert json.loads(process.stdout) == json.loads(command(line)[1])


def test_presets_lists_the_promised_names(command):
    status, out, err = command("presets --format json")
    listed = {kind: {item["name"] for item in items} for kind, items in json.loads(out).items()}
    promised = {"cmp1", "omp-14", "no-directed-catch", "no-catch"} | {f"cmp1-{share}" for share in (40, 50, 60, 70)}
    promised |= {f"{flags}-{level}" for flags in ("red-flag", "both-flags") for level in (100, 150)}
    assert status == 0
    assert promised <= listed["presets"]
    assert "om1" in listed["models"]
    assert "reconstructions" in err
    assert all(name in command("presets")[1] for name in promised)
