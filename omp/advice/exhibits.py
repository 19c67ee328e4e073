"""The yearly advice as exhibits for the report. Each result gives its main table first."""

from typing import Any

from omp.advice.limits.calculation import WORKING_HEADER, CatchLimits
from omp.advice.limits.side_by_side import SideBySide
from omp.advice.replay import SURVEY_OF, Replay
from omp.advice.short_term.allowances import DIVISION
from omp.advice.short_term.result import DIAGNOSTICS, ShortTermResult
from omp.advice.survey_check import PUBLISHED_HEADER, SurveyCheck
from omp.analysis.replay_figure import REPLAY
from omp.meeting.exhibit import Exhibit
from omp.observed.columns import COLUMNS
from omp.observed.table import ObservationTable
from omp.updating.update import Update

CATCH_LIMITS, SURVEY_CHECK, SHORT_TERM = "catch-limits", "survey-check", "short-term"
OBSERVATIONS, UPDATE = "observations", "update"
_REAL_CATCH = {"sardine": "The real catch includes bycatch, and the TACs are for directed fishing. ", "anchovy": ""}
_COLUMNS = "West, South and Bycatch are catches in thousand t, and columns with % are percentiles over the simulations."
_INCREASE_RATIO = "The increase ratio is the west's increase at the 20th percentile, over that with no catch."
_BIOMASS_RATIO = "The biomass ratio is the 20th percentile of west effective spawners, over that with no catch."


def limit_exhibits(limits: CatchLimits) -> list[Exhibit]:
    """The limits, and their working."""
    year = f" for {limits.inputs['year']}" if "year" in limits.inputs else ""
    title = f"Catch limits{year} under {limits.scenario.name}"
    inputs = _limit_inputs(limits)
    caption = " ".join([limits.inputs_text(), *limits.remarks()])
    header, rows = limits.table()
    rows = [_rounded(row, 3) for row in rows]
    steps = [_rounded(row, 4) for row in limits.working()]
    working = "Each step in order. A bound step is a constraint, metarule or flag that acted."
    return [
        Exhibit(CATCH_LIMITS, title, caption, header, rows, limits.warnings, inputs),
        Exhibit(CATCH_LIMITS, f"{title}: working", working, [*WORKING_HEADER], steps, [], inputs),
    ]


def check_exhibits(check: SurveyCheck) -> list[Exhibit]:
    """The verdicts, and for November 2018 the comparison with the published intervals."""
    surveys = [{"year": year, **values} for year, values in check.surveys.items()]
    inputs = {"scenario": check.scenario.to_dict(), "surveys": surveys, "interval": check.interval}
    header, rows = check.table()
    rows = [[*row[:3], *_rounded(row[3:], 1)] for row in rows]
    title = f"Real surveys against those simulated under {check.scenario.name}"
    exhibits = [Exhibit(SURVEY_CHECK, title, check.summary(), header, rows, check.warnings, inputs)]
    if check.published:
        title = f"Survey intervals under {check.scenario.name} and OMP-18"
        caption = "In thousand t. The published intervals are those of MARAM/IWS/2019/Sardine/P2, Figure 1."
        rows = [_rounded(row, 1) for row in check.published_rows()]
        exhibits.append(Exhibit(SURVEY_CHECK, title, caption, [*PUBLISHED_HEADER], rows, [], inputs))
    return exhibits


def short_term_exhibits(result: ShortTermResult) -> list[Exhibit]:
    """A table for each of the three diagnostics, and the options as a TAC and TABs."""
    exhibits: list[Exhibit] = []
    for name, words in DIAGNOSTICS.items():
        header, rows = result.table(name)
        first = header.index("Bycatch") + 1
        rows = [_rounded(row[:first], 3) + _rounded(row[first:], 2) for row in rows]
        title = f"Short-term projection from {result.settings.model_name()}: {words[0].lower()}{words[1:]}"
        ratio = _BIOMASS_RATIO if name == "over_threshold" else _INCREASE_RATIO
        caption = f"{result.summary()} {result.settings.description()} {_COLUMNS} {ratio}"
        exhibits.append(Exhibit(SHORT_TERM, title, caption, header, rows, result.warnings, result.inputs))
    header, rows = result.limits_table()
    title = f"Short-term projection from {result.settings.model_name()}: the catch options as a TAC and TABs"
    rows = [_rounded(row, 3) for row in rows]
    return [
        *exhibits,
        Exhibit(SHORT_TERM, title, f"{DIVISION} {result.explanation()}", header, rows, [], result.inputs),
    ]


