"""Writing the meeting up: the report's wording and contents beside its preview."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import panel as pn

from omp.analysis.grid import Grid
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.files.atomic import write_text
from omp.meeting.home import kept_models
from omp.meeting.meeting import Meeting
from omp.meeting.report_plan import SECTIONS
from omp.reporting.phrases import named
from omp.reporting.projected import reported
from omp.reporting.slider_grid import SliderGrid

from ...parts.forms import note_html
from ...parts.layout import filling_column, wide_column, wide_row
from ...parts.markup import heading, html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.spoken import spoken
from ...parts.view import View
from ...report import Report, build_report
from ...state.background import explanation
from ...state.store import Store
from .contents_form import ContentsForm
from .download import Download, file_stem, when_settled
from .findings_form import FindingsForm
from .grid_form import GridForm
from .open_page import Origin
from .preview import Builder, Preview


class WritePage(View):
    """The download first, so that the keyboard reaches it soon, and then the forms beside the preview."""

    follows = ("meeting",)
    how_to_read = (
        "Page one holds the findings, the scorecard and the caveats. Edit on the left, and the preview follows."
    )

    def __init__(self, store: Store, origin: Origin) -> None:
        super().__init__(store)
        self._origin = origin
        self._details: dict[str, Any] = {
            "title": pn.widgets.TextInput(label="Title", placeholder="A general one", max_length=300),
            "author": pn.widgets.TextInput(label="Author", max_length=300),
            "date": pn.widgets.TextInput(label="Date", placeholder="Today's", max_length=300),
            "notes": pn.widgets.TextAreaInput(
                label="Notes",
                placeholder="Begin a line with - for a list. Use *stars* for emphasis, and **two** for bold.",
                height=100,
                max_length=1_000_000,
            ),
        }
        for name, field in self._details.items():
            field.param.update(sizing_mode="stretch_width", css_classes=[f"report-{name}", KEPT_ELSEWHERE])
            field.param.watch(lambda event, name=name: self._write(name, event.new or ""), "value_input")
        self._covers = html_pane(margin=(0, 10))
        self._findings, self._contents, self._grid = FindingsForm(store), ContentsForm(store), GridForm(store)
        self._no_sliders = html_pane(note_html([f"Tick “{SECTIONS['sliders']}” to have any."]), margin=(0, 10))
        self._grid_layout = wide_column(self._grid)
        self._preview = Preview(store, lambda report: self._findings.refresh(report.findings))
        self._download = Download(store, lambda: self.active)
        self._make = pn.widgets.Button(label="Download the report", color="primary", align="center")
        self._make.on_click(lambda _: when_settled(store, self._build))
        self._subject: tuple[Any, ...] = ()
        self._previewed: tuple[Any, ...] = ()
        self._take_sliders()
        origin.param.watch(self._take_sliders, "opened")
        self._grid.param.watch(self._show_preview, "changed")

    def redraw(self) -> None:
        meeting = self.store.meeting
        for name, field in self._details.items():
            if field.value_input != (text := getattr(meeting, name)):
                field.param.update(value=text, value_input=text)
        self._findings.refresh()
        self._contents.refresh()
        self._grid_layout.visible = "sliders" in meeting.report_plan.sections
        self._no_sliders.visible = not self._grid_layout.visible
        subject = (meeting.scenario, meeting.candidates, meeting.exhibits, meeting.terms)
        if subject != self._subject:  # typing a note mustn't plan the grid again
            self._subject = subject
            self._covers.object = note_html([_covers(meeting)])
            self._grid.refresh()
        self._show_preview()

    def _write(self, name: str, text: Any) -> None:
        if text != getattr(self.store.meeting, name):
            self.store.meeting = replace(self.store.meeting, **{name: text})

    def _take_sliders(self, *events: Any) -> None:
        if self._origin.opened:
            saved = self._origin.opened[0]
            self._grid.take(saved.axes, saved.hold_risk)

    def _planned_grid(self) -> Grid | None:
        return self._grid.plan() if "sliders" in self.store.meeting.report_plan.sections else None

    def _builder(self) -> Builder:
        """What builds the report of the meeting as it now is, on any thread."""
        meeting, notes = self.store.meeting, self._origin.notes
        own = {*self.store.uploaded_models.values(), *map(self.store.access.model_path, kept_models())}
        own |= {scenario.model.base for scenario in reported(meeting)}

        def build(grid: Grid | SliderGrid | None, progress: Progress) -> Report:
            return build_report(meeting, grid, notes, progress, own.__contains__)

        return build

    def _show_preview(self, *events: Any) -> None:
        if not self.active:
            return
        try:
            grid, self._make.disabled = self._planned_grid(), False
        except InputError:  # the form says why
            grid, self._make.disabled = None, True
        subject = (self.store.meeting, grid and grid.to_dict(), self._origin.notes)
        if subject != self._previewed:
            self._previewed = subject
            self._preview.refresh(self.store.meeting, grid, self._builder())

    def _build(self) -> None:
        try:
            grid = self._planned_grid()
        except InputError as error:
            self.store.complain(explanation(error))
            return
        build = self._builder()

        def write(path: Path, progress: Progress) -> None:
            write_text(path, build(grid, progress).html)

        self._download.start(f"{file_stem(self.store.meeting.title, 'report')}.html", write)

    def __panel__(self) -> pn.Column:
        title, author, date, notes = self._details.values()
        wording = [self._covers, title, wide_row(author, date), self._findings, notes]
        sliders = [heading("Sliders"), self._grid_layout, self._no_sliders]
        scrolling = {"overflow": "hidden auto", "min-height": "0", "min-width": "0", "max-width": "calc(100vw - 12px)"}
        whole = wide_column(*wording, self._contents, *sliders, styles={"flex": "none", "max-height": "none"})
        forms = pn.Column(whole, width=400, sizing_mode="stretch_height", styles=scrolling)
        spoken(forms, "What the report holds", role="group")
        paper = filling_column(self._preview, styles={"min-width": "0"})
        abreast = pn.Row(forms, paper, sizing_mode="stretch_both", styles={"min-height": "0"})
        return filling_column(wide_row(self._make, self._download), abreast)


def _covers(meeting: Meeting) -> str:
    count = len(meeting.exhibits)
    kept = f", and {count} kept result{'s' if count > 1 else ''}" if count else ""
    if not meeting.candidates:
        return f"It covers the current settings{kept}. Pin candidates to compare several."
    return f"It covers {named(meeting.names, 'pinned candidates')}{kept}."
