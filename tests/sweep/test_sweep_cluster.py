"""``omp sweep --scheduler`` on a real Dask cluster of worker processes, on loopback."""

import socket
from dataclasses import replace
from pathlib import Path

import pytest

import omp
from omp.analysis.grid import evaluate_grid
from omp.cli import main
from omp.sweep.file import read_sweep
from omp.sweep.parcel import Parcel
from omp.sweep.running import sweep
from tests.sweep.desk import BETAS, Desk, assert_same

dask = pytest.importorskip("dask", reason="Needs the extra `cluster`.")
distributed = pytest.importorskip("distributed", reason="Needs the extra `cluster`.")

pytestmark = pytest.mark.slow


def local_cluster(workers, folder):
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False}, local_directory=str(folder),
    )  # fmt: skip


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with local_cluster(2, tmp_path_factory.mktemp("dask")) as running:
        yield running


@pytest.fixture
def desk(tmp_path, monkeypatch):
    return Desk(tmp_path, monkeypatch)


def test_a_cluster_that_loses_a_worker_gives_the_local_result(cluster, desk):
    line = "sweep cmp1-40 --rules rule.py --set rule.kind=logged --models om1,mine.nc --vary rule.beta=0.1:0.6:6"
    assert main([*line.split(), "--sims", "20", "-o", "local.nc"]) == 0
    before = set(cluster.scheduler.workers)
    desk.order(0.4, "die once")
    assert main([*line.split(), "--sims", "20", "-o", "cluster.nc", "--scheduler", cluster.scheduler_address]) == 0
    assert len(before - set(cluster.scheduler.workers)) == 1
    assert read_sweep("cluster.nc").identical(read_sweep("local.nc"))
    assert not [name for name in cluster.scheduler.worker_plugins if name.startswith("omp")]


def test_workers_that_stay_up_use_a_rule_and_a_model_as_they_are_now(cluster, desk):
    first = sweep(desk.grid(), "out.nc", scheduler=cluster.scheduler_address)
    desk.write_rule(factor=0.5)
    desk.write_model(mortality=0.7)
    second = sweep(desk.grid(), "out.nc", scheduler=cluster.scheduler_address)
    assert_same(second, evaluate_grid(desk.grid()))
    assert not second.equals(first)


def test_a_sweep_begun_on_a_cluster_is_finished_locally(cluster, desk):
    desk.order(0.6, "fail")
    with pytest.raises(omp.InputError, match=r"1 of 6 cells failed.*rule\.beta=0\.6"):
        sweep(desk.grid(), "out.nc", scheduler=cluster.scheduler_address)
    assert desk.evaluated() == list(BETAS)
    desk.order(0.6, "")
    finished = sweep(desk.grid(), "out.nc")
    assert desk.evaluated() == [0.6]
    assert_same(finished, evaluate_grid(desk.grid()))


def test_workers_with_other_equations_are_refused(cluster, desk, monkeypatch):
    parcel = replace(Parcel.of(desk.grid()), code="another release")
    monkeypatch.setattr(Parcel, "of", lambda grid: parcel)
    with pytest.raises(omp.InputError, match="different version"):
        sweep(desk.grid(), "out.nc", scheduler=cluster.scheduler_address)
    assert not desk.evaluated()


def test_a_sweep_waits_for_a_worker_and_keeps_its_cells_if_the_cluster_goes(desk, tmp_path):
    with local_cluster(0, tmp_path) as own:

        def progress(share):
            if share == 2 / 6:
                own.close()

        address = own.scheduler_address
        with dask.config.set({"distributed.comm.timeouts.connect": "3s"}), pytest.raises(omp.InputError, match="lost"):
            sweep(desk.grid(), "out.nc", scheduler=address, progress=progress, tell=lambda note: own.scale(1))
    assert Path("out.nc.partial").exists()


def test_a_scheduler_that_doesnt_answer_is_one_message(desk, capsys):
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.5s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert main(["sweep", "cmp1-40", "-o", "out.nc", "--scheduler", address]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith(f"omp: --scheduler: no Dask scheduler answers at '{address}'")
    assert not list(Path().glob("out.*"))
