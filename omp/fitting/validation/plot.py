"""Reproduced figures against published ones, for the dashboard and as an image."""

from collections.abc import Sequence
from pathlib import Path

from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.palette import BLUE, GREY, ORANGE
from omp.fitting.validation.comparison import NOTE, Row, panels

_ROLES = {"predicted": Key("Predicted", BLUE, scale=0.7), "fitted": Key("Fitted", ORANGE, marker="square", scale=0.7)}


def validation_chart(title: str, rows: Sequence[Row]) -> Chart:
    """One of ``panels``, with the line of equality."""
    ends = [min(row.published for row in rows), max(row.published for row in rows)]
    marks = [Mark("line", ends, ends, Key(colour=GREY, scale=0.5))]
    for role, key in _ROLES.items():
        if own := [row for row in rows if row.role == role]:
            tips = {
                "Table": [row.table for row in own],
                "Column": [row.case for row in own],
                "Figure": [row.statistic for row in own],
            }
            marks.append(
                Mark("points", [row.published for row in own], [row.reproduced for row in own], key, tips=tips)
            )
    return Chart(title, "Published", "Reproduced", marks, from_zero=False)


def save_validation_plot(rows: Sequence[Row], path: str | Path) -> None:
    """A chart for each kind of figure. The file's ending sets its format."""
    from omp.files.image import write_figure

    charts = [validation_chart(title, members) for title, members in panels(rows).items()]
    write_figure(Figure("Reproduced figures against published ones.", charts), [NOTE], Path(path))
