"""A result made on request: its plots or table, its small print, and a button to keep it for the report."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn
from bokeh.models import ColumnDataSource, GridBox

from omp.meeting.exhibit import Exhibit

from ..state.store import Store
from .charts import POINT, draw_figure
from .forms import note_html
from .keep_button import KeepButton
from .layout import filling_column, wide_row
from .long_legends import lower_long_legends
from .markup import html_pane
from .table import table_html

_USUAL_HEIGHT = 340
_STALE = "The settings have changed since this was worked out."


def figure_pane(
    grid: GridBox, height: int | None = None, clicked: Callable[[int], None] | None = None
) -> pn.pane.Bokeh:
    """A pane for a grid, which fills its place unless given a height. ``clicked`` gets the number of a point."""
    for source in grid.select({"type": ColumnDataSource}):
        if clicked and isinstance(source, ColumnDataSource) and POINT in source.data:
            source.selected.on_change("indices", _on_selection(source, clicked))
    if legends := lower_long_legends(grid):
        height = (height or _USUAL_HEIGHT) + legends
    if height:
        grid.update(sizing_mode="stretch_width", height=height)  # or the layout around it would stretch, from nothing
        return pn.pane.Bokeh(grid, sizing_mode="stretch_width", height=height)
    return pn.pane.Bokeh(grid, sizing_mode="stretch_both", styles={"min-height": "0"})


def table_pane(exhibit: Exhibit, **options: Any) -> pn.pane.HTML:
    """An exhibit's table, which scrolls in what room is left."""
    scrolling = {"overflow": "auto", "min-height": "0"}
    return html_pane(table_html(exhibit.header, exhibit.rows), sizing_mode="stretch_both", styles=scrolling, **options)


def _on_selection(source: ColumnDataSource, clicked: Callable[[int], None]) -> Callable[[str, Any, Any], None]:
    def selected(attr: str, old: Any, new: Any) -> None:
        if len(new):
            with pn.io.hold():
                clicked(int(source.data[POINT][new[0]]))
                source.selected.indices = []  # so that the same point can be clicked again

    return selected


class ExhibitPane(pn.viewable.Viewer):
    """Shows a hint until it has an exhibit."""

    def __init__(self, store: Store, hint: str) -> None:
        super().__init__()
        self._store = store
        self.exhibit: Exhibit | None = None
        self._title = html_pane(escape(hint), min_height=38, margin=(4, 10), css_classes=["exhibit-title"])
        self._notes = html_pane(margin=(0, 10))
        self._keep = KeepButton(store, visible=False)
        self._top = wide_row(self._title, self._keep)
        self._layout = filling_column(self._top)

    def present(self, exhibit: Exhibit, *body: Any, said: str = "") -> None:
        """Show an exhibit, as ``body`` or else as its own figure above its table.

        ``said`` is the opening of its caption, if the body has that already.
        """
        if not body:
            figure = [figure_pane(draw_figure(exhibit.figure()), height=_USUAL_HEIGHT)] if exhibit.has_figure else []
            body = (*figure, table_pane(exhibit))
        self.exhibit = exhibit
        own = [warning for warning in exhibit.warnings if warning not in self._store.run.results.warnings]
        self._notes.object = note_html([exhibit.caption.removeprefix(said), *own])
        self._layout.objects = [self._top, *body, self._notes]
        self.remark("")
        self._keep.offer([exhibit])
        self._keep.visible = True

    def remark(self, words: str, stale: bool = False) -> None:
        """Say something beside the title, or that the result is out of date."""
        if self.exhibit:
            aside = f'<span class="{"bad" if stale else "quiet"}">{escape(_STALE if stale else words)}</span>'
            self._title.object = f"<b>{escape(self.exhibit.title)}</b><br>{aside}"

    def __panel__(self) -> pn.Column:
        return self._layout
