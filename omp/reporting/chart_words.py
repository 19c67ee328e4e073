"""A chart in words, for a reader who can't see it."""

import numpy as np

from omp.base.charts import Chart, Mark

_MOST_MARKS, _MOST_POINTS = 12, 12


def chart_words(chart: Chart, with_figures: bool = True) -> str:
    """What is drawn against what, where each line starts and ends, where each point lies, and any dashed lines."""
    axes = " against ".join(filter(None, (chart.y_label, chart.x_label)))
    sentences = [f"{chart.title}: {axes}." if chart.title else f"{axes}."]
    if with_figures:
        marks = [mark for mark in chart.marks if mark.key.listed or mark.band]
        sentences += [_mark_words(chart, mark) for mark in marks[:_MOST_MARKS]]
        if len(marks) > _MOST_MARKS:
            sentences.append(f"There are {len(marks) - _MOST_MARKS} more series.")
    sentences += [f"A dashed line is at {_number(level)}." for level in (*chart.levels, *chart.limits)]
    return " ".join(filter(None, sentences))


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _place(categories: list[str], value: float) -> str:
    return categories[int(value)] if 0 <= value < len(categories) else _number(value)


def _mark_words(chart: Chart, mark: Mark) -> str:
    name = f"{mark.key.name}: " if mark.key.name and mark.key.name != chart.title else ""
    if mark.shape == "cells":
        lightest, darkest = map(_number, chart.shade_range())
        return f"A heat map, shaded from {lightest} to {darkest}."
    xs, ys = np.asarray(mark.x, float), np.asarray(mark.y, float)
    drawn = np.flatnonzero(np.isfinite(xs) & np.isfinite(ys)).tolist()
    if not drawn:
        return f"{name}nothing to draw."

    def point(index: int) -> str:
        return f"{_place(chart.y_categories, ys[index])} at {_place(chart.x_categories, xs[index])}"

    if mark.shape == "line":
        words = f"{name}from {point(drawn[0])} to {point(drawn[-1])}"
        if mark.band:
            low, high = (_number(np.asarray(edge, float)[drawn[-1]]) for edge in mark.band)
            words += f", where the band runs from {low} to {high}"
        return f"{words}."
    if len(drawn) <= _MOST_POINTS:
        return f"{name}{', '.join(map(point, drawn))}."
    return f"{name}{len(drawn)} points, from {_number(ys[drawn].min())} to {_number(ys[drawn].max())}."
