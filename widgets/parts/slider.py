"""Sliders that answer their first move at once."""

import time

import panel as pn

_GATHERING_MS = 50
_STILL_SECONDS = 0.25


class _Prompt:
    """Panel waits a moment after every change, to gather those that follow. Only a drag gains by that."""

    _moved = 0.0

    @property
    def _debounce(self) -> int:
        """The wait in milliseconds. Panel reads it once for each change that isn't gathered into an earlier one."""
        before, self._moved = self._moved, time.monotonic()
        return _GATHERING_MS if self._moved - before < _STILL_SECONDS else 0


class DecimalSlider(_Prompt, pn.widgets.FloatSlider):  # type: ignore[override]
    """A slider of any numbers."""


class WholeSlider(_Prompt, pn.widgets.IntSlider):  # type: ignore[override]
    """A slider of whole numbers."""
