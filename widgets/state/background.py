"""Work done off the event loop, with its outcome handed back to one browser tab."""

import asyncio
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.base.settings import by_label

_log = logging.getLogger(__name__)


class Cancelled(Exception):
    """Raised inside a long function, by its progress callback, to stop it."""


class Background:
    """Runs functions on threads for the browser tab that made it. Without a server it runs them at once."""

    def __init__(self) -> None:
        document = pn.state.curdoc
        self._document = document if document is not None and document.session_context else None
        self._loop: asyncio.AbstractEventLoop | None = None
        with suppress(RuntimeError):
            self._loop = asyncio.get_running_loop()

    def start(self, work: Callable[[], Any], done: Callable[[Any], None], failed: Callable[[Exception], None]) -> None:
        """Call ``work``, and then ``done`` with its result or ``failed`` with its error, back in the tab."""

        def run() -> None:
            try:
                result = work()
            except Exception as error:
                if not isinstance(error, InputError | Cancelled):
                    _log.exception("A calculation failed")
                self.in_tab(failed, error)
            else:
                self.in_tab(done, result)

        if self._document is None:
            run()
        else:
            threading.Thread(target=run, daemon=True).start()

    def in_tab(self, function: Callable[..., None], *arguments: Any) -> None:
        """Call a function on the event loop, sending all that it changes to the browser as one message."""
        # Bokeh leaves a spent callback in a reference cycle, which would keep a whole projection until Python's
        # next full collection. So the callback gives up what it holds.
        waiting = [partial(function, *arguments)]

        def call() -> None:
            with pn.io.hold(self._document):
                waiting.pop()()

        def schedule() -> None:
            if self._document is not None and self.is_open:
                self._document.add_next_tick_callback(call)

        if self._document is None:
            function(*arguments)
        elif self._loop is None:
            schedule()
        else:
            # A callback is one of the document's events. One added from a thread, just as the loop sends the
            # events that it has held, can be lost with its result. So it is added on the loop.
            self._loop.call_soon_threadsafe(schedule)

    def later(self, seconds: float, function: Callable[[], None]) -> None:
        """Call a function on the event loop after a while."""
        if self._document is None:
            function()
        elif self.is_open:
            self._document.add_timeout_callback(function, round(1000 * seconds))

    @property
    def is_served(self) -> bool:
        """Whether there is a browser tab at all."""
        return self._document is not None

    @property
    def is_open(self) -> bool:
        """False once the browser tab has gone."""
        return self._document is None or self._document.session_context is not None


def explanation(error: Exception) -> str:
    """What to tell the user of an error. A setting goes by its control's label."""
    if isinstance(error, InputError):
        return by_label(error)
    if isinstance(error, MemoryError):
        return "The server hasn't the memory for that."
    return f"That calculation failed: {type(error).__name__}: {error}"
