"""A view of the store, and a set of views of which one shows."""

import importlib
import threading
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import panel as pn
import param

from ..state.background import Background, explanation
from ..state.store import Store
from .layout import filling_column
from .markup import html_pane
from .reading import explained
from .remembered import KEPT_ELSEWHERE, RememberedForm
from .spoken import spoken
from .table import element

_TABS_STYLE = """
.bk-header { border-bottom: 1px solid #c3ccd6; }
.bk-tab { font-size: %dpx; padding: 5px 13px; }
.bk-tab.bk-active { color: #0072B2; font-weight: 700; }
"""


class View(pn.viewable.Viewer):
    """Part of the page. ``redraw`` runs when a store parameter in ``follows`` changes, but only while it shows."""

    follows: ClassVar[tuple[str, ...]] = ("run",)
    how_to_read = ""
    """One line of plain text, which ``Pages`` shows above the view with its terms of art explained."""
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


class Imported:
    """Makes a view whose module, with HoloViews and the rest, is imported only when its tab is first opened."""

    _importing = threading.Lock()

    def __init__(self, module: str, name: str) -> None:
        self._module, self._name = module, name
        self.view_class: Callable[[Store], View] | None = None

    def load(self) -> Callable[[Store], View]:
        """Import it. That takes seconds, so keep it off the event loop."""
        with self._importing:
            self.view_class = view_class = getattr(importlib.import_module(self._module), self._name)
        return view_class

    def __call__(self, store: Store) -> View:
        return (self.view_class or self.load())(store)


class Pages(View):
    """Tabs. Each view is built when it is first opened, and only the open one is on the page.

    The browser remembers which is open, and each one's inputs, by their titles.
    """

    follows = ()

    def __init__(self, store: Store, pages: Mapping[str, Callable[[Store], View]], font_size: int = 14) -> None:
        super().__init__(store)
        self._makers, self._titles, self._background = dict(pages), list(pages), Background()
        self._views: dict[str, View] = {}
        self._layouts: dict[str, Any] = {}
        self._entry = f"open among {self._titles[0]}"
        titles = [(title, pn.Spacer(height=0)) for title in pages]
        self._bar = pn.Tabs(*titles, sizing_mode="stretch_width", margin=0, stylesheets=[_TABS_STYLE % font_size])
        if (earlier := store.memory.recall(self._entry, str)) in pages:
            self._bar.active = self._titles.index(earlier)
        self._line = html_pane(visible=False, margin=(2, 6, 0, 6))
        self._body = spoken(filling_column(styles={"overflow": "auto"}), "Opening", role="tabpanel")
        self._bar.param.watch(self._show, "active")
        self.param.watch(self._show, "active")

    def _show(self, *events: Any) -> None:
        title = self._titles[self._bar.active]
        maker = self._makers[title]
        with pn.io.hold():
            self.store.memory.keep(self._entry, title)
            if self.active and isinstance(maker, Imported) and maker.view_class is None:
                self._body.objects = [html_pane('<p class="quiet">Opening…</p>')]
                spoken(self._body, "Opening", role="tabpanel")
                self._show_line("")
                self._background.start(maker.load, self._show, lambda error: self.store.complain(explanation(error)))
                return
            if self.active and title not in self._views:
                self._views[title] = maker(self.store)
            for other, view in self._views.items():
                view.active = self.active and other == title
            if self.active and title not in self._layouts:
                self._layouts[title] = pn.panel(self._views[title])
                RememberedForm(self.store.memory, title, self._layouts[title])
            if self.active and self._body.objects != [self._layouts[title]]:
                self._body.objects = [self._layouts[title]]
                spoken(self._body, title, role="tabpanel")
                self._show_line(self._views[title].how_to_read)

    def _show_line(self, words: str) -> None:
        line = element("div", explained(words), "quiet how-to-read") if words else ""
        self._line.param.update(object=line, visible=bool(words))

    def __panel__(self) -> pn.Column:
        return filling_column(self._bar, self._line, self._body, css_classes=[KEPT_ELSEWHERE])
