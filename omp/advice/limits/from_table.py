"""One year's limits from the observations table, with the history that a projection's first January has."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from omp.advice.limits.calculation import CatchLimits, MissingInputs, Values, catch_limits
from omp.advice.limits.history import LATEST, Older
from omp.advice.limits.inputs import MID_YEAR, YearInputs, asked_for, label
from omp.base.errors import InputError
from omp.base.settings import checked
from omp.observed.columns import NOVEMBER_SURVEYS, RECRUIT_SURVEYS
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario

Rows = Mapping[int, Mapping[str, float]]

_SERIES_COLUMNS = {
    "older_sardine_biomass": "sardine_total",
    "older_west_biomass": "sardine_west",
    "older_sardine_tac": "sardine_tac",
    "older_west_tac": "west_tac",
    "older_west_share": "west_share",
}
CELLS = {
    **{name: (column, back) for older, column in _SERIES_COLUMNS.items() for back, name in enumerate(LATEST[older], 1)},
    "anchovy_biomass": ("anchovy", 1),
    "previous_anchovy_tac": ("anchovy_tac", 1),
    **{name: (name, 0) for name in MID_YEAR},
}
"""Each input's column, and how many years before the limits its row is."""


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
) -> CatchLimits:
    """The same from values by year and column."""

    def naming(name: str) -> str:
        if name in typed or name not in CELLS:
            return (option or label)(name)
        column, back = CELLS[name]
        return f"{column} for {year - back}" + (f" (or {option(name)})" if option else "")

    checked(YearInputs.param.year, "The year of the limits", year)
    tabled, tabled_older = _inputs_in(rows, year)
    typed_older = {name: years for name, years in (older or {}).items() if years}
    notes = [
        f"{naming(name)} {value:g} replaces the table's {tabled[name]:g}."
        for name, value in typed.items()
        if tabled.get(name, value) != value
    ]
    notes += [f"{naming(name)} replaces the table's years." for name in typed_older if name in tabled_older]
    stand_ins = _stand_ins(scenario, rows.get(year - 1, {}), year, tabled | dict(typed))
    values = {name: value for name, (value, _) in stand_ins.items()} | tabled | dict(typed) | {"year": year}
    offered = {*values, *tabled_older} - {*typed, *typed_older}

    def limits(mid_year: bool) -> CatchLimits:
        return catch_limits(scenario, YearInputs(**values), mid_year, naming, tabled_older | typed_older, offered)

    is_asked = any(name in typed for name in MID_YEAR)
    found = limits(is_asked)
    if not is_asked and any(name in tabled for name in RECRUIT_SURVEYS):
        try:
            found = limits(True)
        except MissingInputs as error:
            lacking = ", ".join(map(naming, error.names))
            notes.append(f"These are January's limits. The mid-year revision also needs {lacking}.")
    notes += [note for name, (_, note) in stand_ins.items() if name in found.inputs]
    return replace(found, warnings=[*notes, *found.warnings])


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
    asked = asked_for(scenario.rule, year)
    tac = given.get("previous_sardine_tac", found.get("previous_sardine_tac", (None,))[0])
    if asked.get("previous_west_tac") and "previous_west_tac" not in given and tac is not None:
        share = scenario.rule.spatial.constraint_share
        note = f"The table has no west_tac for {year - 1}, so {share:g} of that year's TAC stands for it."
        found["previous_west_tac"] = share * tac, note
    if asked.get("previous_proportion") and "previous_proportion" not in given:
        note = f"The proportion of the TAC that the flags awarded in {year - 1} wasn't given, and is taken as 1."
        found["previous_proportion"] = 1.0, note
    return found
