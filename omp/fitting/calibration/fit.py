"""Fitting a bundled model's open numbers to published results, with one set for every scenario."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.progress import Progress
from omp.fitting.calibration.minimise import DAMPINGS, minimise
from omp.fitting.validation.comparison import reproduce
from omp.fitting.validation.published import Case, published_cases
from omp.model.files.finding import read_recipe
from omp.model.recipe import build_model, flat_entries
from omp.projection.loop import simulate

SEED = 2018
"""Not the seed that validation or the dashboard uses."""
_LAST_STEPS = 3


@dataclass(frozen=True)
class Free:
    """A number to fit: a recipe entry's ``field``, or with no field a scenario key.

    It stays within its bounds and is drawn gently towards ``start``, by a normal prior whose sd is a quarter
    of their span.
    """

    entry: str
    field: str
    start: float
    low: float
    high: float
    index: int | None = None
    """Its place, if the field is a list."""


@dataclass(frozen=True)
class Plan:
    """What to fit in a model. ``tolerance`` gives the error that counts as one unit, from a figure's path and value."""

    model: str
    free: tuple[Free, ...]
    tolerance: Callable[[str, float], float]
    rough_sims: int | None = None
    """If given, the fit first runs on this many simulations, and the full number only judges a few last steps."""


def calibrate(
    plan: Plan, sims: int, seed: int = SEED, steps: int = 7, progress: Progress | None = None
) -> dict[Free, float]:
    """The fitted numbers, by robust least squares on the figures marked as fitted. They start from the plan alone."""
    recipe = read_recipe(plan.model)
    rough_sims = min(plan.rough_sims or sims, sims)
    last_steps = _LAST_STEPS if rough_sims < sims else 0
    runs = {count: _runs(plan.model, count, seed) for count in (rough_sims, sims)}
    low, high, start = (np.array([getattr(free, end) for free in plan.free]) for end in ("low", "high", "start"))
    origin = (start - low) / (high - low)
    calls, budget = 0, (steps + last_steps) * (len(origin) + len(DAMPINGS))

    def values(unit: Array) -> dict[Free, float]:
        return dict(zip(plan.free, map(float, low + unit * (high - low)), strict=True))

    def residuals(count: int, unit: Array) -> Array:
        nonlocal calls
        numbers = values(unit)
        model = build_model(plan.model, with_values(recipe, numbers))
        keys = {free.entry: value for free, value in numbers.items() if not free.field}
        misses = []
        for scenario, targets in runs[count]:
            own = {key: keys[key] for key in keys.keys() & scenario.flat().keys()}
            found = reproduce(simulate(scenario.changed(own), model), targets)
            misses += [((found[path] or 0) - value) / plan.tolerance(path, value) for path, value in targets.items()]
        calls += 1
        if progress:
            progress(min(calls / budget, 1))
        return np.concatenate([misses, 4 * (unit - origin)])

    rough = partial(residuals, rough_sims)
    best = minimise(rough, origin, steps)
    if last_steps:
        best = minimise(partial(residuals, sims), best, last_steps, rough)
    return {free: float(f"{value:.4g}") for free, value in values(best).items()}


def with_values(recipe: dict[str, Any], values: dict[Free, float]) -> dict[str, Any]:
    """A copy of a recipe with some numbers replaced."""
    changed = copy.deepcopy(recipe)
    entries = flat_entries(changed)
    for free, value in values.items():
        if free.index is not None:
            entries[free.entry][free.field][free.index] = value
        elif free.field:
            entries[free.entry][free.field] = value
    return changed


def fitted_cases(model: str) -> Sequence[Case]:
    """The published columns that a model's calibration may use."""
    return [case for case in published_cases() if case.fitted and case.scenario(1, 0).model.base == model]


def _runs(model: str, sims: int, seed: int) -> list[tuple[Any, dict[str, float]]]:
    """Each distinct scenario with its targets."""
    runs: dict[str, tuple[Any, dict[str, float]]] = {}
    for case in fitted_cases(model):
        _, targets = runs.setdefault(repr((case.preset, case.changes)), (case.scenario(sims, seed), {}))
        targets |= {path: value for path, value in case.figures.items() if path in case.fitted}
    return list(runs.values())
