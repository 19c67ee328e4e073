"""Were real surveys inside the range that a procedure was tested on? (OMP-14, Appendix B.)"""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from omp.advice.limits.inputs import tonnes_warning
from omp.advice.short_term.data import short_term_published
from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_YEARS
from omp.base.progress import Progress
from omp.base.units import KT
from omp.base.year_lists import year_spans
from omp.model.known import UNKNOWN, Known, known_years
from omp.model.operating import ModelInfo
from omp.model.provenance import origin_of
from omp.model.survey_settings import real_survey_years
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.projection.variables import SURVEY_OF
from omp.scenario.scenario import Scenario
from omp.updating.verdicts import Observation, placed, verdict_table

Surveys = dict[int, dict[str, float]]
"""Survey estimates by year and series."""


class SurveySeries(NamedTuple):
    """A survey series, and where a projection records it. ``rows`` are the components to add up."""

    label: str
    unit: str
    variable: str
    rows: tuple[int, ...] = ()


SERIES = {
    "sardine_total": SurveySeries("Sardine, total", KT, "survey_biomass", (0, 1)),
    "sardine_west": SurveySeries("Sardine, west", KT, "survey_biomass", (0,)),
    "sardine_south": SurveySeries("Sardine, south", KT, "survey_biomass", (1,)),
    "anchovy": SurveySeries("Anchovy", KT, "anchovy_survey_biomass"),
    # The rule is told the west's recruit survey, and a single stock's is recorded there too.
    "sardine_recruits": SurveySeries("Sardine recruits", "billion", "survey_recruits", (0,)),
    "south_recruits": SurveySeries("South sardine recruits", "billion", "survey_recruits", (1,)),
    "anchovy_recruits": SurveySeries("Anchovy recruits", "billion", "anchovy_survey_recruits"),
}
PUBLISHED_HEADER = ("November 2018", "Interval", "Published low", "Published high", "Simulated low", "Simulated high")
FITTED = "fitted, so no verdict"
_BUNDLED_ANCHOVY_YEAR = 2015
_LEAST_IN_TAIL = 10


@dataclass(frozen=True)
class SurveyCheck:
    """Real surveys against a scenario's central ``interval``, in percent."""

    scenario: Scenario
    surveys: Surveys
    interval: float
    observations: list[Observation]
    envelopes: dict[str, dict[str, list[float]]]
    """For each series observed, the ``year``, ``low``, ``median`` and ``high`` of its simulated surveys."""
    published: list[dict[str, Any]]
    """The comparison with the short-term paper's Figure 1, if November 2018's sardine were checked."""
    warnings: list[str]

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """A row for each observation."""
        return verdict_table(self.observations, self.interval)

    def published_rows(self) -> list[list[Any]]:
        """The comparison with Figure 1, as rows under ``PUBLISHED_HEADER``."""
        return [
            [SERIES[row["series"]].label, f"{row['interval']}%", *row["published"], *row["simulated"]]
            for row in self.published
        ]

    def summary(self) -> str:
        """The verdict in a sentence or two."""
        compared = [survey for survey in self.observations if survey.outside is not None]
        if not compared:
            if all(survey.verdict == FITTED for survey in self.observations):
                return f"The model of {self.scenario.name} was fitted to these surveys, so there is no verdict."
            return f"None of these surveys is simulated under {self.scenario.name}, so there is no verdict."
        outside = sum(bool(survey.outside) for survey in compared)
        text = (
            f"{outside} of {len(compared)} {'survey' if len(compared) == 1 else 'surveys'} outside the "
            f"{self.interval:g}% interval simulated under {self.scenario.name}."
        )
        if outside:
            text += " Whether Exceptional Circumstances exist is for the working group to judge."
        return text

    def document(self) -> dict[str, Any]:
        """Everything but the envelopes, as plain data."""
        return {
            "observations": [asdict(survey) for survey in self.observations],
            "interval": self.interval,
            "published_intervals": self.published,
            "scenario": self.scenario.to_dict(),
            "warnings": self.warnings,
        }


