"""The Report tab: write the meeting up, export its results, or carry on from an earlier report."""

from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.files.atomic import write_text
from omp.meeting.home import kept_models
from omp.meeting.meeting import Meeting
from omp.reporting.paths import meeting_names
from omp.reporting.projected import reported
from omp.reporting.reproduction import Reproduction, SavedReport, parse_report, reproduce

from ...parts.file_chooser import FileChooser
from ...parts.forms import UndoButton, note_html
from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.view import View
from ...report import build_report
from ...report.page import DEFAULT_TITLE
from ...state.background import explanation
from ...state.jobs import Job
from ...state.store import Store
from .download import Download, file_stem, when_settled
from .exports import Exports
from .grid_form import GridForm


class ReportTab(View):
    """The report's details and sliders on the left, and the exports and opening on the right."""

    follows = ("meeting",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._details: dict[str, Any] = {
            "title": pn.widgets.TextInput(label="Title", placeholder=DEFAULT_TITLE, max_length=300),
            "author": pn.widgets.TextInput(label="Author", max_length=300),
            "date": pn.widgets.TextInput(label="Date", placeholder="Today's", max_length=300),
            "notes": pn.widgets.TextAreaInput(label="Notes", height=110, max_length=1_000_000),
        }
        for name, field in self._details.items():
            field.param.update(sizing_mode="stretch_width", css_classes=[f"report-{name}", KEPT_ELSEWHERE])
            field.param.watch(lambda event, name=name: self._write(name, event.new or ""), "value_input")
        self._contents, self._verdict = html_pane(), html_pane(css_classes=["report-verdict"])
        self._grid, self._download = GridForm(store), Download(store, lambda: self.active)
        self._exports = Exports(store, lambda: self.active, lambda: list(self._notes))
        self._make = pn.widgets.Button(
            label="Download the report", color="primary", disabled=self._grid.param.valid.rx.not_()
        )
        self._make.on_click(lambda _: when_settled(store, self._build))
        self._upload = FileChooser(self._uploaded, accept=".html,.htm", css_classes=["report-file"])
        self._opening = Job(store)
        self._subject: tuple[Any, ...] = ()
        self._notes: list[str] = []
        """That the meeting came from a report whose numbers weren't reproduced. It goes into every file made here."""
        self._arriving: tuple[SavedReport, Reproduction] | None = None
        store.param.watch(self._opened, "opened")

    def redraw(self) -> None:
        meeting = self.store.meeting
        for name, text in ((name, getattr(meeting, name)) for name in self._details):
            if self._details[name].value_input != text:
                self._details[name].param.update(value=text, value_input=text)
        subject = (meeting.scenario, meeting.candidates, meeting.exhibits)
        if subject != self._subject:  # typing a note mustn't plan the grid again
            self._subject = subject
            self._contents.object = note_html([_contents(meeting)])
            self._grid.refresh()
            self._exports.refresh()

    def _write(self, name: str, text: Any) -> None:
        if text != getattr(self.store.meeting, name):
            self.store.meeting = replace(self.store.meeting, **{name: text})

    def _build(self) -> None:
        meeting, notes = self.store.meeting, list(self._notes)
        try:
            grid = self._grid.plan()
        except InputError as error:
            self.store.complain(explanation(error))
            return
        own = {*self.store.uploaded_models.values(), *map(self.store.access.model_path, kept_models())}
        own |= {scenario.model.base for scenario in reported(meeting)}

        def write(path: Path, progress: Progress) -> None:
            write_text(path, build_report(meeting, grid, notes, progress, own.__contains__).html)

        self._download.start(f"{file_stem(meeting.title, 'report')}.html", write)

    def _uploaded(self, source: str, content: bytes) -> None:
        uploaded = self.store.uploaded_models

        def work(progress: Progress) -> tuple[SavedReport, Reproduction]:
            saved = parse_report(content, source, uploaded=uploaded)
            if self.store.access.visitor:  # a file's name alone gives no claim to a model that someone else brought in
                others = meeting_names(saved.meeting).keys() - saved.missing - set(uploaded.values())
                if needed := ", ".join(sorted(Path(path).name for path in others)):
                    raise InputError(f"{source}: needs {needed}. Bring it in on the Model tab first.")
            return saved, reproduce(saved, progress=progress)

        def done(result: tuple[SavedReport, Reproduction]) -> None:
            self._arriving = result
            self.store.open(result[1].meeting, source)

        self._opening.start(work, done)

    def _opened(self, event: Any) -> None:
        arriving, self._arriving = self._arriving, None
        self._notes, self._verdict.object = [], ""
        if arriving and _outline(arriving[1].meeting) == _outline(self.store.meeting):
            saved, again = arriving
            self._notes = [] if again.matches else [again.message]
            style = "good" if again.matches else "bad"
            self._verdict.object = f'<p class="{style}" role="status"><b>{escape(again.message)}</b></p>'
            self._grid.take(saved.axes, saved.hold_risk)

    def __panel__(self) -> pn.Row:
        def heading(words: str) -> pn.pane.HTML:
            return html_pane(f"<h2>{words}</h2>", margin=(4, 10, 0, 10))

        title, author, date, notes = self._details.values()
        opening = (
            "It takes this meeting's place, which Undo brings back. Its candidates are projected again and checked."
        )
        details = [self._contents, title, wide_row(author, date), notes]
        left = wide_column(heading("Report"), *details, self._grid, self._make, self._download)
        chooser = [html_pane(note_html([opening])), pn.Row(self._upload, UndoButton(self.store))]
        right = pn.Column(heading("Export"), self._exports, width=480)
        right.extend([heading("Open a report"), *chooser, self._opening, self._verdict])
        return wide_row(left, right)


def _outline(meeting: Meeting) -> tuple[Any, ...]:
    """Enough to tell whether the store opened this meeting, or refused it and later opened another."""
    return meeting.title, [scenario.flat() for scenario in reported(meeting)], meeting.exhibits


def _contents(meeting: Meeting) -> str:
    count = len(meeting.exhibits)
    kept = f", and {count} kept result{'s' if count > 1 else ''}" if count else ""
    if not meeting.candidates:
        return f"It covers the current settings{kept}. Pin candidates to compare several."
    return f"It covers the pinned {', '.join(f'‘{name}’' for name in meeting.names)}{kept}."
