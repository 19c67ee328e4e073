"""The settings that a search may move, and the values that each can take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import param

from omp.analysis.tuning import usual_range
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.numerals import is_finite_number, typed_number
from omp.meeting.terms import WeightedModel
from omp.scenario.scenario import Scenario

MAX_FREE = 6
_FEWEST_STEPS = 1000

Ends = tuple[float, float]


@dataclass(frozen=True)
class FreeSetting:
    """A setting between two ends. It takes only round values, so that what is printed is what was projected."""

    key: str
    low: float
    high: float
    decimals: int
    whole: bool = False

    def values_at(self, shares: Array) -> Array:
        """The values that it can take nearest to some shares of the way from ``low`` to ``high``."""
        exact = self.low + np.clip(shares, 0, 1) * (self.high - self.low)
        inside = np.clip(np.round(exact, self.decimals), self.low, self.high)
        return np.where(shares <= 0, self.low, np.where(shares >= 1, self.high, inside))

    def typed(self, value: float) -> float:
        """A value as the setting holds it."""
        return round(value) if self.whole else float(value)


def free_setting(scenario: Scenario, key: str, ends: Ends | None = None) -> FreeSetting:
    """One of a rule's numeric settings, by default over the range of its slider."""
    parameter = scenario.parameter(key)
    if not key.startswith("rule."):
        raise InputError(f"{key} can't be freed: it isn't part of the rule, and every candidate meets the same nature.")
    if not isinstance(parameter, param.Number):
        raise InputError(f"{key} can't be freed: it isn't a number. Search once for each of its choices.")
    if ends is None:
        _require_in_play(key, [scenario])
        ends = usual_range(scenario, key)
    if not (isinstance(ends, Sequence) and len(ends) == 2 and all(map(is_finite_number, ends))):
        raise InputError(f"The range of {key} must be two numbers, not {ends!r:.40}.")
    low, high = (scenario.changed({key: end}).get(key) for end in ends)
    if not low < high:
        raise InputError(f"The range of {key} must run upwards, not from {low:g} to {high:g}.")
    if isinstance(parameter, param.Integer):
        return FreeSetting(key, low, high, 0, whole=True)
    step = min((high - low) / _FEWEST_STEPS, parameter.step or math.inf)
    return FreeSetting(key, low, high, min(max(math.ceil(-math.log10(step) - 1e-9), 0), 15))


def parse_free(text: str, scenario: Scenario) -> FreeSetting:
    """A free setting from ``KEY=A:B``, or from ``KEY`` alone."""
    key, equals, span = (piece.strip() for piece in text.partition("="))
    if key and not equals:
        return free_setting(scenario, key)
    form = f"--free takes KEY=A:B, a setting and the two ends of its range, not '{text}'."
    if not key or span.count(":") != 1:
        raise InputError(form)
    try:
        low, high = (typed_number(end) for end in span.split(":"))
    except InputError as error:
        raise InputError(f"{form} {error}") from error
    if low is None or high is None:
        raise InputError(form)
    return free_setting(scenario, key, (low, high))


def freeable_keys(scenario: Scenario) -> list[str]:
    """The rule's numeric settings that are in play."""
    numeric = (key for key in scenario.flat() if isinstance(scenario.parameter(key), param.Number))
    return [key for key in numeric if key.startswith("rule.") and scenario.applies(key)]


def require_searchable(free: Sequence[FreeSetting], scenario: Scenario, models: Sequence[WeightedModel]) -> None:
    """Refuse too few or too many settings, or one that acts on no model. One free setting may wake another."""
    keys = [setting.key for setting in free]
    if not 1 <= len(keys) <= MAX_FREE:
        raise InputError(f"A search frees from 1 to {MAX_FREE} settings, not {len(keys)}.")
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(f"{key} is freed twice. Give it one range.")
    trials = [
        scenario.changed({setting.key: setting.typed(setting.values_at(share).item()) for setting in free})
        for share in np.array([0.5, 0, 1])
    ]
    on_models = [model.under(trial) for trial in trials for model in models]
    for key in keys:
        _require_in_play(key, on_models)


def _require_in_play(key: str, scenarios: Sequence[Scenario]) -> None:
    if all(scenario.why_idle(key) for scenario in scenarios):
        raise InputError(f"{key} can't be freed, since it has no effect: {scenarios[0].why_idle(key)}.")
