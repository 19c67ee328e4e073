"""Typed lists of numbers, in which a comma may separate the numbers or be a decimal mark.

Commas separate, unless the list has a semicolon. Where that may not be what was meant, the user is told.
"""

import re
from itertools import pairwise

from omp.base.errors import InputError

SPELLING = 'Commas separate the values, so write decimals as 0.1,0.2 or, in quotes, as "0,1;0,2".'


def listed(text: str) -> list[str]:
    """The text of each number in a list."""
    if ";" in text:
        return [item.strip() for item in text.strip().removesuffix(";").split(";")]
    if ", " in text and re.search(r"\d,\d", text) and "." not in text:
        raise InputError(f"'{text:.60}' could be read in two ways. {SPELLING}")
    if re.search(r"\d,0\d", text):  # as in 0,05 or 1,000
        raise InputError(f"'{text:.60}' seems to have a comma inside a number. {SPELLING}")
    return [item.strip() for item in text.split(",")]


def may_hold_decimals(text: str) -> bool:
    """Whether a list of whole numbers, such as ``0,2`` or ``10,5,12,5``, looks like one with decimal commas."""
    if not re.fullmatch(r"-?\d{1,9}(,-?\d{1,9})+", text):
        return False
    items = text.split(",")
    could_be_decimals = [item for item in items[1:] if item.isdecimal() and not item.endswith("0")]
    rising = all(int(earlier) < int(later) for earlier, later in pairwise(items))
    return bool(could_be_decimals) and (len(items) == 2 or not rising)
