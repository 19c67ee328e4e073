"""ADMB's own files: the binary chain (``.psv``), and the estimates in ``.par``, ``.std`` and ``.cor``."""

import re
from itertools import groupby
from pathlib import Path

import numpy as np

from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.files.tables.cells import SPACES, Cell
from omp.files.tables.layout import RawTable
from omp.importing.draw_table import DrawTable, require_draws
from omp.importing.mapping import MAX_NAMES, DrawMapping

_PAR_TITLE = re.compile(r"\s*#\s*Number of parameters\s*=")
_PAR_NAME = re.compile(r"\s*#\s*(\S+?)\s*:\s*")
_STD_HEADER = re.compile(r"(?:\s*The logarithm of the determinant.*)?\s*index\s+name\s+value\s+std.*")

Parameters = dict[str, list[list[str]]]
"""Each parameter's values, line by line."""


def is_psv(source: str, content: bytes) -> bool:
    """Whether a file is ADMB's binary chain."""
    return Path(source).suffix.lower() == ".psv" and content[3:4] in (b"", b"\0")


def read_psv(source: str, content: bytes, mapping: DrawMapping) -> DrawTable:
    """An int32 count of parameters, then a row of float64 for each draw, all little-endian."""
    width = int.from_bytes(content[:4], "little", signed=True)
    if len(content) < 4 or width < 1 or (len(content) - 4) % (8 * width):
        raise InputError(f"{source}: is cut short or isn't ADMB's: it doesn't hold whole rows of {width} numbers.")
    if mapping.columns is None:
        raise InputError(f"{source}: has {width} unnamed parameters. List them as columns in a mapping file.")
    if len(mapping.columns) != width:
        raise InputError(f"{mapping.source}: lists {len(mapping.columns)} columns, but {source} has {width}.")
    held = np.frombuffer(content, "<f8", offset=4).reshape(-1, width)
    kept = held[mapping.kept]
    require_draws(len(kept), len(held), source)
    grid = RawTable(source, mapping.columns, [], list(range(1, len(held) + 1)[mapping.kept]))
    return DrawTable(grid, binary=kept.T, used_keys={"columns", "burn_in", "thin"})


def read_estimates(source: str, text: str) -> DrawTable | None:
    """The one draw in a ``.par``, ``.std`` or ``.cor`` file, or None if the text is none of those."""
    is_named_par = Path(source).suffix.lower() in (".par", ".pin") and re.search(r"^#.*:\s*$", text, re.MULTILINE)
    if _PAR_TITLE.match(text) or is_named_par:
        kind, parameters = "par", _par(source, text)
    elif header := _STD_HEADER.match(text):
        kind, parameters = "std", _std(source, text, header[0].count("\n") + 1)
    else:
        return None
    titles: list[str] = []
    cells: list[Cell] = []
    arrays = {}
    for name, lines in parameters.items():
        values = [value for line in lines for value in line]
        if len(values) > 1:
            arrays[name] = [f"{name}[{position}]" for position in range(1, len(values) + 1)]
        if values:
            titles += arrays.get(name, [name])
            cells += values
    if not cells:
        raise InputError(f"{source}: holds no estimates.")
    require_within(len(cells), MAX_NAMES, f"values in {source}")
    matrix_rows = {name: len(lines) for name, lines in parameters.items() if len(lines) > 1}
    grid = _Estimates(source, titles, [cells], [1], SPACES, ".")
    return DrawTable(grid, estimates=kind, arrays=arrays, matrix_rows=matrix_rows)


class _Estimates(RawTable):
    """A file of estimates as a table of one row."""

    def place(self, column: int, row: int) -> str:
        return f"{self.source}, parameter '{self.header[column]}'"


def _par(source: str, text: str) -> Parameters:
    """A comment such as ``# log_M:`` names the numbers below it."""
    parameters: Parameters = {}
    lines = None
    for number, line in enumerate(text.split("\n"), 1):
        if name := _PAR_NAME.fullmatch(line):
            if name[1] in parameters:
                raise InputError(f"{source}, line {number}: '{name[1]}' appears twice. Give each run its own file.")
            lines = parameters[name[1]] = []
        elif values := re.split(r"(?:^|\s)#", line)[0].split():  # but 1.#INF is no comment
            if lines is None:
                raise InputError(f"{source}, line {number}: has numbers with no '# name:' above them.")
            lines.append(values)
    return parameters


def _std(source: str, text: str, header_lines: int) -> Parameters:
    """Each line has an index, a name, a value and its sd. A vector repeats its name."""
    rows = []
    for number, line in enumerate(text.split("\n")[header_lines:], header_lines + 1):
        if words := line.split(maxsplit=4):
            if len(words) < 4 or not words[0].isdigit():
                raise InputError(f"{source}, line {number}: needs an index, a name, a value and its sd.")
            rows.append((words[1], words[2]))
    parameters: Parameters = {}
    for name, run in groupby(rows, key=lambda row: row[0]):  # a parameter that is also reported comes twice
        parameters.setdefault(name, [[value for _, value in run]])
    return parameters
