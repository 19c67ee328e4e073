"""What can be done to the candidate that was clicked."""

from typing import Any

import panel as pn
import param

from omp.meeting.meeting import MAX_NAME_LENGTH

from ...parts.layout import wide_row
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.spoken import spoken
from ...state.store import Store


class CandidateBar(pn.viewable.Viewer):
    """Rename, load or remove a candidate, or make it the baseline. It shows only while one is ``chosen``."""

    chosen: Any = param.String("")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._name = pn.widgets.TextInput(max_length=MAX_NAME_LENGTH, sizing_mode="stretch_width", margin=(2, 4))
        spoken(self._name, "The candidate's name")
        actions = {
            "Load into the sidebar": self._load,
            "Make it the baseline": self._rebase,
            "Remove": self._remove,
            "Done": self._close,
        }
        buttons = [pn.widgets.Button(label=label, on_click=act, margin=(2, 4)) for label, act in actions.items()]
        self._layout = wide_row(self._name, *buttons, visible=False, css_classes=["candidate-bar", KEPT_ELSEWHERE])
        self._name.param.watch(self._rename, "value")
        self.param.watch(self._show, "chosen")
        store.param.watch(self._follow, "meeting")

    def _show(self, event: Any) -> None:
        self._name.value, self._layout.visible = self.chosen, bool(self.chosen)

    def _follow(self, event: Any) -> None:
        if self.chosen not in self._store.meeting.names:
            self.chosen = ""

    def _rename(self, event: Any) -> None:
        name = self.chosen
        if name and event.new != name:
            is_renamed = self._store.edit("rename", lambda meeting: meeting.rename(name, event.new))
            self.chosen = self._name.value = event.new.strip() if is_renamed else name

    def _load(self, event: Any) -> None:
        if self.chosen:
            self._store.recall(self._store.meeting.candidate(self.chosen))
        self._close(event)

    def _rebase(self, event: Any) -> None:
        self._store.edit("baseline", lambda meeting: meeting.with_baseline(self.chosen))
        self._close(event)

    def _remove(self, event: Any) -> None:
        self._store.edit("remove", lambda meeting: meeting.remove(self.chosen))

    def _close(self, event: Any) -> None:
        self.chosen = ""

    def __panel__(self) -> pn.Row:
        return self._layout
