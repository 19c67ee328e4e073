"""Groups of controls that are built only while they show, which keeps the page light."""

from typing import Any, NamedTuple

import panel as pn

from omp.analysis.tuning import ALPHA
from omp.rules.slots import KIND_KEYS

from ..parts.layout import wide_column
from ..parts.markup import html_pane
from ..parts.reading import explained
from ..parts.table import element
from ..state.store import Store
from .controls import FOLD_STYLE, Control
from .pin_controls import HoldRisk


class Topic(NamedTuple):
    """What a fold holds: the keys that begin with one of ``prefixes``, under a line that says what they are."""

    prefixes: tuple[str, ...]
    line: str


# A key goes to the first fold that has a prefix of it.
TOPICS = {
    "Sardine rule": Topic(
        ("rule.kind", "rule.sardine.", "rule.multiplier."), "How the November survey and β give the directed TAC."
    ),
    "Preventative flag": Topic(("rule.preventative.",), "The preventative flag acts when the west survey is low."),
    "Penalty and benefit flags": Topic(
        ("rule.penalty.",),
        "The penalty flag cuts the TAC, and the green flag adds to it, by where the catch was taken.",
    ),
    "Spatial management": Topic(("rule.spatial.",), "Limits on the west share of the catch, or a TAC for each area."),
    "Anchovy rule": Topic(
        ("rule.anchovy", ALPHA), "How the November survey, the recruit survey and α give the anchovy TAC."
    ),
    "Bycatch allowances": Topic(("rule.bycatch.",), "Each TAB limits the bycatch of one fishery."),
    "TACs for several years, and late data": Topic(
        ("rule.interval", "rule.data_lag"), "Set the sardine TAC less often, or from an older November survey."
    ),
    "Missed and poorer surveys": Topic(
        ("model.surveys.", "rule.missed_survey."),
        "A November survey or recruit survey may not happen, or may have a larger CV.",
    ),
    "Catch against the TAC": Topic(
        ("model.fleet.tac_use",), "The directed catch may fall short of the TAC, or exceed it."
    ),
    "Fleet": Topic(("model.fleet.",), "How the fleet chooses its west share."),
    "Stress tests": Topic(
        ("model.stress.",),
        "Poor recruitment or higher natural mortality for either species, or a drift in survey bias.",
    ),
    "Years": Topic(("model.years", "model.statistics_"), "How far the futures run, and which years the figures cover."),
    "Other hypotheses": Topic(("model.",), "Further choices within the operating model."),
    "Risk limits and simulations": Topic(
        ("risk.", "sims", "seed"), "A limit on risk holds only for its own definition. The seed picks the futures."
    ),
}


def topic_of(key: str) -> str | None:
    """The title of the fold that a key belongs in."""
    return next((title for title, topic in TOPICS.items() if key.startswith(topic.prefixes)), None)


class ControlGroup(pn.viewable.Viewer):
    """The controls of some keys, which may change. α's has its Hold box beneath it."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._parts: list[Control | HoldRisk] = []
        self._built_for: tuple[Any, ...] = ()
        self._layout = wide_column(margin=0)

    def show_keys(self, keys: list[str], *above: Any) -> None:
        """Show these keys of the store's scenario. Another kind of rule may give a key another label and range."""
        scenario = self._store.scenario
        wanted = (keys, scenario.rule.classes(), len(above)) if keys else ([], len(above))
        if wanted != self._built_for:
            kept = {part.key: part for part in self._parts if part.key in KIND_KEYS}  # so a chooser keeps the focus
            for part in self._parts:
                self._store.withdraw(part.key)
            self._parts, self._built_for = [], wanted
            for key in keys:
                self._parts.append(kept.get(key) or Control(self._store, key))
                if key == ALPHA:
                    self._parts.append(HoldRisk(self._store, ALPHA))
            self._layout.objects = [*above, *self._parts]
        for part in self._parts:
            part.reflect(scenario)

    def __panel__(self) -> pn.Column:
        return self._layout


class Fold(ControlGroup):
    """One of the ``TOPICS``, under a button that opens it."""

    def __init__(self, store: Store, title: str) -> None:
        super().__init__(store)
        self._title, self._is_open = title, False
        self._keys: list[str] = []
        self._button = pn.widgets.Button(
            label=f"▸ {title}", on_click=self._toggle, sizing_mode="stretch_width", margin=0, stylesheets=[FOLD_STYLE]
        )
        self._line: Any = None

    def reflect(self, keys: list[str]) -> None:
        """Hold these keys. The fold hides if none of them is in play."""
        self._keys = keys
        self._layout.visible = any(map(self._store.scenario.applies, keys))
        if not self._is_open:
            self.show_keys([], self._button)
            return
        if self._line is None:
            self._line = html_pane(element("div", explained(TOPICS[self._title].line), "quiet"), margin=(0, 10, 4, 10))
        self.show_keys(keys, self._button, self._line)

    def _toggle(self, event: Any) -> None:
        self._is_open = not self._is_open
        with pn.io.hold():
            self._button.label = f"{'▾' if self._is_open else '▸'} {self._title}"
            self.reflect(self._keys)
