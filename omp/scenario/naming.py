"""Naming a scenario for how it has been changed, so that no result passes for its preset's."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import PureWindowsPath
from typing import Any

from omp.model.survey_settings import SURVEYS
from omp.scenario.loading import load, preset_names
from omp.scenario.scenario import Scenario

_BETA = "rule.beta"
_NOT_CHANGES = ("name", "description", "sims", "seed")
_MOST_NAMED = 4
_LONGEST_NAME = 114  # a meeting allows 120 characters, and may add a number
_ALWAYS_SAID = ("anchovy", "bycatch", "multiplier", "penalty")  # groups whose settings mean little alone
_SHORT_WORDS = {
    _BETA: "β",
    "rule.alpha": "α",
    "rule.kind": "rule",
    "rule.anchovy_kind": "anchovy rule",
    "rule.preventative.measure": "red flag",
    "rule.preventative.threshold": "threshold",
    "rule.preventative.beta": "red flag β",
    "rule.penalty.enabled": "penalty flags",
    "rule.spatial.mode": "spatial",
    "rule.spatial.south_beta": "south β",
    "rule.interval": "TAC interval",
    "rule.missed_survey.reduction": "cut per missed survey",
    "model.base": "model",
    "model.years": "years",
    "model.fleet.behaviour": "fleet",
    "model.fleet.tac_use": "catch ÷ TAC",
    "model.fleet.tac_use_cv": "CV of catch ÷ TAC",
    "model.surveys.cv_factor": "survey CV ×",
    **{
        f"model.surveys.{kind}_{name}": words.format(survey)
        for kind, survey in SURVEYS.items()
        for name, words in (
            ("missed", "chance of no {}"),
            ("missed_years", "no {} in"),
            ("schedule", "{}"),
            ("cv_factor", "{} CV ×"),
        )
    },
}


def described(scenario: Scenario, candidates: Sequence[Scenario] = (), ignored: Sequence[str] = ()) -> Scenario:
    """A copy named for the candidate or preset whose name it bears, and the changes made since: ``cmp1, β 0.2``.

    The name says nothing of ``ignored`` keys. A scenario that bears neither kind of name keeps its own.
    """
    return scenario.changed({"name": described_name(scenario, candidates, ignored)})


def described_name(scenario: Scenario, candidates: Sequence[Scenario] = (), ignored: Sequence[str] = ()) -> str:
    """The name that ``described`` gives. It copies nothing, so every projection can afford it."""
    origin = next((candidate for candidate in candidates if candidate.name == scenario.name), None)
    if origin is None:
        origin = _preset(scenario.name) or scenario
    before, now = origin.flat(), scenario.flat()
    if before == now and not ignored:
        return origin.name
    keys = [key for key in changed_keys(origin, scenario) if key not in ignored]
    keys.sort(key=lambda key: key == _BETA)  # while risk is held, β only follows the others

    # The origin's name may itself quote a setting that no longer holds.
    outdated = {_change_text(origin, key) for key in before if key in ignored or before[key] != now.get(key)}
    stem, *earlier_changes = origin.name.split(", ")
    kept = [stem, *(text for text in earlier_changes if text not in outdated)]
    return _name(", ".join(kept), [_change_text(scenario, key) for key in keys])


@lru_cache(maxsize=64)
def _preset(name: str) -> Scenario | None:
    """The preset with a name, if there is one. It is shared, and so never to be modified."""
    return load(name) if name in preset_names() else None


def with_changes(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """``scenario.changed(values)``, under a name that says so. A ``name`` among the values is used as it is."""
    if "name" in values:
        return scenario.changed(values)
    origin = described(scenario)
    return described(origin.changed(values), [origin])


def changed_keys(origin: Scenario, scenario: Scenario) -> list[str]:
    """The settings in force that differ from the origin's. Another kind of rule counts as one change."""
    kinds = scenario.rule.kinds()
    alike = origin if origin.rule.kinds() == kinds else origin.changed(kinds)
    before = alike.flat() | origin.rule.kinds()
    return [
        key
        for key, value in scenario.flat().items()
        if key not in _NOT_CHANGES and value != before[key] and scenario.applies(key)
    ]


def _name(stem: str, changes: list[str]) -> str:
    """The stem with as many of the changes as fit, and a count of the rest."""
    if not changes:
        return stem
    for count in range(min(len(changes), _MOST_NAMED), 0, -1):
        rest = [f"and {len(changes) - count} more"] if count < len(changes) else []
        name = ", ".join([stem, *changes[:count], *rest])
        if len(name) <= _LONGEST_NAME:
            return name
    ending = ", changed"
    return stem[: _LONGEST_NAME - len(ending)] + ending


def _change_text(scenario: Scenario, key: str) -> str:
    """A setting and its value in a few words, with its group where the last word alone would be unclear."""
    *groups, last = key.split(".")
    group = groups[-1] if groups else last
    ending = f".{last}"
    is_shared = sum(other.endswith(ending) for other in scenario.flat()) > 1
    words = f"{group} {last}" if group != last and (is_shared or group in _ALWAYS_SAID) else last
    return f"{_SHORT_WORDS.get(key, words.replace('_', ' '))} {_value_text(scenario.get(key))}"


def _value_text(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if value is None:
        return "unset"
    if isinstance(value, float):
        return f"{value:g}"
    return PureWindowsPath(str(value)).name.replace(", ", " ") or "none"  # commas part one change from the next
