"""Reading exports back with R itself, which needs none of its add-on packages."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

SCRIPTS = Path(__file__).parent / "reporting"


def run_r(script, *arguments):
    """What an R script prints. Without R the test is skipped, but in CI it fails."""
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Rscript on the PATH. Install R.")
    command = ["Rscript", "--vanilla", str(SCRIPTS / script), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | {"LC_ALL": "C.UTF-8"})
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def read_slick(path):
    """A Slick file as R sees it, in dictionaries and lists, with each chart's ``Value`` as an array."""
    slick = json.loads(run_r("read_slick.R", path))
    for part in slick.values():
        if isinstance(part, dict) and "Value" in part:
            part["Value"] = np.array(part["Value"], float)
    return slick
