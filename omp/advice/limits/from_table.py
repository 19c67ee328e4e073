"""One year's limits from the observations table, with the history that a projection's first January has."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from omp.advice.limits.calculation import CatchLimits, MissingInputs, Values, catch_limits
from omp.advice.limits.history import LATEST, Older
from omp.advice.limits.inputs import MID_YEAR, YearInputs, asked_for, label
from omp.advice.limits.novembers import Novembers, Rows
from omp.base.errors import InputError
from omp.base.settings import checked
from omp.base.year_lists import year_spans
from omp.observed.columns import NOVEMBER_SURVEYS, RECRUIT_SURVEYS
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario

_SERIES_COLUMNS = {
    "older_sardine_biomass": "sardine_total",
    "older_west_biomass": "sardine_west",
    "older_anchovy_biomass": "anchovy",
    "older_sardine_tac": "sardine_tac",
    "older_west_tac": "west_tac",
    "older_west_share": "west_share",
}
CELLS = {
    **{name: (column, back) for older, column in _SERIES_COLUMNS.items() for back, name in enumerate(LATEST[older], 1)},
    "previous_anchovy_tac": ("anchovy_tac", 1),
    **{name: (name, 0) for name in MID_YEAR},
}
"""Each input's column, and how many years before the limits its row is."""
_LATEST_SURVEYS = ("sardine_biomass", "west_biomass", "anchovy_biomass")


def limits_year(table: ObservationTable) -> int:
    """The year after the table's last, or that year itself if it has a recruit survey and no November survey yet."""
    last = table.last_year
    if last is None:
        raise InputError(f"{table.source}: is empty.")
    row = table.row(last)
    is_mid_year = any(name in row for name in RECRUIT_SURVEYS) and not any(name in row for name in NOVEMBER_SURVEYS)
    return last if is_mid_year else last + 1


def limits_from_table(
    scenario: Scenario,
    table: ObservationTable,
    typed: Mapping[str, float] | None = None,
    older: Older | None = None,
    option: Callable[[str], str] | None = None,
) -> CatchLimits:
    """January's limits, and June's too if the table has what they need.

    ``typed`` and ``older`` inputs, the ``year`` among them, replace the table's. ``option`` names them in messages.
    """
    typed = dict(typed or {})
    year = int(typed.pop("year", None) or limits_year(table))
    limits = limits_from_rows(scenario, {year: table.row(year) for year in table.years}, year, typed, older, option)
    return replace(limits, warnings=list(dict.fromkeys([*limits.warnings, *table.warnings])))


def limits_from_rows(
    scenario: Scenario,
    rows: Rows,
    year: int,
    typed: Mapping[str, float],
    older: Older | None = None,
    option: Callable[[str], str] | None = None,
    novembers: Novembers | None = None,
) -> CatchLimits:
    """The same from values by year and column. By default a November was missed if its row has no survey at all."""
    checked(YearInputs.param.year, "The year of the limits", year)
    novembers = novembers or _novembers(scenario, rows, year, typed)
    rows = novembers.as_seen(rows, year - 1)

    def naming(name: str) -> str:
        if name in typed or name not in CELLS:
            return (option or label)(name)
        column, back = CELLS[name]
        when = novembers.source(year - back) if column in NOVEMBER_SURVEYS else year - back
        return f"{column} for {when}" + (f" (or {option(name)})" if option else "")

    tabled, tabled_older = _inputs_in(rows, year)
    if missed := novembers.missed_in_a_row(year - 1):
        tabled["missed_surveys"] = missed
    typed_older = {name: years for name, years in (older or {}).items() if years}
    notes = [
        f"{naming(name)} {value:g} replaces the table's {tabled[name]:g}."
        for name, value in typed.items()
        if tabled.get(name, value) != value
    ]
    notes += [f"{naming(name)} replaces the table's years." for name in typed_older if name in tabled_older]
    if "missed_surveys" not in typed:
        notes += _survey_notes(scenario, novembers, year, typed)
    stand_ins = _stand_ins(scenario, rows.get(year - 1, {}), year, tabled | dict(typed))
    values = {name: value for name, (value, _) in stand_ins.items()} | tabled | dict(typed) | {"year": year}
    offered = {*values, *tabled_older} - {*typed, *typed_older}

    def limits(mid_year: bool) -> CatchLimits:
        inputs, are_new = YearInputs(**values), None if "missed_surveys" in typed else novembers.are_new(year - 1)
        return catch_limits(scenario, inputs, mid_year, naming, tabled_older | typed_older, offered, are_new)

    is_asked = any(name in typed for name in MID_YEAR)
    found = limits(is_asked)
    if not is_asked and not typed.get("recruit_survey_missed") and any(name in tabled for name in RECRUIT_SURVEYS):
        try:
            found = limits(True)
        except MissingInputs as error:
            lacking = ", ".join(map(naming, error.names))
            notes.append(f"These are January's limits. The mid-year revision also needs {lacking}.")
    notes += [note for name, (_, note) in stand_ins.items() if name in found.inputs]
    return replace(found, warnings=[*notes, *found.warnings])


