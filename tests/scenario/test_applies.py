"""Every key, walked from the declarations: it can change the result, or the scenario says why it can't."""

import numpy as np
import param
import pytest

import omp
from omp.base.settings import YearList
from omp.projection.loop import simulate
from omp.rules.sardine import BUILT_IN
from omp.scenario.timing import FIRST_YEARS, why_never

FLAGS = {"rule.penalty.enabled": True, "rule.penalty.start_year": 2019, "rule.preventative.threshold": 300}
STRESSED = {"model.stress.recruitment_factor": 0.8, "model.stress.mortality_factor": 1.1}
STRESSED |= {"model.stress.survey_drift": 0.01, "rule.multiplier.factor": 0.9, "model.fleet.behaviour": "om-ul"}
STRESSED |= {"model.surveys.november_missed": 0.3, "rule.missed_survey.reduction": 0.1}
LOW_STOCK = {"model.base": "single-stock", "rule.sardine.critical_biomass": 500, "rule.penalty.red_share": 0.5}


def context(preset, mode="implicit", measure="none", trigger=None, **more):
    changes = {"rule.spatial.mode": mode, "rule.preventative.measure": measure, "sims": 30, "model.years": 11}
    if trigger:
        changes |= FLAGS | {"rule.penalty.trigger": trigger}
    return omp.load(preset).changed(changes | more)


CONTEXTS = {
    "plain": lambda: context("cmp1-40"),
    "stressed": lambda: context("cmp1", "implicit", "scale-tac", "curve", **STRESSED, **{"model.movement": "fixed"}),
    "fixed split": lambda: context("cmp1", "fixed", "explicit-split", **{"model.recruitment": "recent-years"}),
    "critical split": lambda: context("cmp1", "fixed-when-critical", "lower-beta", "share-and-ratio"),
    "two areas": lambda: context("cmp1", "two-area", "none", "share-and-biomass", **{"rule.penalty.red_share": 0.4}),
    "single stock": lambda: context("omp-14", "survey-share", "none", "share", **LOW_STOCK),
    "single stock, two areas": lambda: context("omp-14", "two-area", **LOW_STOCK),
    "constant catch": lambda: context("cmp1", "two-area", "lower-beta", **{"rule.kind": "constant-catch"}),
    "no directed catch": lambda: context("no-directed-catch", **{"model.fleet.start_year": 2016}),
    "no catch": lambda: context("no-catch", "fixed", "explicit-split", "curve", **{"model.fleet.start_year": 2016}),
    "never any catch": lambda: context("no-catch", **{"model.known_data": False}),
    "known years alone": lambda: context("red-flag-150", measure="scale-tac", **KNOWN_ALONE),
    "begins too late": lambda: context("cmp1", **STRESSED, **TOO_LATE),
}
KNOWN_ALONE = {"model.years": 2, "model.base": "single-stock"}
TOO_LATE = {"rule.penalty.enabled": True} | dict.fromkeys(FIRST_YEARS, 2027)


UNWALKED = ("name", "description", "rule.anchovy_kind")  # the last has only one built-in value


def settings(scenario, applying):
    keys = [key for key in scenario.flat() if not key.startswith("risk.") and key not in UNWALKED]
    return [key for key in keys if (not scenario.why_idle(key)) == applying]


STATISTICS_YEARS = ("model.statistics_from", "model.statistics_to")


def other_values(scenario, key):
    parameter, value = scenario.parameter(key), scenario.get(key)
    if isinstance(parameter, param.Boolean):
        values = [True, False]
    elif isinstance(parameter, param.Selector):
        values = list(parameter.objects)
    elif isinstance(parameter, YearList):
        values = ["2016-2030", ""]
    elif key in STATISTICS_YEARS:
        start = scenario.model.operating().info.start_year
        values = [start + 1, start + scenario.model.years]
    elif isinstance(parameter, param.Number):
        values = [value + 1] if key in ("sims", "model.years") else parameter.bounds[::-1]
    else:
        values = {"rule.kind": ["cmp1", "no-catch"], "model.base": ["om1", "single-stock"]}[key]
    return [other for other in values if other != value]


def same_variables(one, other):
    return all(np.array_equal(one[name], other[name]) for name in one.arrays)


@pytest.mark.parametrize("name", CONTEXTS)
def test_a_setting_that_applies_can_change_the_result(name):
    scenario = CONTEXTS[name]()
    before = simulate(scenario)

    def changes(key, value):
        after = simulate(scenario.changed({key: value}))
        return not same_variables(before, after) or omp.statistics(before, "all") != omp.statistics(after, "all")

    idle = [key for key in settings(scenario, True) if not any(changes(key, v) for v in other_values(scenario, key))]
    assert not idle


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize("name", CONTEXTS)
def test_settings_that_dont_apply_change_nothing(name, end):
    scenario = CONTEXTS[name]()
    # A year outside the projection is idle only at its present value, since another would bring it inside.
    outside = [key for key in FIRST_YEARS if why_never(scenario, key, scenario.model.operating())]
    idle = [key for key in settings(scenario, False) if key not in outside]
    hidden = {key: other_values(scenario, key)[end] for key in idle}
    kind = hidden.pop("rule.kind", scenario.rule.kind)  # it decides which other keys exist, so it changes last
    assert same_variables(simulate(scenario), simulate(scenario.changed(hidden).changed({"rule.kind": kind})))


def test_every_setting_applies_in_one_of_those_scenarios():
    scenarios = [make() for make in CONTEXTS.values()]
    shown = {key for scenario in scenarios for key in settings(scenario, True)}
    assert {key for scenario in scenarios for key in settings(scenario, False)} <= shown


def test_those_scenarios_cover_every_rule():
    assert {make().rule.kind for make in CONTEXTS.values()} == {rule.key for rule in BUILT_IN}


def test_every_calendar_year_is_held_against_the_projection():
    scenario = omp.Scenario()
    years = {key for key in scenario.flat() if getattr(scenario.parameter(key), "bounds", None) == (1984, 2200)}
    assert years == {*FIRST_YEARS, *STATISTICS_YEARS}


def test_risk_limits_never_alter_a_projection():
    scenario = CONTEXTS["plain"]()
    other = scenario.changed({"risk.measure": "ever", "risk.sardine_limit": 0.01, "risk.anchovy_limit": 0.01})
    assert same_variables(simulate(scenario), simulate(other))
