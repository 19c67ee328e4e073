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


def error_text(statistic: Statistic, error: float) -> str:
    """A Monte Carlo error, to its figure's precision, or to one digit where that would show none."""
    text = number_text(statistic, error)
    return f"{error:.1g}" if error >= 1e-4 and not float(text) else text


def summary_text(statistic: Statistic, summary: Summary) -> str:
    """``0.200 ± 0.005`` for a value and its error, or ``94.0 · 77.0 [31.0, 200.0]``: mean, median, 90% interval."""
    first, *rest = (number_text(statistic, summary[field]) for field in statistic.fields)
    if first == UNDEFINED:
        return first
    if len(rest) == 1:
        return first if rest[0] == UNDEFINED else f"{first} ± {rest[0]}"
    return f"{first} · {rest[0]} [{rest[1]}, {rest[2]}]"


def just_over_text(risk: float, limit: float) -> str:
    """A risk that is over its limit but doesn't look it to three decimals, with enough to show it. Otherwise empty."""
    if round(risk, 3) > limit:
        return ""
    return next((f"{risk:.{digits}f}" for digits in range(4, 10) if round(risk, digits) > limit), "")


def limit_text(risk: float, limit: float | None) -> str:
    """A note of its limit, to stand beside a risk in a table."""
    if limit is None:
        return "no limit"
    finer = just_over_text(risk, limit)
    return f"{finer} against a limit of {limit:g}" if finer else f"limit {limit:g}"


def difference_text(about: Statistic, difference: Summary) -> str:
    """``+1.52 ± 0.21``, a digit finer than the statistic itself, since paired errors are small."""
    value, error = difference["value"], difference["se"]
    if value is None:
        return UNDEFINED
    digits = 4 if about.is_probability else 2 if about.unit else 3
    return f"{value:+z.{digits}f}" + ("" if error is None else f" ± {error:.{digits}f}")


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
