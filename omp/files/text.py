"""Reading users' files as bytes, text and TOML, however their editor saved them."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from omp.base.errors import InputError
from omp.base.limits import MAX_FILE_BYTES, MAX_JSON_VALUES, MAX_TEXT_BYTES
from omp.files.guard import note_input
from omp.files.toml_faults import check_text, check_values, explained

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: str | Path, limit: int = MAX_FILE_BYTES) -> Path:
    """The path of a file that exists and is no larger than ``limit`` bytes. It counts as an input from now on."""
    file = Path(path)
    try:
        size = file.stat().st_size
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: can't be read: {getattr(error, 'strerror', error)}.") from error
    if not file.is_file():
        raise InputError(f"{file}: is not a file.")
    require_size(size, str(file), limit)
    note_input(file)
    return file


def require_size(size: int, source: str, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse a file or an upload of more than ``limit`` bytes."""
    if size > limit:
        raise InputError(f"{source}: {size / 1e6:,.0f} MB is more than the limit of {limit / 1e6:,.0f} MB.")


def read_bytes(path: str | Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """A file's content, refused unread if it is too large."""
    try:
        return require_file(path, limit).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: can't be read: {error.strerror}.") from error


def decode(data: bytes, source: str) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows bytes, with line ends as ``\\n``.

    Windows code pages are read as 1252. They agree on digits, punctuation and the no-break space, so only
    the accented letters of a title or a label can come out wrong.
    """
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding, "replace" if encoding == "cp1252" else "strict")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{source}: is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def require_few_values(json_text: str, source: str) -> None:
    """Refuse JSON before it is parsed if it holds too many values, for each takes up to 30 times its text in memory."""
    if sum(json_text.count(mark) for mark in ",[{") > MAX_JSON_VALUES:
        raise InputError(f"{source}: holds more than the limit of {MAX_JSON_VALUES:,} values.")


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """A TOML document; an error names the source, line and column."""
    check_text(text, source)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\u00a0" in text:  # text pasted from a document or an email has no-break spaces
            return parse_toml(text.replace("\u00a0", " "), source)
        raise explained(error, text, source) from error
    check_values(document, source)
    return document


def read_toml(path: str | Path) -> dict[str, Any]:
    """A TOML file."""
    return parse_toml(decode(read_bytes(path, MAX_TEXT_BYTES), str(path)), str(path))
