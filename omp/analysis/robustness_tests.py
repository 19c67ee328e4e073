"""The robustness tests on offer: other hypotheses, stress tests and operating models."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from omp.meeting.objectives import Objective, default_objectives
from omp.meeting.terms import Terms, WeightedModel
from omp.meeting.terms_file import read_terms
from omp.model.files.finding import model_names
from omp.scenario.loading import load, preset_names
from omp.scenario.menus import listing, model_menu
from omp.scenario.scenario import Scenario

_HYPOTHESES = {"model.fleet.behaviour": "Fleet", "model.movement": "Movement", "model.recruitment": "Recruitment"}
_TROUBLES = {"survey-troubles": "Surveys", "catch-troubles": "Catches", "anchovy-troubles": "Stress"}
_ANCHOVY_STRESS = "model.stress.anchovy_"
_ITS_OWN = {"model.movement": "as-model", "model.recruitment": "as-model", "model.south_spawner_share": None}


def robustness_tests(scenario: Scenario, files: Mapping[str, str] | None = None) -> dict[str, dict[str, Any]]:
    """By title, the ``model.*`` settings of each test that would alter a scenario's result.

    ``files`` adds operating-model files by label.
    """
    tests: dict[str, dict[str, Any]] = {}
    for key, title in _HYPOTHESES.items():
        for words, value in scenario.parameter(key).get_range().items():
            is_possible = key != "model.recruitment" or value in scenario.model.recruitments()
            if value != "as-model" and is_possible and _alters(scenario, key, value):
                tests[f"{title}: {words}"] = {key: value}
    tests |= _stress_tests()
    tests |= {title: settings for title, settings in _troubles().items() if _would_act(scenario, settings)}
    bundled = {listing(model_menu(), name)[1]: name for name in model_names()}
    for title, base in (bundled | dict(files or {})).items():
        if scenario.model.base != base:
            tests[f"Model: {title}"] = {"model.base": base, **_ITS_OWN}
    return tests


def lacking_anchovy_objectives(scenario: Scenario, terms: Terms) -> list[Objective]:
    """The usual objectives on anchovy, if some model stresses anchovy and none of the terms' could show it."""
    if not any(map(_stresses_anchovy, terms.models)) or any(map(is_about_anchovy, terms.objectives_for(scenario))):
        return []
    return list(filter(is_about_anchovy, default_objectives(scenario)))


def tests_only_anchovy(terms: Terms) -> bool:
    """Whether there are robustness tests, and every one of them stresses anchovy."""
    tests = [model for model in terms.models if not model.weight]
    return bool(tests) and all(map(_stresses_anchovy, tests))


def _stresses_anchovy(model: WeightedModel) -> bool:
    return any(key.startswith(_ANCHOVY_STRESS) and value != 1 for key, value in model.settings.items())


def is_about_anchovy(objective: Objective) -> bool:
    """Whether an objective's figure is of the anchovy stock or its fishery."""
    name = objective.question.variable if objective.question else objective.figure
    return "anchovy" in name.replace("with_anchovy", "")


@cache
def _troubles() -> dict[str, dict[str, Any]]:
    """The tests of the bundled terms, so that one added alone is the same as in its set."""
    return {
        f"{group}: {model.name} (illustrative)": dict(model.settings)
        for name, group in _TROUBLES.items()
        for model in read_terms(name).models
        if not model.weight
    }


def _would_act(scenario: Scenario, settings: dict[str, Any]) -> bool:
    troubled = scenario.changed(settings)
    return all(map(troubled.applies, settings)) and any(scenario.get(key) != settings[key] for key in settings)


def _alters(scenario: Scenario, key: str, value: str) -> bool:
    own = scenario.get(key)
    in_force = scenario.model.chosen(key.removeprefix("model.")) if own == "as-model" else own
    return scenario.applies(key) and in_force != value


@cache
def _stress_tests() -> dict[str, dict[str, Any]]:
    usual, tests = Scenario().flat(), {}
    for name in preset_names():
        if name.startswith("stress-"):
            changed = {key: value for key, value in load(name).flat().items() if value != usual.get(key)}
            title = f"Stress: {name.removeprefix('stress-').replace('-', ' ')}"
            tests[title] = {key: value for key, value in changed.items() if key.startswith("model.stress.")}
    return tests
