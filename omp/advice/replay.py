"""The TACs that candidates would have set on the real past surveys."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from omp.advice.limits.calculation import DRAWS_RANDOMLY, CatchLimits, MissingInputs, ignored_settings
from omp.advice.limits.from_table import CELLS, limits_from_rows
from omp.advice.limits.inputs import YearInputs, asked_for
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.observed.table import ObservationTable, year_spans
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
    """January's TACs in thousand t. Those of the species in ``carried`` are last year's, for want of a survey."""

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
    """Run each candidate from the year after the table's first November survey to the year after its last."""
    earliest = YearInputs.param.year.bounds[0] - 1
    surveyed = [year for column in SURVEY_OF.values() for year in table.series(column) if year >= earliest]
    if not surveyed:
        raise InputError(f"{table.source}: has no November survey of sardine_total or anchovy to replay.")
    years = list(range(min(surveyed) + 1, max(surveyed) + 2))
    warnings = [NO_RESPONSE]
    for species, column in SURVEY_OF.items():
        if missed := [year - 1 for year in years if table.value(year - 1, column) is None]:
            warnings.append(
                f"There is no {column} survey for November {year_spans(missed)}, so the next year keeps the "
                f"candidate's last {species} TAC, if it has set one."
            )
    candidates = {}
    for scenario in scenarios:
        notes: Notes = {}
        candidates[scenario.name] = _replayed(scenario, table, years, notes)
        warnings += [
            f"{scenario.name}: {words} {year_spans(when)}." if when else words for words, when in notes.items()
        ]
        warnings += [*scenario.rule.sardine.warnings, *ignored_settings(scenario, years[-1])]
        if progress:
            progress(len(candidates) / len(scenarios))
    warnings.append(
        f"Limits on change start from the real TAC or catch of {years[0] - 1} (zero if blank), and then from the "
        "candidate's own last TAC: June's where the table has all that the revision needs, and otherwise January's."
    )
    return Replay(scenarios, table, years, candidates, list(dict.fromkeys([*warnings, *table.warnings])))


def _replayed(scenario: Scenario, table: ObservationTable, years: list[int], notes: Notes) -> list[ReplayedYear]:
    """The candidate's own TACs take the place of the real ones as it goes."""
    rows = {year: table.row(year) for year in {*table.years, *years, years[0] - 1}}
    for year in years:
        rows[year] = {name: value for name, value in rows[year].items() if name not in _TACS}
    first = rows[years[0] - 1]
    first.setdefault("sardine_tac", max(first.get("sardine_catch", 0) - first.get("small_bycatch", 0), 0))
    first.setdefault("anchovy_tac", first.get("anchovy_catch", 0))
    replayed, proportion = [], 1.0
    latest: dict[str, float] = {}
    for year in years:
        before = rows[year - 1]
        missed = [species for species, column in SURVEY_OF.items() if column not in before]
        latest |= {species: before[column] for species, column in SURVEY_OF.items() if column in before}
        # The rules run together, so one species' missing survey is filled in for the sake of the other's TAC.
        typed = {f"{species}_biomass": latest.get(species, 0.0) for species in missed}
        limits = None
        if len(missed) < len(SURVEY_OF):
            is_anchovy_alone = "sardine" in missed and scenario.rule.sardine.other_fisheries
            asked = scenario.changed({"rule.kind": "no-directed-catch"}) if is_anchovy_alone else scenario
            limits = _limits(asked, rows, year, typed | {"previous_proportion": proportion}, notes)
        tacs: dict[str, float | None] = {}
        for species in SURVEY_OF:
            name = f"{species}_tac"
            if limits is None or species in missed:
                rows[year][name] = before[name]
                tacs[name] = before[name] if species in missed and species in latest else None
            else:
                rows[year][name], tacs[name] = (limits.final or limits.initial)[name], limits.initial[name]
        awarded = before
        if limits is not None and "sardine" not in missed:
            proportion, awarded = limits.flags["proportion"], limits.final or limits.initial
        if "west_tac" in awarded:
            rows[year]["west_tac"] = awarded["west_tac"]
        carried = [species for species in missed if species in latest]
        replayed.append(ReplayedYear(year, tacs["sardine_tac"], tacs["anchovy_tac"], carried))
    return replayed


def _limits(scenario: Scenario, rows: Rows, year: int, typed: dict[str, float], notes: Notes) -> CatchLimits | None:
    """A year's limits, without any flag whose inputs the table lacks. None if the rule's own are lacking."""
    if scenario.rule.spatial.mode == "survey-share":  # it says where the TAC is caught, and doesn't change it
        scenario = scenario.changed({"rule.spatial.mode": "fixed"})
    left_out: list[str] = []
    for flag in (*_FLAGS_OFF, None):
        try:
            limits = limits_from_rows(scenario, rows, year, typed)
        except MissingInputs as error:
            lacking = error.names
        else:
            for name in left_out:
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
