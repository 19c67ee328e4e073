"""Saying plainly when an update can't be trusted."""

import math
from collections.abc import Mapping, Sequence

from omp.observed.columns import COLUMNS
from omp.updating.verdicts import Observation

_BEYOND = 0.005  # percent of the predictions
_CHANCE = 0.001  # of so many surveys outside their intervals
_UNCAUGHT = 0.1  # of a real catch
_FEW_DRAWS = 50


def unexplained(
    checks: Sequence[Observation],
    june_checks: Sequence[Observation],
    interval: float,
    uncaught: Mapping[tuple[int, str], float],
) -> list[str]:
    """One warning with each reason to think that the data are more than the model can explain, or none.

    ``june_checks`` know the year's recruit survey. They find two surveys that are each possible, but not together.
    """
    reasons = list((_beyond(june_checks, " that knows the year's recruit survey") | _beyond(checks, "")).values())
    # A total repeats its parts, so it isn't counted beside them.
    split = {check.year for check in checks if check.series == "sardine_west"}
    counted = [check for check in checks if check.series != "sardine_total" or check.year not in split]
    outside = sum(bool(check.outside) for check in counted)
    if _chance_of_at_least(outside, len(counted), 1 - interval / 100) < _CHANCE:
        reasons.append(f"{outside} of {len(counted)} separate surveys lie outside their {interval:g}% intervals")
    for (year, species), share in uncaught.items():
        if share > _UNCAUGHT:
            reasons.append(f"its {species} fall {share:.0%} short of the catch of {year}")
    if not reasons:
        return []
    shown = "; ".join(reasons[:4]) + (f"; and {len(reasons) - 4} more" if len(reasons) > 4 else "")
    return [
        f"The data are more than the model can explain: {shown}. Check those figures and their units. If they are "
        "right, don't rely on the updated model: try another, or condition a new one."
    ]


def _beyond(checks: Sequence[Observation], which: str) -> dict[tuple[int, str], str]:
    """A reason for each survey that lies beyond virtually all its predictions, by year and series."""
    reasons = {}
    for check in checks:
        if check.percentile is not None and not _BEYOND < check.percentile < 100 - _BEYOND:
            side = "below" if check.percentile < 50 else "above"
            reasons[check.year, check.series] = (
                f"the survey of {COLUMNS[check.series].label.lower()} in {check.year}, {check.observed:,.6g}, is "
                f"{side} virtually every prediction{which} (median {check.median:,.5g})"
            )
    return reasons


def thinness(effective: float, at_most: float, updated_before: bool) -> list[str]:
    """A warning if the update has left few effective draws, of the ``at_most`` that it could have."""
    if effective >= _FEW_DRAWS:
        return []
    text = f"Only {effective:.0f} effective draws remain, so intervals and risks are rough, and may be too narrow."
    if updated_before:
        return [f"{text} Update the original model with the whole table, which keeps more."]
    if at_most < 2 * _FEW_DRAWS:
        return [f"{text} There could be no more than {at_most:.0f}, since so few draws were given or asked for."]
    return [f"{text} Few of the model's draws fit these data; more particles will keep more."]


def _chance_of_at_least(successes: int, trials: int, chance: float) -> float:
    return 1 - sum(math.comb(trials, n) * chance**n * (1 - chance) ** (trials - n) for n in range(successes))