def _novembers(scenario: Scenario, rows: Rows, year: int, typed: Mapping[str, float]) -> Novembers:
    """The table's surveys. One that is typed in, or lies past the table's end, was held unless said to be missed."""
    novembers = Novembers.of(rows, scenario.rule.data_lag)
    due = novembers.due(year - 1)
    is_held = any(name in typed for name in _LATEST_SURVEYS) or due > max(rows, default=due)
    if is_held and not typed.get("missed_surveys"):
        return replace(novembers, held={*novembers.held, due})
    return novembers


def _survey_notes(scenario: Scenario, novembers: Novembers, year: int, typed: Mapping[str, float]) -> list[str]:
    """Which November the limits rest on, if it isn't the last."""
    due, source, notes = novembers.due(year - 1), novembers.source(year - 1), []
    if novembers.lag and "sardine_biomass" not in typed:
        notes.append(f"rule.data_lag is {novembers.lag}, so the latest November that counts is {due}.")
    if source < due and scenario.rule.sardine.other_fisheries:
        is_rolled_over = scenario.rule.missed_survey.fallback == "roll-over"
        outcome = (
            f"the TACs of {year - 1} are rolled over" if is_rolled_over else f"that of {source} is carried forward"
        )
        if cut := scenario.rule.missed_survey.reduction:
            outcome += f", with a cut of {100 * cut:g}% for each miss"
        span, subject = year_spans(range(source + 1, due + 1)), "It is" if due == source + 1 else "They are"
        notes.append(f"The table has no November survey for {span}. {subject} taken as missed, so {outcome}.")
    return notes


def _inputs_in(rows: Rows, year: int) -> tuple[Values, dict[str, list[float]]]:
    """The latest values of each series, and its older ones back to its first gap."""
    values = {
        name: rows[year - back][column] for name, (column, back) in CELLS.items() if column in rows.get(year - back, ())
    }
    series = {column: _unbroken(rows, column, year - 1) for column in _SERIES_COLUMNS.values()}
    # A season's west share is judged against its TAC and the west survey before it.
    seasons = min(max(len(series["sardine_tac"]), 1), max(len(series["sardine_west"]) - 1, 0))
    series["west_share"], series["west_tac"] = series["west_share"][:seasons], []
    older = {name: series[column][len(LATEST[name]) :] for name, column in _SERIES_COLUMNS.items()}
    for name, column in _SERIES_COLUMNS.items():
        for beyond_gap in LATEST[name][len(_unbroken(rows, column, year - 1)) + 1 :]:
            values.pop(beyond_gap, None)
    return values, {name: years for name, years in older.items() if years}


def _unbroken(rows: Rows, column: str, last: int) -> list[float]:
    """A column from the year ``last`` back to its first gap, latest first."""
    values: list[float] = []
    while column in rows.get(last - len(values), ()):
        values.append(rows[last - len(values)][column])
    return values


def _stand_ins(
    scenario: Scenario, last_row: Mapping[str, float], year: int, given: Values
) -> dict[str, tuple[float, str]]:
    """What a projection assumes for an input that the table lacks, each with a note that says so."""
    found = {}
    for species in ("sardine", "anchovy"):
        if f"previous_{species}_tac" not in given and f"{species}_catch" in last_row:
            catch = last_row[f"{species}_catch"] - (last_row.get("small_bycatch", 0) if species == "sardine" else 0)
            note = f"The table has no {species}_tac for {year - 1}, so a catch of {catch:g} stands for it."
            found[f"previous_{species}_tac"] = catch, note
    asked = asked_for(scenario.rule, year, int(given.get("missed_surveys", 0)), int(given.get("tac_age", 0)))
    tac = given.get("previous_sardine_tac", found.get("previous_sardine_tac", (None,))[0])
    if asked.get("previous_west_tac") and "previous_west_tac" not in given and tac is not None:
        share = scenario.rule.spatial.constraint_share
        note = f"The table has no west_tac for {year - 1}, so {share:g} of that year's TAC stands for it."
        found["previous_west_tac"] = share * tac, note
    if asked.get("previous_proportion") and "previous_proportion" not in given:
        note = f"The proportion of the TAC that the flags awarded in {year - 1} wasn't given, and is taken as 1."
        found["previous_proportion"] = 1.0, note
    return found
