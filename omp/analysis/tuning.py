"""Tuning: the value of one setting at which a statistic meets a target."""

import math
from dataclasses import dataclass

import numpy as np
import param

from omp.analysis.search import Search
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.scenario import Scenario
from omp.stats.labels import risk_limits
from omp.stats.period import Period
from omp.stats.summary import Statistic
from omp.stats.table import figure_path

BETA = "rule.beta"
PROBABILITY_TOLERANCE = 0.0002
WIDER_TOLERANCE = 0.0005
RELATIVE_TOLERANCE = 0.001
_PATIENT_RUNS = 6
_JUMP_TOLERANCE = 0.01


class UnreachableError(InputError):
    """No value meets the target. ``reach`` is the lowest and the highest result found, where any is defined."""

    def __init__(self, message: str, reach: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.reach = reach


@dataclass(frozen=True)
class Tuning:
    """A met target. ``scenario`` has ``key`` at ``value``, and ``results`` is its projection, warnings included."""

    scenario: Scenario
    results: Record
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
) -> Tuning:
    """Find the value of ``key``, near its present one, at which ``statistic`` meets ``target``.

    ``statistic`` is a name or ``name.field``. By default the scenario's sardine risk is tuned to its limit.
    A probability is never left above its target. Raises ``UnreachableError`` if the target can't be met.
    """
    statistic = statistic or scenario.risk.statistic()
    found, field = figure_path(statistic)
    target = _target(scenario, found, target)
    start, bounds, usual = _range(scenario, key, between)
    latest: dict[float, tuple[Scenario, Record]] = {}
    runs = 0

    def project(value: float) -> tuple[Scenario, Record]:
        nonlocal runs
        if value not in latest:
            latest.clear()
            runs += 1
            trial = scenario.changed({key: value})
            report = progress and (lambda share: progress(1 - 0.7 ** (runs - 1 + share)))
            latest[value] = trial, simulate(trial, progress=report)
        return latest[value]

    def evaluate(value: float) -> float:
        result = found.summarise(Period(project(value)[1]))[field]
        if runs == _PATIENT_RUNS and found.is_probability:  # by now the steps are noise that no interpolation follows
            search.window = (target - max(min(WIDER_TOLERANCE, target / 40), 1.001 * step), target)
        return math.nan if result is None else result

    whole = isinstance(scenario.parameter(key), param.Integer)
    search = Search(evaluate, (target, target), *bounds, usual, whole)
    window, step = _window(found, target, Period(project(search.rounded(start))[1]))
    search.window = window
    values = search.run(start, slope)
    if not values:
        raise _out_of_reach(search, key, statistic, target)

    misses = {value: search.tried[value] - target for value in values}
    value = min(values, key=lambda tried: misses[tried] if found.is_probability else abs(misses[tried]))
    tuned, results = project(value)
    noise = _JUMP_TOLERANCE * abs(target)
    if found.is_probability:
        noise = max(found.summarise(Period(results))["se"] or 0, step)
    warnings = []
    if len(values) == 2:
        low, high = (f"{search.tried[setting]:.4g} at {key} = {setting:g}" for setting in values)
        jump = f"{statistic} steps over {target:g}, from {low} to {high}."
        if abs(misses[value]) > noise:
            raise UnreachableError(f"The target can't be met: {jump}", _reach(search))
        warnings.append(f"{jump} {value:g} is used.")
    if _turns(search, noise):
        warnings.append(f"{statistic} both rises and falls with {key}, so other values may meet the target too.")
    results.warnings.extend(warnings)
    slope = _slope(search, value, 20 * (window[1] - window[0])) or slope
    return Tuning(tuned, results, key, value, statistic, target, search.tried[value], runs, slope, warnings)


def is_at_limit(scenario: Scenario, results: Record) -> bool:
    """Whether a projection's sardine risk is as close under its limit as tuning leaves it."""
    found, limit = figure_path(scenario.risk.statistic())[0], scenario.risk.sardine_limit
    period = Period(results)
    step = _window(found, limit, period)[1]
    return 0 <= limit - (found.summarise(period)["value"] or 0) <= 1.001 * max(WIDER_TOLERANCE, 2 * step)


def tunable_keys(scenario: Scenario) -> list[str]:
    """The numeric settings that can change a scenario's result."""
    return [key for key in scenario.flat() if _numeric(scenario, key) and scenario.applies(key)]


def usual_range(scenario: Scenario, key: str) -> tuple[float, float]:
    """The part of a numeric setting's range that is worth exploring."""
    return _range(scenario, key, None)[2]


def _numeric(scenario: Scenario, key: str) -> bool:
    return isinstance(scenario.parameter(key), param.Number) and key.startswith(("rule.", "model."))


def _target(scenario: Scenario, found: Statistic, target: float | None) -> float:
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


def _window(found: Statistic, target: float, period: Period) -> tuple[tuple[float, float], float]:
    """The results that count as meeting the target, and the least step that a probability can take."""
    if not found.is_probability:
        tolerance = max(RELATIVE_TOLERANCE * abs(target), 1e-9)
        return (target - tolerance, target + tolerance), 0.0
    samples = found.samples(period)
    step = 1 / max(np.size(samples[0] if isinstance(samples, tuple) else samples), 1)
    return (target - max(min(PROBABILITY_TOLERANCE, target / 100), 0.999 * step), target), step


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
