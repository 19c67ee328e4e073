"""The one file chooser."""

from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import Any

import panel as pn
import param

from .layout import wide_row
from .markup import html_pane
from .spoken import spoken
from .table import element

# The browser's input is always empty, so its "No file chosen" would mislead.
_BUTTON_ONLY = "input[type=file] { color: transparent; } input::file-selector-button { color: #1b2733; }"


class FileChooser(pn.viewable.Viewer):
    """Hands each file to ``on_file(name, content)``. Without that, it holds the file as ``value`` and names it.

    The browser's input is emptied after each file, or else it would ignore the same one, edited and chosen again.
    """

    value: Any = param.Parameter(None, doc="The name and bytes of the file held, or None; with `several`, a list.")

    def __init__(
        self,
        on_file: Callable[[str, bytes], None] | None = None,
        accept: str = "",
        label: str = "",
        several: bool = False,
        **layout: Any,
    ) -> None:
        super().__init__()
        self._on_file, self._several = on_file, several
        self._input = pn.widgets.FileInput(
            label=label,
            accept=accept,
            multiple=several,
            margin=0,
            sizing_mode="stretch_width",
            stylesheets=[_BUTTON_ONLY],
        )
        self._layout = pn.Column(self._input, **{"width": 260, "margin": (5, 10)} | layout)
        self._input.param.watch(self._arrived, "filename", onlychanged=False)  # the name is sent after the content
        spoken(self, "Choose a file")

    @property
    def tags(self) -> list[Any]:
        """Its layout's, so that ``spoken`` can name it."""
        return list(self._layout.tags)

    @tags.setter
    def tags(self, tags: list[Any]) -> None:
        self._layout.tags = tags

    def _arrived(self, event: Any) -> None:
        if not event.new:
            return
        names, contents = (event.new, self._input.value) if self._several else ([event.new], [self._input.value])
        files = [(PureWindowsPath(name).name, content or b"") for name, content in zip(names, contents, strict=True)]
        self._input.clear()
        if self._on_file is None:
            self._hold(files)
        else:
            for file in files:
                self._on_file(*file)

    def _hold(self, files: list[tuple[str, bytes]]) -> None:
        names = ", ".join(name for name, _ in files)
        chosen = html_pane(element("span", names, "chosen"), margin=0, align="center")
        remove = pn.widgets.Button(label="Remove", on_click=self._let_go, margin=(2, 0))
        self._layout.objects = [self._input, wide_row(chosen, remove)]
        self.value = files if self._several else files[0]

    def _let_go(self, event: Any) -> None:
        self._layout.objects, self.value = [self._input], None

    def __panel__(self) -> pn.Column:
        return self._layout
