"""Keeps a tab's scenario in its address and its meeting on disk, so that loading the page again brings both back."""

from contextlib import suppress
from typing import Any

from omp.base.errors import InputError
from omp.meeting.autosaves import new_token, write_autosave
from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.home import admitted_model, portable
from omp.meeting.links import Link, link_query
from omp.meeting.meeting import Meeting

from .background import Background, explanation
from .store import Store

_DRAG_SECONDS = 0.5
_RETRY_SECONDS = 5
_UNSAVED, _UPLOADS = "unsaved meeting", "uploaded models"


def _contents(meeting: Meeting) -> tuple[Any, ...]:
    """All that the address doesn't hold."""
    written = meeting.title, meeting.author, meeting.date, meeting.notes, meeting.report_plan
    return meeting.candidates, meeting.baseline, meeting.exhibits, meeting.terms, meeting.observations, *written


class Keeper:
    """A tab writes only to an autosave that it began itself, so no tab can overwrite another's.

    ``token`` names the autosave that the meeting came from. While saving fails, the browser holds the meeting.
    """

    def __init__(self, store: Store, token: str | None = None) -> None:
        self._store, self._background = store, Background()
        self._token = token
        self._own_token: str | None = None
        self._is_due = self._is_writing = self._is_behind = False
        self._seen, self._opened = store.meeting, store.opened
        store.saved = token is not None
        store.param.watch(self._follow, "meeting")
        store.param.watch(self._remember_uploads, "uploaded_models")
        self._recall()

    def _recall(self) -> None:
        store, uploads = self._store, {}
        for label, path in store.memory.recall(_UPLOADS, dict).items():
            with suppress(InputError):
                uploads[label] = store.access.model_path(admitted_model(str(path), {}))
        store.uploaded_models = uploads
        if text := store.memory.recall(_UNSAVED, str):
            store.open(lambda: parse_meeting(text), "The meeting that this browser held", undoable=False)

    def _remember_uploads(self, event: Any) -> None:
        self._store.memory.keep(_UPLOADS, {label: portable(path) for label, path in event.new.items()})

    def _follow(self, event: Any) -> None:
        store, before = self._store, self._seen
        self._seen = meeting = store.meeting
        if self._opened != store.opened:  # the meeting before stays as it was last saved
            self._opened, self._token, self._own_token = store.opened, None, None
            store.saved, before = False, Meeting(meeting.scenario)
        if _contents(meeting) != _contents(before) or store.unsaved:
            self._save()
        elif self._own_token:
            self._save_after(_DRAG_SECONDS)
        self._write_address()

    def _write_address(self) -> None:
        meeting = self._store.meeting
        link = Link(meeting.scenario, meeting.hold_risk, meeting.hold_anchovy_risk)
        self._store.memory.address = link_query(link, self._token)

    def _save_after(self, seconds: float) -> None:
        def save() -> None:
            self._is_due = False
            if self._own_token:
                self._save()

        if not self._is_due:
            self._is_due = True
            self._background.later(seconds, save)

    def _save(self) -> None:
        """Write off the event loop, one copy at a time, ending with the latest."""
        self._is_behind = self._is_writing
        if self._is_writing:
            return
        self._is_writing = True
        store, meeting = self._store, self._store.meeting
        token = self._own_token = self._own_token or new_token()

        def write() -> tuple[str, str]:
            """Why it couldn't be written, and the meeting's text for the browser to hold. Both are empty if it was."""
            try:
                write_autosave(meeting, token)
            except InputError as error:
                return str(error), meeting_text(meeting)
            return "", ""

        def finish(outcome: tuple[str, str]) -> None:
            problem, text = outcome
            self._is_writing = False
            if token == self._own_token:
                warning = f"The meeting isn't being autosaved: save it under Decide, Meeting. {problem}"
                store.param.update(saved=not problem, unsaved=warning if problem else "")
                if text or not problem:
                    store.memory.keep(_UNSAVED, text)
                if not problem:
                    self._token = token
                    self._write_address()
            if self._is_behind:
                self._save()
            elif problem and self._background.is_served:
                self._save_after(_RETRY_SECONDS)

        self._background.start(write, finish, lambda error: finish((explanation(error), "")))
