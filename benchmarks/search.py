"""What a search costs, and how near it comes to the best of a fine grid. The grids take a few minutes."""

import itertools
import time
from collections.abc import Iterator
from statistics import median

import numpy as np
from scipy import ndimage

import omp
from benchmarks.projection import Figure, _seconds, _unit
from omp.analysis.best_rule.free import free_setting
from omp.analysis.best_rule.problem import Problem
from omp.analysis.best_rule.searching import Found, search
from omp.analysis.cells import CellCache, pooled_figure, reduced_cells
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel

Ranges = dict[str, tuple[float, float]]

GRID_SIMS = 100
CATCH = Objective("Catch", "catch_total", goal="high")
TWO_FLEETS = (WeightedModel("Base", 2), WeightedModel("West", 1, {"model.fleet.behaviour": "om-70"}))
BETA, THRESHOLD = "rule.beta", "rule.preventative.threshold"
THREE_SETTINGS = {BETA: (0.05, 0.3), THRESHOLD: (0, 400), "rule.sardine.stable_tac": (20, 120)}


def _limits(**at_most: float) -> tuple[Objective, ...]:
    """A double underscore in a figure's name stands for a dot."""
    return tuple(Objective(name, name.replace("__", "."), at_most=limit) for name, limit in at_most.items())


PROBLEMS: dict[str, tuple[str, Terms, Ranges, int]] = {
    "β and the red flag's threshold, on two models": (
        "red-flag-150",
        Terms("", TWO_FLEETS, (CATCH, *_limits(risk_sardine=0.22, p_awarded_below_20=0.1))),
        {BETA: (0.05, 0.3), THRESHOLD: (0, 400)},
        31,
    ),
    "β and the highest TAC, with steady catches": (
        "cmp1-40",
        Terms("", (), (CATCH, *_limits(risk_sardine=0.25, mav_total__median=0.3))),
        {BETA: (0.02, 0.5), "rule.sardine.max_tac": (100, 250)},
        41,
    ),
    "β, the threshold and the stable TAC": (
        "red-flag-150",
        Terms("", (), (CATCH, *_limits(risk_sardine=0.2, p_awarded_below_20=0.12))),
        THREE_SETTINGS,
        13,
    ),
}
"""The rule, the terms, the ranges, and the grid's points along each."""


def _searched(meeting: Meeting, ranges: Ranges) -> Found:
    free = [free_setting(meeting.scenario, key, ends) for key, ends in ranges.items()]
    return search(Problem(meeting, free), cache=CellCache())


def _catches(meeting: Meeting, axes: dict[str, np.ndarray]) -> np.ndarray:
    """The catch at every point of a grid, or minus infinity where a limit fails. It uses none of the search's code."""
    figures, cache, catches = [objective.figure for objective in meeting.objectives], CellCache(), []
    points = itertools.product(*(axis.tolist() for axis in axes.values()))
    while batch := list(itertools.islice(points, 64)):
        candidates = [meeting.scenario.changed(dict(zip(axes, point, strict=True))) for point in batch]
        for cells in reduced_cells(candidates, meeting.models, figures, cache):
            catch, *limited = (pooled_figure(cells, figure, cache).value for figure in figures)
            is_within = all(map(Objective.is_met, meeting.objectives[1:], limited))
            catches.append(catch if is_within else -np.inf)
    return np.reshape(np.array(catches, float), [len(axis) for axis in axes.values()])


def _best_on_grid(meeting: Meeting, ranges: Ranges, count: int) -> tuple[float, int]:
    """The best of a grid and of one four times finer around its best, and how many regions meet the limits."""
    axes = {key: np.linspace(*ends, count) for key, ends in ranges.items()}
    catches = _catches(meeting, axes)
    places = np.unravel_index(catches.argmax(), catches.shape)
    finer = {
        key: np.linspace(axis[max(place - 1, 0)], axis[min(place + 1, count - 1)], 9)
        for (key, axis), place in zip(axes.items(), places, strict=True)
    }
    regions = ndimage.label(np.isfinite(catches), np.ones((3,) * len(axes)))[1]
    return max(catches.max(), _catches(meeting, finer).max()), regions


def cost() -> Figure:
    """The whole of a search, with its confirmation and an empty cache."""
    terms = Terms("", TWO_FLEETS, (CATCH, *_limits(risk_sardine=0.2, p_awarded_below_20=0.15)))
    meeting = Meeting(omp.load("red-flag-150"), terms=terms)
    _searched(meeting.with_scenario(meeting.scenario.changed({"sims": 4})), {BETA: (0.05, 0.3)})  # imports SciPy
    units = [_seconds(_unit) for _ in range(10)]
    started = time.perf_counter()
    found = _searched(meeting, THREE_SETTINGS)
    seconds = time.perf_counter() - started
    units += [_seconds(_unit) for _ in range(10)]
    what = f"A search over three settings on two models: {len(found.trials.points)} candidates, 1,000 simulations"
    return what, f"{seconds / median(units):.0f} units ({seconds:.1f} s)", "400 units"


def accuracy() -> Iterator[Figure]:
    """The search's catch over the grid's, on the same futures."""
    for what, (preset, terms, ranges, count) in PROBLEMS.items():
        meeting = Meeting(omp.load(preset).changed({"sims": GRID_SIMS}), terms=terms)
        best, regions = _best_on_grid(meeting, ranges, count)
        found = _searched(meeting, ranges)
        catch = found.card.score(found.name, CATCH.name).value or 0
        reached = f"{catch / best - 1:+.2%} of {best:.1f}" if found.card.met(found.name) else "misses a limit"
        yield f"Against a grid: {what} (regions: {regions})", reached, "-0.5% or better"


def figures() -> Iterator[Figure]:
    """What is measured, what was reached and the target."""
    yield cost()
    yield from accuracy()
