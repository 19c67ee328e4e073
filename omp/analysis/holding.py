"""Holding risk at its limits: sardine's by β, anchovy's by α, or both at once.

Each control moves the other species' risk too. More anchovy catch brings more small sardine bycatch, and fewer sardine
change how often the anchovy fishery closes. So the two are tuned in turn, until one projection meets both limits.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from omp.analysis.cells import SHARED, CellCache
from omp.analysis.tuning import ALPHA, BETA, Tuning, UnreachableError, is_at_limit, tune
from omp.analysis.weighted_tuning import held_reading, is_held, tune_on_terms
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.objectives import Objective, default_objectives
from omp.meeting.terms import Terms
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.reduction import estimate

SYMBOLS = {BETA: "β", ALPHA: "α"}
HOLDS = {"anchovy": (ALPHA,), "both": (BETA, ALPHA)}
"""The keys that are tuned under each choice of ``omp tune --hold``."""
_MAXIMUM_TACS = {BETA: "rule.sardine.max_tac", ALPHA: "rule.anchovy.max_tac"}
_ANCHOVY_RISKS = ("risk_anchovy", "risk_anchovy_ever")
_MOST_TURNS = 12


def held_objectives(scenario: Scenario, terms: Terms, keys: Collection[str]) -> dict[str, Objective]:
    """The objective that each of ``keys`` is tuned to. A limit in the terms comes before the scenario's own.

    α takes the first limit on anchovy risk. β takes the first limit of all, or the first other one if α is held too.
    """
    sardine_risk, anchovy_risk = default_objectives(scenario)[:2]
    limited = [objective for objective in terms.objectives if objective.limit is not None]
    on_anchovy = [objective for objective in limited if objective.figure in _ANCHOVY_RISKS]
    if ALPHA in keys and scenario.applies(ALPHA):
        limited = [objective for objective in limited if objective not in on_anchovy]
    first = {BETA: (*limited, sardine_risk)[0], ALPHA: (*on_anchovy, anchovy_risk)[0]}
    return {key: objective for key, objective in first.items() if key in keys}


@dataclass
class Holding:
    """A scenario with each held key at its limit. One that can't be is left as it was given, and is in ``troubles``."""

    scenario: Scenario
    terms: Terms
    objectives: dict[str, Objective]
    """By key, of those that act in this scenario."""
    slopes: dict[str, float] = field(default_factory=dict)
    """Of each figure against its key, from which the next tuning starts."""
    troubles: dict[str, str] = field(default_factory=dict)
    projections: int = 0
    cache: CellCache = SHARED
    _tunings: dict[str, Tuning[Any]] = field(default_factory=dict)
    _results: Record | None = None

    @classmethod
    def of(cls, scenario: Scenario, terms: Terms, keys: Collection[str]) -> "Holding":
        """A scenario as it stands, before any tuning."""
        return cls(scenario, terms, held_objectives(scenario, terms, [key for key in keys if scenario.applies(key)]))

    @property
    def warnings(self) -> list[str]:
        """What the tunings and their models had to say."""
        return list(dict.fromkeys(note for tuning in self._tunings.values() for note in tuning.warnings))

    def results(self, progress: Progress | None = None) -> Record:
        """The projection on the scenario's own model."""
        if self._results is None:
            self._results = simulate(self.scenario, progress=progress)
        return self._results

    def achieved(self, key: str) -> float | None:
        """The figure that a key holds, on the weighted models."""
        if self._is_plain():
            return estimate(Period(self.results()), self.objectives[key].figure).finite
        return held_reading(self.scenario, self.terms, self.objectives[key], cache=self.cache).figure.finite

    def outcomes(self) -> list[dict[str, Any]]:
        """Each held ``key`` with its ``value``, its ``statistic``, that one's ``target`` and what was ``achieved``."""
        return [
            {
                "value": self.scenario.get(key),
                "key": key,
                "statistic": objective.figure,
                "target": objective.limit,
                "achieved": self.achieved(key),
            }
            for key, objective in self.objectives.items()
        ]

    def is_at_limit(self, key: str, progress: Progress | None = None) -> bool:
        """Whether a key's figure is as close within its limit as tuning leaves it."""
        if self._is_plain():
            return is_at_limit(self.scenario, self.results(progress), "anchovy" if key == ALPHA else "sardine")
        return is_held(self.scenario, self.terms, self.objectives[key], progress, self.cache)

    def settle(self, progress: Progress | None = None) -> None:
        """Tune each key in turn. Whenever one moves, the other is looked at again."""
        given, waiting = self.scenario, list(self.objectives)
        for turn in range(_MOST_TURNS):
            if not waiting:
                return
            key, report = waiting.pop(0), part(progress, turn, _MOST_TURNS)
            before = self.scenario.get(key)
            try:
                self._tune(key, report)
            except UnreachableError as error:
                self.troubles[key] = _explained(error, key, self.objectives[key], self.scenario)
                self._tunings.pop(key, None)
                if before != given.get(key):
                    self.scenario, self._results = self.scenario.changed({key: given.get(key)}), None
            if self.scenario.get(key) != before:
                others = [other for other in self.objectives if other != key and other not in waiting]
                waiting += [other for other in others if other in self.troubles or not self.is_at_limit(other)]
        if waiting:
            self.scenario, self._results, self._tunings = given, None, {}
            reason = "No β and α were found that meet both limits at once. More simulations may find them."
            self.troubles = dict.fromkeys(self.objectives, reason)

    def _tune(self, key: str, progress: Progress | None) -> None:
        objective, slope = self.objectives[key], self.slopes.get(key)
        if key == ALPHA and objective not in self.terms.objectives and (borrowed := self.scenario.risk.warnings()):
            raise UnreachableError(borrowed[0])
        tuning: Tuning[Any]
        if self._is_plain():
            tuning = tune(self.scenario, objective.limit, key, objective.figure, slope=slope, progress=progress)
            self._results = tuning.results
        else:
            tuning = tune_on_terms(
                self.scenario, self.terms, objective, key, slope=slope, progress=progress, cache=self.cache
            )
            self._results = None
        self.scenario, self._tunings[key] = tuning.scenario, tuning
        self.projections += tuning.projections
        self.troubles.pop(key, None)
        if tuning.slope:
            self.slopes[key] = tuning.slope

    def _is_plain(self) -> bool:
        """With one model and the scenario's own limits, a tuning's last projection is also the one to show."""
        own = held_objectives(self.scenario, Terms(), self.objectives)
        return not self.terms.models and self.objectives == own


