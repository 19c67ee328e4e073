"""Settings that begin in a calendar year, held against the years that are projected."""

from typing import Any

from omp.model.known import known_years
from omp.model.operating import OperatingModel
from omp.model.settings import STRESS_DELAY

POOR_RUN = "model.stress.recruitment_start"
DRIFT = "model.stress.survey_start"

FIRST_YEARS: dict[str, str | tuple[str, ...]] = {
    "rule.penalty.start_year": "rule.penalty.",
    "rule.multiplier.start_year": "rule.multiplier.",
    "model.fleet.start_year": ("model.fleet.behaviour", "model.fleet.start_year"),
    POOR_RUN: "model.stress.recruitment_",
    "model.stress.mortality_start": "model.stress.mortality_",
    DRIFT: "model.stress.survey_",
}
"""Each key that holds a first year, with how the keys that wait for that year begin."""


_SARDINE, _ANCHOVY, _SPLIT = {"sardine_tac"}, {"anchovy_tac", "tab_with_anchovy"}, {"west_share"}
_REPLACED_BY = {
    ("rule.beta", "rule.sardine.", "rule.preventative.", "rule.penalty.", "rule.multiplier."): _SARDINE,
    ("rule.alpha", "rule.anchovy.", "rule.anchovy_kind"): _ANCHOVY,
    ("rule.bycatch.",): _SARDINE | _ANCHOVY,
    ("rule.spatial.", "model.fleet.min_west_share", "model.fleet.behaviour"): _SARDINE | _SPLIT,
    ("rule.kind",): _SARDINE | _ANCHOVY | _SPLIT,
    ("model.fleet.small_bycatch_use",): {"small_bycatch"},
    ("model.fleet.early_anchovy_share",): _ANCHOVY | {"anchovy_bycatch", "recruits"},
}
"""How some keys begin, and the facts of a known year that take the place of what they decide."""


def why_settled(scenario: Any, key: str) -> str:
    """Why a key has nothing left to decide, in a projection of known years alone. Empty if it has."""
    facts = next((facts for beginnings, facts in _REPLACED_BY.items() if key.startswith(beginnings)), None)
    if not facts or not scenario.model.known_data or key.endswith(".critical_biomass"):  # statistics read those
        return ""
    if facts is _SARDINE and scenario.rule.spatial.mode == "two-area":
        facts = facts | _SPLIT
    model = scenario.model.operating()
    first, last = _projected(scenario, model)
    if all(facts <= set(model.info.known.get(str(year), ())) for year in range(first, last + 1)):
        return f"what it decides is already known for every year projected, {first}–{last}"
    return ""


def why_never(scenario: Any, year_key: str, model: OperatingModel) -> str:
    """Why what begins in the year at ``year_key`` never acts. Empty if it does."""
    start, (first, last) = _year(scenario, year_key, model), _projected(scenario, model)
    if start > last:
        return f"{start} lies outside the projection, {first}–{last}"
    if year_key == POOR_RUN:
        run = range(start, start + scenario.model.stress.recruitment_years)
        span = f"{start}–{run[-1]}" if len(run) > 1 else f"{start}"
        if run[-1] < first - 1 or (run[-1] == first - 1 and not _draws_first_recruits(model)):
            return f"{span} lies outside the projection, {first}–{last}"
        if not _poor_novembers(scenario, model):
            return f"the recruitment of {span} is already known"
    return ""


def cut_short(scenario: Any, year_key: str, model: OperatingModel) -> str:
    """What becomes of something that does act, but not in all the years that it was given. Empty if it does."""
    start, (first, last) = _year(scenario, year_key, model), _projected(scenario, model)
    if year_key == POOR_RUN:
        acting, asked = len(_poor_novembers(scenario, model)), scenario.model.stress.recruitment_years
        if acting < asked:
            return (
                f"only {acting} of the {asked} poor Novembers from {start} count, since the others are already known "
                f"or lie outside the projection, {first}–{last}"
            )
    elif start < first:
        outcome = f"the drift has already built up by {first}" if year_key == DRIFT else f"it acts from {first}"
        return f"{start} lies outside the projection, {first}–{last}, so {outcome}"
    return ""


def _year(scenario: Any, year_key: str, model: OperatingModel) -> int:
    given = scenario.get(year_key)
    return model.info.start_year + STRESS_DELAY if given is None else given


def _projected(scenario: Any, model: OperatingModel) -> tuple[int, int]:
    return model.info.start_year + 1, model.info.start_year + scenario.model.years


def _draws_first_recruits(model: OperatingModel) -> bool:
    """Whether the sardine recruits of the starting November are left to the simulation."""
    return not model.draws(0, 1)["numbers"][:, 0].all()


def _poor_novembers(scenario: Any, model: OperatingModel) -> list[int]:
    """The Novembers of the poor run whose recruits are simulated. A known recruit survey fixes those before it."""
    start, (first, last) = _year(scenario, POOR_RUN, model), _projected(scenario, model)
    known = known_years(model.info) if scenario.model.known_data else {}
    surveyed = {year - 1 for year, facts in known.items() if facts.recruits and year <= last}
    earliest = first - 1 if start < first and _draws_first_recruits(model) else first
    run = range(start, start + scenario.model.stress.recruitment_years)
    return [year for year in run if earliest <= year <= last and year not in surveyed]
