"""Many candidates' bands as a small chart each, on shared axes."""

from dataclasses import replace

import numpy as np

from omp.base.charts import Chart, Key
from omp.base.palette import GREY

MOST_OVERLAID = 3
_UNSEEN = 0.02  # of the axis: less than the width of a small chart's line


def is_crowded(chart: Chart) -> bool:
    """Whether a chart has too many bands to tell apart."""
    return len({mark.key for mark in chart.marks if mark.band}) > MOST_OVERLAID


def small_multiples(chart: Chart) -> list[Chart]:
    """A chart for each key that has a band, titled with its name. Each keeps the lines and marks that all share."""
    keys = list(dict.fromkeys(mark.key for mark in chart.marks if mark.band))
    shared = [mark for mark in chart.marks if mark.key not in keys]
    xs = np.concatenate([np.asarray(mark.x, float) for mark in chart.marks])
    x_span = chart.x_span or (float(np.nanmin(xs)), float(np.nanmax(xs)))
    frame = replace(chart, x_span=x_span, y_top=chart.y_range()[1])
    charts = []
    for key in keys:
        own = [replace(mark, key=replace(key, dash="solid")) for mark in chart.marks if mark.key == key]
        charts.append(replace(frame, title=key.name, marks=[*own, *shared]))
    return charts


def drawn_once(chart: Chart) -> Chart:
    """A crowded chart with just one band, if they all look the same. Any other chart is left as it is."""
    if not is_crowded(chart):
        return chart
    banded = [mark for mark in chart.marks if mark.band]
    lines = [np.array([mark.x, mark.y, *(mark.band or ())], float) for mark in banded]
    unseen = _UNSEEN * chart.y_range()[1]
    for own in lines:
        is_aligned = own.shape == lines[0].shape and np.array_equal(own[0], lines[0][0])
        if not is_aligned or not np.allclose(own, lines[0], rtol=0, atol=unseen, equal_nan=True):
            return chart
    common = replace(banded[0], key=Key("Every candidate", GREY, listed=False))
    others = [mark for mark in chart.marks if not mark.band]
    return replace(chart, title=f"{chart.title}, much the same for all", marks=[common, *others])
