"""``omp sweep`` on local processes."""

import csv
import io
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr

import omp
from omp.analysis.grid import Cell, evaluate_grid, plan_grid
from omp.cli import main
from omp.projection.file import write_result
from omp.sweep.file import read_sweep
from omp.sweep.journal import open_journal
from omp.sweep.parcel import Parcel
from omp.sweep.running import sweep
from tests.sweep.desk import BETAS, Desk, assert_same

pytestmark = pytest.mark.slow


@pytest.fixture
def desk(tmp_path, monkeypatch):
    return Desk(tmp_path, monkeypatch)


@pytest.fixture
def command(desk, capsys):
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_a_sweep_of_scenarios_and_models_matches_single_runs_and_is_not_run_twice(command):
    line = "sweep cmp1-40 red-flag-150 --models om1,mine.nc --vary rule.beta=0.1:0.2:2 --sims 20 --seed 3 -o out.nc"
    status, out, err = command(f"{line} --workers 2 --format csv")
    saved, rows = read_sweep("out.nc"), list(csv.DictReader(io.StringIO(out)))
    assert (status, len(rows), saved["risk_sardine"].dims) == (0, 8, ("scenario", "model.base", "rule.beta"))
    for row in rows:
        place = {"model.base": row["model.base"], "rule.beta": float(row["rule.beta"])}
        table = omp.statistics(omp.project(omp.load(row["scenario"]).changed(place | {"sims": 20, "seed": 3})))
        cell = saved.sel(place | {"scenario": row["scenario"]})
        assert float(row["catch_total.p05"]) == cell["catch_total.p05"] == table["catch_total"]["p05"]
        assert float(row["risk_sardine"]) == cell["risk_sardine"] == table["risk_sardine"]["value"]
    assert "8/8" in err
    assert [text[6:] for text in err.splitlines() if text.startswith("Note: ")] == json.loads(saved.attrs["warnings"])
    assert "Few draws." in saved.attrs["warnings"]
    assert not Path("out.nc.partial").exists()

    status, out, err = command(f"{line} --format json")
    assert "already holds this sweep" in err
    assert [cell["catch_total"] for cell in json.loads(out)["cells"]] == [float(row["catch_total"]) for row in rows]
    assert "red-flag-150  mine.nc" in command(line)[1]


def test_a_dead_worker_costs_nothing_but_time(desk):
    expected = evaluate_grid(desk.grid())
    desk.order(0.3, "die once")
    assert_same(sweep(desk.grid(), "out.nc", workers=2), expected)
    assert not Path("at-0.3").exists()


def test_a_cell_that_kills_every_worker_stops_the_sweep(desk):
    desk.order(0.1, "die")
    with pytest.raises(omp.InputError, match="keep dying"):
        sweep(desk.grid(), "out.nc", workers=1)
    assert not Path("out.nc").exists()


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:  # it went between the two questions
        return False


def test_a_killed_sweep_leaves_no_workers_and_resumes_without_redoing_work(desk, command, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(desk.folder))  # a killed process can't tidy up
    expected = evaluate_grid(desk.grid(name="cmp1-40, rule logged, model mine.nc, years 6"))
    line = "sweep cmp1-40 --rules rule.py --set rule.kind=logged --set model.base=mine.nc --set model.years=6"
    line += " --sims 20 --vary rule.beta=0.1:0.6:6 --workers 1 -o out.nc"
    desk.order(0.5, "hang")
    with psutil.Popen([sys.executable, "-m", "omp", *line.split()], stderr=subprocess.DEVNULL) as process:
        try:
            while not Path("hanging").exists():
                assert process.poll() is None
                time.sleep(0.1)
            assert "another sweep is writing" in command(line)[2]
            workers = process.children(recursive=True)
        finally:
            process.kill()
    deadline = time.monotonic() + 60
    while any(is_alive(worker) for worker in workers):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert not Path("out.nc").exists()

    desk.order(0.5, "")
    desk.evaluated()
    status, _, err = command(line)
    redone = desk.evaluated()
    assert redone in ([0.5, 0.6], [0.4, 0.5, 0.6])  # the fourth cell may have been on its way back
    assert (status, f"Resuming: {6 - len(redone)} of 6" in err) == (0, True)
    assert_same(read_sweep("out.nc"), expected)


def test_cancelling_keeps_finished_cells_and_doesnt_wait_for_the_rest(desk):
    def progress(share):
        if share >= 2 / 6:
            raise KeyboardInterrupt

    desk.order(0.3, "hang")
    with pytest.raises(KeyboardInterrupt):
        sweep(desk.grid(), "out.nc", workers=1, progress=progress)
    with open_journal("out.nc", Parcel.of(desk.grid()).fingerprint()) as journal:
        assert journal.numbers() == {0, 1}


