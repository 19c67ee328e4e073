"""Settings that begin in a calendar year, held against the years that are projected."""

from typing import Any

from omp.base.year_lists import year_spans
from omp.model.known import known_years
from omp.model.operating import OperatingModel
from omp.model.settings import STRESS_DELAY
from omp.model.survey_settings import SURVEYS, simulated_survey_years

POOR_RUN = "model.stress.recruitment_start"
DRIFT = "model.stress.survey_start"

FIRST_YEARS: dict[str, str | tuple[str, ...]] = {
    "rule.penalty.start_year": "rule.penalty.",
    "rule.multiplier.start_year": "rule.multiplier.",
    "model.fleet.start_year": ("model.fleet.behaviour", "model.fleet.start_year"),
    POOR_RUN: ("model.stress.recruitment_", "model.stress.anchovy_recruitment_"),
    "model.stress.mortality_start": ("model.stress.mortality_", "model.stress.anchovy_mortality_"),
    DRIFT: "model.stress.survey_",
}
"""Each key that holds a first year, with how the keys that wait for that year begin."""


_SARDINE, _ANCHOVY, _SPLIT = {"sardine_tac"}, {"anchovy_tac", "tab_with_anchovy"}, {"west_share"}
_REPLACED_BY = {
    ("rule.beta", "rule.sardine.", "rule.preventative.", "rule.penalty.", "rule.multiplier."): _SARDINE,
    ("rule.alpha", "rule.anchovy.", "rule.anchovy_kind"): _ANCHOVY,
    ("rule.interval", "model.fleet.tac_use"): _SARDINE,
    ("rule.bycatch.", "rule.data_lag", "rule.missed_survey."): _SARDINE | _ANCHOVY,
    ("rule.spatial.", "model.fleet.min_west_share", "model.fleet.behaviour"): _SARDINE | _SPLIT,
    ("rule.kind",): _SARDINE | _ANCHOVY | _SPLIT,
    ("model.fleet.small_bycatch_use",): {"small_bycatch"},
    ("model.fleet.early_anchovy_share",): _ANCHOVY | {"anchovy_bycatch", "recruits"},
}
"""How some keys begin, and the facts of a known year that take the place of what they decide."""


def why_settled(scenario: Any, key: str) -> str:
    """Why a key has nothing left to decide, in a projection of known years alone. Empty if it has."""
    if key.startswith("rule.missed_survey.") and not _falls_back(scenario):
        return "no November survey that a TAC would rest on is missed in this model"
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


def _falls_back(scenario: Any) -> bool:
    """Whether a November survey can be missed early enough for the rule to feel it."""
    model, surveys = scenario.model, scenario.model.surveys
    if not surveys.drops_any("november"):
        return False
    _, last = _projected(scenario, model.operating())
    years = [year for year in simulated_survey_years(model, "november") if year + scenario.rule.data_lag < last]
    return any(surveys.november_missed > 0 or not surveys.is_planned("november", year) for year in years)


def surveys_not_missed(scenario: Any, model: OperatingModel) -> list[str]:
    """A warning for each lot of years in which a survey was to be dropped, and can't be."""
    surveys, (first, last) = scenario.model.surveys, _projected(scenario, model)
    warnings = []
    for kind in filter(surveys.drops_any, SURVEYS):
        simulated = simulated_survey_years(scenario.model, kind, model.info)
        real = [year for year in range(first, last + 1) if year not in simulated]
        named = surveys.named_years(kind)
        off_schedule = [year for year in real if not surveys.is_planned(kind, year) and year not in named]
        for name, years, cause in (
            ("missed_years", [year for year in named if year in real], "really happened"),
            ("missed_years", [year for year in named if not first <= year <= last], ""),
            ("schedule", off_schedule, "really happened"),
        ):
            if years and simulated:
                why = cause or f"lies outside the projection, {first}–{last}"
                key, span = f"model.surveys.{kind}_{name}", year_spans(years)
                warnings.append(f"{key} has no effect in {span}: the {SURVEYS[kind]} {why}.")
    return warnings


