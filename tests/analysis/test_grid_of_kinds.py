"""A trade-off over the kind of rule."""

import omp
from omp.analysis.tradeoffs import scenario_at, trade_off


def test_a_chosen_setting_holds_under_every_kind_that_has_it():
    changes = {"sims": 20, "rule.sardine.max_tac": 95, "rule.sardine.stable_tac": 50}
    scenario = omp.load("cmp1-40").changed(changes)
    exhibit = trade_off([scenario], ["rule.kind=cmp1,omp-14"])
    other = scenario.changed({"rule.kind": "omp-14", "rule.sardine.max_tac": 95})
    expected = [omp.statistics(omp.project(own))["catch_total"]["mean"] for own in (scenario, other)]
    assert [row[-1] for row in exhibit.rows] == [float(f"{catch:.4g}") for catch in expected]
    assert scenario_at(exhibit, 1).rule.sardine.max_tac == 95
