"""The TACs that candidates would have set on the real past surveys."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import permutations
from typing import Any

from omp.advice.limits.calculation import DRAWS_RANDOMLY, CatchLimits, MissingInputs, ignored_settings
from omp.advice.limits.from_table import CELLS, limits_from_rows, limits_year
from omp.advice.limits.inputs import YearInputs, asked_for
from omp.advice.limits.novembers import Novembers
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.base.year_lists import year_spans
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario

NO_RESPONSE = (
    "The stock doesn't respond: every candidate sees the real surveys, which followed from the real catches. "
    "A replay shows how a rule reads the past, and not what its catches would have done."
)
SURVEY_OF = {"sardine": "sardine_total", "anchovy": "anchovy"}
_TACS = ("sardine_tac", "anchovy_tac", "west_tac")
_FLAGS_OFF: dict[str, dict[str, Any]] = {
    "penalty flags": {"rule.penalty.enabled": False},
    "preventative flag": {"rule.preventative.measure": "none"},
}

Rows = dict[int, dict[str, float]]
Notes = dict[str, list[int]]
"""Sentences, each with the years that are to end it, if any."""


@dataclass(frozen=True)
class ReplayedYear:
    """January's TACs in thousand t. Those of the species in ``carried`` follow the fallback for a missed survey."""

    year: int
    sardine_tac: float | None
    anchovy_tac: float | None
    carried: list[str]


@dataclass(frozen=True)
class Replay:
    """By candidate, a ``ReplayedYear`` for each of ``years``."""

    scenarios: Sequence[Scenario]
    observed: ObservationTable
    years: list[int]
    candidates: dict[str, list[ReplayedYear]]
    warnings: list[str]

    def table(self, species: str) -> tuple[list[str], list[list[Any]]]:
        """A row for each year: the survey before it, what really happened, and each candidate's TAC."""
        rows = []
        for index, year in enumerate(self.years):
            real = [self.observed.value(year, f"{species}_{what}") for what in ("catch", "tac")]
            tacs = [getattr(years[index], f"{species}_tac") for years in self.candidates.values()]
            rows.append([year, self.observed.value(year - 1, SURVEY_OF[species]), *real, *tacs])
        return ["Year", "Survey before", "Real catch", "Real final TAC", *self.candidates], rows

    def document(self) -> dict[str, Any]:
        """Everything, as plain data."""
        real = ("sardine_catch", "anchovy_catch", "sardine_tac", "anchovy_tac")
        return {
            "candidates": [
                {"name": name, "years": list(map(asdict, years))} for name, years in self.candidates.items()
            ],
            "real": [{"year": year} | {name: self.observed.value(year, name) for name in real} for year in self.years],
            "warnings": self.warnings,
        }


def replay(scenarios: Sequence[Scenario], table: ObservationTable, progress: Progress | None = None) -> Replay:
    """Run each candidate from the year after the table's first November survey to that of its latest limits."""
    earliest = YearInputs.param.year.bounds[0] - 1
    surveyed = [year for column in SURVEY_OF.values() for year in table.series(column) if year >= earliest]
    if not surveyed:
        raise InputError(f"{table.source}: has no November survey of sardine_total or anchovy to replay.")
    years = list(range(min(surveyed) + 1, max(max(surveyed) + 1, limits_year(table)) + 1))
    warnings = [NO_RESPONSE]
    for species, column in SURVEY_OF.items():
        if missed := [year - 1 for year in years if table.value(year - 1, column) is None]:
            warnings.append(
                f"There is no {column} survey for November {year_spans(missed)}, so {_fallbacks(scenarios, species)}."
            )
    candidates = {}
    for scenario in scenarios:
        notes: Notes = {}
        candidates[scenario.name] = _replayed(scenario, table, years, notes)
        warnings += [
            f"{scenario.name}: {words} {year_spans(when)}." if when else words for words, when in notes.items()
        ]
        warnings += [*scenario.rule.sardine.warnings, *scenario.rule.anchovy.warnings]
        warnings += [*ignored_settings(scenario, years[-1]), *_timing_notes(scenario, candidates[scenario.name])]
        if progress:
            progress(len(candidates) / len(scenarios))
    warnings.append(
        f"Limits on change start from the real TAC or catch of {years[0] - 1} (zero if blank), and then from the "
        "candidate's own last TAC: June's where the table has all that the revision needs, and otherwise January's."
    )
    return Replay(scenarios, table, years, candidates, list(dict.fromkeys([*warnings, *table.warnings])))


def _fallbacks(scenarios: Sequence[Scenario], species: str) -> str:
    """What the candidates do after a missed survey, as a clause."""
    chosen = [scenario.rule.missed_survey for scenario in scenarios]
    if all(own.fallback == "roll-over" and own.reduction == 0 for own in chosen):
        return f"the next year keeps the candidate's last {species} TAC, if it has set one"
    return f"the next {species} TAC follows each candidate's fallback (rule.missed_survey)"


def _timing_notes(scenario: Scenario, replayed: list[ReplayedYear]) -> list[str]:
    """How a candidate's interval and lag are laid on the table's years, and whether its fallback was ever used."""
    rule, notes = scenario.rule, []
    set_in = [row.year for row in replayed if row.sardine_tac is not None]
    if rule.interval > 1 and rule.sardine.directed and set_in:
        notes.append(f"each directed sardine TAC stands for {rule.interval} years, counted from {set_in[0]}")
    if rule.data_lag:
        notes.append(
            f"its TACs rest on the survey of {rule.data_lag} November(s) before the last, or the table's first"
        )
    if not any(row.carried for row in replayed):
        chosen = [key for key in scenario.chosen_keys() if key.startswith("rule.missed_survey.")]
        notes += [f"{key} has no effect, since no November survey is missed" for key in chosen]
    return [f"{scenario.name}: {note}." for note in notes]


