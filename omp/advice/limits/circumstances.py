"""What one year's limits make of a missed November survey, a TAC that stands for several years, and a lag."""

from collections.abc import Callable, Collection, Mapping

from omp.advice.limits.history import SERIES
from omp.scenario.scenario import Scenario


def carried_inputs(given: Mapping[str, float]) -> dict[str, float]:
    """The earlier surveys that follow from those missed: back to the last one held, every November has its figures."""
    missed = int(given.get("missed_surveys", 0))
    carried: dict[str, float] = {}
    for series in ("sardine_surveys", "west_surveys"):
        latest, *earlier = SERIES[series][1]
        if latest in given:
            carried |= {name: given[latest] for name in earlier[:missed] if name not in given}
    return carried


def circumstance_notes(
    scenario: Scenario, values: Mapping[str, float], naming: Callable[[str], str], offered: Collection[str]
) -> list[str]:
    """What was assumed for want of an input, and the settings that have nothing to act on this year."""
    rule, notes = scenario.rule, []
    if rule.interval > 1 and rule.sardine.directed and "tac_age" not in values:
        notes.append(
            f"A directed sardine TAC stands for {rule.interval} years, and a new one is taken to be due. If last "
            f"year's hasn't run its time, give {naming('tac_age')}."
        )
    if rule.data_lag and "sardine_biomass" in values and "sardine_biomass" not in offered:
        when = f"{values['year'] - 1 - rule.data_lag:g}" if "year" in values else f"{rule.data_lag} before the last"
        notes.append(
            f"rule.data_lag is {rule.data_lag}, so the surveys given are taken to be those of November {when}."
        )
    if not values.get("missed_surveys"):
        chosen = [key for key in scenario.chosen_keys() if key.startswith("rule.missed_survey.")]
        notes += [f"{key} has no effect: the November survey wasn't missed." for key in chosen if scenario.applies(key)]
    return notes
