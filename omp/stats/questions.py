"""A statistic that a user makes from a variable, a level, a span of years and a summary.

Its name says all of that, as in ``ever:tac:below:20:2019-2021``, so any process can make it again from the name.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.numerals import is_finite_number, typed_number
from omp.model.quantities import COMPONENTS
from omp.projection.variables import VARIABLES
from omp.stats.estimates import Cases, Occurrences, Reduced, Totals, pooled
from omp.stats.period import Period
from omp.stats.summary import PROBABILITY_FIELDS, Samples, Statistic, Summary
from omp.stats.variable_words import variable_words

GROUP = "Questions"
SUMMARIES = {
    "ever": "Chance of at least one year",
    "share": "Share of years",
    "worst-year": "Chance in the worst year",
    "years-until": "Median years until",
    "mean": "Mean",
    "median": "Median",
}
"""Each summary, with its words for a menu."""
OF_THE_VARIABLE = ("mean", "median")
"""The summaries that take no level."""
YEARLY = tuple(name for name, about in VARIABLES.items() if "year" in about.dims)

_SPAN = re.compile(r"(\d{4})(?:-(\d{4}))?")
_ROUNDING = 1e-9  # a catch that equals its TAC isn't below it for having been split and summed
_EXAMPLE = "ever:tac:below:20:2019-2021"


@dataclass(frozen=True)
class Question:
    """A checked question. Without a ``component`` both are summed, and without ``years`` the statistics' are used."""

    variable: str
    summary: str
    component: str | None = None
    below: float | str | None = None
    above: float | str | None = None
    years: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        _require_choice("variable", self.variable, YEARLY, "a yearly variable of the result")
        _require_choice("summary", self.summary, tuple(SUMMARIES), f"one of {', '.join(SUMMARIES)}")
        if self.component is not None:
            _require_choice("component", self.component, COMPONENTS, " or ".join(COMPONENTS))
            if not has_components(self.variable):
                raise InputError(f"{self.variable} isn't split into west and south, so it takes no component.")
        self._check_condition()
        for side in ("below", "above"):
            object.__setattr__(self, side, self._checked_level(side, getattr(self, side)))
        object.__setattr__(self, "years", _checked_years(self.years))

    def _check_condition(self) -> None:
        if self.below is not None and self.above is not None:
            raise InputError("Give `below` or `above`, not both.")
        if self.summary in OF_THE_VARIABLE:
            if self.level is not None:
                raise InputError(f"The {self.summary} is of the variable itself, so it takes no `below` or `above`.")
        elif self.level is None and not is_event(self.variable):
            raise InputError(f"The summary '{self.summary}' needs a level: give `below` or `above`.")

    def _checked_level(self, side: str, level: Any) -> float | str | None:
        if level is None:
            return None
        if isinstance(level, str):
            choices = level_variables(self.variable)
            _require_choice(side, level, choices, f"a number, or a variable in the same unit as {self.variable}")
            return level
        if not is_finite_number(level):
            raise InputError(f"`{side}` must be a number or a variable's name, not {level!r:.40}.")
        return float(level)

    @classmethod
    def parse(cls, name: str) -> "Question":
        """The question that ``SUMMARY:VARIABLE[:COMPONENT][:below|above:LEVEL][:FIRST-LAST]`` names."""
        summary, variable, *rest = (word.strip() for word in name.split(":"))
        given: dict[str, Any] = {}
        try:
            if rest and rest[0] in COMPONENTS:
                given["component"] = rest.pop(0)
            if len(rest) >= 2 and rest[0] in ("below", "above"):
                side, level, *rest = rest
                given[side] = level if level[:1].isalpha() else typed_number(level)
            if rest and (span := _SPAN.fullmatch(rest[0])):
                given["years"] = (int(span[1]), int(span[2] or span[1]))
                rest.pop(0)
            if rest:
                raise InputError(f"'{rest[0]:.40}' is out of place. A question is written like {_EXAMPLE}.")
            return cls(variable, summary, **given)
        except InputError as error:
            raise InputError(f"'{name:.100}': {error}") from error

    @property
    def level(self) -> float | str | None:
        """The number or variable that it is compared with."""
        return self.above if self.below is None else self.below

    @property
    def side(self) -> str:
        """``below`` or ``above``."""
        return "above" if self.below is None else "below"

    @property
    def name(self) -> str:
        """The text that stands for it wherever a statistic is named."""
        words = [self.summary, self.variable]
        if self.component:
            words.append(self.component)
        if self.level is not None:
            words += [self.side, str(self.level).removesuffix(".0")]
        if self.years:
            words.append("-".join(map(str, self.years)))
        return ":".join(words)

    @property
    def condition(self) -> str:
        """Such as "the directed sardine TAC is below 20 thousand t"."""
        subject = variable_words(self.variable, self.component)
        if self.level is None:
            return subject
        if is_event(self.variable):
            return f"‘{subject}’, as 1 or 0, is {self.side} {self.level}"
        if isinstance(self.level, str):
            return f"{subject} is {self.side} {variable_words(self.level, self.component)}"
        return f"{subject} is {self.side} {self.level:.10g} {_unit(self.variable)}".strip()

    @property
    def label(self) -> str:
        """The question as a sentence."""
        span = "" if not self.years else "–".join(map(str, dict.fromkeys(self.years)))
        during = f" in {span}" if span else ""
        if self.summary in OF_THE_VARIABLE:
            subject = variable_words(self.variable, self.component)
            if is_event(self.variable):
                return f"{self.summary.capitalize()} of ‘{subject}’, as 1 or 0{during}"
            return f"{self.summary.capitalize()} of {subject}{during}"
        sentences = {
            "share": f"Share of years{during} in which {self.condition}",
            "ever": f"Chance that {self.condition} at least once{during}",
            "worst-year": f"Highest chance in any one year{during} that {self.condition}",
            "years-until": f"Median years until {self.condition}{during and ','}{during}",
        }
        return sentences[self.summary]

    def span(self, period: Period) -> Array:
        """The years that it covers in a projection."""
        if self.years is None:
            return period.years
        projected = period.results.years
        self.require_within(int(projected[0]), int(projected[-1]))
        return np.arange(self.years[0], self.years[1] + 1)

    def require_within(self, first: int, last: int) -> None:
        """Refuse years that a projection from ``first`` to ``last`` doesn't have."""
        if self.years and not first <= self.years[0] <= self.years[1] <= last:
            raise InputError(
                f"The years {self.years[0]}–{self.years[1]} are outside the run, which covers {first}–{last}."
            )

    def values(self, period: Period, variable: str | None = None) -> Array:
        """Its variable, or another, over its years and component: (year, sim), or (sim,) for one with no year."""
        variable = variable or self.variable
        values, dims = period.results[variable], VARIABLES[variable].dims
        if "year" in dims:
            years = self.span(period)
            start = int(years[0] - period.results.years[0])
            values = values[start : start + len(years)]
        if "age" in dims:
            values = values.sum(axis=-2)
        if "component" in dims:
            values = values[..., COMPONENTS.index(self.component), :] if self.component else values.sum(axis=-2)
        return values

    def held(self, period: Period) -> Array | None:
        """Whether the surveys that it reads happened (year, sim). None if it reads none that can be missed."""
        masks = [period.results.held(name) for name in (self.variable, self.level) if isinstance(name, str)]
        if not (found := [mask for mask in masks if mask is not None]):
            return None
        return np.all(found, axis=0)[self.span(period) - period.results.years[0]]

    def occurrences(self, period: Period) -> Occurrences:
        """Whether its condition holds in each year and simulation. It can't where it reads a survey that was missed."""
        values = self.values(period)
        if self.level is None:
            return Occurrences(self.span(period), values.astype(bool))
        level, margin = self.level, 0.0
        if isinstance(level, str):
            margin = _ROUNDING if level in YEARLY else 0.0
        levels = self.values(period, level) if isinstance(level, str) else level
        holds = values < levels - margin if self.side == "below" else values > levels + margin
        held = self.held(period)
        return Occurrences(self.span(period), holds if held is None else holds & held)

    def samples(self, period: Period) -> Samples:
        """The cases that its summary is taken over. A mean, median or share is of the surveys that were held."""
        held = self.held(period)
        if self.summary in OF_THE_VARIABLE:
            return self.values(period) if held is None else (self.values(period), held)
        holds = self.occurrences(period).holds
        if self.summary == "ever":
            return np.asarray(holds.any(axis=0))
        if self.summary == "years-until":
            return np.where(holds.any(axis=0), holds.argmax(axis=0), math.inf)
        return holds if held is None else (holds, held)

    def reduced(self, period: Period) -> Reduced:
        """What its figure needs of a projection."""
        if self.summary == "worst-year":
            return self.occurrences(period)
        samples = self.samples(period)
        sims = np.shape(samples[0] if isinstance(samples, tuple) else samples)[-1]
        return Cases.of(samples, sims, 0.5) if self.summary in ("median", "years-until") else Totals.of(samples, sims)

    def statistic(self) -> "AskedStatistic":
        """The question in the form that every table and analysis takes."""
        is_probability = self.summary in ("share", "ever", "worst-year")
        unit = "" if is_probability else "years" if self.summary == "years-until" else _unit(self.variable)
        definition = f"{self.label}."
        if self.summary == "years-until":
            definition += " It is 0 if that holds in the first year, and undefined if most futures never get there."
        return AskedStatistic(self.name, self.label, "", unit, definition, GROUP, is_probability, self.samples, self)


