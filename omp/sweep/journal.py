"""The finished cells of an unfinished sweep, kept in SQLite so that a crash at any moment loses none of them."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from omp.analysis.grid import Cell
from omp.base.errors import InputError

FORMAT = 1
_APPLICATION = int.from_bytes(b"OMPS")
_FLOATS = "<f8"


class Journal:
    """Cells by number."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database, self.is_needed = database, True

    def numbers(self) -> set[int]:
        """The cells that are finished."""
        return {number for (number,) in self._database.execute("SELECT number FROM cells")}

    def add(self, cells: Mapping[int, Cell]) -> None:
        """Keep some cells, all or none."""
        rows = [(n, np.array(cell.values, _FLOATS).tobytes(), json.dumps(cell.warnings)) for n, cell in cells.items()]
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO cells VALUES (?, ?, ?)", rows)

    def cells(self) -> dict[int, Cell]:
        """Every finished cell. Values stay packed, at a quarter of the size of a list, and warnings are shared."""
        warnings = cache(json.loads)
        cells = {}
        for number, figures, notes in self._database.execute("SELECT number, figures, warnings FROM cells"):
            values: Any = np.frombuffer(figures, _FLOATS)
            cells[number] = Cell(values, warnings(notes))
        return cells


def journal_path(output: str | Path) -> Path:
    """Where the sweep that will be saved as ``output`` keeps its cells meanwhile."""
    return Path(f"{output}.partial")


@contextmanager
def open_journal(output: str | Path, fingerprint: str, restart: bool = False) -> Iterator[Journal]:
    """The journal of the sweep with this fingerprint, locked. It is deleted if left empty or no longer needed."""
    path, spent, journal = journal_path(output), False, None
    if restart:
        _discard_if_damaged(path)
    is_new = not path.exists()
    try:
        with closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            with database:
                database.execute("BEGIN EXCLUSIVE")
                _claim(database, path, fingerprint, restart)
            journal = Journal(database)
            try:
                yield journal
            finally:
                spent = not journal.is_needed or not journal.numbers()
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", None)
        if code == sqlite3.SQLITE_BUSY:
            raise InputError(f"{output}: another sweep is writing to it now.") from error
        if code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise InputError(f"{path}: is damaged, so the sweep can't resume. Add --restart to discard it.") from error
        spent = spent or (is_new and journal is None)
        raise InputError(f"{output}: can't be written: {error}.") from error
    finally:
        if spent:
            path.unlink(missing_ok=True)


def _discard_if_damaged(path: Path) -> None:
    if path.is_file():
        try:
            with closing(sqlite3.connect(path, timeout=0)) as database:
                sound = database.execute("PRAGMA quick_check").fetchone() == ("ok",)
        except sqlite3.Error as error:
            sound = error.sqlite_errorcode not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT)
        if not sound:
            path.unlink()


def _claim(database: sqlite3.Connection, path: Path, fingerprint: str, restart: bool) -> None:
    def first(query: str) -> Any:
        return database.execute(query).fetchone()[0]

    if not restart and first("SELECT count(*) FROM sqlite_master"):
        ours = (first("PRAGMA application_id"), first("PRAGMA user_version")) == (_APPLICATION, FORMAT)
        if ours and first("SELECT max(fingerprint) FROM sweep") == fingerprint:
            return
        if not ours or first("SELECT count(*) FROM cells"):
            raise InputError(
                f"{path}: holds unfinished work from a different sweep: a setting, rule, operating model or "
                "OMP Explorer itself has changed. Choose another output, or add --restart to discard that work."
            )
    for statement in (
        "DROP TABLE IF EXISTS sweep",
        "DROP TABLE IF EXISTS cells",
        "CREATE TABLE sweep (fingerprint TEXT)",
        "CREATE TABLE cells (number INTEGER PRIMARY KEY, figures BLOB, warnings TEXT)",
        f"PRAGMA application_id = {_APPLICATION}",
        f"PRAGMA user_version = {FORMAT}",
    ):
        database.execute(statement)
    database.execute("INSERT INTO sweep VALUES (?)", (fingerprint,))
