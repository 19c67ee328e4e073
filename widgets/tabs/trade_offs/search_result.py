"""A search's result: the chart of all that was tried, beside the findings and above the table."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import Any

import panel as pn
from bokeh.models import HoverTool

from omp.meeting.exhibit import Exhibit

from ...parts.charts import draw_figure, refill_chart
from ...parts.exhibit_pane import figure_pane
from ...parts.forms import note_html, offer
from ...parts.keep_button import KeepButton
from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.table import table_html
from ...state.store import Store

_HEIGHT = 370


class SearchResult(pn.viewable.Viewer):
    """The chart keeps its Bokeh figure while a search fills it in. Only a finished search can be kept."""

    def __init__(self, store: Store, clicked: Callable[[int], None]) -> None:
        super().__init__()
        self._store, self._clicked = store, clicked
        self.exhibit: Exhibit | None = None
        self._plot: Any = None
        self._frame: tuple[Any, ...] = ()
        self._axes = {
            axis: pn.widgets.Select(label=label, width=290, margin=(2, 5), css_classes=[f"search-{axis}"])
            for axis, label in (("y", "Chart"), ("x", "against"))
        }
        self.menus = pn.Row(*self._axes.values(), visible=False, css_classes=[KEPT_ELSEWHERE])
        self._keep = KeepButton(store)
        self._chart = wide_column(min_height=_HEIGHT)
        self._findings = html_pane(sizing_mode="stretch_width", css_classes=["search-findings"])
        self._table = html_pane(sizing_mode="stretch_width", styles={"overflow-x": "auto"})
        self._notes = html_pane(sizing_mode="stretch_width")
        self._load = pn.widgets.Button(on_click=self._load_leader, width=170)
        self._buttons = pn.Row(self._load, self._keep)
        beside = pn.Column(self._findings, self._buttons, width=400)
        self._layout = wide_column(wide_row(self._chart, beside), self._table, self._notes, visible=False)
        for menu in self._axes.values():
            menu.param.watch(self._draw, "value")

    def present(self, exhibit: Exhibit) -> None:
        """Show a search. The chosen axes stay, unless it has other objectives or settings than the last."""
        data, self.exhibit = exhibit.data, None
        options: dict[str, int] = {}
        for place, column in enumerate(data["columns"]):
            options[f"{column['label']} [{place + 1}]" if column["label"] in options else column["label"]] = place
        for axis, menu in self._axes.items():
            if menu.options != options:
                offer(menu, options)
                menu.value = data[axis]
        self.exhibit, sentences = exhibit, data["findings"]
        self._findings.object = "".join(
            f"<p>{escape(sentence)}</p>" if number else f"<p><b>{escape(sentence)}</b></p>"
            for number, sentence in enumerate(sentences)
        )
        self._table.object = table_html(exhibit.header, exhibit.rows) if sentences else ""
        own = [warning for warning in exhibit.warnings if warning not in self._store.run.results.warnings]
        self._notes.object = note_html(
            [exhibit.figure().caption, exhibit.caption.removeprefix(" ".join(sentences)), *own]
        )
        self._buttons.visible = bool(sentences)
        self._layout.visible = self.menus.visible = True
        self._draw()

    def clear(self) -> None:
        """Take the last search away, so that it can't pass for the next."""
        self.exhibit = None
        self._layout.visible = self.menus.visible = False

    def _load_leader(self, event: Any) -> None:
        assert self.exhibit
        self._clicked(self.exhibit.data["leader"])

    def _draw(self, *events: Any) -> None:
        if self.exhibit is None:
            return
        chosen = {axis: menu.value for axis, menu in self._axes.items()}
        exhibit = replace(self.exhibit, data=self.exhibit.data | chosen)
        is_finished, figure = bool(exhibit.data["findings"]), exhibit.figure()
        self._keep.offer([exhibit] if is_finished else [])
        (chart,) = figure.charts
        self._load.label = f"Load the {chart.marks[-1].key.name.lower()}"
        marks = [(mark.key, list(mark.tips)) for mark in chart.marks]
        frame = chart.x_label, chart.y_label, chart.levels, chart.limits, marks, is_finished
        if frame == self._frame:
            refill_chart(self._plot, chart)
        else:
            grid = draw_figure(figure)
            self._frame, self._plot = frame, grid.children[0][0]
            self._plot.select(HoverTool).limit = 1  # the points crowd around the best
            self._chart.objects = [figure_pane(grid, _HEIGHT, self._clicked)]

    def __panel__(self) -> pn.Column:
        return self._layout