def hold_limits(
    scenario: Scenario,
    terms: Terms,
    keys: Collection[str],
    slopes: Mapping[str, float] | None = None,
    progress: Progress | None = None,
) -> Holding:
    """Tune β, α or both to their limits, on the terms' weighted models. A key that doesn't act is passed over."""
    holding = Holding.of(scenario, terms, keys)
    holding.slopes.update(slopes or {})
    holding.settle(progress)
    return holding


def hold_or_refuse(scenario: Scenario, terms: Terms, hold: str, cache: CellCache = SHARED) -> Holding:
    """Hold every key of one of the ``HOLDS``, or raise an error that says why not."""
    if not isinstance(hold, str) or hold not in HOLDS:
        raise InputError(f"hold must be one of {', '.join(HOLDS)}, not {hold!r}.")
    for key in HOLDS[hold]:
        if not scenario.applies(key):
            raise InputError(f"{key} can't be tuned in '{scenario.name}': {scenario.why_idle(key)}.")
    holding = replace(Holding.of(scenario, terms, HOLDS[hold]), cache=cache)
    holding.settle()
    if holding.troubles:
        reasons = [f"{SYMBOLS[key]} can't be held. {why}" for key, why in holding.troubles.items()]
        raise UnreachableError(" ".join(reasons))
    return holding


def _explained(error: UnreachableError, key: str, objective: Objective, scenario: Scenario) -> str:
    """An error's message. If every value falls on one side of the limit, it says why that is, and what to try."""
    if error.reach is None:
        return str(error)
    low, high = error.reach
    is_met = objective.is_met(low)
    if is_met != objective.is_met(high):
        return str(error)
    symbol = SYMBOLS[key]
    span = f"{low:.4g}" if low == high else f"between {low:.4g} and {high:.4g}"
    found = f"The target of {objective.limit:g} can't be reached: ‘{objective.name}’ is {span} for every {symbol} tried"
    if not is_met:
        return f"{found}, so {symbol} alone can't meet the limit. Change another part of the rule, or ease the limit."
    found += ", which is within the limit."
    maximum_key = _MAXIMUM_TACS[key]
    maximum = scenario.flat().get(maximum_key)
    if maximum is None or not objective.statistic.is_probability:
        return f"{found} Choose {symbol} on other grounds, or tighten the limit."
    return (
        f"{found} However high {symbol} is, the TAC stops at its maximum of {maximum:g} thousand t. "
        f"Choose {symbol} on other grounds, tighten the limit, or try a higher maximum TAC ({maximum_key})."
    )
