"""A list whose entries are ticked, and moved up and down, by mouse or keyboard."""

from collections.abc import Callable, Mapping, Sequence

import panel as pn

from ...parts.clickable import ClickableHtml, action_button
from ...parts.table import Html, element

_STYLE = """
ul { margin: 0; padding: 2px; list-style: none; }
li { display: flex; align-items: center; gap: 2px; border-bottom: 1px solid #e3e8ed; }
li > button { box-sizing: border-box; min-width: 26px; min-height: 24px; line-height: 24px; text-align: center; }
li > button[role=checkbox] { flex: 1; padding-left: 22px; text-indent: -22px; text-align: left; }
[role=checkbox]::before { content: "☐" / ""; display: inline-block; width: 22px; text-indent: 0; font-size: 17px; }
[aria-checked=true]::before { content: "☑" / ""; color: #0072B2; }
li > button[aria-checked=false] { color: #55616e; }
li > button[aria-disabled=true] { color: #c3ccd6; cursor: default; text-decoration: none; }
"""


class OrderedChoice(pn.viewable.Viewer):
    """Shows the chosen entries in their order and then the others. ``changed`` gets each new choice."""

    def __init__(self, name: str, css_class: str, changed: Callable[[tuple[str, ...]], None]) -> None:
        super().__init__()
        self._name, self._changed = name, changed
        self._labels: Mapping[str, str] = {}
        self._chosen: list[str] = []
        self._list = ClickableHtml(self._clicked, _STYLE, css_classes=[css_class], margin=(0, 10))

    def offer(self, labels: Mapping[str, str], chosen: Sequence[str]) -> None:
        """Offer the entries that ``labels`` names."""
        self._labels, self._chosen = labels, list(chosen)
        entries = [*chosen, *(entry for entry in labels if entry not in chosen)]
        self._list.html = element("ul", Html("".join(map(self._row, entries))), aria_label=self._name)

    def _row(self, entry: str) -> str:
        label, is_chosen = self._labels[entry], entry in self._chosen
        buttons = [action_button(label, "tick", entry, role="checkbox", aria_checked=str(is_chosen).lower())]
        if is_chosen:
            for arrow, way, end in (("↑", "up", self._chosen[0]), ("↓", "down", self._chosen[-1])):
                is_stuck = str(entry == end).lower()  # it isn't disabled outright, so that it keeps the focus
                buttons.append(
                    action_button(arrow, way, entry, aria_label=f"Move {label} {way}", aria_disabled=is_stuck)
                )
        return element("li", Html("".join(buttons)))

    def _clicked(self, action: str, entry: str) -> None:
        chosen = list(self._chosen)
        if entry in chosen:
            place = chosen.index(entry)
            chosen.remove(entry)
            if action != "tick":
                chosen.insert(max(place - 1, 0) if action == "up" else place + 1, entry)
        elif entry in self._labels and action == "tick":
            chosen.append(entry)
        if chosen != self._chosen:
            self._changed(tuple(chosen))

    def __panel__(self) -> ClickableHtml:
        return self._list
