"""The yearly advice as exhibits for the report. Each result gives its main table first."""

from typing import Any

from omp.advice.limits.calculation import WORKING_HEADER, CatchLimits
from omp.advice.short_term.result import DIAGNOSTICS, ShortTermResult
from omp.advice.survey_check import PUBLISHED_HEADER, SurveyCheck
from omp.meeting.exhibit import Exhibit

CATCH_LIMITS, SURVEY_CHECK, SHORT_TERM = "catch-limits", "survey-check", "short-term"
_COLUMNS = "West, South and Bycatch are catches in thousand t, and columns with % are percentiles over the simulations."
_INCREASE_RATIO = "The increase ratio is the west's increase at the 20th percentile, over that with no catch."
_BIOMASS_RATIO = "The biomass ratio is the 20th percentile of west effective spawners, over that with no catch."


def limit_exhibits(limits: CatchLimits) -> list[Exhibit]:
    """The limits, and their working."""
    year = f" for {limits.inputs['year']}" if "year" in limits.inputs else ""
    title = f"Catch limits{year} under {limits.scenario.name}"
    inputs = {"scenario": limits.scenario.to_dict(), "inputs": limits.inputs, "mid_year": limits.final is not None}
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
    """A table for each of the three diagnostics."""
    exhibits: list[Exhibit] = []
    for name, words in DIAGNOSTICS.items():
        header, rows = result.table(name)
        first = header.index("Bycatch") + 1
        rows = [_rounded(row[:first], 3) + _rounded(row[first:], 2) for row in rows]
        title = f"Short-term projection from {result.settings.model_name()}: {words[0].lower()}{words[1:]}"
        ratio = _BIOMASS_RATIO if name == "over_threshold" else _INCREASE_RATIO
        caption = f"{result.summary()} {result.settings.description()} {_COLUMNS} {ratio}"
        exhibits.append(Exhibit(SHORT_TERM, title, caption, header, rows, result.warnings, result.inputs))
    return exhibits


def _rounded(cells: list[Any], places: int) -> list[Any]:
    return [round(cell, places) if isinstance(cell, float) else cell for cell in cells]
