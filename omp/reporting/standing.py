"""Where a candidate stands against the limits, once Monte Carlo error is allowed for."""

from dataclasses import dataclass

from omp.analysis.scorecard import CLOSE, NOT_MET, Scorecard
from omp.meeting.objectives import Objective


@dataclass(frozen=True)
class Standing:
    """The limits that a candidate clearly misses, those too close to call, and those whose figure is undefined."""

    limits: list[Objective]
    missed: list[Objective]
    close: list[Objective]
    undefined: list[Objective]
    just_missed: list[Objective]
    """Those of ``close`` whose figure falls on the wrong side."""

    @classmethod
    def of(cls, card: Scorecard, candidate: str, model: str | None = None) -> "Standing":
        """On the weighted figures, or on one model's."""
        limits = [objective for objective in card.objectives if objective.limit is not None]
        scores = {objective: card.score(candidate, objective.name, model) for objective in limits}
        return cls(
            limits,
            [objective for objective in limits if scores[objective].verdict == NOT_MET],
            [objective for objective in limits if scores[objective].verdict == CLOSE],
            [objective for objective in limits if scores[objective].met is None],
            [objective for objective in limits if scores[objective].verdict == CLOSE and not scores[objective].met],
        )

    @property
    def is_in_the_running(self) -> bool:
        """Whether it meets every limit, or may do."""
        return not (self.missed or self.undefined)

    @property
    def is_met(self) -> bool:
        """Whether every figure is on the right side of its limit, which is what the dashboard goes by."""
        return self.is_in_the_running and not self.just_missed

    @property
    def is_clear(self) -> bool:
        """Whether it meets every limit by more than Monte Carlo error."""
        return self.is_in_the_running and not self.close

    @property
    def words(self) -> str:
        """A few words for a table. There are none if nothing has a limit."""
        if self.missed:
            return "misses a limit"
        if self.undefined:
            return "can't be judged"
        if self.close:
            return "misses, within error" if self.just_missed else "meets, within error"
        return "meets every limit" if self.limits else ""