@dataclass(frozen=True)
class AskedStatistic(Statistic):
    """A question as a statistic. Whatever its summary, it reports one value and its Monte Carlo error."""

    question: Question

    @property
    def fields(self) -> tuple[str, ...]:
        """``value`` and ``se``."""
        return PROBABILITY_FIELDS

    def summarise(self, period: Period) -> Summary:
        """Its figures, each None if undefined."""
        estimate = pooled([self.question.reduced(period)])
        return {"value": estimate.finite, "se": estimate.se}


def is_question(name: str) -> bool:
    """Whether a statistic's name is meant as a question's."""
    return ":" in name


def has_components(variable: str) -> bool:
    """Whether a variable is split into west and south."""
    return "component" in VARIABLES[variable].dims


def is_event(variable: str) -> bool:
    """Whether a variable is true or false, as a flag is, and so needs no level."""
    return VARIABLES[variable].dtype is bool


def level_variables(variable: str) -> tuple[str, ...]:
    """The variables that one can be compared with: those in its unit, the thresholds first."""
    if is_event(variable):
        return ()
    unit = VARIABLES[variable].unit
    alike = [name for name, about in VARIABLES.items() if about.unit == unit and name != variable]
    return tuple(sorted((name for name in alike if not is_event(name)), key=lambda name: "threshold" not in name))


def _unit(variable: str) -> str:
    unit = VARIABLES[variable].unit
    return "" if unit == "1" else unit


def _require_choice(key: str, value: Any, choices: tuple[str, ...], wanted: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"`{key}` must be {wanted}, not {value!r:.60}.{suggestion(str(value)[:60], choices)}")


def _checked_years(years: Any) -> tuple[int, int] | None:
    if years is None:
        return None
    is_pair = isinstance(years, list | tuple) and len(years) == 2
    if not is_pair or not all(isinstance(year, int | np.integer) and 1000 <= year <= 9999 for year in years):
        raise InputError(f"`years` must be a first and a last year, such as [2019, 2021], not {years!r:.40}.")
    if years[0] > years[1]:
        raise InputError(f"`years` must run forwards, not from {years[0]} to {years[1]}.")
    return int(years[0]), int(years[1])
