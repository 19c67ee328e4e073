"""Small parts that the meeting's tabs share."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PureWindowsPath
from typing import Any

import panel as pn

from omp.analysis.tuning import tunable_keys
from omp.meeting.meeting import Meeting
from omp.model.files.finding import model_names
from omp.scenario.menus import Menu, model_menu
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label, setting_label
from omp.stats.table import statistic

from ..state.store import Store
from .reading import explained_lines


def note_html(lines: Iterable[str]) -> str:
    """Small print, with its terms of art explained."""
    return "".join(f'<p class="quiet">{line}</p>' for line in explained_lines(lines))


def offer(select: pn.widgets.Select, options: Mapping[str, Any]) -> None:
    """Give a menu new options, and keep its choice if that is still one of them, by its value or else by its label."""
    if list(select.options or {}) != list(options) or select.values != list(options.values()):
        label = select.labels[select.values.index(select.value)] if select.value in select.values else ""
        value = (
            select.value if select.value in options.values() else options.get(label, next(iter(options.values()), None))
        )
        select.param.update(options=dict(options), value=value)


def model_groups(store: Store, scenario: Scenario) -> Menu:
    """By group and title, the bundled and uploaded operating models, and the scenario's own."""
    uploaded, own = dict(store.uploaded_models), scenario.model.base
    if own not in (*model_names(), *uploaded.values()):
        uploaded[f"{PureWindowsPath(own).name} (uploaded earlier)"] = own
    return model_menu() | ({"Your own": uploaded} if uploaded else {})


def model_options(store: Store, scenario: Scenario) -> dict[str, str]:
    """The same models in one list."""
    return {title: name for group in model_groups(store, scenario).values() for title, name in group.items()}


def setting_options(scenarios: Sequence[Scenario]) -> dict[str, str]:
    """By label, the numeric settings that all the scenarios have and that matter in at least one."""
    shared = set.intersection(*(set(scenario.flat()) for scenario in scenarios))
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


def question_options(meeting: Meeting) -> dict[str, str]:
    """By label, the questions among a meeting's objectives, to offer beside the built-in statistics."""
    return figure_options(objective.figure for objective in meeting.objectives if objective.question)