def test_a_failed_cell_is_named_and_then_skipped_on_request_or_tried_again(desk):
    grid, expected = desk.grid(), evaluate_grid(desk.grid())
    desk.order(0.2, "fail")
    with pytest.raises(omp.InputError, match=r"1 of 6 cells failed.*rule\.beta=0\.2.*returned NaN.*--skip-failed"):
        sweep(grid, "out.nc", workers=1)
    assert not Path("out.nc").exists()

    desk.evaluated()
    sweep(grid, "out.nc", skip_failed=True)
    saved = read_sweep("out.nc")
    assert np.isnan(saved["risk_sardine"][0]).values.tolist() == [beta == 0.2 for beta in BETAS]
    assert "1 of 6 cells failed and are left empty." in json.loads(saved.attrs["warnings"])
    assert "rule.beta=0.2" in saved.attrs["warnings"]

    desk.order(0.2, "")
    assert_same(sweep(grid, "out.nc"), expected)
    assert desk.evaluated() == [0.2, 0.2]


def leave_unfinished(grid):
    with open_journal("out.nc", Parcel.of(grid).fingerprint()) as journal:
        journal.add({0: Cell([-1.0] * len(grid.variables), [])})


@pytest.mark.parametrize("change", ["seed", "rule", "model"])
def test_work_from_a_different_sweep_is_neither_mixed_in_nor_lost(desk, change):
    leave_unfinished(desk.grid())
    before = Path("out.nc.partial").read_bytes()
    if change == "rule":
        desk.write_rule(factor=2.5)
    if change == "model":
        desk.write_model(mortality=0.8)
    with pytest.raises(omp.InputError, match=r"different sweep.*--restart"):
        sweep(desk.grid(seed=2 if change == "seed" else 1), "out.nc")
    assert Path("out.nc.partial").read_bytes() == before


def test_restart_discards_earlier_work_even_if_it_is_damaged(desk):
    leave_unfinished(desk.grid())
    with open_journal("out.nc", Parcel.of(desk.grid()).fingerprint(), restart=True) as journal:
        assert not journal.numbers()
    Path("out.nc.partial").write_bytes(b"not a database" * 100)
    with pytest.raises(omp.InputError, match=r"damaged.*--restart"):
        sweep(desk.grid(), "out.nc")
    assert_same(sweep(desk.grid(), "out.nc", workers=1, restart=True), evaluate_grid(desk.grid()))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--vary rule.beta=0:1:3", "--output"),
        ("--vary rule.bta=0:1:3 -o out.nc", "Did you mean 'rule.beta'"),
        ("--vary rule.beta=0:2:3 -o out.nc", "from 0 to 1"),
        ("--vary rule.beta=0:1:1000 --vary rule.alpha=0:1:1000 -o out.nc", "more than the limit"),
        ("--models om1,missing.nc -o out.nc", "missing.nc"),
        ("--models om1 --vary model.base=mine.nc -o out.nc", "varied twice"),
        ("--models mine.nc -o mine.nc", "mine.nc: is also an input"),
        ("--statistics risk_sardin -o out.nc", "Did you mean 'risk_sardine'"),
        ("--workers 0 -o out.nc", "--workers"),
        ("--workers 2 --scheduler tcp://127.0.0.1:0 -o out.nc", "not both"),
        ("-o no/such/folder.nc", "can't be written"),
        ("-o .", "is a folder"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, line, words):
    status, out, err = command(f"sweep cmp1-40 {line}")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert words in err
    assert not list(Path().glob("out.*"))


@pytest.fixture(scope="module")
def small():
    axes = ["rule.beta=0.1,0.2", "rule.penalty.enabled=false,true", "model.movement=random,fixed"]
    return evaluate_grid(plan_grid([omp.load("cmp1-40").changed({"sims": 3, "name": "Café β"})], axes))


def test_a_saved_sweep_is_read_from_a_path_or_an_upload_or_by_xarray(small, tmp_path):
    write_result(small, tmp_path / "out.nc")
    assert read_sweep(tmp_path / "out.nc").identical(small)
    assert read_sweep("upload.nc", (tmp_path / "out.nc").read_bytes()).identical(small)
    assert xr.load_dataset(tmp_path / "out.nc").equals(small)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda grid: grid.drop_attrs(), "is not a sweep"),
        (lambda grid: grid.assign_attrs(format=2), "has format 2"),
        (lambda grid: grid.assign_attrs(warnings="{"), "warnings is damaged"),
        (lambda grid: grid.assign_attrs(grid="[]"), "damaged"),
        (lambda grid: grid.drop_vars("catch_total"), "isn't the whole grid"),
        (lambda grid: grid.isel({"rule.beta": [0]}), "isn't the whole grid"),
        (lambda grid: grid.isel({"rule.beta": [1, 0]}), "values of rule.beta"),
        (lambda grid: grid.assign(beta=grid["beta"].astype(str)), "beta must hold numbers"),
    ],
)
def test_a_file_that_isnt_a_whole_sweep_is_refused(small, tmp_path, spoil, words):
    write_result(spoil(small), tmp_path / "out.nc")
    with pytest.raises(omp.InputError, match=rf"out\.nc: .*{words}"):
        read_sweep(tmp_path / "out.nc")


def test_a_truncated_upload_is_refused(small, tmp_path):
    write_result(small, tmp_path / "out.nc")
    with pytest.raises(omp.InputError, match=r"upload\.nc: .*damaged"):
        read_sweep("upload.nc", (tmp_path / "out.nc").read_bytes()[:5000])
