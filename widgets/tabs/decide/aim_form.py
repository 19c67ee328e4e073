"""An objective's limit and direction."""

from collections.abc import Callable
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.meeting.objectives import Objective

from ...parts.number_field import NumberField
from ...parts.spoken import spoken

TIGHT: dict[str, Any] = {"margin": (3, 3)}
_SIDES = {"no limit": "", "at most": "at_most", "at least": "at_least"}
_GOALS = {"no goal": "", "higher is better": "high", "lower is better": "low"}


class AimForm:
    """Three inputs, to lay out in a row as ``parts``."""

    def __init__(self, changed: Callable[..., None], objective: Objective | None = None) -> None:
        self._side = pn.widgets.Select(options=_SIDES, width=95, css_classes=["aim-side"], **TIGHT)
        self._limit = NumberField(width=80, step=0.01, css_classes=["aim-limit"], **TIGHT)
        self._goal = pn.widgets.Select(options=_GOALS, width=140, css_classes=["aim-goal"], **TIGHT)
        self.parts = [self._side, self._limit, self._goal]
        for part, name in zip(self.parts, ("Kind of limit", "Limit", "Goal"), strict=True):
            spoken(part, name)
        if objective:
            if objective.limit is not None:
                self._side.value = "at_least" if objective.at_most is None else "at_most"
            self._limit.value, self._goal.value = objective.limit, objective.goal or ""
        self._enable()
        self._side.param.watch(self._enable, "value")
        for menu in (self._side, self._goal):
            menu.param.watch(changed, "value")
        self._limit.on_change(changed)

    def _enable(self, *events: Any) -> None:
        self._limit.disabled = not self._side.value

    def objective(self, name: str, figure: str) -> Objective:
        """An objective with this aim."""
        limits = {self._side.value: self._limit.read()} if self._side.value else {}
        if None in limits.values():
            raise InputError("Type the limit, or choose “no limit”.")
        try:
            return Objective(name, figure, goal=self._goal.value or None, **limits)
        except InputError as error:
            words = str(error)
            for label, key in _SIDES.items():  # the message names a terms file's key, and the form has a label
                words = words.replace(f"`{key}`", f"“{label.capitalize()}”")
            raise InputError(words) from error
