"""The one button that keeps a result for the report."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import panel as pn

from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import Meeting

from ..state.store import Store


class KeepButton(pn.widgets.Button):
    """Greyed out while it has nothing to keep, or the meeting has it all already."""

    def __init__(self, store: Store, **options: Any) -> None:
        super().__init__(on_click=self._keep, width=160, **options)
        self._store = store
        self.offer([])
        store.param.watch(self._show, "meeting")

    def offer(self, exhibits: Sequence[Exhibit]) -> None:
        """Say what a click would keep."""
        self._exhibits = exhibits
        self._show()

    def _keep(self, event: Any) -> None:
        if self._store.is_as_shown("Nothing was kept."):
            self._store.edit("keep", lambda meeting: reduce(Meeting.keep, self._exhibits, meeting))

    def _show(self, *events: Any) -> None:
        waiting = any(exhibit not in self._store.meeting.exhibits for exhibit in self._exhibits)
        self.param.update(
            label="Kept" if self._exhibits and not waiting else "Keep for the report", disabled=not waiting
        )
