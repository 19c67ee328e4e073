"""OMP-14 caps the TAC in OMP.2, and not the mid-year increase of OMP.11."""

import omp


def test_the_help_says_that_the_increase_may_pass_the_maximum():
    scenario = omp.load("omp-14").changed({"sims": 50, "rule.sardine.max_tac": 90, "model.known_data": False})
    result = omp.project(scenario)
    assert result["tac_initial"].max() <= 90 < result["tac"].max() <= 1.1 * 90 + 1e-9
    assert "which may pass it" in scenario.parameter("rule.sardine.max_tac").doc
