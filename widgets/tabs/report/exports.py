"""The Report tab's exports: statistics, figures, the Dataset, and files for Slick and mseviz."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn

from omp.analysis.fans import SERIES
from omp.base.progress import Progress
from omp.reporting.exports import writers as exports
from omp.reporting.exports.slick import NO_WEIGHTS
from omp.reporting.projected import reported

from ...parts.forms import offer
from ...parts.layout import wide_column
from ...parts.markup import heading, html_pane
from ...parts.reading import explained
from ...parts.spoken import spoken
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

_ABOUT = {
    "Statistics": "A table of every candidate's figures, with their definitions.",
    "Figure": "One chart for a paper, 180 mm wide.",
    "Dataset": "Every year and simulation of one candidate, for Python or R.",
    "Slick": f"The candidates, models and objectives, for the Slick app. {NO_WEIGHTS} Robustness tests start "
    "unticked there. The bundled models are reconstructions from published summaries.",
    "mseviz": "A long table for R's mseviz. Its plots show medians, which understate risk: take the mean.",
}


class Exports(pn.viewable.Viewer):
    """A row of buttons for each export. ``notes`` gives the warnings that must go with the files."""

    how_to_read = (
        "Each button saves the pinned candidates' results for another program. Their warnings go with the file."
    )

    def __init__(self, store: Store, showing: Callable[[], bool], notes: Callable[[], list[str]]) -> None:
        super().__init__()
        self._store, self._notes, self._download = store, notes, Download(store, showing)
        self._candidate = spoken(pn.widgets.Select(width=340, css_classes=["export-candidate"]), "Candidate to export")
        self._figure = spoken(pn.widgets.Select(width=190, css_classes=["export-figure"]), "Figure to export")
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

        def section(title: str, *controls: Any) -> pn.Column:
            about = html_pane(
                f'<p class="quiet">{explained(_ABOUT[title])}</p>',
                margin=(0, 10),
                css_classes=[f"about-{title.lower()}"],
            )
            return wide_column(
                heading(title), about, pn.FlexBox(*controls, align_items="center", margin=(0, 7)), max_width=760
            )

        self._candidate.margin = self._figure.margin = (5, 3)
        tables = button("CSV", self._statistics, ".csv"), button("Excel", self._statistics, ".xlsx")
        images = [button(suffix[1:].upper(), self._image, suffix) for suffix in exports.IMAGES]
        return wide_column(
            section("Statistics", *tables, self._every),
            section("Figure", self._figure, *images),
            section("Dataset", self._candidate, button("NetCDF", self._dataset)),
            section("Slick", button("Slick file", self._start, "results.slick", exports.export_slick)),
            section(
                "mseviz",
                button("By simulation", self._start, "mseviz.csv", exports.export_mseviz, False),
                button("By year and simulation", self._start, "mseviz-yearly.csv", exports.export_mseviz, True),
            ),
            self._download,
        )
