"""Has the browser hold what is typed and chosen in a form, and fills the form in again when the page comes back."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import panel as pn

from ..state.memory import Memory
from .number_field import NumberField

KEPT_ELSEWHERE = "kept-elsewhere"
"""The CSS class of a part to leave alone, such as a field that shows something of the meeting."""
_LEFT_ALONE = {KEPT_ELSEWHERE, "candidate", "baseline"}
_TEXTS = (pn.widgets.TextInput, pn.widgets.TextAreaInput)
_MENUS = (pn.widgets.Select, pn.widgets.RadioButtonGroup)


def _parts(part: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """Every layout and input in a part, from the top down, each with the words or the class that it goes by."""
    if _LEFT_ALONE & set(part.css_classes):
        return
    name = " ".join(part.css_classes) or getattr(part, "caption", "") or getattr(part, "label", "") or name
    if isinstance(part, NumberField):
        yield name, part.text_input
    elif isinstance(part, (*_TEXTS, *_MENUS, pn.widgets.Checkbox)):
        yield name, part
    elif isinstance(part, pn.layout.ListLike):
        yield name, part
        for inner in part.objects:
            yield from _parts(inner, name)


class RememberedForm:
    """Finds the inputs in a layout by itself, those added later too, so that no page has to list its own."""

    def __init__(self, memory: Memory, name: str, layout: Any) -> None:
        self._memory, self._name, self._layout = memory, f"form {name}", layout
        self._watched: set[Any] = set()
        self._typed: dict[Any, str] = {}
        earlier = memory.recall(self._name, dict)
        for _ in range(3 if earlier else 0):  # one input may add another, or change what it offers
            for key, widget in self._inputs().items():
                if key in earlier:
                    self._fill(widget, earlier[key])
        self._watch()

    def _inputs(self) -> dict[str, Any]:
        inputs, seen = {}, Counter[str]()
        for name, part in _parts(self._layout):
            if isinstance(part, pn.widgets.Widget):
                name = f"{type(part).__name__} {name}"
                seen[name] += 1
                inputs[f"{name} {seen[name]}"] = part
        return inputs

    def _watch(self) -> None:
        for _, part in _parts(self._layout):
            if part not in self._watched:
                self._watched.add(part)
                part.param.watch(
                    self._changed, [name for name in ("objects", "value", "value_input") if name in part.param]
                )

    def _changed(self, *events: Any) -> None:
        for event in events:
            if isinstance(event.obj, _TEXTS):  # text counts as it is typed, before Enter
                self._typed[event.obj] = getattr(event.obj, event.name)
        self._watch()
        self._memory.keep(self._name, {key: self._shown(widget) for key, widget in self._inputs().items()})

    def _shown(self, widget: Any) -> Any:
        if isinstance(widget, _MENUS):
            return widget.labels[widget.values.index(widget.value)] if widget.value in widget.values else None
        return self._typed.get(widget, widget.value)

    def _fill(self, widget: Any, shown: Any) -> None:
        if isinstance(widget, _MENUS):
            with suppress(ValueError):
                widget.value = widget.values[widget.labels.index(shown)]
        elif type(shown) is type(widget.value):
            widget.value = shown
