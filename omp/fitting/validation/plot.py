"""Reproduced figures against published ones, as an image."""

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from omp.files.atomic import replacing
from omp.fitting.validation.comparison import Row, panels

_STYLES = {"predicted": ("#0072B2", "o"), "fitted": ("#E69F00", "s")}


def save_validation_plot(rows: Sequence[Row], path: str | Path) -> None:
    """One panel for each kind of figure, with the line of equality. The file's ending sets its format."""
    groups = panels(rows)
    lines = max(math.ceil(len(groups) / 3), 1)
    figure = Figure(figsize=(11, 3.6 * lines), layout="constrained")
    for place, (title, members) in enumerate(groups.items(), start=1):
        axes = figure.add_subplot(lines, 3, place, title=title, xlabel="Published", ylabel="Reproduced")
        for role, (colour, marker) in _STYLES.items():
            points = [(row.published, row.reproduced or 0.0) for row in members if row.role == role]
            axes.scatter(
                [x for x, _ in points], [y for _, y in points], 14, colour, marker=marker, alpha=0.7, label=role
            )
        start = min(row.published for row in members)
        axes.axline((start, start), slope=1, color="#66727f", linewidth=0.8)
        if place == 1:
            axes.legend()
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=100)
