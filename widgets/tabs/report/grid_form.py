"""Choosing the sliders that a report will have, with the grid's size shown beforehand."""

from collections.abc import Sequence
from html import escape
from typing import Any

import panel as pn
import param

from omp.analysis.grid import Axis, Grid
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.reporting.projected import reported
from omp.reporting.slider_grid import MAX_SLIDERS, plan_sliders, size_text, slider_notes

from ...parts.axis_form import AxisForm
from ...parts.forms import note_html, offer, setting_options
from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...state.background import explanation
from ...state.store import Store


class GridForm(pn.viewable.Viewer):
    """Up to two sliders. While they can't be built, the form says why."""

    changed = param.Event(doc="The sliders asked for may be different now.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._rows = [
            AxisForm(
                f"Slider {number}",
                f"slider-{number}",
                9,
                lambda: reported(store.meeting),
                sizing_mode="stretch_width",
                margin=(0, 5),
                styles={"flex-wrap": "wrap"},
            )
            for number in range(1, MAX_SLIDERS + 1)
        ]
        self._hold = pn.widgets.Checkbox(label="Tune β to the risk limit at every position", visible=False)
        self._hold.param.watch(self._measure, "value")
        self._size = html_pane(css_classes=["grid-size"])
        for row in self._rows:
            row.key.styles = {"flex": "1 0 90%"}  # so that its range goes under it
            row.on_change(self._measure)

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
        tunable = any(scenario.applies(BETA) for scenario in reported(self._store.meeting))
        self._rows[1].layout.visible = any(keys)
        self._hold.visible = any(keys) and BETA not in keys and tunable
        try:
            grid = self.plan()
            lines = ["With a slider, readers can move a setting with no server."]
            if grid:
                lines = [size_text(grid), *slider_notes(self._store.meeting, grid.hold_risk)]
        except InputError as error:
            self._size.object = f'<p class="bad">{escape(explanation(error))}</p>'
        else:
            self._size.object = note_html(lines)
        self.changed = True

    def __panel__(self) -> pn.Column:
        return wide_column(*self._rows, self._hold, self._size)
