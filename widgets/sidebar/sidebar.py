"""The preset picker and the controls: a meeting's few first, and the rest folded away."""

from typing import Any

import panel as pn

from ..parts.layout import wide_column, wide_row
from ..parts.markup import heading, html_pane
from ..parts.table import element
from ..state.store import Store
from .controls import FOLD_STYLE, Control
from .pin_controls import HoldRisk, PinButton
from .presets import Presets
from .undo import UndoRedo

RULE_KEYS = (
    "rule.beta",
    "rule.preventative.measure",
    "rule.preventative.threshold",
    "rule.preventative.tac_factor",
    "rule.preventative.west_share",
    "rule.preventative.beta",
    "rule.penalty.enabled",
)
NATURE_KEYS = ("model.base", "model.movement", "model.fixed_movement", "model.recruitment", "model.fleet.behaviour")

# Every other key goes to the first fold that has a prefix of it.
FOLDS = {
    "Sardine rule": ("rule.kind", "rule.sardine.", "rule.multiplier."),
    "Preventative flag": ("rule.preventative.",),
    "Penalty and benefit flags": ("rule.penalty.",),
    "Spatial management": ("rule.spatial.",),
    "Anchovy rule": ("rule.alpha", "rule.anchovy."),
    "Bycatch allowances": ("rule.bycatch.",),
    "Fleet": ("model.fleet.",),
    "Stress tests": ("model.stress.",),
    "Years": ("model.years", "model.statistics_"),
    "Other hypotheses": ("model.",),
    "Risk limits and simulations": ("risk.", "sims", "seed"),
}


def _fold_of(key: str) -> str | None:
    if key in RULE_KEYS or key in NATURE_KEYS:
        return None
    return next((title for title, prefixes in FOLDS.items() if key.startswith(prefixes)), None)


class _Fold(pn.viewable.Viewer):
    """A group of controls that exist only while it is open, which keeps the page light."""

    def __init__(self, store: Store, title: str) -> None:
        super().__init__()
        self._store, self._title = store, title
        self._controls: list[Control] = []
        self._open, self._kind = False, ""
        self._button = pn.widgets.Button(
            label=f"▸ {title}", on_click=self._toggle, sizing_mode="stretch_width", margin=0, stylesheets=[FOLD_STYLE]
        )
        self._layout = wide_column(self._button)

    def reflect(self, keys: list[str]) -> None:
        scenario = self._store.scenario
        self._layout.visible = any(map(scenario.applies, keys))
        keys = keys if self._open else []
        if [control.key for control in self._controls] != keys or (keys and self._kind != scenario.rule.kind):
            for control in self._controls:
                self._store.withdraw(control.key)
            self._controls, self._kind = [Control(self._store, key) for key in keys], scenario.rule.kind
            self._layout.objects = [self._button, *self._controls]
        for control in self._controls:
            control.reflect(scenario)

    def _toggle(self, event: Any) -> None:
        self._open = not self._open
        with pn.io.hold():
            self._button.label = f"{'▾' if self._open else '▸'} {self._title}"
            self.reflect([key for key in self._store.scenario.flat() if _fold_of(key) == self._title])

    def __panel__(self) -> pn.Column:
        return self._layout


class Sidebar(pn.viewable.Viewer):
    """Everything that sets the scenario."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._terms = store, store.meeting.terms
        self._presets, self._undo = Presets(store), UndoRedo(store)
        self._controls = {key: Control(store, key) for key in (*RULE_KEYS, *NATURE_KEYS)}
        self._folds = {title: _Fold(store, title) for title in FOLDS}
        self._context = html_pane(height=36, margin=(0, 10))
        self._hold, self._pin = HoldRisk(store, self._controls["rule.beta"]), PinButton(store)
        self._show_scenario()
        self._show_context()
        store.param.watch(self._show_scenario, ["scenario", "uploaded_models"])
        store.param.watch(self._follow_terms, "meeting")
        store.param.watch(self._show_context, "run")

    def _follow_terms(self, event: Any) -> None:
        if self._store.meeting.terms is not self._terms:
            self._terms = self._store.meeting.terms
            self._show_scenario()

    def _show_scenario(self, *events: Any) -> None:
        scenario = self._store.scenario
        values = scenario.flat()
        for control in self._controls.values():
            control.reflect(scenario)
        keys: dict[str | None, list[str]] = {}
        for key in values:
            keys.setdefault(_fold_of(key), []).append(key)
        for title, fold in self._folds.items():
            fold.reflect(keys[title])

    def _show_context(self, *events: Any) -> None:
        context = self._store.run.flag
        self._context.visible = context is not None
        if context is not None:
            self._context.object = element("div", context.brief, "quiet", title=context.explanation)

    def __panel__(self) -> pn.Column:
        rule: list[Any] = [self._controls[key] for key in RULE_KEYS]
        rule.insert(RULE_KEYS.index("rule.preventative.threshold") + 1, self._context)
        rule.insert(RULE_KEYS.index("rule.beta") + 1, self._hold)
        return pn.Column(
            wide_row(html_pane("<h1>OMP Explorer</h1>", margin=0), self._undo, margin=(8, 10, 2, 10)),
            self._presets,
            self._pin,
            heading("What managers choose"),
            *rule,
            heading("What nature and the fleet do"),
            *(self._controls[key] for key in NATURE_KEYS),
            heading("More settings"),
            *self._folds.values(),
            width=316,
            sizing_mode="stretch_height",
            styles={"background": "#f3f6f9", "overflow-y": "auto", "overflow-x": "hidden", "flex": "none"},
        )
