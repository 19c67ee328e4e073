"""The meeting's notes and kept results, and saving, opening and recovering it."""

import io
import re
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.meeting.autosaves import read_autosave, recent_autosaves
from omp.meeting.file import SUFFIX, meeting_text, parse_meeting
from omp.meeting.meeting import Exhibit, Meeting

from ...parts.file_chooser import FileChooser
from ...parts.forms import note_html, offer
from ...parts.layout import wide_column, wide_row
from ...parts.markup import heading, html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.spoken import spoken
from ...parts.view import View
from ...state.background import Background, explanation
from ...state.store import Store

_SAVED = "The meeting is saved on the server, and this page's address brings it back after a reload or a restart."
_NOT_YET = "There is nothing to autosave until the first pin or note."
_UNSAVED = "The meeting isn't saved on the server. Save it to a file before you close this page."
_RECOVER = "If an address is lost, recover its meeting here."
_HOST_ONLY = "If an address is lost, the host can recover its meeting."


class MeetingPage(View):
    """Everything about the meeting other than its candidates."""

    follows = ("meeting", "saved", "unsaved")
    how_to_read = (
        "A meeting holds the candidates, objectives, operating models, notes and kept results. Save it to a file to "
        "carry on elsewhere."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._fields: dict[str, Any] = {
            name: pn.widgets.TextInput(label=name.capitalize(), sizing_mode="stretch_width", max_length=300)
            for name in ("title", "author", "date")
        }
        self._fields["notes"] = pn.widgets.TextAreaInput(
            label="Notes", height=200, sizing_mode="stretch_width", max_length=1_000_000
        )
        for name, field in self._fields.items():
            field.css_classes = [f"meeting-{name}", KEPT_ELSEWHERE]
            field.param.watch(partial(self._typed, name), "value_input")
        self._save = pn.widgets.FileDownload(callback=self._file, label="Save to a file", color="primary", width=150)
        self._upload = FileChooser(self._uploaded, accept=f"{SUFFIX},.html", css_classes=["meeting-file"])
        spoken(self._upload, "Open a meeting file")
        self._earlier = pn.widgets.Select(
            label="Autosaved meetings", width=330, css_classes=["autosaves", KEPT_ELSEWHERE]
        )
        self._recover = pn.widgets.Button(label="Recover", on_click=self._recovered, align="end", disabled=True)
        self._state, self._background = html_pane(css_classes=["autosave-state"]), Background()
        self._kept = wide_column()
        self._exhibits: tuple[Exhibit, ...] | None = None
        self.param.watch(self._list_autosaves, "active")
        store.param.watch(self._list_autosaves, "opened")

    def redraw(self) -> None:
        meeting = self.store.meeting
        self._state.object = note_html([_UNSAVED if self.store.unsaved else _SAVED if self.store.saved else _NOT_YET])
        for name, field in self._fields.items():
            if field.value_input != (text := getattr(meeting, name)):
                field.param.update(value=text, value_input=text)
        stem = re.sub(r"\W+", "-", meeting.title).strip("-")[:60] or "meeting"
        self._save.filename = stem + SUFFIX
        if meeting.exhibits != self._exhibits:
            self._exhibits = meeting.exhibits
            none = html_pane(note_html(["Nothing yet. Trade-offs and the other tabs have a button to keep a result."]))
            rows: list[Any] = [self._kept_row(*item) for item in enumerate(meeting.exhibits)]
            self._kept.objects = rows or [none]

    def _kept_row(self, index: int, exhibit: Exhibit) -> pn.Row:
        def discard(event: Any) -> None:
            if exhibit in (kept := self.store.meeting.exhibits):
                self.store.edit("discard", lambda meeting: meeting.discard(kept.index(exhibit)))

        title = html_pane(f'<span title="{escape(exhibit.caption)}">{index + 1}. {escape(exhibit.title)}</span>')
        return wide_row(title, pn.widgets.Button(label="Discard", on_click=discard))

    def _typed(self, name: str, event: Any) -> None:
        if (event.new or "") != getattr(self.store.meeting, name):
            self.store.meeting = replace(self.store.meeting, **{name: event.new or ""})  # type: ignore[arg-type]

    def _file(self) -> io.BytesIO:
        try:
            return io.BytesIO(meeting_text(self.store.meeting).encode())
        except InputError as error:
            self.store.complain(f"{error} Discard some kept results.")
            raise

    def _uploaded(self, name: str, content: bytes) -> None:
        self.store.open(partial(parse_meeting, content, name), name)

    def _recovered(self, event: Any) -> None:
        self.store.open(partial(read_autosave, self._earlier.value), "The autosaved meeting")

    def _list_autosaves(self, *events: Any) -> None:
        if self.active and not self.store.access.visitor:
            self._background.start(recent_autosaves, self._offer, lambda error: self.store.complain(explanation(error)))

    def _offer(self, autosaves: dict[str, str]) -> None:
        options: dict[str, str] = {}
        for token, words in autosaves.items():
            options[f"{words} ({token[:4]})" if words in options else words] = token
        offer(self._earlier, options)
        self._earlier.disabled = self._recover.disabled = not options

    def __panel__(self) -> pn.Row:
        fresh = pn.widgets.Button(
            label="Start a new meeting", on_click=lambda _: self.store.open(Meeting(self.store.run.scenario))
        )
        title, author, date, notes = self._fields.values()
        written = wide_column(title, wide_row(author, date), notes, heading("Kept for the report"), self._kept)
        saving = heading("Save"), self._state, pn.Row(self._save, fresh)
        opening = heading("Open a meeting file"), self._upload
        recovering = [heading("Recover"), html_pane(note_html([_HOST_ONLY if self.store.access.visitor else _RECOVER]))]
        autosaves = pn.Row(self._earlier, self._recover, visible=not self.store.access.visitor)
        return wide_row(written, pn.Column(*saving, *opening, *recovering, autosaves, width=480))
