"""The robustness tests on offer: other hypotheses, stress tests and operating models."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from omp.model.files.finding import model_names
from omp.scenario.loading import load, preset_names
from omp.scenario.menus import listing, model_menu
from omp.scenario.scenario import Scenario

_HYPOTHESES = {"model.fleet.behaviour": "Fleet", "model.movement": "Movement", "model.recruitment": "Recruitment"}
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
    bundled = {listing(model_menu(), name)[1]: name for name in model_names()}
    for title, base in (bundled | dict(files or {})).items():
        if scenario.model.base != base:
            tests[f"Model: {title}"] = {"model.base": base, **_ITS_OWN}
    return tests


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
