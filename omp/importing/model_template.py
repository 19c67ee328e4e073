"""An operating model as a table with one row for each draw, and the mapping file that completes it."""

import csv
import math
import re
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.plain import plain
from omp.files.atomic import keep_a_copy, replacing
from omp.files.guard import unguarded
from omp.files.text import read_bytes
from omp.importing.mapping import FORMAT, mapping_beside
from omp.model.files.layout import column_names, held_draws
from omp.model.files.netcdf import write_model
from omp.model.operating import OperatingModel
from omp.model.quantities import QUANTITIES

_CHECKSUMS = re.compile(rb'^\w+ = "[0-9a-f]{8}"$', re.MULTILINE)


def export_model(model: OperatingModel, path: str | Path, draws: int | None = None) -> list[Path]:
    """Write ``.nc``, or ``.csv`` or ``.xlsx`` with a mapping file beside it. Returns the files written.

    A mapping file that is already there may be the user's own, or belong to another table. If it says anything else,
    a copy of it is kept, and comes last in the list.
    """
    target = Path(path)
    suffix = target.suffix.lower()
    if suffix == ".nc":
        write_model(model, target, draws)
        return [target]
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"{target}: the name must end in .nc, .csv or .xlsx.")
    values = held_draws(model, draws)
    header = ["draw"]
    for name, array in values.items():
        past_years = range(1, array.shape[-2] + 1) if array.ndim > 1 else ()
        header += column_names(name, QUANTITIES[name].dims, model.info.components, past_years)
    table = np.concatenate([array.reshape(-1, array.shape[-1]) for array in values.values()]).T
    rows = ([str(number), *map(repr, row.tolist())] for number, row in enumerate(table, 1))
    content = _mapping_text(model, values).encode()
    with replacing(mapping_beside(target)) as mapping, replacing(target) as scratch:
        mapping.write_bytes(content)
        (_write_csv if suffix == ".csv" else _write_workbook)(scratch, header, rows)
        copies = _keep_if_different(mapping_beside(target), content)
    return [target, mapping_beside(target), *copies]


def _keep_if_different(mapping: Path, content: bytes) -> list[Path]:
    """The copy made of an earlier mapping file, unless only its checksums are about to change."""
    if not mapping.is_file():
        return []
    with unguarded():
        earlier = read_bytes(mapping)
    if _CHECKSUMS.sub(b"", earlier) == _CHECKSUMS.sub(b"", content):
        return []
    return [keep_a_copy(mapping, "before-export")]


def checksum(values: Array) -> str:
    """Tells whether a quantity was edited. Single precision lets a spreadsheet drop the last digits."""
    return f"{zlib.crc32((values + 0.0).astype('<f4').tobytes()):08x}"


def _write_csv(path: Path, header: list[str], rows: Any) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def _write_workbook(path: Path, header: list[str], rows: Any) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("draws")
    sheet.freeze_panes = "B2"
    sheet.append(header)
    for row in rows:
        cells = [WriteOnlyCell(sheet, digits) for digits in row]
        for cell in cells:
            cell.data_type = "n"  # given a float, openpyxl would write 16 digits where 17 are needed
        sheet.append(cells)
    book.save(path)


def _mapping_text(model: OperatingModel, values: dict[str, Array]) -> str:
    info = {key: value for key, value in plain(asdict(model.info)).items() if value not in (None, "", {})}
    document = tomlkit.document()
    document.add(tomlkit.comment("Describes the table of the same name for `omp model import`."))
    document.add(tomlkit.comment("With your own draws, revise the name, description, reconstruction and warnings."))
    document.update({"format": FORMAT} | _without_none(info))
    checksums = tomlkit.table()
    checksums.add(tomlkit.comment("A quantity that no longer matches is recorded as imported."))
    checksums.update({name: checksum(array) for name, array in values.items()})
    document["checksums"] = checksums
    return tomlkit.dumps(document)


def _without_none(value: Any) -> Any:
    """TOML has no null, so it stands as nan."""
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_none(item) for item in value]
    return math.nan if value is None else value
