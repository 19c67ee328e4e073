"""Carrying on from an earlier report, once its numbers have been checked."""

from html import escape
from pathlib import Path
from typing import Any

import panel as pn
import param

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.reporting.paths import meeting_names
from omp.reporting.projected import reported
from omp.reporting.reproduction import Reproduction, SavedReport, parse_report, reproduce

from ...parts.file_chooser import FileChooser
from ...parts.forms import note_html
from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.spoken import spoken
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store


class Origin(param.Parameterized):
    """The report that the meeting came from, for as long as it is that meeting."""

    opened: tuple[SavedReport, Reproduction] | None = param.Parameter()  # type: ignore[assignment]

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._arriving: tuple[SavedReport, Reproduction] | None = None
        store.param.watch(self._follow_store, "opened")

    @property
    def notes(self) -> list[str]:
        """That its numbers weren't reproduced, if they weren't. This goes into every file made from the meeting."""
        return [self.opened[1].message] if self.opened and not self.opened[1].matches else []

    def open(self, saved: SavedReport, again: Reproduction) -> None:
        """Ask the store to carry on with a report's meeting."""
        self._arriving = saved, again
        self._store.open(again.meeting, saved.source)

    def _follow_store(self, event: Any) -> None:
        arriving, self._arriving = self._arriving, None
        is_that_meeting = arriving and _outline(arriving[1].meeting) == _outline(self._store.meeting)
        self.opened = arriving if is_that_meeting else None


def _outline(meeting: Meeting) -> tuple[Any, ...]:
    """Enough to tell whether the store opened this meeting, or refused it and later opened another."""
    return meeting.title, [scenario.flat() for scenario in reported(meeting)], meeting.exhibits


class OpenPage(View):
    """A file chooser, and whether the report's numbers came out again."""

    follows = ()
    how_to_read = "A report holds its whole meeting. Opening one projects its candidates again and checks its numbers."

    def __init__(self, store: Store, origin: Origin) -> None:
        super().__init__(store)
        self._origin, self._job = origin, Job(store)
        self._upload = FileChooser(self._uploaded, accept=".html,.htm", css_classes=["report-file"])
        self._verdict = html_pane(css_classes=["report-verdict"])
        origin.param.watch(self._show_verdict, "opened")

    def _uploaded(self, source: str, content: bytes) -> None:
        uploaded = self.store.uploaded_models

        def work(progress: Progress) -> tuple[SavedReport, Reproduction]:
            saved = parse_report(content, source, uploaded=uploaded)
            if self.store.access.visitor:  # a file's name alone gives no claim to a model that someone else brought in
                others = meeting_names(saved.meeting).keys() - saved.missing - set(uploaded.values())
                if needed := ", ".join(sorted(Path(path).name for path in others)):
                    raise InputError(f"{source}: needs {needed}. Bring it in on the Model tab first.")
            return saved, reproduce(saved, progress=progress)

        self._job.start(work, lambda result: self._origin.open(*result))

    def _show_verdict(self, event: Any) -> None:
        self._verdict.object = ""
        if self._origin.opened:
            again = self._origin.opened[1]
            style = "good" if again.matches else "bad"
            self._verdict.object = f'<p class="{style}" role="status"><b>{escape(again.message)}</b></p>'

    def __panel__(self) -> pn.Column:
        warning = html_pane(note_html(["It takes this meeting's place, which Undo in the sidebar brings back."]))
        return wide_column(warning, spoken(self._upload, "Report to open"), self._job, self._verdict)
