"""A long calculation with a progress bar and a way to stop it."""

import time
from collections.abc import Callable
from typing import Any

import panel as pn
import param

from omp.base.progress import Progress

from .background import Background, Cancelled, explanation
from .store import Store


class Job(pn.viewable.Viewer):
    """One calculation at a time. Starting another cancels the first, whose result is then dropped."""

    running = param.Boolean(False)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._background = store, Background()
        self._ticket: object | None = None
        self._bar = pn.indicators.Progress(value=0, max=100, width=160, align="center")
        cancel = pn.widgets.Button(label="Cancel", on_click=lambda _: self.cancel(), align="center")
        self._layout = pn.Row(self._bar, cancel, visible=False, align="end")

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        """Run ``work(progress)`` on a thread and give its result to ``done``. An error becomes the store's message."""
        ticket = self._ticket = object()
        shown_at = time.monotonic()

        def progress(share: float) -> None:
            nonlocal shown_at
            if self._ticket is not ticket or not self._background.is_open:
                raise Cancelled
            if time.monotonic() - shown_at > 0.3:
                shown_at = time.monotonic()
                self._background.in_tab(setattr, self._bar, "value", min(max(round(100 * share), 0), 100))

        def finish(outcome: Any) -> None:
            if self._ticket is ticket:
                self.cancel()
                if not isinstance(outcome, Exception):
                    done(outcome)
                elif not isinstance(outcome, Cancelled):
                    self._store.complain(explanation(outcome))

        self._store.complain("")
        self._bar.value = 0
        self.running = self._layout.visible = True
        self._background.start(lambda: work(progress), finish, finish)

    def cancel(self) -> None:
        """Stop the calculation at its next report of progress."""
        self._ticket = None
        self.running = self._layout.visible = False

    def __panel__(self) -> pn.Row:
        return self._layout
