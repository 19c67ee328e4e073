"""The observations table as a value: one row a year, with blanks, checked whenever one is made."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

from omp.base.errors import InputError, suggestion
from omp.base.numerals import typed_number
from omp.base.year_lists import year_spans
from omp.observed.columns import COLUMNS, SURVEYS, fault, unit_warning

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
FIRST_YEAR, LAST_YEAR = 1900, 2200
UNNAMED = "The observations table"
_ROUNDING = 0.01  # a total may differ from the sum of its parts by this share
_PARTS = {
    "sardine_west": "sardine_total",
    "sardine_south": "sardine_total",
    "small_bycatch": "sardine_catch",
    "west_tac": "sardine_tac",
}

Rows = Mapping[int, Mapping[str, float | None]]
"""Values by year and column. A blank is left out, None or NaN."""


@dataclass(frozen=True)
class ObservationTable:
    """Real surveys, catches and TACs. Make one with ``of``; each change returns a new table.

    ``source`` names it in messages, ``credit`` says whose figures they are, and ``notes`` say what was left unread.
    Two tables are equal if their cells are.
    """

    cells: tuple[tuple[int, tuple[tuple[str, float], ...]], ...] = ()
    source: str = field(default=UNNAMED, compare=False)
    credit: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, rows: Rows, source: str = UNNAMED, credit: str = "", notes: Iterable[str] = ()) -> "ObservationTable":
        """A checked table from values by year and column."""
        checked = {_checked_year(year, source): _checked_row(row, f"{source}, {year}") for year, row in rows.items()}
        cells = tuple((year, tuple(checked[year].items())) for year in sorted(checked))
        return cls(cells, source, credit, tuple(notes))

    @property
    def years(self) -> list[int]:
        """The years that have a row, in order."""
        return [year for year, _ in self.cells]

    @property
    def last_year(self) -> int | None:
        """The last year that holds any value."""
        return max((year for year, values in self.cells if values), default=None)

    @property
    def columns(self) -> list[str]:
        """The columns that hold any value."""
        filled = {name for _, values in self.cells for name, _ in values}
        return [name for name in COLUMNS if name in filled]

    def given(self) -> dict[int, dict[str, float]]:
        """The cells as they were given, by year and column."""
        return {year: dict(values) for year, values in self.cells}

    def row(self, year: int) -> dict[str, float]:
        """A year's values, with the third of sardine's total, west and south wherever two are given."""
        values = dict(next((values for row_year, values in self.cells if row_year == year), ()))
        total, west, south = (values.get(f"sardine_{part}") for part in ("total", "west", "south"))
        if west is not None and south is not None:
            values.setdefault("sardine_total", round(west + south, 9))
        elif total is not None and west is not None:
            values["sardine_south"] = round(total - west, 9)
        elif total is not None and south is not None:
            values["sardine_west"] = round(total - south, 9)
        return values

    def value(self, year: int, name: str) -> float | None:
        """One value of ``row``, or None for a blank."""
        return self.row(year).get(name)

    def series(self, name: str) -> dict[int, float]:
        """A column of ``row`` by year, with its blanks left out."""
        return {year: value for year in self.years if (value := self.value(year, name)) is not None}

    def surveys(self) -> dict[int, dict[str, float]]:
        """The survey estimates by year and series, for the years that have any."""
        rows = {year: self.row(year) for year in self.years}
        by_year = {year: {name: row[name] for name in SURVEYS if name in row} for year, row in rows.items()}
        return {year: values for year, values in by_year.items() if values}

    @property
    def warnings(self) -> list[str]:
        """The notes, values that seem to be in another unit, CVs with no survey, and years with no row."""
        warnings = list(self.notes)
        for year, values in self.cells:
            row = self.row(year)
            for name, value in values:
                if warning := unit_warning(name, year, value):
                    warnings.append(warning)
                if name.endswith("_cv") and name.removesuffix("_cv") not in row:
                    warnings.append(f"{self.source}: {name} of {year} is not used, since that survey is blank.")
        years = self.years
        if years and (gaps := sorted(set(range(years[0], years[-1])) - set(years))):
            warnings.append(f"{self.source}: has no row for {year_spans(gaps)}.")
        return warnings

    def with_cell(self, year: int, name: str, value: float | str | None) -> "ObservationTable":
        """The table with one cell changed. Text is read as typed, so "363,2" works; None, NaN or "" is a blank."""
        if isinstance(value, str):
            try:
                value = typed_number(value)
            except InputError as error:
                raise InputError(f"{self.source}, {year}, column '{name}': {error}") from error
        return self.with_row(year, {name: value})

    def with_row(self, year: int, values: Mapping[str, float | None] | None = None) -> "ObservationTable":
        """The table with these cells of a year changed. The year is added if it is new."""
        rows = self.given()
        changed = {**rows.get(year, {}), **(values or {})}
        return self.of({**rows, year: changed}, self.source, self.credit, self.notes)

    def without_year(self, year: int) -> "ObservationTable":
        """The table less one row."""
        rows = {row_year: row for row_year, row in self.given().items() if row_year != year}
        return self.of(rows, self.source, self.credit, self.notes)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON and TOML."""
        rows = [{"year": year, **dict(values)} for year, values in self.cells]
        return {"format": FORMAT, "source": self.source, "credit": self.credit, "rows": rows}

    @classmethod
    def from_dict(cls, document: Any, place: str = UNNAMED) -> "ObservationTable":
        """The table that ``to_dict`` gave. ``place`` starts a message about its structure."""
        if not isinstance(document, Mapping) or document.get("format") != FORMAT:
            raise InputError(f"{place}: needs format = {FORMAT}. A higher number needs a newer OMP Explorer.")
        records, source, credit = document.get("rows", []), document.get("source", place), document.get("credit", "")
        if not isinstance(records, list) or not all(isinstance(record, Mapping) for record in records):
            raise InputError(f"{place}: rows must be a list of tables, one for each year.")
        if not isinstance(source, str) or not isinstance(credit, str):
            raise InputError(f"{place}: source and credit must be text.")
        rows: dict[int, dict[str, Any]] = {}
        for record in records:
            year = _checked_year(record.get("year"), place)
            if year in rows:
                raise InputError(f"{place}: the year {year} appears twice.")
            rows[year] = _checked_row({name: record[name] for name in record if name != "year"}, f"{place}, {year}")
        return cls.of(rows, source, credit)

    def to_csv(self) -> str:
        """The columns that hold any value, as text that reads back to the same table."""
        columns = self.columns
        lines = [",".join(["year", *columns])]
        for year, row in self.given().items():
            lines.append(",".join([str(year), *(_written(row[name]) if name in row else "" for name in columns)]))
        return "\n".join(lines) + "\n"

    def to_frame(self, columns: Iterable[str] = ()) -> "pd.DataFrame":
        """The cells as given, indexed by year, with NaN for a blank. ``columns`` are included even if empty."""
        import pandas as pd

        wanted = {*columns, *self.columns}
        names = [name for name in COLUMNS if name in wanted]
        index = pd.Index(self.years, name="year", dtype=int)
        return pd.DataFrame(list(self.given().values()), index=index, columns=names, dtype=float)


