"""Sliders that answer their first move at once."""

import time
from typing import Any

import panel as pn

_GATHERING_MS = 50
_STILL_SECONDS = 0.25


class _Prompt:
    """Panel waits a moment after every change, to gather those that follow. Only a drag gains by that."""

    _moved = 0.0

    def _server_change(self, *arguments: Any) -> None:
        now = time.monotonic()
        self._debounce = _GATHERING_MS if now - self._moved < _STILL_SECONDS else 0
        self._moved = now
        super()._server_change(*arguments)  # type: ignore[misc]


class DecimalSlider(_Prompt, pn.widgets.FloatSlider):
    """A slider of any numbers."""


class WholeSlider(_Prompt, pn.widgets.IntSlider):
    """A slider of whole numbers."""
