"""The TAC that a sardine or anchovy rule gives at each level of the survey."""

import numpy as np

from omp.base.arrays import Array
from omp.rules.observations import MidYear, Observations
from omp.rules.procedure import Decision
from omp.scenario.scenario import Scenario

ASSUMPTIONS = "Half the survey in the west, average recruitment, and no limit on the decrease from last year."
_AVERAGE_RECRUITS = 13.74  # OMP-14's R_avg, at which its final TAC is the rule's own
ANCHOVY_ASSUMPTIONS = "No catch before the recruit survey of mid-May, and no limit on the decrease from last year."
ANCHOVY_RECRUITS = {"usual": 120.0, "strong": 300.0}
"""Recruit surveys, in billions. The first is near OMP-14's average of 217 once it is worked back to November."""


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


def anchovy_rule_curve(scenario: Scenario, top: float = 4000.0, points: int = 201) -> dict[str, Array]:
    """Columns ``survey``, ``initial`` (January's TAC), and June's TAC after each of the ``ANCHOVY_RECRUITS``."""
    survey = np.linspace(0, top, points)
    zero = np.zeros(points)
    year = scenario.model.operating().info.start_year + 1
    seen = Observations(year, (zero,), (zero,), survey, (zero,), zero)

    # Sardine has no part in the anchovy TAC, and a sardine rule of one's own needn't be asked.
    rule = scenario.changed({"rule.penalty.enabled": False}).rule
    decision = Decision(rule, seen, settled=True)
    curve = {"survey": survey, "initial": decision.initial.anchovy_tac}
    for name, recruits in ANCHOVY_RECRUITS.items():
        curve[name] = decision.revise(MidYear(zero, zero + recruits, 0.5, zero, zero, zero)).anchovy_tac
    return curve