def _replayed(scenario: Scenario, table: ObservationTable, years: list[int], notes: Notes) -> list[ReplayedYear]:
    """The candidate's own TACs take the place of the real ones as it goes."""
    rows = {year: table.row(year) for year in {*table.years, *years, years[0] - 1}}
    for year in years:
        rows[year] = {name: value for name, value in rows[year].items() if name not in _TACS}
    first = rows[years[0] - 1]
    first.setdefault("sardine_tac", max(first.get("sardine_catch", 0) - first.get("small_bycatch", 0), 0))
    first.setdefault("anchovy_tac", first.get("anchovy_catch", 0))
    surveys = {species: Novembers.of(rows, scenario.rule.data_lag, [column]) for species, column in SURVEY_OF.items()}
    replayed, proportion, age = [], 1.0, 0
    for year in years:
        limits = _by_species(scenario, rows, year, surveys, {"previous_proportion": proportion, "tac_age": age}, notes)
        tacs: dict[str, float | None] = {}
        for species, own in limits.items():
            name = f"{species}_tac"
            tacs[name] = None if own is None else own.initial[name]
            rows[year][name] = rows[year - 1][name] if own is None else (own.final or own.initial)[name]
        awarded = rows[year - 1]
        if sardine := limits["sardine"]:
            proportion, awarded = sardine.flags["proportion"], sardine.final or sardine.initial
        age = 0 if sardine is None else age % scenario.rule.interval + 1
        if "west_tac" in awarded:
            rows[year]["west_tac"] = awarded["west_tac"]
        carried = [species for species, own in surveys.items() if own.missed_in_a_row(year - 1)]
        replayed.append(ReplayedYear(year, tacs["sardine_tac"], tacs["anchovy_tac"], carried))
    return replayed


def _by_species(
    scenario: Scenario, rows: Rows, year: int, surveys: dict[str, Novembers], typed: dict[str, float], notes: Notes
) -> dict[str, CatchLimits | None]:
    """The limits that hold each species' TAC. They differ only if the table has one's survey without the other's."""
    sources = {species: own.source(year - 1) for species, own in surveys.items()}
    if len(set(sources.values())) == 1 and all(sources[species] in own.held for species, own in surveys.items()):
        return dict.fromkeys(surveys, _limits(scenario, rows, year, surveys["sardine"], typed, notes))
    limits: dict[str, CatchLimits | None] = dict.fromkeys(surveys)
    for species, other in permutations(surveys):
        if sources[species] in surveys[species].held:
            filled = _with_latest_survey(rows, other, sources[other], sources[species])
            is_anchovy_alone = species == "anchovy" and scenario.rule.sardine.other_fisheries
            asked = scenario.changed({"rule.kind": "no-directed-catch"}) if is_anchovy_alone else scenario
            limits[species] = _limits(asked, filled, year, surveys[species], typed, notes)
    return limits


def _with_latest_survey(rows: Rows, species: str, surveyed: int, wanted: int) -> Rows:
    """The rows with a species' survey of one November standing for that of another.

    The rules run together, so each species' TAC needs a survey of the other. The west's part goes with its total.
    """
    total = SURVEY_OF[species]
    columns = (total, "sardine_west") if species == "sardine" else (total,)
    rest = {name: value for name, value in rows[wanted].items() if name not in columns}
    latest = {name: value for name, value in rows.get(surveyed, {}).items() if name in columns}
    return rows | {wanted: rest | {total: 0.0} | latest}


def _limits(
    scenario: Scenario, rows: Rows, year: int, novembers: Novembers, typed: dict[str, float], notes: Notes
) -> CatchLimits | None:
    """A year's limits, without any flag whose inputs the table lacks. None if the rule's own are lacking."""
    if scenario.rule.spatial.mode == "survey-share":  # it says where the TAC is caught, and doesn't change it
        scenario = scenario.changed({"rule.spatial.mode": "fixed"})
    rule = scenario.rule
    is_rolled_over = novembers.missed_in_a_row(year - 1) > 0 and rule.missed_survey.fallback == "roll-over"
    is_repeated = is_rolled_over or 0 < typed["tac_age"] < rule.interval  # so no flag would have changed it
    left_out: list[str] = []
    for flag in (*_FLAGS_OFF, None):
        try:
            limits = limits_from_rows(scenario, rows, year, typed, novembers=novembers)
        except MissingInputs as error:
            lacking = error.names
        else:
            for name in [] if is_repeated else left_out:
                notes.setdefault(f"for want of west surveys or shares, no {name} could act in", []).append(year)
            notes |= {warning: [] for warning in limits.warnings if warning.startswith(DRAWS_RANDOMLY)}
            return limits
        if flag is not None:
            unflagged = scenario.changed(_FLAGS_OFF[flag])
            if asked_for(unflagged.rule, year) != asked_for(scenario.rule, year):
                scenario, left_out = unflagged, [*left_out, flag]
    columns = ", ".join(dict.fromkeys(CELLS[name][0] for name in lacking if name in CELLS))
    notes.setdefault(f"for want of {columns}, no TAC is set for", []).append(year)
    return None
