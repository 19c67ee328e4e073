"""The papers' published results. Only validation and calibration read them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from omp.files.bundled import bundled_path
from omp.files.text import read_toml
from omp.scenario.loading import load
from omp.scenario.scenario import Scenario, dotted


@dataclass(frozen=True)
class Case:
    """One column of a published table. ``figures`` are keyed ``statistic`` or ``statistic.field``."""

    table: str
    name: str
    preset: str
    changes: dict[str, Any]
    figures: dict[str, float]
    fitted: frozenset[str]

    def scenario(self, sims: int, seed: int) -> Scenario:
        """The scenario that the column describes."""
        return load(self.preset).changed(self.changes | {"sims": sims, "seed": seed})


@cache
def published_cases() -> tuple[Case, ...]:
    """Every column, in the papers' order."""
    cases = []
    for entry in read_toml(bundled_path("data", "published.toml"))["case"]:
        figures, fitted = dotted(entry["figures"]), entry.get("fitted", [])
        used = frozenset(figures if fitted is True else fitted)
        cases.append(Case(entry["table"], entry["name"], entry["preset"], entry.get("set", {}), figures, used))
    return tuple(cases)
