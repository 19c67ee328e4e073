"""No command writes over its input, and none that can't finish leaves a traceback or litter."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

from omp.base.errors import InputError
from omp.cli.parameters import OUTPUTS
from omp.files.netcdf import open_netcdf
from tests.cli.commands import every_command, in_shell

NO_CACHES = "unset JAX_COMPILATION_CACHE_DIR; export PYTHONDONTWRITEBYTECODE=1"
"""A cache written under a limit on file size would be cut short, and break every later run."""

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Needs ulimit and signals.")


def contents(folder="."):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir() if file.is_file()}


@pytest.fixture
def inputs(omp_line):
    omp_line("model export om1 -o m.nc --draws 5")
    omp_line("model export om1 -o t.csv --draws 5")
    Path("parent.toml").write_text('format = 1\nextends = "cmp1-40"\nsims = 5\nmodel.base = "m.nc"\n')
    Path("child.toml").write_text('format = 1\nextends = "parent.toml"\n')
    Path("x.about.json").write_text('format = 1\nextends = "parent.toml"\n')
    Path("g.nc.partial").write_text('format = 1\nextends = "parent.toml"\n')
    Path("own.py").write_text(
        "import omp\nclass Own(omp.SardineRule):\n  key = 'own'\n  def tac(self, seen, beta): return 9\n"
    )
    Path("table.nc").write_text("format = 1\n")
    os.link("m.nc", "linked.nc")
    Path("folder").mkdir()


@pytest.mark.parametrize(
    "line",
    [
        "run cmp1-40 --set model.base=m.nc -o m.nc",
        "run child.toml -o folder/../m.nc",
        "run child.toml -o linked.nc",
        "run child.toml -o parent.toml",
        "run child.toml --rules own.py -o own.py",
        "sweep child.toml -o child.toml",
        "sweep cmp1-40 --models om1,m.nc -o m.nc",
        "sweep g.nc.partial -o g.nc --restart",
        "export dataset child.toml -o m.nc",
        "export mseviz x.about.json -o x.csv",
        "model export m.nc --draws 2 -o m.nc",
        "model import t.csv --mapping table.nc -o table.nc",
    ],
)
def test_an_output_never_replaces_an_input(omp_line, inputs, line):
    before = contents()
    status, _, said = omp_line(line)
    assert (status, said.count("\n")) == (2, 1)
    assert "is also an input" in said
    assert contents() == before


def test_two_outputs_cannot_share_a_name(omp_line):
    status, _, said = omp_line("fit two-step history.csv --model om1 -o a.nc --plot ./a.nc")
    assert status == 2
    assert "is named for both -o and --plot" in said


def test_every_output_is_checked_before_anything_else(omp_line):
    Path("folder.nc").mkdir()
    for path, command in every_command():
        for option in command.params:
            if option.name in OUTPUTS or "-o" in option.opts:
                line = f"{' '.join(path)} {option.opts[0]}"
                assert "there is no folder missing" in omp_line(f"{line} missing/a.nc")[2], line
                assert "it is a folder" in omp_line(f"{line} folder.nc")[2], line


def test_a_locked_file_is_found_before_the_work(omp_line, monkeypatch):
    Path("r.nc").write_text("earlier")
    opened = Path.open

    def refuse_as_windows_does(path, mode="r", *others, **options):
        if path.name == "r.nc" and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return opened(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", refuse_as_windows_does)
    status, _, said = omp_line("run no-such-preset -o r.nc")
    assert status == 2
    assert "r.nc: can't be written: Permission denied. If it is open in another program" in said
    assert contents() == {"r.nc": b"earlier"}


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "run cmp1-40 --sims 5 -o r.nc",
        "sweep cmp1-40 --sims 5 -o g.nc",
        "model export om1 -o m.nc",
        "model export om1 --draws 50 -o m.csv",
        "model export om1 --draws 50 -o m.xlsx",
        "export statistics cmp1-40 --sims 5 --all -o s.xlsx",
        "export mseviz cmp1-40 --sims 50 -o s.csv",
        "export figure cmp1-40 --sims 5 -o f.png",
        "export figure cmp1-40 --sims 5 -o f.pdf",
        "condition --simulate .",
    ],
)
def test_a_full_disk_gives_one_message(tmp_path, line):
    done = in_shell(f"{NO_CACHES}; ulimit -f 8; omp {line}", tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "can't be written" in done.stderr
    assert not contents(tmp_path)


@on_linux
@pytest.mark.slow
def test_running_out_of_memory_gives_one_message(tmp_path):
    done = in_shell("ulimit -v 1000000; omp run cmp1-40 --sims 200000", tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "ran out of memory" in done.stderr


@on_linux
def test_a_closed_pipe_is_quiet_and_a_full_output_gives_one_message(tmp_path):
    assert in_shell("omp run cmp1-40 --sims 5 | true", tmp_path).stderr.count("Error") == 0
    assert in_shell("omp presets > /dev/full", tmp_path).stderr == "omp: can't go on: No space left on device.\n"


@on_linux
@pytest.mark.slow
def test_interrupting_an_assessment_exits_cleanly(tmp_path):
    pytest.importorskip("numpyro")
    line = [sys.executable, "-m", "omp", "condition", "public", "-o", "s.nc"]
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        said = ""
        while "Finding the mode" not in said and process.poll() is None:
            said += process.stderr.read(1)
        process.send_signal(signal.SIGINT)
        said += process.stderr.read()
    assert process.returncode == 130
    assert said.endswith("Interrupted. Nothing was written.\n")
    assert not contents(tmp_path)


def test_an_unexpected_error_is_one_message_unless_more_is_asked_for(omp_line, monkeypatch):
    monkeypatch.delenv("OMP_TRACEBACK", raising=False)
    monkeypatch.setattr("omp.cli.presets.preset_names", lambda: 1 / 0)
    status, _, said = omp_line("presets")
    assert (status, said.count("\n")) == (1, 1)
    assert "ZeroDivisionError" in said
    assert "OMP_TRACEBACK" in said
    monkeypatch.setenv("OMP_TRACEBACK", "1")
    assert "Traceback" in omp_line("presets")[2]


@pytest.mark.parametrize(
    "declared",
    [
        {"shape": (100, 100, 100_000), "dtype": "f8", "chunks": True},
        {"shape": (2,), "dtype": "f8", "maxshape": (None,), "chunks": (400_000_000,)},
        {"shape": (100,), "dtype": "S20000000", "chunks": (1,)},
    ],
)
def test_a_small_file_that_would_expand_is_refused_unread(tmp_path, declared):
    with h5py.File(tmp_path / "small.nc", "w") as file:
        file.create_dataset("huge", compression="gzip", **declared)
    with pytest.raises(InputError, match="with 'huge' it expands to"), open_netcdf(tmp_path / "small.nc"):
        pass
