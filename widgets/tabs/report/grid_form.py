"""Choosing the sliders that a report will have, with the grid's size shown beforehand."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import panel as pn
import param

from omp.analysis.grid import Axis, Grid, spaced
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.reporting.projected import reported
from omp.reporting.slider_grid import MAX_SLIDERS, plan_sliders, size_text
from omp.scenario.scenario import Scenario

from ...parts.forms import note_html, offer, setting_options
from ...parts.markup import html_pane
from ...state.store import Store


class _AxisRow:
    """A setting, and the ends and number of its values."""

    def __init__(self, number: int, scenario: Callable[[], Scenario], changed: Callable[..., None]) -> None:
        self._scenario, self._changed = scenario, changed
        self.key = pn.widgets.Select(
            label=f"Slider {number}",
            options={"None": ""},
            sizing_mode="stretch_width",
            css_classes=[f"slider-{number}"],
        )
        small: dict[str, Any] = {"width": 80, "margin": (5, 4), "visible": False}
        self._start, self._stop = (pn.widgets.FloatInput(label=label, **small) for label in ("From", "To"))
        self._count = pn.widgets.IntInput(label="Values", value=9, start=2, **small)
        self._range = (self._start, self._stop, self._count)
        self.layout = pn.Row(self.key, *self._range, sizing_mode="stretch_width")
        self.key.param.watch(self._chosen, "value")
        for each in self._range:
            each.param.watch(changed, "value")

    def _chosen(self, event: Any) -> None:
        if key := self.key.value:
            parameter: Any = self._scenario().parameter(key)
            start, stop = parameter.softbounds or parameter.bounds or (0, 1)
            self._start.param.update(value=start, step=parameter.step or 1)
            self._stop.param.update(value=stop, step=parameter.step or 1)
        for each in self._range:
            each.visible = bool(key)
        self._changed()

    def take(self, axis: Axis | None) -> None:
        """Take an earlier report's axis, if it is one that these controls can describe."""
        self.key.value = axis.key if axis and axis.key in self.key.values else ""
        if axis and self.key.value and all(type(value) in (int, float) for value in axis.values) and axis.values:
            self._start.value, self._stop.value = axis.values[0], axis.values[-1]
            self._count.value = max(len(axis.values), 2)

    def axis(self) -> Axis:
        """The axis asked for. A setting that counts something gets whole numbers."""
        start, stop, count = (each.value for each in self._range)
        if start is None or stop is None or count is None:
            raise InputError("Give each slider its ends and a number of values.")
        values: Sequence[float] = spaced(start, stop, int(count))
        if isinstance(self._scenario().parameter(self.key.value), param.Integer):
            values = [round(value) for value in values]
        return Axis(self.key.value, tuple(dict.fromkeys(values)))


class GridForm(pn.viewable.Viewer):
    """Up to two sliders. ``valid`` is false while they can't be built, and the form says why."""

    valid = param.Boolean(True)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._rows = [_AxisRow(n + 1, lambda: reported(store.meeting)[0], self._measure) for n in range(MAX_SLIDERS)]
        self._hold = pn.widgets.Checkbox(label="Tune β to the risk limit at every position", visible=False)
        self._hold.param.watch(self._measure, "value")
        self._size = html_pane(css_classes=["grid-size"])

    def refresh(self) -> None:
        """Offer the settings that matter to the meeting's candidates as they now are."""
        options = {"None": ""} | setting_options(reported(self._store.meeting))
        for row in self._rows:
            offer(row.key, options)
        self._measure()

    def take(self, axes: Sequence[Axis], hold_risk: bool) -> None:
        """Take an earlier report's sliders."""
        self.refresh()
        for index, row in enumerate(self._rows):
            row.take(axes[index] if index < len(axes) else None)
        self._hold.value = hold_risk

    def plan(self) -> Grid | None:
        """The grid asked for, if any."""
        axes = [row.axis() for row in self._rows if row.key.value]
        return plan_sliders(self._store.meeting, axes, self._hold.visible and self._hold.value) if axes else None

    def _measure(self, *events: Any) -> None:
        keys = [row.key.value for row in self._rows]
        tunable = any(each.applies(BETA) for each in reported(self._store.meeting))
        self._rows[1].layout.visible = any(keys)
        self._hold.visible = any(keys) and BETA not in keys and tunable
        try:
            grid = self.plan()
            words = size_text(grid) if grid else "With a slider, readers can move a setting with no server."
        except InputError as error:
            self._size.object, self.valid = f'<p class="bad">{escape(str(error))}</p>', False
        else:
            self._size.object, self.valid = note_html([words]), True

    def __panel__(self) -> pn.Column:
        return pn.Column(*(row.layout for row in self._rows), self._hold, self._size, sizing_mode="stretch_width")
