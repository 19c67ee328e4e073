"""The one number field. It is a text input, because Bokeh's own number field drops a typed comma."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from omp.base.errors import InputError
from omp.base.numerals import typed_number

from .layout import wide_row
from .markup import html_pane
from .reading import with_meaning
from .spoken import spoken
from .table import element

_NARROW = 200  # pixels; under a narrower field, a refusal spills out to the side


class NumberField(pn.widgets.CompositeWidget):
    """Text that can't be read is refused under the field. ``value`` is then None, and ``refusal`` says why.

    Follow it with ``on_change`` and work from ``read()``, so that a refused field is never taken for an empty one.
    There are no bounds: a value out of range should get a message, and not be quietly clipped.
    """

    value: Any = param.Number(None)
    step = param.Number(1, doc="What the up and down arrow keys add and take away.")
    whole = param.Boolean(False)
    caption = param.String("", doc="Words to the left of the field. A ``label`` goes above it.")
    tip = param.String("", doc="What the caption means. It shows under the pointer, and when pressed.")
    leftwards = param.Boolean(False, doc="A refusal spills to the left, for a narrow field at a form's right edge.")
    placeholder = param.String("")
    refusal = param.String("", doc="Why the text can't be read.")

    _composite_type = pn.Column

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        shared = {name: self.param[name] for name in ("label", "placeholder", "disabled", "stylesheets")}
        styles = self.param.step.rx.pipe(lambda step: {"--step": str(step)})
        self.text_input = pn.widgets.TextInput(sizing_mode="stretch_width", margin=0, styles=styles, **shared)
        self._entry: Any = self.text_input
        if self.caption:
            self.text_input.param.update(sizing_mode=None, width=84, align="center")
            words = (
                with_meaning(self.caption, self.tip, "caption")
                if self.tip
                else element("span", self.caption, "caption")
            )
            self._entry = wide_row(html_pane(words, margin=(0, 4, 0, 0), align="center"), self.text_input)
            spoken(self, self.caption)
        self._show_value()
        self.text_input.param.watch(self._typed, "value")
        self.param.watch(self._show_value, "value", onlychanged=False)

    def on_change(self, callback: Callable[..., None]) -> None:
        """Call back when the number changes, and when text is refused or mended."""
        self.param.watch(callback, ["value", "refusal"])

    def refuse(self, reason: str) -> None:
        """Say under the field why its text isn't used."""
        with param.discard_events(self):
            self.value = None
        classes, room = "refusal", {}
        if self.width and self.width < _NARROW:
            classes += " spilling leftwards" if self.leftwards else " spilling"
            room = {"height": 42}
        words = element("div", f"Not used: {reason}", classes, role="status", title=reason)
        self._composite.objects = [self._entry, html_pane(words, margin=0, **room)]
        self.refusal = reason

    def read(self) -> Any:
        """The number, None if the field is empty, or an ``InputError`` if its text was refused."""
        if self.refusal:
            name = self.caption or self.label
            raise InputError(f"{name}: {self.refusal}" if name else self.refusal)
        return self.value

    def _show_value(self, *events: Any) -> None:
        if len(self._composite) != 1:
            self._composite.objects = [self._entry]
        self.refusal = ""
        self.text_input.value = self._spelling()

    def _spelling(self) -> str:
        return "" if self.value is None else f"{self.value:.15g}"

    def _typed(self, event: Any) -> None:
        if event.new == self._spelling() and not self.refusal:
            return
        try:
            number = typed_number(event.new, self.whole)
        except InputError as error:
            self.refuse(str(error))
        else:
            self.param.update(value=number, refusal="")
