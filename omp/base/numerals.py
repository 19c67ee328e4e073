"""Numbers as people write them: a decimal point or comma, and marks between thousands.

Fields, options and tables all read numbers here, so that one spelling never means two things.
"""

import math
import re
from numbers import Real
from typing import Any

from omp.base.errors import InputError

_TIDY = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009\u2007'’", " ") | {"−": "-", "–": "-"})
_PLAIN = re.compile(r"[+-]?(?:\d+(?P<mark>[.,])?\d*|(?P<bare>[.,])\d+)(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[ .,])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))(?P<mark>[.,])\d*)?")
EITHER = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
"""One mark before three digits, as in ``1,733``: a decimal mark to some people, and thousands to others."""


def tidied(text: str) -> str:
    """Text with its typographic spaces and minus signs made plain."""
    return text.translate(_TIDY).strip()


def read_numeral(text: str) -> tuple[float, str, str] | None:
    """A number, its decimal mark and its mark between thousands, or None if the text is no number."""
    if match := _PLAIN.fullmatch(text):
        mark, group = match["mark"] or match["bare"] or "", ""
    elif match := _GROUPED.fullmatch(text):
        mark, group = match["mark"] or "", match["group"]
    else:
        return None
    value = float(text.replace(group, "").replace(",", "."))
    return (value, mark, group) if math.isfinite(value) else None


def typed_number(text: str, whole: bool = False) -> float | None:
    """One typed number, or None if nothing was typed. What could be read in two ways is refused."""
    if not (text := tidied(text)):
        return None
    either = EITHER.fullmatch(text)
    if either and (whole or either["mark"] == ","):
        fraction, thousands = float(text.replace(",", ".")), text.replace(either["mark"], "")
        first = f"{fraction:g}" if whole else f"{text}0"
        raise InputError(
            f"'{text}' could be {fraction:g} or {thousands}. Write {first} for the first or {thousands} for the second."
        )
    reading = read_numeral(re.sub(r"(?<=\d)_(?=\d)", "", text))  # scripts write 10_000
    if reading is None or (whole and not reading[0].is_integer()):
        wanted = "a whole number, such as 12" if whole else "a number, such as 363,2 or 363.2"
        raise InputError(f"'{text:.40}' is not {wanted}.")
    if whole:
        return int(text) if text.isdecimal() else int(reading[0])  # a float would round a long seed
    return reading[0]


def is_finite_number(value: Any) -> bool:
    """Whether a value from a file or a script is a number that a float can hold. True and false aren't."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return abs(value) < 1e300 if isinstance(value, int) else math.isfinite(value)
