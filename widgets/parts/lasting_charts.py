"""A row of charts whose Bokeh figures last, for a view that follows the sliders."""

from collections.abc import Sequence
from typing import Any

import panel as pn

from omp.base.charts import Chart

from .charts import draw_chart, grid_of_plots, refill_chart


def _frame(chart: Chart) -> tuple[Any, ...]:
    """All of a chart but its marks' numbers."""
    marks = [(mark.shape, mark.key, list(mark.tips), mark.band is None) for mark in chart.marks]
    words = chart.title, chart.x_label, chart.y_label, chart.x_categories, chart.y_categories
    return *words, chart.levels, chart.limits, marks


class LastingCharts(pn.viewable.Viewer):
    """The figures are made anew only when more than their numbers has changed. They have no legend."""

    def __init__(self, **layout: Any) -> None:
        super().__init__()
        self.pane = pn.pane.Bokeh(sizing_mode="stretch_both", **layout)
        self._frames: list[tuple[Any, ...]] = []
        self._plots: list[Any] = []

    def present(self, charts: Sequence[Chart]) -> None:
        """Show some charts side by side."""
        frames = [_frame(chart) for chart in charts]
        if frames == self._frames:
            for plot, chart in zip(self._plots, charts, strict=True):
                refill_chart(plot, chart)
        else:
            self._frames, self._plots = frames, [draw_chart(chart) for chart in charts]
            for plot, chart in zip(self._plots, charts, strict=True):
                if not chart.y_categories:
                    plot.yaxis[0].ticker.desired_num_ticks = 4
            self.pane.object = grid_of_plots(self._plots, len(charts))

    def __panel__(self) -> pn.pane.Bokeh:
        return self.pane
