"""A sweep's fingerprint covers all the code that its cells run."""

import sys
from pathlib import Path

import omp
from omp.files.bundled import bundled_path
from omp.sweep.parcel import own_files


def test_every_module_that_a_cell_uses_is_in_the_fingerprint():
    omp.statistics(omp.project(omp.load("cmp1-40").changed({"sims": 10})))
    used = {Path(module.__file__).resolve() for name, module in sys.modules.copy().items() if name.startswith("omp.")}
    covered = {file.resolve() for file in own_files()}
    assert {"loop.py", "season.py", "tuning.py"} <= {file.name for file in used}
    assert used <= covered
    assert bundled_path("models", "om1.toml").resolve() in covered
