"""The preset picker and the controls: a meeting's few first, and the rest folded away."""

from typing import Any

import panel as pn

from omp.analysis.tuning import ALPHA

from ..parts.layout import wide_row
from ..parts.markup import heading, html_pane
from ..parts.reading import with_meaning
from ..parts.table import element
from ..state.store import Store
from .controls import Control
from .folds import TOPICS, ControlGroup, Fold, topic_of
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


class Sidebar(pn.viewable.Viewer):
    """Everything that sets the scenario. While Explore shows anchovy, α leaves its fold and comes first."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._terms, self._held = store, store.meeting.terms, store.meeting.held_keys
        self._presets, self._undo = Presets(store), UndoRedo(store)
        self._controls = {key: Control(store, key) for key in (*RULE_KEYS, *NATURE_KEYS)}
        self._anchovy = ControlGroup(store)
        self._folds = {title: Fold(store, title) for title in TOPICS}
        self._context = html_pane(min_height=36, margin=(0, 10))
        self._hold, self._pin = HoldRisk(store), PinButton(store)
        self._show_scenario()
        self._show_context()
        store.param.watch(self._show_scenario, ["scenario", "uploaded_models", "species"])
        store.param.watch(self._follow_meeting, "meeting")
        store.param.watch(self._show_context, "run")

    def _follow_meeting(self, event: Any) -> None:
        meeting = self._store.meeting
        if meeting.terms is not self._terms or meeting.held_keys != self._held:
            self._terms, self._held = meeting.terms, meeting.held_keys
            self._show_scenario()

    def _show_scenario(self, *events: Any) -> None:
        scenario = self._store.scenario
        for control in self._controls.values():
            control.reflect(scenario)
        self._hold.reflect(scenario)
        to_hand = [ALPHA] if self._store.species == "anchovy" else []
        self._anchovy.show_keys(to_hand)
        folded = [key for key in scenario.flat() if key not in self._controls and key not in to_hand]
        folded.sort(key=lambda key: key.startswith("rule.missed_survey."))  # what happens, and then the answer to it
        by_topic: dict[str | None, list[str]] = {}
        for key in folded:
            by_topic.setdefault(topic_of(key), []).append(key)
        for title, fold in self._folds.items():
            fold.reflect(by_topic.get(title, []))

    def _show_context(self, *events: Any) -> None:
        context = self._store.run.flag
        self._context.visible = context is not None
        if context is not None:
            self._context.object = element("div", with_meaning(context.brief, context.explanation), "quiet")

    def __panel__(self) -> pn.Column:
        rule: list[Any] = [self._controls[key] for key in RULE_KEYS]
        rule.insert(RULE_KEYS.index("rule.preventative.threshold") + 1, self._context)
        rule.insert(RULE_KEYS.index("rule.beta") + 1, self._hold)
        return pn.Column(
            wide_row(html_pane("<h1>OMP Explorer</h1>", margin=0), self._undo, margin=(8, 10, 2, 10)),
            self._presets,
            self._pin,
            heading("What managers choose"),
            self._anchovy,
            *rule,
            heading("What nature and the fleet do"),
            *(self._controls[key] for key in NATURE_KEYS),
            heading("More settings"),
            *self._folds.values(),
            width=316,
            sizing_mode="stretch_height",
            styles={"background": "#f3f6f9", "overflow-y": "auto", "overflow-x": "hidden", "flex": "none"},
        )
