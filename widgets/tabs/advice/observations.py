"""The observations table: edited in place, pasted, uploaded and downloaded."""

import io
import json
from dataclasses import replace
from typing import Any

import panel as pn

from omp.advice.exhibits import column_title, table_exhibit
from omp.advice.table_edits import as_edited, with_rows
from omp.base.errors import InputError
from omp.base.limits import MAX_TEXT_BYTES
from omp.base.numerals import typed_number
from omp.base.progress import Progress
from omp.base.year_lists import year_spans
from omp.observed.columns import COLUMNS, USUAL
from omp.observed.public import public_observations
from omp.observed.reading import read_observations
from omp.observed.table import ObservationTable

from ...parts.file_chooser import FileChooser
from ...parts.forms import note_html
from ...parts.keep_button import KeepButton
from ...parts.layout import wide_column, wide_row
from ...parts.table import element
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store
from .grid import Grid
from .page import TABLE_FILES, UNUSED_CELLS, text_pane

_PASTE = "Paste rows from a spreadsheet here, under a row of titles:\nyear   " + "   ".join(USUAL)
_LOST = "The connection was lost as this was typed. Press Enter in the cell to use it."
_REMOVE = "remove"


class ObservationsPage(View):
    """A cell that can't be used stays as typed, marked and explained, and the meeting's table keeps its old value."""

    how_to_read = (
        "Each row is a real year: its November survey, recruit survey and catches. "
        "The other pages of this tab work from this table."
    )
    follows = ("meeting",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        remembered = store.memory.recall(UNUSED_CELLS, dict).items()
        self._texts = {key: text for key, text in remembered if isinstance(text, str) and _is_cell(key)}
        self._reasons = {key: f"{key}: {_LOST}" for key in self._texts}
        self._last_edit, self._job = 0, Job(store)
        self._grid = Grid(sizing_mode="stretch_width", margin=(2, 8), css_classes=["advice-table"])
        self._grid.param.watch(self._edited, "edits")
        self._add = pn.widgets.Button(color="primary", on_click=self._add_year, margin=(4, 8))
        self._every = pn.widgets.Checkbox(label="Show the CVs and the mid-year columns", align="center")
        self._every.param.watch(lambda event: self.redraw(), "value")
        self._pasted = pn.widgets.TextAreaInput(
            placeholder=_PASTE, height=84, max_length=MAX_TEXT_BYTES, sizing_mode="stretch_width", margin=(4, 8)
        )
        self._mode = pn.widgets.RadioButtonGroup(
            options={"Add to the table": False, "Replace the table": True}, margin=(4, 8)
        )
        self._status, self._notes = text_pane(css_classes=["advice-status"]), text_pane()
        self._keep = KeepButton(store, margin=(4, 8))

    @property
    def _table(self) -> ObservationTable:
        return self.store.meeting.observations

    @pn.io.hold()
    def redraw(self) -> None:
        table = self._table
        self._texts = {key: text for key, text in self._texts.items() if _year(key) in table.years}
        self._reasons = {key: reason for key, reason in self._reasons.items() if key in self._texts}
        self.store.memory.keep(UNUSED_CELLS, dict(self._texts))
        texts = {
            f"{year} {name}": _as_typed(value) for year, row in table.given().items() for name, value in row.items()
        }
        content = {
            "columns": [[name, column_title(name)] for name in (COLUMNS if self._every.value else USUAL)],
            "years": table.years[::-1],
            "texts": texts | self._texts,
            "unused": list(self._reasons),
            "seen": self._last_edit,
        }
        self._grid.content = json.dumps(content)
        self._add.label = f"Add {self._next_year()}"
        refusals = (
            element("p", f"Not used: {reason}", "bad refusal", role="status") for reason in self._reasons.values()
        )
        doubts = (element("p", warning, "bad") for warning in table.warnings)
        self._notes.object = "".join([*refusals, *doubts]) + note_html([f"{table.source}. {table.credit}"])
        self._keep.offer([table_exhibit(table)])

    def _next_year(self) -> int:
        return max(self._table.years or [self.store.run.scenario.model.operating().info.start_year]) + 1

    def _add_year(self, event: Any) -> None:
        try:
            self._change(self._table.with_row(self._next_year()))
        except InputError as error:
            self._say(str(error), "bad")

    def _change(self, table: ObservationTable) -> None:
        self._status.object = ""
        self.store.edit("table edit", lambda meeting: replace(meeting, observations=table))

    def _edited(self, event: Any) -> None:
        for key, (text, is_entered, number) in sorted(json.loads(event.new).items(), key=lambda edit: edit[1][2]):
            if number <= self._last_edit:
                continue
            self._last_edit = number
            if key.endswith(_REMOVE):
                self._change(as_edited(self._table).without_year(_year(key)))
            else:
                self._texts[key] = text
                if is_entered:
                    self._enter(key)
        self.store.memory.keep(UNUSED_CELLS, dict(self._texts))

    def _enter(self, key: str) -> None:
        """Try a cell with the refused ones of its year, since a total and its parts may only agree together."""
        year = _year(key)
        waiting = [other for other, reason in self._reasons.items() if _year(other) == year and _LOST not in reason]
        for keys in ([key, *waiting], [key]):
            try:
                table = self._table.with_row(year, {_column(cell): _number(cell, self._texts[cell]) for cell in keys})
            except InputError as error:
                self._reasons[key] = str(error)
            else:
                self._texts = {cell: text for cell, text in self._texts.items() if cell not in keys}
                if table != self._table:
                    self._change(as_edited(table))
                break
        self.redraw()

    def _take_pasted(self, event: Any) -> None:
        if self._pasted.value and self._pasted.value.strip():
            self._take("The pasted table", self._pasted.value)
        else:
            self._say("Paste some rows in the box first.", "bad")

    def _take(self, name: str, content: bytes | str) -> None:
        replaces = self._mode.value

        def attempt(progress: Progress) -> ObservationTable | str:
            try:
                return read_observations(name, content)
            except InputError as error:
                return str(error)

        def done(new: ObservationTable | str) -> None:
            try:
                if isinstance(new, str):
                    raise InputError(new)
                if new.last_year is None:
                    raise InputError(f"{name}: holds no survey, catch or TAC.")
                table = new if replaces else with_rows(self._table, new.given())
            except InputError as error:
                self._say(f"{error} Nothing has changed.", "bad")
                return
            self._use(table, " ".join([f"{name} gave {year_spans(new.years)}.", *new.notes]))
            if isinstance(content, str):
                self._pasted.value = ""

        self._job.start(attempt, done)

    def _use(self, table: ObservationTable, words: str) -> None:
        self._texts = {}
        self._change(table)
        self._say(words, "good")
        self.redraw()

    def _say(self, words: str, tone: str) -> None:
        self._status.object = element("p", self.store.access.worded(words), tone, role="status")

    def __panel__(self) -> pn.Column:
        download = pn.widgets.FileDownload(
            callback=lambda: io.BytesIO(self._table.to_csv().encode()),
            filename="observations.csv",
            label="Download",
            margin=(4, 8),
            width=110,
        )
        public = pn.widgets.Button(
            label="Back to the public series",
            on_click=lambda _: self._use(public_observations(), "This is the public series again."),
            margin=(4, 8),
        )
        paste = pn.widgets.Button(label="Use the pasted rows", on_click=self._take_pasted, margin=(4, 8))
        ways_in = pn.Column(self._mode, pn.Row(paste, FileChooser(self._take, accept=TABLE_FILES, width=110)))
        return wide_column(
            wide_row(self._add, self._every, pn.HSpacer(), public, download, self._keep),
            self._grid,
            wide_row(self._pasted, ways_in),
            self._status,
            self._notes,
            self._job,
        )


def _year(key: str) -> int:
    return int(key.partition(" ")[0])


def _column(key: str) -> str:
    return key.partition(" ")[2]


def _is_cell(key: str) -> bool:
    return key[:4].isdecimal() and key[4:5] == " " and _column(key) in COLUMNS


def _number(key: str, text: str) -> float | None:
    try:
        return typed_number(text)
    except InputError as error:
        raise InputError(f"{COLUMNS[_column(key)].label} in {_year(key)}: {error}") from error


def _as_typed(value: float) -> str:
    return f"{value:.15g}"
