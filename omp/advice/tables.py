"""The tables that the yearly advice starts from: real surveys, and catch options."""

from pathlib import Path

from omp.advice.short_term.dynamics import CATCHES, Catch
from omp.advice.survey_check import SERIES, Surveys
from omp.base.errors import InputError
from omp.files.tables.reader import read_table
from omp.observed.reading import read_rows


def read_surveys(source: str | Path, content: bytes | str | None = None) -> tuple[Surveys, list[str]]:
    """Surveys by year and series, and notes on what was left unread. A blank cell is a survey that wasn't made."""
    rows, name, notes = read_rows(source, content)
    surveys = {year: {series: row[series] for series in SERIES if series in row} for year, row in rows.items()}
    if not any(surveys.values()):
        raise InputError(f"{name}: holds no survey. Give a value under any of {', '.join(SERIES)}.")
    return surveys, notes


def read_catch_options(source: str | Path, content: bytes | str | None = None) -> tuple[list[Catch], list[str]]:
    """Catch options from the columns ``west``, ``south`` and ``bycatch``, and notes on what was left unread."""
    table = read_table(source, content, required=CATCHES)
    for name in CATCHES:
        table.require(name, table[name] >= 0, "must be 0 or more")
    return [Catch(*(float(table[name][row]) for name in CATCHES)) for row in range(len(table))], table.notes
