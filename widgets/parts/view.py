"""A view of the store, and a set of views of which one shows."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import panel as pn
import param

from ..state.store import Store
from .layout import filling_column

_TABS_STYLE = """
.bk-header { border-bottom: 1px solid #c3ccd6; }
.bk-tab { font-size: %dpx; padding: 5px 13px; }
.bk-tab.bk-active { color: #0072B2; font-weight: 700; }
"""


class View(pn.viewable.Viewer):
    """Part of the page. ``redraw`` runs when a store parameter in ``follows`` changes, but only while it shows."""

    follows: ClassVar[tuple[str, ...]] = ("run",)
    active = param.Boolean(False)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store, self._stale = store, True
        if self.follows:
            store.param.watch(self._mark_stale, list(self.follows))
        self.param.watch(self._catch_up, "active")

    def redraw(self) -> None:
        """Bring the view up to date with the store."""

    def link_activity(self, part: "View") -> None:
        """Make a view inside this one active whenever this one is."""
        self.param.watch(lambda event: setattr(part, "active", event.new), "active")

    def _mark_stale(self, *events: Any) -> None:
        self._stale = True
        self._catch_up()

    def _catch_up(self, *events: Any) -> None:
        if self.active and self._stale:
            self._stale = False
            self.redraw()


class Pages(View):
    """Tabs. Each view is built when it is first opened, and only the open one is on the page."""

    follows = ()

    def __init__(self, store: Store, pages: Mapping[str, Callable[[Store], View]], font_size: int = 14) -> None:
        super().__init__(store)
        self._makers = list(pages.values())
        self._views: dict[int, View] = {}
        self._shown: int | None = None
        titles = [(title, pn.Spacer(height=0)) for title in pages]
        self._bar = pn.Tabs(*titles, sizing_mode="stretch_width", margin=0, stylesheets=[_TABS_STYLE % font_size])
        self._body = filling_column(styles={"overflow": "auto"})
        self._bar.param.watch(self._show, "active")
        self.param.watch(self._show, "active")

    def _show(self, *events: Any) -> None:
        index = self._bar.active
        with pn.io.hold():
            if self.active and index not in self._views:
                self._views[index] = self._makers[index](self.store)
            for other, view in self._views.items():
                view.active = self.active and other == index
            if self.active and self._shown != index:
                self._shown, self._body.objects = index, [self._views[index]]

    def __panel__(self) -> pn.Column:
        return filling_column(self._bar, self._body)
