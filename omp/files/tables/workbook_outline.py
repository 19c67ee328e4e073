"""A first pass over a workbook that keeps no cells, so that limits apply before anything large is built.

It also finds what openpyxl's streaming reader doesn't tell: where the values end, and what is hidden.
"""

import io
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat

from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.files.text import require_size

_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_CHARACTERS = 1_048_576, 16_384, 32_767
_MAX_PARTS = 10_000
_MAX_PACKING = 100  # real workbooks unpack to 5–30 times their size
_ALWAYS_UNPACKED = 5_000_000  # bytes
_MAX_ELEMENTS = 300_000  # in one row, or in all the parts that are held whole, such as the styles
_MAX_TEXTS = 1_000_000
_NEVER_READ = ("calcChain", "pivotCacheRecords", "externalLink", "chartSpace", "wsDr", "comments")


@dataclass
class Outline:
    """Where a sheet's values and formulas are. Rows and columns count from 1."""

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    has_formulas: bool = False


def outlines(data: bytes, source: str) -> dict[str, Outline]:
    """The outline of each part of a workbook, by its name in the archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        require_within(len(parts), _MAX_PARTS, f"parts in {source}")
        unpacked = sum(part.file_size for part in parts)
        require_size(unpacked, f"{source}, unpacked")
        require_size(unpacked, f"{source}, unpacked", max(_ALWAYS_UNPACKED, _MAX_PACKING * len(data)))
        scan, found = _Scan(source), {}
        for part in parts:
            with archive.open(part) as stream, suppress(expat.ExpatError):  # a picture, say
                found[part.filename] = scan.outline = Outline()
                scan.parser().ParseFile(stream)
        return found


class _Scan:
    """The handlers of an XML parser, and their counts."""

    def __init__(self, source: str) -> None:
        self.outline = Outline()
        self._source = source
        self._held = self._texts = 0

    def parser(self) -> expat.XMLParserType:
        """A parser for the next part."""
        self._root = ""
        self._row = self._rows = self._column = self._in_row = self._characters = 0
        self._row_is_open = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._entity
        return parser

    def _entity(self, *declaration: object) -> None:
        raise InputError(f"{self._source}: declares XML entities, which Excel never does. Save it as .xlsx or CSV.")

    def _text(self, text: str) -> None:
        self._characters += len(text)
        if self._root in ("sst", "worksheet"):
            require_within(self._characters, _EXCEL_CHARACTERS, f"characters in a cell of {self._source}")

    def _end(self, tag: str) -> None:
        self._characters = 0
        if tag.endswith("row"):
            self._row_is_open = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._root = self._root or name
        if self._row_is_open:
            self._within_row(name, attributes)
        elif name == "row" and self._root == "worksheet":
            self._start_row(attributes)
        elif self._root == "sst":
            self._texts += 1  # each takes two elements
            require_within(self._texts // 2, _MAX_TEXTS, f"different texts in {self._source}")
        elif self._root not in _NEVER_READ:
            self._held += 1
            require_within(self._held, _MAX_ELEMENTS, f"styles, names and other settings in {self._source}")
            if name == "col" and _is_hidden(attributes):
                last = min(int(attributes["max"]), _EXCEL_COLUMNS)
                self.outline.hidden_columns.update(range(max(int(attributes["min"]), 1), last + 1))

    def _start_row(self, attributes: dict[str, str]) -> None:
        self._row = int(float(attributes.get("r", self._row + 1)))
        self._rows += 1
        require_within(max(self._row, self._rows), _EXCEL_ROWS, f"rows in {self._source}")
        self._row_is_open, self._column, self._in_row = True, 0, 0
        if _is_hidden(attributes):
            self.outline.hidden_rows.add(self._row)

    def _within_row(self, name: str, attributes: dict[str, str]) -> None:
        self._in_row += 1
        if name == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_number(letters) if letters else self._column + 1
        elif name in ("v", "is", "f"):
            self.outline.rows.add(self._row)
            self.outline.columns.add(self._column)
            self.outline.has_formulas |= name == "f"
        if self._column > _EXCEL_COLUMNS or self._in_row > _MAX_ELEMENTS:
            raise InputError(f"{self._source}, row {self._row}: has more than the limit of {_EXCEL_COLUMNS:,} cells.")


@cache
def _column_number(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters))


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")
