"""The Report tab's exports: the Dataset, statistics, mseviz's table and figures."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn

from omp.analysis.fans import SERIES
from omp.base.progress import Progress
from omp.reporting.exports import writers as exports
from omp.reporting.projected import reported

from ...parts.forms import offer
from ...parts.layout import wide_column
from ...state.store import Store
from .download import Download, file_stem, when_settled

_FIGURES = {
    "Biomass (four panels)": "biomass",
    "Catch against risk": "risk-catch",
    "Surveys, real and simulated": "surveys",
    "TACs": "limits",
    "Catch split (four panels)": "catch-split",
    "Rule curves": "rule",
} | {series.title: name for name, series in SERIES.items()}


class Exports(pn.viewable.Viewer):
    """A row of buttons for each export. ``notes`` gives the warnings that must go with the files."""

    def __init__(self, store: Store, showing: Callable[[], bool], notes: Callable[[], list[str]]) -> None:
        super().__init__()
        self._store, self._notes, self._download = store, notes, Download(store, showing)
        self._candidate = pn.widgets.Select(width=190, css_classes=["export-candidate"])
        self._figure = pn.widgets.Select(width=190, css_classes=["export-figure"])
        self._every = pn.widgets.Checkbox(label="Every statistic", align="center")

    def refresh(self) -> None:
        """Offer the meeting's candidates and kept results as they now are."""
        meeting = self._store.meeting
        offer(self._candidate, {scenario.name: scenario.name for scenario in reported(meeting)})
        self._candidate.disabled = len(meeting.candidates) < 2
        kept = {
            f"Kept {number}: {exhibit.title}": f"{exports.KEPT}{number}"
            for number, exhibit in enumerate(meeting.exhibits, 1)
            if exhibit.has_figure
        }
        offer(self._figure, _FIGURES | kept)

    def _start(self, ending: str, export: Callable[..., Any], *options: Any) -> None:
        def settled() -> None:
            meeting, notes = self._store.meeting, self._notes()

            def write(path: Path, progress: Progress) -> None:
                export(meeting, path, *options, notes=notes, progress=progress)

            self._download.start(f"{file_stem(meeting.title, 'omp')}-{ending}", write)

        when_settled(self._store, settled)

    def _dataset(self) -> None:
        name = self._candidate.value
        self._start(
            f"{file_stem(name, 'result')}.nc", exports.export_dataset, name if self._candidate.values[1:] else None
        )

    def _statistics(self, suffix: str) -> None:
        self._start(f"statistics{suffix}", exports.export_statistics, self._every.value)

    def _image(self, suffix: str) -> None:
        self._start(f"{self._figure.value}{suffix}", exports.export_figure, self._figure.value)

    def __panel__(self) -> pn.Column:
        def button(label: str, action: Callable[..., None], *arguments: Any) -> pn.widgets.Button:
            return pn.widgets.Button(label=label, on_click=lambda _: action(*arguments), margin=(5, 3))

        def row(words: str, *parts: Any) -> pn.Row:
            return pn.Row(pn.pane.HTML(words, width=72, align="center", styles={"font-size": "14px"}), *parts)

        self._candidate.margin = self._figure.margin = (5, 3)
        tables = button("CSV", self._statistics, ".csv"), button("Excel", self._statistics, ".xlsx")
        return wide_column(
            row("Statistics", *tables, self._every),
            row(
                "Figure", self._figure, *(button(suffix[1:].upper(), self._image, suffix) for suffix in exports.IMAGES)
            ),
            row("Dataset", self._candidate, button("NetCDF", self._dataset)),
            row(
                "mseviz",
                button("By simulation", self._start, "mseviz.csv", exports.export_mseviz, False),
                button("By year and simulation", self._start, "mseviz-yearly.csv", exports.export_mseviz, True),
            ),
            self._download,
        )