def check_surveys(
    scenario: Scenario, surveys: Surveys, interval: float = 95, progress: Progress | None = None
) -> SurveyCheck:
    """Place each survey on its year's simulated distribution. ``interval`` is a percentage, or a share below 1."""
    interval = round(100 * interval, 9) if 0 < interval < 1 else interval
    if not 50 <= interval < 100:
        raise InputError(f"The interval must be a percentage from 50 to below 100, not {interval:g}.")
    complete, warnings = _completed(surveys)
    info = scenario.model.operating().info
    start, last = info.start_year, max(complete)
    if (last < start and not _has_own(info, "numbers")) or last > start + MAX_YEARS:
        raise InputError(
            f"The surveys end in {last}, but '{scenario.model.base}' can be projected only from November {start} "
            f"to {start + MAX_YEARS}."
        )
    # A simulation is the same however many years it runs, so the run need only reach the last survey.
    years = min(max(last - start + 3, 2), MAX_YEARS)
    record = simulate(scenario.changed({"model.years": years}), progress=progress)
    tail = (100 - interval) / 2
    levels = (tail, 50, 100 - tail)
    simulated = {name: simulated_surveys(record, name) for name in SERIES}
    observations = [
        _placed(year, name, values[name], record, interval)
        for year, values in sorted(complete.items())
        for name in SERIES
        if name in values
    ]
    envelopes = {}
    for name in dict.fromkeys(survey.series for survey in observations):
        bounds = np.reshape([np.percentile(values, levels) for values in simulated[name].values()], (-1, 3)).T.tolist()
        envelopes[name] = {"year": list(simulated[name]), **dict(zip(("low", "median", "high"), bounds, strict=True))}
    warnings = [*record.warnings, *warnings, *_caveats(scenario, start, observations, tail)]
    figure = short_term_published()["figure_1"]
    in_figure = any(survey.year == figure["year"] and survey.series in figure["intervals"] for survey in observations)
    published = published_intervals(record) if in_figure else []
    return SurveyCheck(scenario, surveys, interval, observations, envelopes, published, warnings)


def simulated_surveys(record: Record, name: str) -> dict[int, Array]:
    """A series by year, less the years in which the model holds the real survey or was fitted to it.

    Only surveys that were held count, so a year may have fewer values than there are simulations, or be left out.
    """
    if name == "south_recruits" and record.info.components == 1:
        return {}
    series, recruits = SERIES[name], name.endswith("_recruits")
    by_year = dict(zip(record.years.tolist(), record[series.variable], strict=True))
    if (held := record.held(series.variable)) is not None:
        rows = zip(by_year.items(), held, strict=True)
        by_year = {year: values[..., is_held] for (year, values), is_held in rows if is_held.any()}
    if not recruits:
        by_year = {record.info.start_year: record[f"initial_{series.variable}"]} | by_year
    facts = known_years(record.info) if record.settings["model.known_data"] else {}
    return {
        year: values[list(series.rows)].sum(0) if series.rows else values
        for year, values in by_year.items()
        if not _holds(facts.get(year, UNKNOWN), name) and not _was_fitted(record.info, year, name)
    }


def _holds(known: Known, name: str) -> bool:
    if name.endswith("_recruits"):
        return bool(known.recruits)
    facts = ["anchovy_survey"] if name == "anchovy" else ["sardine_survey", "west_survey"]
    return any(known.surveyed(fact) is not None for fact in facts)


def published_intervals(record: Record) -> list[dict[str, Any]]:
    """OMP-18's intervals for November 2018 (the short-term paper's Figure 1) beside a projection's, if it has them."""
    figure, rows = short_term_published()["figure_1"], []
    for name, intervals in figure["intervals"].items():
        values = simulated_surveys(record, name).get(figure["year"])
        if values is not None:
            for percent, bounds in intervals.items():
                own = np.percentile(values, [50 - int(percent) / 2, 50 + int(percent) / 2]).tolist()
                rows.append({"series": name, "interval": int(percent), "published": list(bounds), "simulated": own})
    return rows


def _completed(surveys: Surveys) -> tuple[Surveys, list[str]]:
    """The surveys, checked, with the sardine total wherever west and south give it."""
    complete, warnings = {}, []
    for year, given in surveys.items():
        values = dict(given)
        for name, value in values.items():
            if name not in SERIES:
                raise InputError(f"'{name}' is not a survey series.{suggestion(name, SERIES)}")
            what = f"{SERIES[name].label} in {year}"
            if not (math.isfinite(value) and value >= 0):
                raise InputError(f"{what} must be a number, 0 or more, not {value:g}.")
            if SERIES[name].unit == KT:
                warnings += tonnes_warning(what, value, 10000)
            elif value > 3000:
                warnings.append(f"{what}: {value:,.10g} is very large. Numbers of fish are in billions.")
        if "sardine_west" in values and "sardine_south" in values:
            both = round(values["sardine_west"] + values["sardine_south"], 9)
            if not math.isclose(values.setdefault("sardine_total", both), both, rel_tol=0.01):
                warnings.append(
                    f"In {year} the sardine total is {values['sardine_total']:g}, but west plus south is {both:g}."
                )
        if values:
            complete[year] = values
    if not complete:
        raise InputError(f"There is no survey to check. Give any of {', '.join(SERIES)}.")
    return complete, warnings


