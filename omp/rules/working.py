"""A rule's working: each step, its equation, and whether a constraint or flag bound."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from omp.base.arrays import Array

Values = Array | float | bool


@dataclass(frozen=True)
class Step:
    """One line of working. ``bound`` marks a constraint, metarule or flag that acted."""

    year: int
    stage: str
    limit: str
    equation: str
    text: str
    value: float
    bound: bool


class Working:
    """Where a rule notes its steps. This base keeps nothing, so that projections pay nothing for it."""

    is_kept: ClassVar[bool] = False
    """Lets a rule skip arithmetic that only its notes need."""

    def about(self, limit: str, scale: float = 1.0) -> "Working":
        """The same notes, for steps towards another limit, whose values are multiplied by ``scale``."""
        return self

    def at(self, year: int, stage: str) -> "Working":
        """The same notes, for another year or for the ``initial`` or ``final`` limits."""
        return self

    def only(self, where: Values) -> "Working":
        """The same notes, but with nothing kept of the simulations for which ``where`` is false."""
        return self

    def note(self, equation: str, text: str, value: Values, where: Values = True, bound: Values = False) -> None:
        """Note a step in the simulations for which ``where`` is true or non-zero."""

    def change(self, equation: str, text: str, before: Values, after: Values, where: Values = True) -> None:
        """Note a constraint or a flag, which counts as binding if it changed the value."""


@dataclass
class Notes(Working):
    """Keeps the steps of one simulation."""

    is_kept: ClassVar[bool] = True
    sim: int = 0
    steps: list[Step] = field(default_factory=list)
    year: int = 0
    stage: str = "initial"
    limit: str = ""
    scale: float = 1.0

    def about(self, limit: str, scale: float = 1.0) -> Working:
        return replace(self, limit=limit, scale=scale)

    def at(self, year: int, stage: str) -> Working:
        return replace(self, year=year, stage=stage)

    def only(self, where: Values) -> Working:
        return self if self._own(where) else NO_WORKING

    def note(self, equation: str, text: str, value: Values, where: Values = True, bound: Values = False) -> None:
        if self._own(where):
            shown = self._own(value) * self.scale
            self.steps.append(Step(self.year, self.stage, self.limit, equation, text, shown, bool(self._own(bound))))

    def change(self, equation: str, text: str, before: Values, after: Values, where: Values = True) -> None:
        self.note(equation, text, after, where, not np.isclose(self._own(before), self._own(after), rtol=1e-12))

    def _own(self, values: Values) -> float:
        array = np.asarray(values)
        return float(array[self.sim] if array.ndim else array)


NO_WORKING = Working()
