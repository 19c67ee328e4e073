"""The whole page, made anew for each browser tab."""

import importlib
from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from omp.scenario.loading import load

from .parts.layout import filling_column
from .parts.markup import html_pane
from .parts.number_field import ARROW_KEYS
from .parts.view import Pages, View
from .sidebar.sidebar import Sidebar
from .state.keeping import Keeper
from .state.store import Run, Store
from .tabs.explore.tab import Explore

TITLE = "OMP Explorer"
FIRST_PRESET = "red-flag-150"
_FLOATING = {"position": "fixed", "left": "340px", "right": "40px", "bottom": "30px", "z-index": "100", "width": "auto"}


def _later(folder: str, name: str) -> Callable[[Store], View]:
    """A view whose module, with HoloViews and the rest, is imported only when its tab is first opened."""
    return lambda store: getattr(importlib.import_module(f".tabs.{folder}.tab", __package__), name)(store)


TABS: dict[str, Callable[[Store], View]] = {
    "Explore": Explore,
    "Compare": _later("compare", "Compare"),
    "Trade-offs": _later("trade_offs", "TradeOffs"),
    "Robustness": _later("robustness", "Robustness"),
    "Futures": _later("futures", "Futures"),
    "Advice": _later("advice", "Advice"),
    "Model": _later("model", "ModelTab"),
    "Report": _later("report", "ReportTab"),
}


def footnote(run: Run) -> str:
    """What every tab says of a run. A fitted model has many warnings, the gravest first, and only two fit here."""
    lesser = run.scenario.model.operating().info.warnings[2:]
    shown = [f"{run.scenario.sims:,} simulations.", *(text for text in run.results.warnings if text not in lesser)]
    return " ".join([*shown, f"More warnings: {len(lesser)}, in the Model tab."] if lesser else shown)


class Dashboard(pn.viewable.Viewer):
    """The sidebar, the tabs, the operating model's caveats and any message."""

    def __init__(self, store: Store | None = None) -> None:
        super().__init__()
        self.store = store = store or Store(load(FIRST_PRESET))
        self._keeper = Keeper(store)
        self._sidebar, self._tabs = Sidebar(store), Pages(store, TABS, font_size=16)
        self._tabs.active = True
        self._notes = html_pane(margin=(0, 6, 2, 6), min_height=18)
        self._message = html_pane(margin=0)
        close = pn.widgets.Button(label="Close", on_click=lambda _: store.complain(""), align="center")
        self._banner = pn.Row(self._message, close, styles=_FLOATING)
        self._show_notes()
        self._show_message()
        store.param.watch(self._show_notes, "run")
        store.param.watch(self._show_message, "message")

    def _show_notes(self, *events: Any) -> None:
        self._notes.object = f'<span class="quiet notes">{escape(footnote(self.store.run))}</span>'

    def _show_message(self, *events: Any) -> None:
        self._message.object = f'<div class="message" role="alert">{escape(self.store.message)}</div>'
        self._banner.visible = bool(self.store.message)

    def __panel__(self) -> pn.Row:
        unseen = self._keeper, pn.pane.HTML(ARROW_KEYS, height=0, margin=0)
        parts = self._tabs, self._notes, self._banner, *unseen
        main = filling_column(*parts, margin=(2, 10, 0, 10), styles={"min-width": "0"})
        return pn.Row(self._sidebar, main, sizing_mode="stretch_both", styles={"height": "100vh", "overflow": "hidden"})
