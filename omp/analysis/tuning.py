"""Tuning: the value of one setting at which a statistic meets a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
import param

from omp.analysis.search import Search
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.scenario import Scenario
from omp.stats.estimates import Cases, Estimate, pooled
from omp.stats.labels import risk_limits
from omp.stats.period import Period
from omp.stats.reduction import reduce_figure
from omp.stats.summary import Statistic
from omp.stats.table import figure_path

BETA = "rule.beta"
ALPHA = "rule.alpha"
PROBABILITY_TOLERANCE = 0.0002
WIDER_TOLERANCE = 0.0005
RELATIVE_TOLERANCE = 0.001
_PATIENT_RUNS = 6
_JUMP_TOLERANCE = 0.01

Result = TypeVar("Result")


class UnreachableError(InputError):
    """No value meets the target. ``reach`` is the lowest and the highest result found, where any is defined."""

    def __init__(self, message: str, reach: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.reach = reach


@dataclass(frozen=True)
class Reading(Generic[Result]):
    """The figure at one value of a setting, and the results that it came from."""

    figure: Estimate
    step: float
    """How far one simulated case can move a probability."""
    results: Result


@dataclass(frozen=True)
class Tuning(Generic[Result]):
    """A met target. ``scenario`` has ``key`` at ``value``, and ``results`` are what that gave."""

    scenario: Scenario
    results: Result
    key: str
    value: float
    statistic: str
    target: float
    achieved: float
    projections: int
    slope: float | None
    """The statistic's change per unit of the key nearby, which warm-starts the next tuning."""
    warnings: list[str]


def tune(
    scenario: Scenario,
    target: float | None = None,
    key: str = BETA,
    statistic: str | None = None,
    between: tuple[float, float] | None = None,
    slope: float | None = None,
    progress: Progress | None = None,
) -> Tuning[Record]:
    """Find the value of ``key``, near its present one, at which ``statistic`` meets ``target``.

    ``statistic`` is a name or ``name.field``. By default the scenario's sardine risk is tuned to its limit.
    A probability is never left above its target. Raises ``UnreachableError`` if the target can't be met.
    """
    statistic = statistic or scenario.risk.statistic()
    found = figure_path(statistic)[0]
    target = target_for(scenario, found, target)

    def read(trial: Scenario, report: Progress | None) -> Reading[Record]:
        return _reading(simulate(trial, progress=report), statistic)

    side = -1 if found.is_probability else 0
    tuning = find_setting(scenario, read, statistic, target, side, key, between, slope, progress)
    tuning.results.warnings.extend(tuning.warnings)
    return tuning


def find_setting(
    scenario: Scenario,
    read: Callable[[Scenario, Progress | None], Reading[Result]],
    statistic: str,
    target: float,
    side: int,
    key: str,
    between: tuple[float, float] | None,
    slope: float | None,
    progress: Progress | None,
) -> Tuning[Result]:
    """``tune``, for a figure that is ``read`` in any way. It ends below the target if ``side`` is -1, or above if 1."""
    found = figure_path(statistic)[0]
    start, bounds, usual = _range(scenario, key, between)
    latest: dict[float, tuple[Scenario, Reading[Result]]] = {}
    runs = 0

    def project(value: float) -> tuple[Scenario, Reading[Result]]:
        nonlocal runs
        if value not in latest:
            latest.clear()
            runs += 1
            trial = scenario.changed({key: value})
            report = progress and (lambda share: progress(1 - 0.7 ** (runs - 1 + share)))
            latest[value] = trial, read(trial, report)
        return latest[value]

    def evaluate(value: float) -> float:
        result = project(value)[1].figure.finite
        if runs == _PATIENT_RUNS and found.is_probability:  # by now the steps are noise that no interpolation follows
            search.window = _window(target, max(min(WIDER_TOLERANCE, target / 40), 1.001 * step), side)
        return math.nan if result is None else result

    whole = isinstance(scenario.parameter(key), param.Integer)
    search = Search(evaluate, (target, target), *bounds, usual, whole)
    step = project(search.rounded(start))[1].step
    window = search.window = _window(target, _tolerance(found, target, step), side)
    values = search.run(start, slope)
    if not values:
        raise _out_of_reach(search, key, statistic, target)

    misses = {value: search.tried[value] - target for value in values}
    value = min(values, key=lambda tried: -side * misses[tried] if side else abs(misses[tried]))
    tuned, reading = project(value)
    noise = max(reading.figure.se or 0, step) if found.is_probability else _JUMP_TOLERANCE * abs(target)
    warnings = []
    if len(values) == 2:
        low, high = (f"{search.tried[setting]:.4g} at {key} = {setting:g}" for setting in values)
        jump = f"{statistic} steps over {target:g}, from {low} to {high}."
        if abs(misses[value]) > noise:
            raise UnreachableError(f"The target can't be met: {jump}", _reach(search))
        warnings.append(f"{jump} {value:g} is used.")
    if _turns(search, noise):
        warnings.append(f"{statistic} both rises and falls with {key}, so other values may meet the target too.")
    slope = _slope(search, value, 20 * (window[1] - window[0])) or slope
    return Tuning(tuned, reading.results, key, value, statistic, target, search.tried[value], runs, slope, warnings)


