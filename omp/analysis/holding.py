"""Holding risk at its limits: sardine's by β, anchovy's by α, or both at once.

Each control moves the other species' risk too. More anchovy catch brings more small sardine bycatch, and fewer sardine
change how often the anchovy fishery closes. So the two are tuned in turn, until one projection meets both limits.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from omp.analysis.tuning import ALPHA, BETA, Tuning, UnreachableError, is_at_limit, tune
from omp.analysis.weighted_tuning import held_reading, is_held, tune_on_terms
from omp.base.progress import Progress, part
from omp.meeting.objectives import Objective, default_objectives
from omp.meeting.terms import Terms
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.reduction import estimate

SYMBOLS = {BETA: "β", ALPHA: "α"}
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
        return held_reading(self.scenario, self.terms, self.objectives[key]).figure.finite

    def is_at_limit(self, key: str, progress: Progress | None = None) -> bool:
        """Whether a key's figure is as close within its limit as tuning leaves it."""
        if self._is_plain():
            return is_at_limit(self.scenario, self.results(progress), "anchovy" if key == ALPHA else "sardine")
        return is_held(self.scenario, self.terms, self.objectives[key], progress)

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
                self.troubles[key] = _explained(error, key, self.objectives[key])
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
            tuning = tune_on_terms(self.scenario, self.terms, objective, key, slope=slope, progress=progress)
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


def _explained(error: UnreachableError, key: str, objective: Objective) -> str:
    """An error's message. The anchovy TAC has a maximum, so on some models no α is high enough to reach the limit."""
    if key == ALPHA and error.reach and all(map(objective.is_met, error.reach)):
        return f"{error} Every α tried is within the limit, so the limit doesn't decide α."
    return str(error)
