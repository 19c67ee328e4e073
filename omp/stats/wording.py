"""Statistics as text, the same in the commands, the dashboard and the report."""

from omp.base.units import KT
from omp.stats.summary import Statistic, Summary

UNDEFINED = "–"


def number_text(statistic: Statistic, value: float | None, signed: bool = False) -> str:
    """One of a statistic's figures, to the precision that suits it."""
    if value is None:
        return UNDEFINED
    digits = 3 if statistic.is_probability else 1 if statistic.unit in (KT, "years") else 2
    return f"{value:+.{digits}f}" if signed else f"{value:.{digits}f}"


def summary_text(statistic: Statistic, summary: Summary) -> str:
    """``0.200 ± 0.005`` for a probability, or ``94.0 · 77.0 [31.0, 200.0]``: mean, median and 90% interval."""
    first, *rest = (number_text(statistic, summary[field]) for field in statistic.fields)
    if first == UNDEFINED:
        return first
    if statistic.is_probability:
        return first if rest[0] == UNDEFINED else f"{first} ± {rest[0]}"
    return f"{first} · {rest[0]} [{rest[1]}, {rest[2]}]"


def percent_text(share: float | None) -> str:
    """A share as a whole percentage. Only never is 0%, and only always 100%."""
    if share is None:
        return UNDEFINED
    if 0 < share <= 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def years_text(years: tuple[int, int]) -> str:
    """``2017–2036``."""
    return f"{years[0]}–{years[1]}"


KEY = "Probabilities are ± one Monte Carlo standard error. Other rows are mean · median [5th, 95th percentile]."
