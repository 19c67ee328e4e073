"""Each kind of table that the assessment takes, checked and added into ``Observed``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.year_lists import year_spans
from omp.files.tables.reader import Table, read_table
from omp.fitting.assessment.observations import (
    CATCH_GROUPS,
    LENGTHS,
    PARASITE_GROUPS,
    QUARTERS,
    SURVEY_GROUPS,
    Observed,
)
from omp.fitting.assessment.settings import AssessmentSettings
from omp.model.quantities import COMPONENTS

_USUAL_TIMING = 0.5  # months after 1 May: the framework paper's mid-May survey
_KEYS = ("year", "quarter", "month", "length", "fleet")
_CATCHES = ("sardine_catch", "directed", "bycatch_age_0", "bycatch_age_1")
_LARGEST = 1e15

COLUMNS: dict[str, tuple[Sequence[str], Sequence[str]]] = {
    "survey": (("year", "sardine_survey"), ("cv",)),
    "recruit_survey": (("year", "sardine_recruits"), ("cv", "timing", "catch_before")),
    "catch": (("year",), ("quarter", *_CATCHES)),
    "landings": (("year", "month", "fleet", "length", "number"), ("cutoff",)),
    "survey_lengths": (("year", "length", "number"), ()),
    "catch_lengths": (("year", "quarter", "length", "number"), ()),
    "parasites": (("year", "length", "sampled", "infected"), ()),
    "tac": (("year", "sardine_tac"), ()),
}
"""The required and optional columns of each kind. All but ``tac`` may also have ``component``."""

ANCHOVY = ("anchovy_survey", "anchovy_catch")
"""Columns that any table may have. They aren't assessed, but bring the model's anchovy up to date."""


def read(kind: str, path: Path, sharing: Sequence[str] = ()) -> Table:
    """A table of one kind, with every number at least 0 and no row given twice.

    ``sharing`` names the kinds that are read from the same file, whose columns are expected too.
    """
    required, optional = COLUMNS[kind]
    own = [*required, *optional]
    known = [*own, *(name for other in sharing for names in COLUMNS[other] for name in names), *ANCHOVY]
    blanks = [name for name in known if name not in (*_KEYS, "number", "sampled", "infected")]
    text = () if kind == "tac" else ("component",)
    table = read_table(path, required=required, optional=known, text=text, blanks=blanks)
    if "cv" in table and {"survey", "recruit_survey"} <= set(sharing):
        raise InputError(f"{table.source}: 'cv' could belong to either survey. Give each its own table.")
    table.years(repeats=True)
    for name in (name for name in own if name in table):
        table.require(name, table[name] >= 0, "must be 0 or more")
        table.require(name, table[name] < _LARGEST, "is too large")
    for name, most in (("quarter", QUARTERS), ("month", 12), ("fleet", 3)):
        if name in table:
            table.require(name, np.isin(table[name], range(1, most + 1)), f"must be a whole number from 1 to {most}")
    if "length" in table:
        fits = (table["length"] % 0.5 == 0) & (table["length"] <= 40)
        table.require("length", fits, "must be the lower limit of a half-centimetre class, in cm")
    keys = [table[name].tolist() for name in _KEYS if name in table and name in own]
    keys += [[label.lower() for label in labels] for labels in table.text.values()]
    first: dict[tuple[object, ...], int] = {}
    for row, key in zip(table.rows, zip(*keys, strict=True), strict=True):
        if first.setdefault(key, row) != row:
            raise InputError(f"{table.source}, row {row}: is for the same {_described(table)} as row {first[key]}.")
    return table


def _described(table: Table) -> str:
    return " and ".join(name for name in (*_KEYS, "component") if name in table)


@dataclass
class Assembly:
    """Observations being filled in from tables, with notes on what had to be assumed."""

    years: Array
    settings: AssessmentSettings
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.observed = Observed.empty(len(self.years), self.settings.components)
        self.tac = np.full(len(self.years), np.nan)

    def add(self, kind: str, table: Table) -> None:
        """Take in a table from ``read``."""
        self.notes += [note.replace(table.source, Path(table.source).name) for note in table.notes]
        reader: Callable[[Table], None] = getattr(self, f"_{kind}")
        reader(table)

    def _note(self, table: Table, text: str) -> None:
        self.notes.append(f"{Path(table.source).name}: {text}")

    def _note_rows(self, table: Table, unused: Array, what: str, reason: str) -> None:
        if unused.any():
            first = table.rows[int(unused.argmax())]
            self._note(table, f"{what} is not used in {unused.sum():,} row(s), from row {first}, {reason}.")

    def _note_lengths(self, table: Table, amounts: Array, groups: Array) -> None:
        """Say which fish lie outside the length ``groups`` that the assessment compares."""
        covered = groups.sum(axis=1) > 0
        outside = (amounts > 0) & ~covered[_classes(table)[0]]
        span = f"below {LENGTHS[covered][0]:g} cm" + ("" if covered[-1] else f" or above {LENGTHS[covered][-1]:g} cm")
        self._note_rows(table, outside, "the number of fish", f"where the length is {span}")

    def _components(self, table: Table, labels: Sequence[str] = COMPONENTS) -> Array:
        """Each row's place in ``labels``; 0 throughout a table of the whole stock."""
        if "component" not in table:
            if self.settings.components == 2:
                raise InputError(f"{table.source}: two components need a column 'component' (west or south).")
            return np.zeros(len(table), int)
        for index, label in enumerate(table.text["component"]):
            if label.lower() not in labels:
                raise InputError(f"{table.place('component', index)}: '{label}' must be {' or '.join(labels)}.")
        return np.array([labels.index(label.lower()) for label in table.text["component"]])

    def _sum(
        self,
        table: Table,
        amounts: Array,
        *axes: tuple[Array, int],
        years: Array | None = None,
        components: Array | None = None,
    ) -> Array:
        """``amounts`` by (year, component, *axes), each axis given as every row's index and its size.

        Blanks count as 0, and a single stock is the sum of the components (footnote 3).
        """
        row = (table["year"] if years is None else years).astype(int) - self.years[0]
        inside = (row >= 0) & (row < len(self.years))
        if not inside.all():
            self._note(table, f"rows outside {self.years[0]}–{self.years[-1]} are not used.")
        component = (self._components(table) if components is None else components) % self.settings.components
        total = np.zeros((len(self.years), self.settings.components, *(size for _, size in axes)))
        places = (row, component, *(index for index, _ in axes))
        np.add.at(total, tuple(place[inside] for place in places), np.nan_to_num(amounts)[inside])
        return total

    def _estimates(self, table: Table, name: str) -> tuple[Array, Array]:
        """A survey's estimates and CVs. A single stock has none in a year that lacks a component's."""
        table.require(name, table[name] > 0, "has no logarithm. Leave it blank, or give a small value")
        table.require(name, table[name] < 1e5, "is too large: use thousand tonnes, or billions of fish")
        given, cv = ~np.isnan(table[name]), _column(table, "cv")
        self._note_rows(table, ~given & ~np.isnan(cv), "cv", f"where {name} is blank")
        if np.isnan(cv[given]).all():
            self._note(table, f"{name} has no CVs, so the survey's extra variance also holds its sampling error.")
        else:
            table.require("cv", cv <= 3, "is too large: give a CV as a fraction, not a percentage")
            if np.isnan(cv[given]).any():
                self._note(table, f"missing CVs are taken as the median of the rest, {np.nanmedian(cv):.3g}.")
                cv = np.where(np.isnan(cv), np.nanmedian(cv), cv)
        total, variance = self._sum(table, table[name]), self._sum(table, (cv * table[name]) ** 2)
        if "component" in table and self.settings.components == 1:
            partial = self._sum(table, given) == 1
            if partial.any():
                self._note(table, f"{partial.sum()} year(s) with only one component's estimate are not used.")
            total[partial] = 0
        return total, np.divide(np.sqrt(variance), total, out=0 * total, where=total > 0)

    def _survey(self, table: Table) -> None:
        self.observed.biomass[:], self.observed.biomass_cv[:] = self._estimates(table, "sardine_survey")

    def _recruit_survey(self, table: Table) -> None:
        observed = self.observed
        observed.recruits[:], observed.recruits_cv[:] = self._estimates(table, "sardine_recruits")
        timing, caught = _column(table, "timing"), _column(table, "catch_before")
        if "timing" in table:
            table.require("timing", timing <= 6, "must be the months since 1 May, at most 6")
        unsurveyed = np.isnan(table["sardine_recruits"])
        for name, values in (("timing", timing), ("catch_before", caught)):
            self._note_rows(table, unsurveyed & ~np.isnan(values), name, "where sardine_recruits is blank")
        for values, words in ((timing, "timing, mid-May is assumed"), (caught, "catch_before, it is taken as 0")):
            if np.isnan(values[~unsurveyed]).any():
                self._note(table, f"where a recruit survey has no {words}.")
        rows = np.maximum(self._sum(table, np.ones(len(table))), 1)
        observed.recruit_timing[:] = self._sum(table, np.nan_to_num(timing, nan=_USUAL_TIMING)) / rows
        observed.catch_before_survey[:] = np.where(observed.recruits > 0, self._sum(table, caught), 0)

    def _catch(self, table: Table) -> None:
        if not any(name in table for name in _CATCHES):
            raise InputError(f"{table.source}: a catch table needs one of the columns {', '.join(_CATCHES)}.")
        mass, number, *bycatch = amounts = [_column(table, name) for name in _CATCHES]
        for index in np.flatnonzero((mass > 0) & (number > 0))[:1]:
            raise InputError(
                f"{table.place('directed', index)}: the catch is given as both a tonnage and a number. Keep one."
            )
        for name in (name for name in _CATCHES if name in table):
            table.require(name, table[name] < 1e4, "is too large: use thousand tonnes, or billions of fish")
        given = np.isfinite(amounts).sum(axis=0) > 0
        self._require_every_year(table, table["year"][given])
        rows = len(self.years) * (QUARTERS if "quarter" in table else 1) * (2 if "component" in table else 1)
        if absent := rows - int(self._sum(table, given).sum()):
            self._note(table, f"{absent} of {rows} catches are not given, and are taken as 0.")
        if "quarter" in table:
            quarter = (table["quarter"].astype(int) - 1, QUARTERS)
            mass, number, *bycatch = (self._sum(table, amount, quarter) for amount in amounts)
        else:
            self._note(table, "each year's catch is spread evenly from the November before to October.")
            mass, number, *bycatch = (self._sum(table, amount)[..., None] / QUARTERS for amount in amounts)
        self.observed.catch_mass[:], self.observed.catch_number[:] = mass, number
        self.observed.bycatch[:] = np.stack(bycatch, axis=-1)

    def _landings(self, table: Table) -> None:
        """A20 and A21. November and December open the next year's first quarter."""
        month, length, number = table["month"].astype(int), table["length"], table["number"]
        table.require("number", number < 1e3, "is too large: use billions of fish")
        years = np.where(month >= 11, table["year"] + 1, table["year"])
        quarter = ((month + 1) % 12 // 3, QUARTERS)
        self._require_every_year(table, years)
        bycatch, cutoff = table["fleet"] == 3, _column(table, "cutoff")
        for index in np.flatnonzero(bycatch & np.isnan(cutoff))[:1]:
            raise InputError(f"{table.place('cutoff', index)}: fleet 3 needs the length at which age 1 starts.")
        self._note_rows(table, ~bycatch & ~np.isnan(cutoff), "cutoff", "where the fleet isn't 3")
        self._note_lengths(table, np.where(bycatch, 0, number), CATCH_GROUPS)
        age = ((length >= cutoff).astype(int), 2)
        self.observed.bycatch[:] = self._sum(table, np.where(bycatch, number, 0), quarter, age, years=years)
        directed = self._sum(table, np.where(bycatch, 0, number), quarter, _classes(table), years=years) @ CATCH_GROUPS
        self.observed.catch_number[:] = directed.sum(axis=-1)
        self.observed.catch_lengths[:] = _proportions(directed)

    def _require_every_year(self, table: Table, years: Array) -> None:
        if lacking := np.setdiff1d(self.years, years).tolist():
            raise InputError(f"{table.source}: has no catch for {year_spans(lacking)}. Give 0 if there was none.")

    def _survey_lengths(self, table: Table) -> None:
        numbers = self._sum(table, table["number"], _classes(table))
        self.observed.survey_lengths[:] = _proportions(numbers @ SURVEY_GROUPS)

    def _catch_lengths(self, table: Table) -> None:
        if self.observed.catch_lengths.any():
            self._note(table, "these lengths replace all those of the landings.")
        self._note_lengths(table, table["number"], CATCH_GROUPS)
        numbers = self._sum(table, table["number"], (table["quarter"].astype(int) - 1, QUARTERS), _classes(table))
        self.observed.catch_lengths[:] = _proportions(numbers @ CATCH_GROUPS)

    def _parasites(self, table: Table) -> None:
        if self.settings.components == 1:
            self._note(table, "parasite data say nothing of a single stock, and are not used.")
            return
        table.require("infected", table["infected"] <= table["sampled"], "is more than the number sampled")
        area = self._components(table, (*COMPONENTS, "overlap"))
        counted = (area < 2) | self.settings.overlap_parasites
        if not counted.all():
            self._note(table, "samples from the overlap (20–22°E) are not used; see overlap_parasites.")
        if self.settings.overlap_parasites and (area < 2).all():
            self._note(table, "the setting overlap_parasites changes nothing, since no sample is from the overlap.")
        self._note_lengths(table, table["sampled"], PARASITE_GROUPS)
        for name in ("sampled", "infected"):
            fish = self._sum(table, np.where(counted, table[name], 0), _classes(table), components=np.minimum(area, 1))
            getattr(self.observed, name)[:] = fish @ PARASITE_GROUPS

    def _tac(self, table: Table) -> None:
        by_year = dict(zip(table.years(), table["sardine_tac"], strict=True))
        self.tac[:] = [by_year.get(year, np.nan) for year in self.years]
        last = self.years[-1]
        if later := [int(year) for year, tac in by_year.items() if year > last and not np.isnan(tac)]:
            self._note(table, f"the sardine_tac of {year_spans(later)} is not used, since the model starts in {last}.")
        if self.settings.previous_sardine_tac is not None and not np.isnan(self.tac[-1]):
            self._note(table, f"projections start from the setting previous_sardine_tac, and not {last}'s TAC.")


def _column(table: Table, name: str) -> Array:
    return table.numbers.get(name, np.full(len(table), np.nan))


def _classes(table: Table) -> tuple[Array, int]:
    return np.searchsorted(LENGTHS, table["length"]).clip(max=len(LENGTHS) - 1), len(LENGTHS)


def _proportions(numbers: Array) -> Array:
    total = numbers.sum(axis=-1, keepdims=True)
    return np.divide(numbers, total, out=0 * numbers, where=total > 0)
