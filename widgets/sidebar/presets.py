"""The preset picker, the list of what differs from the preset, and the offer of its own model."""

from functools import cache
from pathlib import PureWindowsPath
from typing import Any

import panel as pn

from omp.meeting.shared_model import is_shared, shared_settings
from omp.meeting.terms import BASE
from omp.scenario.loading import load, preset_names
from omp.scenario.menus import Menu, listing, model_menu, preset_menu
from omp.scenario.naming import changed_keys
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text

from ..parts.layout import wide_column
from ..parts.markup import html_pane
from ..parts.table import Html, element
from ..state.store import Store
from .controls import FOLD_STYLE, FULL, LABELS

_CUSTOM = "Your own settings"
_STRESS_PRESETS, _STRESS_KEYS = "stress-", "model.stress."
_SMALL = ".bk-btn { font-size: 13px; padding: 2px 4px; white-space: normal; }"


@cache
def _preset(name: str) -> Scenario:
    """Shared, and so never to be modified."""
    return load(name)


@cache
def _menu() -> Menu:
    def is_stress(titles: dict[str, str]) -> bool:
        return all(name.startswith(_STRESS_PRESETS) for name in titles.values())

    groups = preset_menu().items()
    return {"Stress tests, which keep the rule" if is_stress(titles) else group: titles for group, titles in groups}


def _value(scenario: Scenario, key: str) -> str:
    value = scenario.get(key)
    return listing(model_menu(), PureWindowsPath(value).name)[1] if key == BASE else value_text(scenario, key, value)


def differences(origin: Scenario, scenario: Scenario) -> dict[str, str]:
    """By key, each setting in force that isn't the origin's, with both values."""
    kinds = scenario.rule.kinds()
    alike = origin if origin.rule.kinds() == kinds else origin.changed(kinds)
    lines = {}
    for key in changed_keys(origin, scenario):
        before = _value(origin if key in kinds else alike, key)
        lines[key] = f"{setting_label(scenario, key)}: {before} → {_value(scenario, key)}"
    return lines


class Presets(pn.viewable.Viewer):
    """A preset gives the rule. A stress test is nature's doing, so it is laid on whatever rule there is."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._showing = store, False
        self._candidates = store.meeting.candidates
        self._picker = pn.widgets.Select(
            label="Start from a preset", css_classes=["preset"], stylesheets=LABELS, **FULL
        )
        self._count = pn.widgets.Button(stylesheets=[FOLD_STYLE, _SMALL], **FULL | {"margin": (0, 6)})
        self._list = html_pane(margin=(0, 10), visible=False, css_classes=["differences"])
        self._offer = pn.widgets.Button(stylesheets=[_SMALL], css_classes=["own-model"], **FULL)
        self._show()
        self._picker.param.watch(self._picked, "value")
        self._count.on_click(self._toggle)
        self._offer.on_click(self._take_model)
        store.param.watch(self._show, "scenario")
        store.param.watch(self._follow_candidates, "meeting")

    def _origin(self) -> tuple[Scenario | None, bool]:
        """The candidate, or else the preset, whose name the scenario bears, and whether it is a candidate."""
        name = self._store.scenario.name
        pinned = next((candidate for candidate in self._store.meeting.candidates if candidate.name == name), None)
        if name in preset_names() and (pinned is None or not self._differs_from_preset(pinned)):
            return _preset(name), False
        return pinned, pinned is not None

    def _differs_from_preset(self, candidate: Scenario) -> bool:
        keys = changed_keys(_preset(candidate.name), candidate)
        return any(self._store.meeting.own_models or not is_shared(key) for key in keys)

    def _picked(self, event: Any) -> None:
        if self._showing or event.new == _CUSTOM:
            return
        preset = _preset(event.new)
        with pn.io.hold():
            if event.new.startswith(_STRESS_PRESETS):
                stress = {key: value for key, value in preset.flat().items() if key.startswith(_STRESS_KEYS)}
                self._list.visible = True  # the picker goes back to the rule, so this shows what has changed
                self._store.change(stress, "stress test")
            else:
                self._store.load_rule(preset.changed())
            self._show()

    def _take_model(self, event: Any) -> None:
        if origin := self._origin()[0]:
            with pn.io.hold():
                self._store.change(shared_settings(origin), "change of model")

    def _toggle(self, event: Any) -> None:
        with pn.io.hold():
            self._list.visible = not self._list.visible
            self._show()

    def _follow_candidates(self, event: Any) -> None:
        if self._store.meeting.candidates != self._candidates:
            self._candidates = self._store.meeting.candidates
            self._show()

    def _show(self, *events: Any) -> None:
        scenario, (origin, is_pinned) = self._store.scenario, self._origin()
        lines = differences(origin, scenario) if origin else {}
        if is_pinned and not self._store.meeting.own_models:  # it is about to follow the sidebar's nature
            lines = {key: line for key, line in lines.items() if not is_shared(key)}
        self._show_picker(origin is not None, is_pinned, rule_differs=not all(map(is_shared, lines)))

        count = f"{len(lines) or 'No'} difference{'' if len(lines) == 1 else 's'}"
        label = f"{'▾' if self._list.visible else '▸'} {count} from the {'candidate' if is_pinned else 'preset'}"
        self._count.param.update(label=label, visible=origin is not None)
        if self._list.visible:
            items = Html("".join(element("li", line) for line in lines.values()))
            self._list.object = element("ul", items, "quiet", style="margin:0;padding-left:18px")

        self._offer.visible = any(map(is_shared, lines))
        if origin and self._offer.visible:
            whose = "its own" if is_pinned else "its paper's"
            limits = " and risk limits" if any(key.startswith("risk.") for key in lines) else ""
            self._offer.label = f"Use {whose} model{limits}"

    def _show_picker(self, has_origin: bool, is_pinned: bool, rule_differs: bool) -> None:
        """Once the rule differs the picker says so, which also lets the same preset be picked again."""
        groups, name = _menu(), self._store.scenario.name
        if is_pinned or rule_differs or not has_origin or name.startswith(_STRESS_PRESETS):
            title = name if is_pinned else listing(groups, name)[1]
            ending = ", changed" if rule_differs else ", as pinned" if is_pinned else ""
            groups, name = {"Now": {title + ending: _CUSTOM}} | groups, _CUSTOM
        self._showing = True
        self._picker.param.update(groups=groups, value=name)
        self._showing = False

    def __panel__(self) -> pn.Column:
        return wide_column(self._picker, self._count, self._list, self._offer, margin=0)
