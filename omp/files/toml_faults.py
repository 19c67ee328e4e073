"""Slips in a TOML file that the parser explains badly, or reads as something else without complaint."""

import re
from typing import Any

from omp.base.errors import InputError

MAX_DEPTH = 32

_PATH_ADVICE = "In double quotes \\ starts an escape. Put the path in single quotes, or write / for each \\."
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}|"(?:[^"\\\n]|\\[^\n])*+"?|'[^'\n]*+'?|#[^\n]*''', re.DOTALL
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_DEPTH}}}")
_DECIMAL_COMMA = re.compile(r"(?<![\w.,])[-+]?\d+(?: \d{3})*,\d+(?![\w.])")
_LIST_OF_PAIRS = re.compile(r"\[\s*+-?\d++(?:,\d++)?(?:,\s++-?\d++(?:,\d++)?)++\s*+\]")
_ESCAPED = re.compile(r"[\b\t\n\f\r]")
_PATH = re.compile(r"^(?:[A-Za-z]:|\.\.?)[\b\t\n\f\r]|\.[A-Za-z]\w{0,4}\Z")
_PROSE = {"name", "title", "description", "source", "notes", "caption", "warnings", "convergence"}


def check_text(text: str, source: str) -> None:
    """Refuse, before parsing, a key with too many parts, and decimal commas that would pass for a longer list."""
    bare = _without_text(text)
    if found := _LONG_KEY.search(bare):
        raise InputError(f"{source}, line {_line_at(bare, found.start())}: a key has more than {MAX_DEPTH} parts.")
    for found in _LIST_OF_PAIRS.finditer(bare):
        if number := _DECIMAL_COMMA.search(found[0]):
            raise InputError(
                f"{source}, line {_line_at(bare, found.start())}: {_comma_advice(number[0])} "
                "If those are two numbers, put a space after the comma."
            )


def explained(error: Exception, text: str, source: str) -> InputError:
    """The parser's complaint, in words that say what to write where the cause is a common one."""
    if isinstance(error, RecursionError):
        return _too_deep(source)
    place = re.search(r"at line (\d+)", str(error))
    number = int(place[1]) if place else text.rstrip("\n").count("\n") + 1
    line, bare = (version.split("\n")[number - 1] for version in (text, _without_text(text)))
    if re.search(r'"[^"]*\\', line) and re.search(r"hex|escape|Unicode|character|Unterminated", str(error)):
        return InputError(f"{source}, line {number}: {line.strip():.100} is not valid TOML. {_PATH_ADVICE}")
    if comma := _DECIMAL_COMMA.search(bare[:1000]):
        return InputError(f"{source}, line {number}: {_comma_advice(comma[0])}")
    return InputError(f"{source}: is not valid TOML: {error}.")


def check_values(value: Any, source: str, keys: tuple[str, ...] = (), depth: int = 0) -> None:
    """Refuse deep nesting, a number too large to use, and a path whose backslashes were read as escapes."""
    if depth > MAX_DEPTH:
        raise _too_deep(source)
    if isinstance(value, dict):
        for key, item in value.items():
            check_values(item, source, (*keys, key), depth + 1)
    elif isinstance(value, list):
        for item in value:
            check_values(item, source, keys, depth + 1)
    elif isinstance(value, int) and value.bit_length() > 1000:
        raise InputError(f"{source}: {'.'.join(keys)} is too large a number.")
    elif isinstance(value, str) and _PROSE.isdisjoint(keys) and _ESCAPED.search(value) and _PATH.search(value):
        raise InputError(f"{source}: {'.'.join(keys)} looks like a Windows path. {_PATH_ADVICE}")


def _without_text(text: str) -> str:
    """The document with a letter in place of each string and nothing for each comment, on the same lines."""

    def stand_in(found: re.Match[str]) -> str:
        return "" if found[0].startswith("#") else "s" + "\n" * found[0].count("\n")

    return _TEXT_OR_COMMENT.sub(stand_in, text)


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _comma_advice(number: str) -> str:
    digits = number.replace(" ", "")
    advice = f"TOML has no decimal comma. Write {digits.replace(',', '.')} for {number}"
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        advice += f", or {digits.replace(',', '')} if the comma marks thousands"
    return f"{advice}."


def _too_deep(source: str) -> InputError:
    return InputError(f"{source}: its tables or lists are nested more than {MAX_DEPTH} deep.")
