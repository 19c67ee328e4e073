"""The columns of the observations table: their names, units and the values that they allow."""

import math
from typing import NamedTuple

from omp.base.units import KT

BILLION = "billion"


class Column(NamedTuple):
    """A value above ``most`` is refused. One above ``plausible`` is probably in another unit, and gets a warning."""

    label: str
    unit: str = ""
    plausible: float = math.inf
    most: float = 1e15


_SURVEYS = {
    "sardine_total": Column("Sardine, total", KT, 10_000),
    "sardine_west": Column("Sardine, west", KT, 10_000),
    "sardine_south": Column("Sardine, south", KT, 10_000),
    "anchovy": Column("Anchovy", KT, 10_000),
    "sardine_recruits": Column("Sardine recruits", BILLION, 200),
    "south_recruits": Column("South sardine recruits", BILLION, 200),
    "anchovy_recruits": Column("Anchovy recruits", BILLION, 3000),
}
_CVS = {f"{name}_cv": Column(f"{survey.label}: CV", most=3) for name, survey in _SURVEYS.items()}
_FISHERY = {
    "sardine_catch": Column("Sardine catch", KT, 1500),
    "small_bycatch": Column("Small sardine bycatch", KT, 200),
    "west_share": Column("West share of the directed catch", most=1),
    "anchovy_catch": Column("Anchovy catch", KT, 1500),
    "sardine_tac": Column("Sardine TAC", KT, 1500),
    "anchovy_tac": Column("Anchovy TAC", KT, 1500),
}
_EXTRAS = {
    "west_tac": Column("West sardine TAC", KT, 1500),
    "survey_time": Column("Start of the recruit survey", "months after 1 May", most=6),
    "juvenile_sardine_catch": Column("Age-0 sardine caught before the recruit survey", BILLION, 200),
    "catch_before": Column("The part of those caught since 1 May, for the assessment", BILLION, 200),
    "juvenile_anchovy_catch": Column("Age-0 anchovy caught before the recruit survey", BILLION, 3000),
    "adult_anchovy_catch": Column("Age-1 anchovy caught before the recruit survey", BILLION, 3000),
    "survey_ratio": Column("Juvenile sardine to anchovy in the recruit survey", plausible=1, most=100),
    "commercial_ratio": Column("Juvenile sardine to anchovy in May's catches", plausible=1, most=100),
}

COLUMNS: dict[str, Column] = _SURVEYS | _FISHERY | _CVS | _EXTRAS
"""Every column but ``year``, in the order in which they are shown."""

SURVEYS = tuple(_SURVEYS)
NOVEMBER_SURVEYS, RECRUIT_SURVEYS = SURVEYS[:4], SURVEYS[4:]
USUAL = (*_SURVEYS, *_FISHERY)
"""The columns that an editor offers even when they are empty."""


def fault(name: str, value: float) -> str:
    """Why a column can't hold a value, as in "must be 0 or more", or nothing if it can."""
    column = COLUMNS[name]
    if not (math.isfinite(value) and value >= 0):
        return "must be 0 or more"
    if value <= column.most:
        return ""
    if name == "west_share" or name in _CVS:
        return f"must be at most {column.most:g}: give a fraction, not a percentage"
    return f"must be at most {column.most:g}"


def unit_warning(name: str, year: int, value: float) -> str:
    """A warning if a value is too large to be in its column's unit, or nothing."""
    column = COLUMNS[name]
    if value <= column.plausible:
        return ""
    start = f"{column.label} in {year}: {value:,.10g}"
    if column.unit == KT:
        return f"{start} looks like tonnes, but masses are in thousand tonnes. Did you mean {value / 1000:.10g}?"
    if column.unit == BILLION:
        return f"{start} is very large. Numbers of fish are in billions."
    return f"{start} looks like a percentage. Write {value:g}% as {value / 100:g}."
