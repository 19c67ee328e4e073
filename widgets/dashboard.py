"""The whole page, made anew for each browser tab."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from .parts import clickable  # noqa: F401  (a browser learns of such a component only as the page loads)
from .parts.connection import Connection
from .parts.layout import filling_column, wide_row
from .parts.markup import html_pane
from .parts.page_script import PAGE_SCRIPT
from .parts.reading import explained
from .parts.spoken import spoken
from .parts.table import element
from .parts.view import Imported, Pages, View
from .sidebar.sidebar import Sidebar
from .state.access import Access
from .state.arrival import Arrival, arrive
from .state.background import Background, Cancelled, explanation
from .state.keeping import Keeper
from .state.memory import Memory
from .state.store import Run, Store
from .tabs.advice import grid  # noqa: F401  (the same)
from .tabs.explore.tab import Explore

TITLE = "OMP Explorer"
_SLOW_SECONDS = 1.5  # a projection that takes longer greys the figures that it will replace
_FOLDED = ["frame", "workspace"]  # parts/page/page.css lays these classes out for each size of screen
_GREYED = {"filter": "grayscale(1)", "opacity": "0.45"}
_CLEAR = {"filter": "none", "opacity": "1"}  # Bokeh leaves a style in place until it is overwritten


def _later(folder: str, name: str) -> Imported:
    return Imported(f"{__package__}.tabs.{folder}.tab", name)


TABS: dict[str, Callable[[Store], View]] = {
    "Explore": Explore,
    "Decide": _later("decide", "Decide"),
    "Trade-offs": _later("trade_offs", "TradeOffs"),
    "Futures": _later("futures", "Futures"),
    "Advice": _later("advice", "Advice"),
    "Model": _later("model", "ModelTab"),
    "Report": _later("report", "ReportTab"),
}


def footnote(run: Run) -> str:
    """What every tab says of a run. A fitted model has many warnings, the gravest first, and only two fit here."""
    lesser = run.scenario.model.operating().info.warnings[2:]
    labelled = dict(zip(run.scenario.idle_warnings(), run.scenario.idle_warnings(labels=True), strict=True))
    warnings = [labelled.get(text, text) for text in run.results.warnings if text not in lesser]
    shown = [f"{run.scenario.sims:,} simulations.", *warnings]
    return " ".join([*shown, f"More warnings: {len(lesser)}, in the Model tab."] if lesser else shown)


class Workspace(pn.viewable.Viewer):
    """The sidebar, the tabs, the operating model's caveats and any message."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store, self._background = store, Background()
        self._sidebar, tabs = Sidebar(store), Pages(store, TABS, font_size=16)
        tabs.active = True
        self._figures = filling_column(tabs, css_classes=["figures"])
        self._notes = html_pane(margin=(0, 6, 2, 6), min_height=18)
        self._standing, self._message = html_pane(margin=(2, 0), css_classes=["notice"]), html_pane(margin=(2, 0))
        close = pn.widgets.Button(label="Close", on_click=lambda _: store.complain(""), align="center")
        self._banner = wide_row(self._message, close, css_classes=["notice"])
        self._is_slow = False
        self._show_notes()
        self._show_standing()
        self._show_message()
        store.param.watch(self._show_notes, "run")
        store.param.watch(self._time_projection, "scenario")
        store.param.watch(self._show_standing, ["refused", "unsaved", "run", "scenario"])
        store.param.watch(self._show_message, "message")

    def _show_notes(self, *events: Any) -> None:
        self._notes.object = element(
            "span", explained(self.store.access.worded(footnote(self.store.run))), "quiet notes"
        )

    def _time_projection(self, event: Any) -> None:
        run = self.store.run

        def check() -> None:
            if self.store.run is run:
                self._is_slow = True
                self._show_standing()

        self._background.later(_SLOW_SECONDS, check)

    def _show_standing(self, *events: Any) -> None:
        """What holds until it is put right, and so can't be closed."""
        store = self.store
        self._is_slow = self._is_slow and store.scenario is not store.run.scenario
        lines = [f"These figures don't use what is typed for “{label}”." for label in store.refused.values()]
        lines += ["Projecting. These figures are for the settings before."] if self._is_slow else []
        self._figures.styles = {"min-height": "0"} | (_GREYED if lines else _CLEAR)
        words = store.access.worded(" ".join([*lines, store.unsaved]).strip())
        self._standing.param.update(
            object=element("div", words, "message standing", role="status", tabindex=0), visible=bool(words)
        )

    def _show_message(self, *events: Any) -> None:
        self._message.object = element(
            "div", self.store.access.worded(self.store.message), "message", role="alert", tabindex=0
        )
        self._banner.visible = bool(self.store.message)

    def __panel__(self) -> pn.Row:
        parts = self._figures, self._standing, self._banner, self._notes
        main = filling_column(*parts, margin=(2, 10, 0, 10), styles={"min-width": "0"})
        sidebar = spoken(self._sidebar.__panel__(), "Settings", role="complementary")
        fold = pn.widgets.Button(label="▸ Settings", css_classes=["sidebar-fold"])  # only a narrow screen shows it
        layout = pn.Row(fold, sidebar, spoken(main, "Results", role="main"), sizing_mode="stretch_both")
        layout.param.update(styles={"min-height": "0"}, css_classes=_FOLDED)

        def toggle(event: Any) -> None:
            was_folded = layout.css_classes == _FOLDED
            layout.css_classes = [*_FOLDED, "unfolded"] if was_folded else _FOLDED
            fold.label = "▾ Settings" if was_folded else "▸ Settings"

        fold.on_click(toggle)
        return layout