def _written(value: float) -> str:
    """A number in full. Three decimals get a fourth, so that 1.733 can't be taken for 1733."""
    text = repr(value).removesuffix(".0")
    return f"{text}0" if len(text.partition(".")[2]) == 3 and "e" not in text else text


def _checked_year(year: Any, place: str) -> int:
    if not isinstance(year, Real) or not FIRST_YEAR <= float(year) <= LAST_YEAR or float(year) % 1:
        raise InputError(f"{place}: {year!r:.40} is not a year.")
    return int(float(year))


def _checked_row(row: Mapping[str, Any], place: str) -> dict[str, float]:
    """A row's values in the columns' order, less its blanks."""
    values = {}
    for name, value in row.items():
        if name not in COLUMNS:
            raise InputError(f"{place}: '{name}' is not a column.{suggestion(str(name), COLUMNS)}")
        if value is None or (isinstance(value, float) and math.isnan(value)):
            continue
        if not isinstance(value, Real) or isinstance(value, bool):
            raise InputError(f"{place}, column '{name}': {value!r:.40} is not a number.")
        number = math.inf if isinstance(value, int) and abs(value) > 1e300 else float(value)
        if reason := fault(name, number):
            raise InputError(f"{place}, column '{name}': {number:g} {reason}.")
        values[name] = number
    _require_agreement(values, place)
    return {name: values[name] for name in COLUMNS if name in values}


def _require_agreement(values: Mapping[str, float], place: str) -> None:
    if {"sardine_total", "sardine_west", "sardine_south"} <= set(values):
        total, both = values["sardine_total"], values["sardine_west"] + values["sardine_south"]
        if not math.isclose(total, both, rel_tol=_ROUNDING):
            raise InputError(
                f"{place}: the sardine total is {total:g}, but west plus south is {both:g}. "
                "Correct one, or leave the total blank."
            )
    for part, whole in _PARTS.items():
        if part in values and whole in values and values[part] > values[whole]:
            raise InputError(
                f"{place}: {part} is {values[part]:g}, but it is part of {whole}, which is {values[whole]:g}."
            )
