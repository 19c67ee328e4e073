"""Writing calibrated numbers back into the bundled TOML, keeping its comments and order."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from omp.files.atomic import write_text


def rounded(value: Any) -> Any:
    """A number, or each number of a list, to four significant figures."""
    if isinstance(value, list):
        return [rounded(item) for item in value]
    return value if isinstance(value, str) else float(f"{value:.4g}")


def stored(file: Path, path: str) -> Any:
    """The value at a dotted path, or None."""
    table: Any = tomlkit.parse(file.read_text(encoding="utf-8")).unwrap()
    for part in path.split("."):
        table = table.get(part) if table else None
    return table


def rewrite(file: Path, values: Mapping[str, Any]) -> None:
    """Replace the values at dotted paths, all of which the file must already have."""
    document = tomlkit.parse(file.read_text(encoding="utf-8"))
    for path, value in values.items():
        *tables, key = path.split(".")
        table: Any = document
        for part in tables:
            table = table[part]
        table[key] = rounded(value)
    write_text(file, tomlkit.dumps(document))
