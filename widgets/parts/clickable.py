"""HTML with buttons in it, such as a table whose headings can be clicked."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from ..theme import STYLE
from .table import Html, element

_SCRIPT = """
export function render({model, el}) {
  const box = document.createElement("div")
  box.className = "clickable"
  const draw = () => {
    const focused = box.getRootNode().activeElement?.dataset
    box.innerHTML = model.html
    if (box.querySelector("table")) box.tabIndex = 0  // so that the keys can scroll it
    for (const button of box.querySelectorAll("button[data-action]")) {
      if (button.dataset.action === focused?.action && button.dataset.subject === focused?.subject) button.focus()
    }
  }
  const mark = () => box.classList.toggle("waiting", model.waiting)
  box.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-action]")
    if (button) model.send_msg({action: button.dataset.action, subject: button.dataset.subject ?? ""})
  })
  model.on("html", draw)
  model.on("waiting", mark)
  draw()
  mark()
  return box
}
"""
_STYLE = """
:host { display: flex; flex-direction: column; min-height: 0; }
:host > div { min-height: 0; }
.clickable { max-height: 100%; overflow: auto; }
button { all: unset; cursor: pointer; }
button:hover { text-decoration: underline; }
"""


def action_button(content: object, action: str, subject: str, **attributes: Any) -> Html:
    """A button for a ``ClickableHtml``."""
    return element("button", content, type="button", data_action=action, data_subject=subject, **attributes)


class ClickableHtml(JSComponent):
    """Calls ``clicked(action, subject)`` for each ``action_button``. The caller escapes what goes in ``html``.

    It scrolls if it is squeezed, and keeps its place and the keyboard's focus when its HTML is replaced.
    """

    html = param.String("")
    waiting = param.Boolean(False, doc="Gives the content the CSS class `waiting`.")

    _esm = _SCRIPT

    def __init__(self, clicked: Callable[[str, str], None], style: str = "", **options: Any) -> None:
        super().__init__(stylesheets=[STYLE, _STYLE, style], sizing_mode="stretch_width", **options)
        self._clicked = clicked

    def _handle_msg(self, data: Any) -> None:
        self._clicked(str(data["action"]), str(data["subject"]))
