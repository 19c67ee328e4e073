"""The sidebar's two meeting controls: Hold risk, and Pin."""

from typing import Any

import panel as pn

from omp.analysis.holding import SYMBOLS, held_objectives
from omp.analysis.tuning import ALPHA, BETA
from omp.meeting.meeting import MAX_NAME_LENGTH
from omp.scenario.scenario import Scenario

from ..parts.layout import wide_column, wide_row
from ..parts.markup import html_pane
from ..parts.reading import explained
from ..parts.remembered import RememberedForm
from ..parts.table import element
from ..state.store import Store
from .controls import LABELS


class HoldRisk(pn.viewable.Viewer):
    """The box beneath β, or α. While it is on, that key follows the other controls and can't be set by hand."""

    def __init__(self, store: Store, key: str = BETA) -> None:
        super().__init__()
        self._store, self.key = store, key
        name = "risk" if key == BETA else "anchovy-risk"
        self._box = pn.widgets.Checkbox(margin=(4, 10, 0, 10), css_classes=[f"hold-{name}"], stylesheets=LABELS)
        self._which = html_pane(margin=(0, 10, 2, 29), css_classes=[f"held-{name}"])
        self._layout = wide_column(self._box, self._which, margin=0)
        self.reflect(store.scenario)
        self._box.param.watch(self._switched, "value")

    def reflect(self, scenario: Scenario) -> None:
        """Say which limit the box holds, and on which models."""
        meeting = self._store.meeting
        held = held_objectives(scenario, meeting.terms, {self.key, *meeting.held_keys})[self.key]
        weighted = [model.name for model in meeting.terms.models if model.weight]
        which = held.name
        if weighted:
            which += f", over {len(weighted)} models" if len(weighted) > 1 else f", on ‘{weighted[0]}’"
        if self.key == BETA and ALPHA in meeting.held_keys and scenario.applies(ALPHA):
            which += ". α is tuned to anchovy's limit."
        what = "risk" if held.statistic.is_probability and held.at_most is not None else "this"
        label = f"Hold {'anchovy ' if self.key == ALPHA else ''}{what} at {held.limit:g} by tuning {SYMBOLS[self.key]}"
        self._box.param.update(value=self.key in meeting.held_keys, label=label)
        self._which.object = element("div", explained(which), "quiet", title=held.label)
        self._layout.visible = scenario.applies(self.key)

    def _switched(self, event: Any) -> None:
        if event.new != (self.key in self._store.meeting.held_keys):
            with pn.io.hold():
                self._store.hold_risk(event.new, self.key)

    def __panel__(self) -> pn.Column:
        return self._layout


class PinButton(pn.viewable.Viewer):
    """Pins the current scenario under the name typed, or else under one made from its settings."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._name = pn.widgets.TextInput(
            placeholder="Name this candidate",
            max_length=MAX_NAME_LENGTH,
            sizing_mode="stretch_width",
            margin=(0, 6, 0, 0),
            css_classes=["pin-name"],
            stylesheets=LABELS,
        )
        self._button = pn.widgets.Button(label="Pin", color="primary", width=60, margin=0, stylesheets=LABELS)
        self._button.on_click(self._clicked)
        self._name.param.watch(self._clicked, "enter_pressed")
        self._layout = wide_row(self._name, self._button, margin=(6, 10, 0, 10))
        RememberedForm(store.memory, "Pin", self._layout)

    def _clicked(self, event: Any) -> None:
        typed = self._name.value_input or self._name.value or ""
        with pn.io.hold():
            if (
                typed.strip() not in self._store.meeting.names and not self._store.refused
            ):  # a refused pin keeps its name
                self._name.param.update(value="", value_input="")
            self._store.pin(typed)

    def __panel__(self) -> pn.Row:
        return self._layout
