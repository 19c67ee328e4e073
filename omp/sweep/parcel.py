"""All that a worker needs for a sweep, and the work that it does with it.

Workers get copies of the rule and operating-model files, so they need no shared disk, and editing a file
during a sweep can't change its later cells.
"""

import hashlib
import inspect
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from threading import Lock
from typing import Any

from omp.analysis.grid import Cell, Grid, evaluate_cell, project_grid
from omp.base.errors import InputError
from omp.base.version import VERSION
from omp.files.bundled import bundled_path
from omp.files.text import read_bytes
from omp.model.files.finding import model_names
from omp.rules.method import Method, is_built_in
from omp.rules.registry import load_rule_file, loaded_rule_files, replace_rule, rule_class
from omp.rules.slots import SLOTS

Outcomes = dict[int, Cell | str]
"""By cell number, its result or the reason that it failed."""

MODEL_KEY = "model.base"
_one_at_a_time = Lock()


@dataclass(frozen=True)
class Parcel:
    """A grid's description, the files that it names, and a digest of the code that must evaluate it."""

    grid: dict[str, Any]
    rules: tuple[bytes, ...]
    models: dict[str, bytes]
    code: str

    @classmethod
    def of(cls, grid: Grid) -> "Parcel":
        """Gather what a grid needs."""
        used = {_source(rule) for rule in _plug_ins(grid)}
        rules = tuple(read_bytes(file) for file in loaded_rule_files() if file in used)
        return cls(grid.to_dict(), rules, {name: read_bytes(name) for name in model_files(grid)}, _code_digest(grid))

    def fingerprint(self) -> str:
        """Differs between any two sweeps whose results could differ."""
        plan = json.dumps(self.grid, sort_keys=True).encode()
        return _digest([plan, self.code.encode(), *self.rules, *self.models.values()])

    def unpack(self, folder: Path) -> None:
        """Write the parcel into an empty folder, for ``evaluate_cells``."""
        rules = [f"rule-{n}.py" for n in range(len(self.rules))]
        models = {name: f"model-{n}.nc" for n, name in enumerate(self.models)}
        for file, content in zip([*rules, *models.values()], [*self.rules, *self.models.values()], strict=True):
            (folder / file).write_bytes(content)
        contents = {"grid": self.grid, "rules": rules, "models": models, "code": self.code}
        (folder / "contents.json").write_text(json.dumps(contents), encoding="utf-8")


def model_files(grid: Grid) -> list[str]:
    """The operating models of a grid that aren't bundled."""
    return [name for name in _taken(grid, MODEL_KEY) if name not in model_names()]


def evaluate_cells(folder: Path, numbers: Sequence[int]) -> Outcomes:
    """In a worker, some cells of the parcel unpacked in ``folder``. One cell's failure doesn't stop the others."""
    outcomes: Outcomes = {}
    # A process has one rule for each key, and a cluster's worker may serve two sweeps whose rules share one.
    with _one_at_a_time:
        grid, rules = _opened(folder)
        for rule in rules:
            replace_rule(rule)
        if len(numbers) > 1:
            with suppress(Exception):  # the cells that are left then go one by one, which finds the cause
                together = project_grid(grid, numbers, cores=1)  # every core has a worker already
                for number, (cell, _) in zip(numbers, together, strict=True):
                    outcomes[number] = cell
        for number in numbers[len(outcomes) :]:
            try:
                outcomes[number] = evaluate_cell(grid, number)
            except InputError as error:
                outcomes[number] = str(error)
            except Exception as error:
                outcomes[number] = f"{type(error).__name__}: {error}"
    return outcomes


@lru_cache(maxsize=16)
def _opened(folder: Path) -> tuple[Grid, list[type[Method]]]:
    contents = json.loads((folder / "contents.json").read_text(encoding="utf-8"))
    for file in contents["rules"]:
        load_rule_file(folder / file, replace=True)
    plan, copies = contents["grid"], {name: str(folder / file) for name, file in contents["models"].items()}
    for model in (scenario["model"] for scenario in plan["scenarios"]):
        model["base"] = copies.get(model["base"], model["base"])
    for axis in plan["axes"]:
        if axis["key"] == MODEL_KEY:
            axis["values"] = [copies.get(name, name) for name in axis["values"]]
    grid = Grid.from_dict(plan)
    if _code_digest(grid) != contents["code"]:
        raise InputError(
            "A worker has a different version of OMP Explorer, or of an installed rule, so its results could "
            "differ. Install the same versions everywhere and restart the workers."
        )
    return grid, _plug_ins(grid)


def _taken(grid: Grid, key: str) -> list[str]:
    """The distinct values that a setting takes anywhere in a grid."""
    varied = [value for axis in grid.axes if axis.key == key for value in axis.values]
    return list(dict.fromkeys(varied or [scenario.get(key) for scenario in grid.scenarios]))


def _plug_ins(grid: Grid) -> list[type[Method]]:
    rules = []
    for slot in SLOTS:
        keys = [*(scenario.get(slot.kind_key) for scenario in grid.scenarios), *_taken(grid, slot.kind_key)]
        rules += [rule_class(key, slot) for key in dict.fromkeys(keys)]
    return [rule for rule in rules if not is_built_in(rule)]


def _source(rule: type[Method]) -> Path:
    return Path(inspect.getfile(rule)).resolve()


def _code_digest(grid: Grid) -> str:
    return _digest([_own_digest().encode(), *(_text(_source(rule)) for rule in _plug_ins(grid))])


def own_files() -> list[Path]:
    """The whole package and its bundled models and data, so that no equation can be left out, wherever it lies."""
    package = Path(__file__).parents[1]
    files = [*package.rglob("*.py"), *bundled_path("models").glob("*.toml"), *bundled_path("data").glob("*.*")]
    return sorted(files, key=lambda file: file.parts)  # paths themselves sort differently on Windows


@cache
def _own_digest() -> str:
    """The code itself, since a checkout changes more often than its version number."""
    return _digest([VERSION.encode(), *map(_text, own_files())])


def _text(file: Path) -> bytes:
    return read_bytes(file).replace(b"\r\n", b"\n")


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()
