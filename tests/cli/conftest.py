import pytest

from tests.cli.commands import runner


@pytest.fixture
def omp_line(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return runner(capsys)
