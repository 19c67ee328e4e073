"""The steps that Undo takes back and Redo makes again."""

from dataclasses import dataclass, replace
from typing import Any

from omp.meeting.meeting import Meeting
from omp.scenario.scenario import Scenario

_MOST_STEPS = 100
_COVERED = ("candidates", "baseline", "exhibits", "terms", "own_models", "observations")


def covered(meeting: Meeting) -> dict[str, Any]:
    """The parts of a meeting whose change is a step. What is written in its notes is never taken back."""
    return {name: getattr(meeting, name) for name in _COVERED}


@dataclass(frozen=True)
class Moment:
    """The sidebar and the meeting as they stood on one side of a step, which ``words`` name."""

    words: str
    scenario: Scenario
    meeting: Meeting
    settled: bool
    """The scenario had been projected, so it needs no more tuning."""
    whole: bool = False
    """The step opened another meeting."""


class History:
    """Moments before and after the present one."""

    def __init__(self) -> None:
        self.past: list[Moment] = []
        self.future: list[Moment] = []
        self._drag: object = None

    def record(self, before: Moment, drag: object = None) -> None:
        """Begin a step, unless the same ``drag`` began the last one and hasn't been released."""
        if drag is None or drag is not self._drag:
            self.past = [*self.past[1 - _MOST_STEPS :], before]
        self._drag, self.future = drag, []

    def release(self) -> None:
        """End a drag."""
        self._drag = None

    def forget(self, scenario: Scenario, meeting: Meeting) -> None:
        """Drop the last step if all it did was to leave a scenario that has come back by itself."""
        if self.past and self.past[-1].scenario is scenario and self.past[-1].meeting is meeting:
            self.past.pop()
        self.release()

    def travel(self, present: Moment, source: list[Moment]) -> None:
        """Move one step into ``past`` or ``future``."""
        reached = source.pop()
        other = self.future if source is self.past else self.past
        other.append(replace(present, words=reached.words, whole=reached.whole))
        self.release()
