"""A folder to sweep in, with an operating-model file and a rule that logs each cell and misbehaves on request."""

from pathlib import Path

import numpy as np

import omp
from omp.analysis.grid import plan_grid
from omp.model.files.netcdf import write_model
from omp.rules import registry
from tests.variants import variant

RULE = """
import time
from pathlib import Path

import psutil

import omp

FOLDER = Path({folder!r})


class Logged(omp.SardineRule):
    key = "logged"

    def tac(self, seen, beta):
        if seen.year == 2019:  # the first year whose TAC is not already known
            with (FOLDER / "log").open("a") as log:
                log.write(f"{{beta}}\\n")
        orders = FOLDER / f"at-{{beta}}"
        order = orders.read_text() if orders.exists() else ""
        if order == "die once":
            orders.unlink()
        if order.startswith("die"):
            psutil.Process().kill()
        if order == "hang":
            (FOLDER / "hanging").touch()
            time.sleep(600)
        return float("nan") if order == "fail" else {factor} * beta * seen.sardine_biomass
"""
BETAS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)


class Desk:
    """Everything is named by a relative path, which means nothing to a worker elsewhere."""

    def __init__(self, folder, monkeypatch):
        monkeypatch.chdir(folder)
        monkeypatch.setattr(registry, "_rules", dict(registry._rules))
        monkeypatch.setattr(registry, "_files", [])
        self.folder = folder
        self.write_rule()
        self.write_model()

    def write_rule(self, factor=1):
        Path("rule.py").write_text(RULE.format(folder=str(self.folder), factor=factor), encoding="utf-8")
        registry._files.clear()
        registry.load_rule_file("rule.py")

    def write_model(self, mortality=0.9):
        write_model(variant(info={"name": "mine", "warnings": ["Few draws."]}, adult_mortality=mortality), "mine.nc")

    def grid(self, **changes):
        settings = {"rule.kind": "logged", "model.base": "mine.nc", "sims": 20, "model.years": 6} | changes
        return plan_grid([omp.load("cmp1-40").changed(settings)], [f"rule.beta={','.join(map(str, BETAS))}"])

    def order(self, beta, what):
        Path(f"at-{beta}").write_text(what)

    def evaluated(self):
        """The β of each cell begun since this was last asked."""
        log = Path("log")
        betas = sorted(map(float, log.read_text().split())) if log.exists() else []
        log.unlink(missing_ok=True)
        return betas


def assert_same(one, other):
    """Equal to the last bit, with the same labels and warnings."""
    assert one.equals(other)
    assert one.attrs["warnings"] == other.attrs["warnings"]
    assert np.isfinite(one["catch_total"]).all()
