"""The statistics and series that a report shows, unless its plan says otherwise."""

from omp.meeting.meeting import Meeting
from omp.reporting.projected import reported

_USUAL = ("ssb_west_min", "p_west_survey_below_350", "catch_low", "catch_west", "p_preventative_flag", "p_penalty_flag")


def usual_statistics(meeting: Meeting) -> list[str]:
    """A few that add to the scorecard."""
    scored = scored_statistics(meeting)
    return [name for name in _USUAL if name not in scored]


def scored_statistics(meeting: Meeting) -> list[str]:
    """Those of the objectives that any candidate is judged by."""
    scenarios = reported(meeting) if meeting.own_models else [meeting.scenario]
    objectives = (objective for scenario in scenarios for objective in meeting.terms.objectives_for(scenario))
    return list(dict.fromkeys(objective.statistic.name for objective in objectives))


def projected_series(meeting: Meeting) -> list[str]:
    """The sardine biomass that risk is judged on and the TAC, and the same of anchovy if any objective concerns it."""
    scored = scored_statistics(meeting)
    series = ["biomass_adult"] if {"risk_sardine_ever", "risk_sardine_total"} & set(scored) else []
    if "risk_sardine" in scored or not series:
        series.insert(0, "effective_ssb")
    series.append("tac")
    if any("anchovy" in name for name in scored):
        series += ["biomass_anchovy", "anchovy_tac"]
    return series
