"""A meeting of eight candidates with long names, on weighted models, for the tests of a report's size."""

from dataclasses import replace

import omp
from omp.analysis.tradeoffs import trade_off
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms, WeightedModel

CANDIDATES = {
    "CMP1 with at least 40% of the catch taken west of Cape Agulhas": ("cmp1-40", {}),
    "Preventative red flag at 150 thousand t, as industry proposed": ("red-flag-150", {}),
    "Preventative red flag at 100 thousand t, with a lower harvest share": ("red-flag-100", {"rule.beta": 0.11}),
    "Both red flags at 150 thousand t, with penalties and benefits": ("both-flags-150", {}),
    "Both red flags at 100 thousand t, the working group's compromise": ("both-flags-100", {"rule.beta": 0.1}),
    "The conservation bodies' cautious rule with a harvest share of 6%": ("red-flag-150", {"rule.beta": 0.06}),
    "A bold rule with a harvest share of 25% and no red flag of any kind": ("cmp1-40", {"rule.beta": 0.25}),
    "CMP1 with at least 70% of the catch taken west of Cape Agulhas": ("cmp1-70", {}),
}
MODELS = (
    WeightedModel("The fleet as it has been", 2),
    WeightedModel("The fleet stays west", 1, {"model.fleet.behaviour": "om-70"}),
    WeightedModel("Poor recruitment", 0, {"model.stress.recruitment_factor": 0.5}),
)


def crowded_meeting(sims):
    scenarios = [
        omp.load(preset).changed({"name": name, "sims": sims, **changes})
        for name, (preset, changes) in CANDIDATES.items()
    ]
    kept = [trade_off([scenario], ["rule.beta=0.1,0.15,0.2"]) for scenario in scenarios[:2]]
    notes = "The group agreed:\n\n- to look again at the **red flag**\n- to meet *after* the recruit survey"
    meeting = replace(Meeting.of(scenarios), author="SWG-PEL", notes=notes, exhibits=tuple(kept))
    return meeting.with_terms(Terms("December", MODELS))
