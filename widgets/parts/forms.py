"""Small parts that the meeting's tabs share."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import panel as pn

from omp.analysis.tuning import tunable_keys
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label, setting_label
from omp.stats.table import statistic

from ..state.store import Store


def note_html(lines: Iterable[str]) -> str:
    """Small print."""
    return "".join(f'<p class="quiet">{escape(line)}</p>' for line in lines)


def offer(select: pn.widgets.Select, options: Mapping[str, Any]) -> None:
    """Give a menu new options, and keep its choice if that is still one of them."""
    if list(select.options or {}) != list(options) or select.values != list(options.values()):
        value = select.value if select.value in options.values() else next(iter(options.values()), None)
        select.param.update(options=dict(options), value=value)


def setting_options(scenarios: Sequence[Scenario]) -> dict[str, str]:
    """By label, the numeric settings that all the scenarios have and that matter in at least one."""
    shared = set.intersection(*(set(each.flat()) for each in scenarios))
    options: dict[str, str] = {}
    for scenario in scenarios:
        for key in tunable_keys(scenario):
            if key in shared and key not in options.values():
                label = setting_label(scenario, key)
                options[f"{label} [{key}]" if label in options else label] = key
    return options


def figure_options(names: Iterable[str], fields: Sequence[str] = ("median", "p05", "p95")) -> dict[str, str]:
    """By label, each statistic's value or mean, and those of ``fields`` that it has."""
    paths = (
        path
        for name in names
        for path in (name, *(f"{name}.{field}" for field in fields if field in statistic(name).fields))
    )
    return {figure_label(path): path for path in paths}


class UndoButton(pn.viewable.Viewer):
    """Names what it would take back."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._button = pn.widgets.Button(on_click=self._clicked, align="end")
        self._show()
        store.param.watch(self._show, "undoable")

    def _show(self, *events: Any) -> None:
        self._button.param.update(label=f"Undo {self._store.undoable}".strip(), disabled=not self._store.undoable)

    def _clicked(self, event: Any) -> None:
        with pn.io.hold():
            self._store.undo()

    def __panel__(self) -> pn.widgets.Button:
        return self._button
