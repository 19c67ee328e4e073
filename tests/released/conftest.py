import shutil

import pytest

from tests.released.internals import rule_loaded
from tests.released.running import FILES


@pytest.fixture(autouse=True)
def _among_the_files(tmp_path, monkeypatch):
    """Each test runs in a copy of the stored files, with the user's rule on offer."""
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "files"))
    with rule_loaded("rule.py"):
        yield