class Dashboard(pn.viewable.Viewer):
    """Served at once, and filled when the first projection is done and the browser has handed back its memory.

    Given a ``store``, it shows that at once, and neither reads the page's address nor autosaves.
    """

    def __init__(self, store: Store | None = None, access: Access | None = None) -> None:
        super().__init__()
        self._access, self._background = access or Access(), Background()
        self._arrival: Arrival | None = None
        self._memory: Memory | None = None
        self._notice = ""
        self._connection = Connection(self._connected)
        self._waiting = html_pane(f'<h1>{TITLE}</h1><p role="status">Projecting…</p>', margin=(8, 10))
        self._body = filling_column(self._waiting, css_classes=["frame"])
        if store is not None:
            self._body.objects = [Workspace(store)]
            return
        asked = {key: [text.decode(errors="replace") for text in texts] for key, texts in pn.state.session_args.items()}
        self._background.start(lambda: arrive(asked, self._access, self._still_wanted), self._arrived, self._failed)

    def _still_wanted(self, share: float) -> None:
        if not self._background.is_open:
            raise Cancelled

    def _arrived(self, arrival: Arrival) -> None:
        self._arrival = arrival
        self._fill()

    def _connected(self, memory: Memory, notice: str) -> None:
        self._memory, self._notice = memory, notice
        self._background.in_tab(self._fill)

    def _failed(self, error: Exception) -> None:
        self._waiting.object = (
            f'<div class="message" role="alert">{escape(self._access.worded(explanation(error)))}</div>'
        )

    def _fill(self) -> None:
        if self._arrival is None or self._memory is None:
            return
        arrival, self._arrival = self._arrival, None
        store = Store(arrival.run, self._access, self._memory)
        store.begin(arrival.meeting, arrival.run)
        Keeper(store, arrival.token)
        self._body.objects = [Workspace(store)]
        store.complain(" ".join(filter(None, (self._notice, arrival.problems, store.message))))

    def __panel__(self) -> pn.Column:
        unseen = self._connection, pn.pane.HTML(PAGE_SCRIPT, height=0, margin=0, disable_math=True)
        return filling_column(self._body, *unseen, styles={"height": "100dvh", "overflow": "hidden"})
