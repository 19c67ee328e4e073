"""An exhibit as a page: one legend, its charts in a row, and its whole table beneath."""

from html import escape

from omp.base.charts import Figure, Key
from omp.meeting.exhibit import Exhibit

from .charts import DASHES, draw_chart, grid_of_plots
from .exhibit_pane import ExhibitPane, figure_pane
from .markup import GLYPHS, html_pane
from .table import element, table_html

_LEAST_HEIGHT = 220
_TABLE_STYLE = "th, td { padding: 2px 5px; font-size: 13px; } td:not(:first-child) { white-space: nowrap; }"


class Picture:
    """Make it off the event loop, since drawing is slow, and then show it.

    A ``finding`` is the opening of the exhibit's caption, and is moved up to stand under the charts in full size.
    """

    def __init__(self, exhibit: Exhibit, finding: str = "") -> None:
        self._exhibit, self._finding, figure = exhibit, finding, exhibit.figure()
        self._legend = legend_html(figure)
        plots = [draw_chart(chart) for chart in figure.charts]
        self._grid = grid_of_plots(plots, len(plots))
        if figure.charts[0].y_categories:  # only the first chart carries their labels, and is wider for them
            self._grid.update(cols=["minmax(0, 3fr)", *["minmax(0, 2fr)"] * (len(plots) - 1)])
            for plot in plots[1:]:
                plot.yaxis.visible, plot.min_border_left = False, 30

    def show_in(self, pane: ExhibitPane) -> None:
        """The charts take whatever height the rest leaves."""
        legend = html_pane(self._legend, margin=(0, 10), visible=bool(self._legend))
        charts = figure_pane(self._grid)
        charts.param.update(min_height=_LEAST_HEIGHT, styles={})
        table = html_pane(table_html(self._exhibit.header, self._exhibit.rows), css_classes=["picture-table"])
        table.stylesheets = [*table.stylesheets, _TABLE_STYLE]
        words = element("div", self._finding, "finding", role="status")
        finding = html_pane(words, margin=(2, 10), styles={"font-size": "15px"}, visible=bool(self._finding))
        pane.present(self._exhibit, legend, charts, finding, table, said=self._finding)


def legend_html(figure: Figure) -> str:
    """A figure's keys in a line, for charts too narrow to hold their own."""
    return " ".join(
        f'<span style="margin-right:14px; white-space:nowrap">{_sample(key, shapes)} {escape(key.name)}</span>'
        for key, shapes in figure.legend.items()
    )


def _sample(key: Key, shapes: set[str]) -> str:
    if shapes != {"line"}:
        return f'<span aria-hidden="true" style="color:{key.colour}">{GLYPHS[key.marker]}</span>'
    dashes = " ".join(map(str, DASHES[key.dash]))
    line = f'<path d="M0 5H26" stroke="{key.colour}" stroke-width="2" stroke-dasharray="{dashes}"/>'
    return f'<svg aria-hidden="true" width="26" height="10">{line}</svg>'