def side_by_side_exhibit(compared: SideBySide) -> Exhibit:
    """Every candidate's limits, with what each was worked out from."""
    header, rows = compared.table()
    caption = " ".join(
        f"{name}: {limits.inputs_text()} {' '.join(limits.remarks())}" for name, limits in compared.limits.items()
    )
    inputs = {"candidates": [_limit_inputs(limits) for limits in compared.limits.values()]}
    rows = [_rounded(row, 3) for row in rows]
    return Exhibit(CATCH_LIMITS, f"Catch limits for {compared.year}", caption, header, rows, compared.warnings, inputs)


def table_exhibit(table: ObservationTable) -> Exhibit:
    """The observations as they were given."""
    header = ["Year", *(column_title(name) for name in table.columns)]
    rows = [[year, *map(row.get, table.columns)] for year, row in table.given().items()]
    caption = f"{table.source}. {table.credit}".strip()
    return Exhibit(OBSERVATIONS, "Surveys, catches and TACs", caption, header, rows, table.warnings)


def column_title(name: str) -> str:
    """A column of the observations table in words, with its unit."""
    column = COLUMNS[name]
    return f"{column.label} ({column.unit})" if column.unit else column.label


def update_exhibits(update: Update, inputs: dict[str, Any]) -> list[Exhibit]:
    """The updated biomass, and each survey among the predictions made before it was seen."""
    header, rows = update.biomass_table()
    title = f"Biomass in the model {update.model.info.title}"
    biomass = Exhibit(
        UPDATE, title, update.summary(), header, [_rounded(row, 1) for row in rows], update.warnings, inputs
    )
    header, rows = update.table()
    rows = [[*row[:3], *_rounded(row[3:], 1)] for row in rows]
    title = "Each survey among the predictions made before it was seen"
    caption = "Each is predicted from the November before it and that year's catches."
    return [biomass, Exhibit(UPDATE, title, caption, header, rows, [], inputs)]


def replay_exhibits(replayed: Replay, live: str = "") -> list[Exhibit]:
    """For each species, the candidates' January TACs beside the real catches. ``live`` names one that isn't pinned."""
    scenarios = [scenario.to_dict() for scenario in replayed.scenarios]
    inputs = {"candidates": scenarios, "observations": replayed.observed.to_dict()}
    exhibits: list[Exhibit] = []
    for species in SURVEY_OF:
        header, rows = replayed.table(species)
        title = f"January's {species} TACs, replayed on the real surveys"
        caption = f"In thousand t. {_REAL_CATCH[species]}The stock doesn't respond. {replayed.observed.credit}".strip()
        warnings = [] if exhibits else replayed.warnings
        data: dict[str, Any] = {
            "year": replayed.years,
            "catch": [row[2] for row in rows],
            "names": list(replayed.candidates),
            "live": live,
        }
        data["tacs"] = [[row[column] for row in rows] for column in range(4, len(header))]
        rows = [_rounded(row, 1) for row in rows]
        exhibits.append(Exhibit(REPLAY, title, caption, header, rows, warnings, inputs, data))
    return exhibits


def _limit_inputs(limits: CatchLimits) -> dict[str, Any]:
    inputs = {**limits.inputs, **limits.older}
    return {"scenario": limits.scenario.to_dict(), "inputs": inputs, "mid_year": limits.final is not None}


def _rounded(cells: list[Any], places: int) -> list[Any]:
    return [round(cell, places) if isinstance(cell, float) else cell for cell in cells]