def is_at_limit(scenario: Scenario, results: Record, species: str = "sardine") -> bool:
    """Whether a projection's risk to a species is as close under its limit as tuning leaves it."""
    name = scenario.risk.statistic(species)
    return is_tuned(_reading(results, name), figure_path(name)[0], scenario.risk.limit(species), -1)


def is_tuned(reading: Reading, found: Statistic, target: float, side: int) -> bool:
    """Whether a figure is as close to its target, on the right ``side``, as tuning leaves it."""
    reach = max(WIDER_TOLERANCE, 2 * reading.step) if found.is_probability else _JUMP_TOLERANCE * abs(target)
    low, high = _window(target, 1.001 * reach, side)
    return reading.figure.value is not None and low <= reading.figure.value <= high


def _reading(results: Record, statistic: str) -> Reading[Record]:
    found, field = figure_path(statistic)
    period = Period(results)
    reduced = reduce_figure(period, found.name if field == "se" else statistic)
    figure = pooled([reduced])
    step = 0.0 if isinstance(reduced, Cases) else reduced.step
    return Reading(Estimate(figure.se) if field == "se" else figure, step, results)


def tunable_keys(scenario: Scenario) -> list[str]:
    """The numeric settings that can change a scenario's result."""
    return [key for key in scenario.flat() if _numeric(scenario, key) and scenario.applies(key)]


def usual_range(scenario: Scenario, key: str) -> tuple[float, float]:
    """The part of a numeric setting's range that is worth exploring."""
    return _range(scenario, key, None)[2]


def _numeric(scenario: Scenario, key: str) -> bool:
    return isinstance(scenario.parameter(key), param.Number) and key.startswith(("rule.", "model."))


def target_for(scenario: Scenario, found: Statistic, target: float | None) -> float:
    """A checked target, by default the scenario's limit on the statistic."""
    if target is None:
        if found.name in (limits := risk_limits(scenario)):
            return limits[found.name]
        raise InputError(f"{found.name} has no limit in the scenario, so it needs a target.")
    if not math.isfinite(target):
        raise InputError(f"The target must be a finite number, not {target}.")
    if found.is_probability and not 0 <= target <= 1:
        raise InputError(f"{found.name} is a probability, so its target must be from 0 to 1, not {target:g}.")
    return target


def _range(
    scenario: Scenario, key: str, between: tuple[float, float] | None
) -> tuple[float, tuple[float, float], tuple[float, float]]:
    """Where to start, the ends of the search, and the part of it that is usual."""
    if not _numeric(scenario, key):
        raise InputError(f"{key} can't be tuned: it isn't a numeric setting of the rule or the model.")
    if not scenario.applies(key):
        raise InputError(f"{key} can't be tuned: it has no effect in '{scenario.name}'.")
    parameter, start = scenario.parameter(key), scenario.get(key)
    assert isinstance(parameter, param.Number)
    if between:
        for end in between:
            scenario.changed({key: end})
        low, high = usual = between
    else:
        reach = 10 * max(abs(start or 0), 1)  # for a plug-in's setting without bounds
        low, high = _filled(parameter.bounds, ((start or 0) - reach, (start or 0) + reach))
        usual = _filled(parameter.softbounds, (low, high))
    if not low < high:
        raise InputError(f"The range of {key} must run upwards, not from {low:g} to {high:g}.")
    return sum(usual) / 2 if start is None else start, (low, high), usual


def _filled(ends: tuple[float | None, float | None] | None, defaults: tuple[float, float]) -> tuple[float, float]:
    low, high = (
        default if end is None or math.isinf(end) else end
        for end, default in zip(ends or (None, None), defaults, strict=True)
    )
    return low, high


def _tolerance(found: Statistic, target: float, step: float) -> float:
    """How far from the target a result may be, and still meet it."""
    if found.is_probability:
        return max(min(PROBABILITY_TOLERANCE, target / 100), 0.999 * step)
    return max(RELATIVE_TOLERANCE * abs(target), 1e-9)


def _window(target: float, tolerance: float, side: int) -> tuple[float, float]:
    return (target if side > 0 else target - tolerance), (target if side < 0 else target + tolerance)


def _reach(search: Search) -> tuple[float, float]:
    results = [search.tried[value] for value in search.defined()]
    return min(results), max(results)


def _out_of_reach(search: Search, key: str, statistic: str, target: float) -> UnreachableError:
    span = f"{key} from {search.low:g} to {search.high:g}"
    if not search.defined():
        return UnreachableError(f"The target can't be reached: {statistic} is undefined for {span}.")
    low, high = _reach(search)
    return UnreachableError(
        f"The target of {target:g} can't be reached: with {span}, {statistic} ranges from {low:.4g} to {high:.4g}.",
        (low, high),
    )


def _turns(search: Search, noise: float) -> bool:
    results = np.array([search.tried[value] for value in search.defined()])
    rise, fall = results - np.minimum.accumulate(results), np.maximum.accumulate(results) - results
    return bool(min(rise.max(), fall.max()) > noise)


def _slope(search: Search, value: float, least_change: float) -> float | None:
    changes = {other: search.tried[other] - search.tried[value] for other in search.defined()}
    distinct = [other for other, change in changes.items() if abs(change) > least_change]
    if not distinct:
        return None
    other = min(distinct, key=lambda tried: abs(tried - value))
    return changes[other] / (other - value)
