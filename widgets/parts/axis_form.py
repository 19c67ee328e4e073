"""The one form for an axis: a setting, and the ends and number of its values."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import param

from omp.analysis.grid import Axis, spaced
from omp.analysis.tuning import usual_range
from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.scenario.scenario import Scenario

from .number_field import NumberField

MAX_POINTS = 10_000
"""The most that a page draws and a meeting can comfortably hold. ``omp sweep`` is for larger grids."""


class AxisForm(pn.viewable.Viewer):
    """Its owner offers the settings in ``key``, where "" means none. ``name`` begins its CSS classes."""

    def __init__(
        self, label: str, name: str, count: int, scenarios: Callable[[], Sequence[Scenario]], **layout: Any
    ) -> None:
        super().__init__()
        self._scenarios = scenarios
        self.key = pn.widgets.Select(label=label, sizing_mode="stretch_width", margin=(2, 5))
        small: dict[str, Any] = {"width": 80, "margin": (2, 5), "visible": False}
        self._start = NumberField(label="from", css_classes=[f"{name}-from"], **small)
        self._stop = NumberField(label="to", css_classes=[f"{name}-to"], **small)
        self._count = NumberField(label="points", value=count, whole=True, css_classes=[f"{name}-points"], **small)
        self._range = (self._start, self._stop, self._count)
        self.key.css_classes = [f"{name}-key"]
        self.layout = pn.Row(self.key, *self._range, css_classes=[name], **layout)
        self.key.param.watch(self._suggest_range, "value")

    def on_change(self, callback: Callable[..., None]) -> None:
        """Call back when the setting or its range changes."""
        self.key.param.watch(callback, "value")
        for field in self._range:
            field.on_change(callback)

    def take(self, axis: Axis | None) -> None:
        """Show an axis, if it is one that this form can describe."""
        self.key.value = axis.key if axis and axis.key in self.key.values else ""
        if axis and self.key.value and axis.values and all(type(value) in (int, float) for value in axis.values):
            self._start.value, self._stop.value = axis.values[0], axis.values[-1]
            self._count.value = max(len(axis.values), 2)

    def axis(self) -> Axis:
        """The axis asked for. A setting that counts something gets whole numbers."""
        start, stop, count = (field.read() for field in self._range)
        if None in (start, stop, count) or start == stop or count < 2:
            raise InputError("A range needs two different ends and at least 2 points.")
        require_within(count, MAX_POINTS, "points")
        values = spaced(start, stop, count)
        if isinstance(self._scenarios()[0].parameter(self.key.value), param.Integer):
            values = tuple(dict.fromkeys(map(round, values)))
        return Axis(self.key.value, values)

    def _suggest_range(self, event: Any) -> None:
        for field in self._range:
            field.visible = bool(event.new)
        if key := event.new:
            scenario = next(scenario for scenario in self._scenarios() if scenario.applies(key))
            self._start.step = self._stop.step = getattr(scenario.parameter(key), "step", None) or 1
            self._start.value, self._stop.value = usual_range(scenario, key)

    def __panel__(self) -> pn.Row:
        return self.layout
