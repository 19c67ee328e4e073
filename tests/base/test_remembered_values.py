"""Settings remember their values, and must never give stale ones."""

import copy

import omp


def test_every_way_of_setting_a_value_is_seen():
    scenario = omp.load("cmp1-40")
    scenario.flat()
    twin = copy.deepcopy(scenario)
    scenario.rule.beta = 0.2
    scenario.rule.anchovy.param.update(max_tac=400)
    scenario.rule.kind = "constant-catch"
    twin.rule.sardine.max_tac = 150
    values = scenario.flat()
    assert (values["rule.beta"], values["rule.anchovy.max_tac"], values["rule.sardine.catch"]) == (0.2, 400, 65)
    assert scenario.rule.snapshot().anchovy.max_tac == 400
    assert (twin.flat()["rule.anchovy.max_tac"], twin.flat()["rule.sardine.max_tac"]) == (450, 150)


def test_a_copy_keeps_a_limit_that_is_the_default_of_another_definition_of_risk():
    usual = omp.Scenario().risk.sardine_limit
    scenario = omp.Scenario().changed({"risk.measure": "ever", "risk.sardine_limit": usual})
    assert scenario.changed().risk.sardine_limit == usual
