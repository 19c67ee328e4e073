"""The directed sardine TAC that a rule gives at each level of the survey."""

import numpy as np

from omp.base.arrays import Array
from omp.rules.observations import MidYear, Observations
from omp.rules.procedure import Decision
from omp.scenario.scenario import Scenario

ASSUMPTIONS = "Half the survey in the west, average recruitment, and no limit on the decrease from last year."
_AVERAGE_RECRUITS = 13.74  # OMP-14's R_avg, at which its final TAC is the rule's own


def rule_curve(scenario: Scenario, top: float = 2000.0, points: int = 201) -> dict[str, Array]:
    """Columns ``survey``, ``tac``, ``initial`` (January's part of it) and ``flagged`` (under a full red flag)."""
    survey = np.linspace(0, top, points)
    zero = np.zeros(points)
    recruits = zero + getattr(scenario.rule.sardine, "average_recruits", _AVERAGE_RECRUITS)
    year = scenario.model.operating().info.start_year + 1

    # A threshold above every survey raises the flag in full; the penalty and multiplier are left out.
    raised = {"rule.preventative.threshold": 5000, "rule.preventative.smoothing": 0}
    rule = scenario.changed(raised | {"rule.penalty.enabled": False, "rule.multiplier.factor": 1}).rule
    decision = Decision(rule, Observations(year, (survey,), (survey / 2,), zero + 1380, (zero,), zero))
    final = decision.revise(MidYear(recruits, zero + 100, 0.5, zero, zero, zero))
    initial = decision.initial.tac_before_flags
    return {"survey": survey, "tac": final.tac_before_flags, "initial": initial, "flagged": final.sardine_tac}
