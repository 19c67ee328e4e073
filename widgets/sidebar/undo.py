"""The Undo and Redo buttons, and their keys."""

from typing import Any

import panel as pn
from bokeh.models.ui.tooltips import Tooltip

from ..state.store import Store

_SMALL = [".bk-btn { font-size: 13px; padding: 3px 6px; }"]
_KEYS = """<script>
// Ctrl+Z and Ctrl+Y press the buttons, except in a text field, which keeps its own undo.
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase(), isText = event.composedPath()[0].matches?.("textarea, input[type=text]")
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isText || !["z", "y"].includes(key)) return
  const name = key == "y" || event.shiftKey ? "redo" : "undo"
  const view = [...Bokeh.index.all_views()].find((view) => view.model.css_classes?.includes?.(`${name}-step`))
  event.preventDefault()
  view?.shadow_el.querySelector("button").click()
})
</script>"""


def _tip(words: str) -> Tooltip:
    """A tip under its button. At the side, where tips usually go, Undo's would cover Redo."""
    return Tooltip(content=words, position="bottom")


class UndoRedo(pn.viewable.Viewer):
    """Each button's tip names its step."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        small: dict[str, Any] = {"margin": (0, 0, 0, 4), "stylesheets": _SMALL}
        self._undo = pn.widgets.Button(label="↶ Undo", css_classes=["undo-step"], **small)
        self._redo = pn.widgets.Button(label="↷ Redo", css_classes=["redo-step"], **small)
        self._undo.on_click(pn.io.hold()(lambda _: store.undo()))
        self._redo.on_click(pn.io.hold()(lambda _: store.redo()))
        self._show()
        store.param.watch(self._show, ["undoable", "redoable"])

    def _show(self, *events: Any) -> None:
        undoable, redoable = self._store.undoable, self._store.redoable
        self._undo.param.update(disabled=not undoable, description=_tip(f"Undo {undoable} (Ctrl+Z)"))
        self._redo.param.update(disabled=not redoable, description=_tip(f"Redo {redoable} (Ctrl+Y)"))

    def __panel__(self) -> pn.Row:
        return pn.Row(self._undo, self._redo, pn.pane.HTML(_KEYS, width=0, height=0, margin=0), margin=0)
