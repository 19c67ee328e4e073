"""Keeps a tab's scenario in its address and its meeting on disk, and brings both back when the page loads."""

from dataclasses import replace
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.meeting.autosaves import new_token, read_autosave, write_autosave
from omp.meeting.links import TOKEN, Link, link_query, parse_link
from omp.meeting.meeting import Meeting

from .store import Store

_DELAY_MS = 500
# Panel's own location pushes a history entry for each change, which would fill Back with every step of a slider.
_REPLACE_ADDRESS = """
const write = () => history.replaceState(null, "", "?" + cb_obj.value)
clearTimeout(window.ompAddressRetry)
try { write() } catch { window.ompAddressRetry = setTimeout(write, 10000) }  // Safari rations these calls
"""


def _pinned(meeting: Meeting) -> tuple[Any, ...]:
    return meeting.candidates, meeting.baseline, meeting.exhibits


def _written(meeting: Meeting) -> tuple[str, ...]:
    return meeting.title, meeting.author, meeting.date, meeting.notes


class Keeper(pn.viewable.Viewer):
    """A tab writes only to an autosave that it began itself, so no tab can overwrite another's."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._document = store, pn.state.curdoc
        self._token: str | None = None
        self._is_own = self._is_due = False
        self._address = pn.widgets.TextInput(visible=False)
        self._address.jscallback(value=_REPLACE_ADDRESS)
        arguments = pn.state.session_args.items()
        self._resume({key: [value.decode(errors="replace") for value in values] for key, values in arguments})
        self._seen, self._opened = store.meeting, store.opened
        store.param.watch(self._follow, "meeting")

    def _resume(self, arguments: dict[str, list[str]]) -> None:
        store, token, problems = self._store, arguments.get(TOKEN, [None])[0], []
        saved = link = None
        try:
            saved = None if token is None else read_autosave(token)
        except InputError as error:
            problems.append(f"No meeting was restored. {error}")
        try:
            link = parse_link(arguments)
        except InputError as error:
            problems.append(f"The address is damaged, so its scenario wasn't loaded: {error}")
        tries = [(saved, "The autosaved meeting")] if saved else []
        if link:
            linked = replace(saved or store.meeting, scenario=link.scenario, hold_risk=link.hold_risk)
            tries.insert(0, (linked, "The address"))
        for meeting, source in tries:
            store.open(meeting, source, undoable=False, at_once=True)
            problems.append(store.message)
            if store.opened:
                self._token = token if saved else None
                break
        store.complain(" ".join(filter(None, problems))[:1000])

    def _follow(self, event: Any) -> None:
        meeting, before = self._store.meeting, self._seen
        self._seen = meeting
        if self._opened != self._store.opened:  # the meeting before stays as it was last saved
            self._opened, self._token, self._is_own = self._store.opened, None, False
            before = Meeting(meeting.scenario)
        if _pinned(meeting) != _pinned(before) or (_written(meeting) != _written(before) and not self._is_own):
            self._save()
        elif self._is_own:
            self._save_soon()
        self._address.value = link_query(Link(meeting.scenario, meeting.hold_risk), self._token)

    def _save_soon(self) -> None:
        """Typing and dragging change the meeting many times a second."""

        def save() -> None:
            self._is_due = False
            if self._is_own:
                self._save()

        if self._document is None or not self._document.session_context:
            save()
        elif not self._is_due:
            self._is_due = True
            self._document.add_timeout_callback(save, _DELAY_MS)

    def _save(self) -> None:
        token = self._token if self._is_own and self._token else new_token()
        try:
            write_autosave(self._store.meeting, token)
        except InputError as error:
            self._store.complain(f"The meeting isn't being autosaved: save it under Compare, Meeting. {error}")
        else:
            self._token, self._is_own = token, True

    def __panel__(self) -> pn.widgets.TextInput:
        return self._address