def _placed(year: int, name: str, observed: float, record: Record, interval: float) -> Observation:
    if _was_fitted(record.info, year, name):
        return Observation(year, name, observed, verdict=FITTED)
    values = simulated_surveys(record, name).get(year)
    return Observation(year, name, observed) if values is None else placed(year, name, observed, values, interval)


def _was_fitted(info: ModelInfo, year: int, name: str) -> bool:
    """Whether a model's starting stocks were estimated from a survey.

    Any model's were from its starting year's, unless it borrowed the bundled anchovy of another year. One that was
    conditioned, updated or imported has also seen the years before.
    """
    quantity = "anchovy_numbers" if name.startswith("anchovy") else "numbers"
    if _has_own(info, quantity):
        return year <= info.start_year
    return year == info.start_year and (quantity == "numbers" or year == _BUNDLED_ANCHOVY_YEAR)


def _has_own(info: ModelInfo, quantity: str) -> bool:
    origin = origin_of(info.provenance, quantity)
    return origin is None or origin["status"] in ("imported", "estimated")


def _is_dropped(scenario: Scenario, survey: Observation) -> bool:
    """Whether a real survey that has no simulated ones lacks them because the scenario misses it."""
    kind = SURVEY_OF[SERIES[survey.series].variable]
    real = real_survey_years(scenario.model.operating().info.known, kind) if scenario.model.known_data else ()
    return scenario.model.surveys.drops_any(kind) and survey.year not in real


def _caveats(scenario: Scenario, start: int, observations: list[Observation], tail: float) -> list[str]:
    caveats = []
    if any(survey.verdict == FITTED for survey in observations):
        caveats.append(
            f"The operating model's starting stocks were fitted to the surveys up to {start}, so those can't test "
            "it and have no verdict. Check them on a model that starts earlier."
        )
    skipped = [survey for survey in observations if survey.outside is None and survey.verdict != FITTED]
    if scenario.model.operating().info.components == 1 and any(survey.series == "south_recruits" for survey in skipped):
        caveats.append("The operating model has one sardine stock, and so no south recruit survey.")
        skipped = [survey for survey in skipped if survey.series != "south_recruits"]
    first_year = {name: start + 1 if name.endswith("_recruits") else start for name in SERIES}
    early = [survey for survey in skipped if survey.year < first_year[survey.series]]
    if early:
        caveats.append(f"Surveys before November {start}, when the operating model starts, have no verdict.")
    dropped = [survey for survey in skipped if survey not in early and _is_dropped(scenario, survey)]
    if dropped:
        years = year_spans(survey.year for survey in dropped)
        caveats.append(f"Under model.surveys, no simulation holds those surveys of {years}, so they have no verdict.")
        skipped = [survey for survey in skipped if survey not in dropped]
    if known := sorted({str(survey.year) for survey in skipped if survey not in early}):
        caveats.append(
            f"The operating model holds the real surveys of {', '.join(known)} and doesn't simulate them. "
            "To simulate them, switch off “Use the years already known” (model.known_data)."
        )
    share = tail / 100
    if scenario.sims * share < _LEAST_IN_TAIL:
        caveats.append(
            f"{scenario.sims} simulations place the ends of this interval poorly. "
            f"Use at least {math.ceil(round(_LEAST_IN_TAIL / share, 6))}."
        )
    error = 200 * math.sqrt(share * (1 - share) / scenario.sims)
    close = [
        f"{SERIES[survey.series].label.lower()} in {survey.year}"
        for survey in observations
        if survey.percentile is not None and abs(min(survey.percentile, 100 - survey.percentile) - tail) < error
    ]
    if close:
        caveats.append(
            f"Within Monte Carlo error of the interval's end, so more simulations may change the verdict: "
            f"{'; '.join(close)}."
        )
    return caveats