def renewal_surveys(scenario: Any, model: OperatingModel) -> list[int]:
    """The simulated Novembers whose surveys are to set a new directed sardine TAC, given the interval and the lag."""
    rule, (first, last) = scenario.rule, _projected(scenario, model)
    known = known_years(model.info) if scenario.model.known_data else {}
    renewals, due = [], first
    for year in range(first, last + 1):
        if year in known and known[year].sardine_tac is not None:
            due = year + 1
        elif year == due:
            renewals.append(year - 1 - rule.data_lag)
            due = year + rule.interval
    simulated = simulated_survey_years(scenario.model, "november", model.info)
    return [year for year in renewals if year in simulated]


def surveys_out_of_step(scenario: Any, model: OperatingModel) -> list[str]:
    """A warning if November is surveyed every second year, and never in time for a new sardine TAC."""
    rule, schedule = scenario.rule, scenario.model.surveys.november_schedule
    if schedule == "every-year" or rule.interval % 2 or not rule.sardine.directed:
        return []
    needed = renewal_surveys(scenario, model)
    if not needed or rule.missed_survey.fallback != "roll-over" or schedule == schedule_with(needed[-1]):
        return []
    return [
        f"The sardine TAC is only ever rolled over: a new one is due every {rule.interval} years, on a November that "
        f"isn't surveyed. Hold that survey in {schedule_with(needed[-1]).replace('-', ' ')}, or carry the last one "
        "forward."
    ]


def schedule_with(year: int) -> str:
    """The schedule that holds a survey every second year, this one among them."""
    return "odd-years" if year % 2 else "even-years"


def why_never(scenario: Any, year_key: str, model: OperatingModel) -> str:
    """Why what begins in the year at ``year_key`` never acts. Empty if it does."""
    start, (first, last) = _year(scenario, year_key, model), _projected(scenario, model)
    if start > last:
        return f"{start} lies outside the projection, {first}–{last}"
    if year_key == POOR_RUN:
        run = _poor_run(scenario, model)
        span = f"{start}–{run[-1]}" if len(run) > 1 else f"{start}"
        if run[-1] < first - 1 or (run[-1] == first - 1 and not _draws_first_recruits(scenario, model)):
            return f"{span} lies outside the projection, {first}–{last}"
        if not _poor_novembers(scenario, model):
            return f"the recruitment of {span} is already known"
    return ""


def cut_short(scenario: Any, year_key: str, model: OperatingModel) -> str:
    """What becomes of something that does act, but not in all the years that it was given. Empty if it does."""
    start, (first, last) = _year(scenario, year_key, model), _projected(scenario, model)
    if year_key == POOR_RUN and scenario.model.stress.recruitment_lasts:
        if (earliest := _poor_novembers(scenario, model)[0]) > start:
            return f"it acts from {earliest}, since earlier recruitment is already known or lies outside the projection"
    elif year_key == POOR_RUN:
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


def _poor_run(scenario: Any, model: OperatingModel) -> range:
    """The Novembers that the poor run was given."""
    start, stress = _year(scenario, POOR_RUN, model), scenario.model.stress
    if stress.recruitment_lasts:
        return range(start, max(start, _projected(scenario, model)[1]) + 1)
    return range(start, start + stress.recruitment_years)


def _draws_first_recruits(scenario: Any, model: OperatingModel) -> bool:
    """Whether the starting November's recruits are left to the simulation, for a species that has the poor run."""
    draws = model.draws(0, 1)
    given = {"sardine": draws["numbers"][:, 0].all(), "anchovy": draws["anchovy_numbers"][0].all()}
    return not all(given[species] for species in scenario.model.stress.species_with("recruitment") or ["sardine"])


def _poor_novembers(scenario: Any, model: OperatingModel) -> list[int]:
    """The Novembers of the poor run whose recruits are simulated. A known recruit survey fixes those before it."""
    start, (first, last) = _year(scenario, POOR_RUN, model), _projected(scenario, model)
    known = known_years(model.info) if scenario.model.known_data else {}
    surveyed = {year - 1 for year, facts in known.items() if facts.recruits and year <= last}
    earliest = first - 1 if start < first and _draws_first_recruits(scenario, model) else first
    return [year for year in _poor_run(scenario, model) if earliest <= year <= last and year not in surveyed]
