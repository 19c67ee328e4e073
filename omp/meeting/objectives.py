"""An objective: a figure that someone cares about, with a limit on it or a direction that is better."""

from dataclasses import dataclass
from typing import Any

from omp.base.errors import InputError
from omp.base.numerals import is_finite_number
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label
from omp.stats.questions import AskedStatistic, Question
from omp.stats.summary import Statistic
from omp.stats.table import figure_name, figure_path, statistic

MAX_NAME_LENGTH = 200
ROUNDING = 1e-12
"""Figures that differ by less are the same. A weighted mean can stray this far from a limit that it meets."""


@dataclass(frozen=True)
class Objective:
    """``figure`` is ``NAME`` or ``NAME.FIELD``, where the name may be a question's.

    One with neither a limit nor a ``goal`` (``high`` or ``low``) is shown, and judges nothing.
    """

    name: str
    figure: str
    at_most: float | None = None
    at_least: float | None = None
    goal: str | None = None

    def __post_init__(self) -> None:
        require_name(self.name)
        if not isinstance(self.figure, str):
            raise InputError(f"`statistic` must be a statistic's name in quotes, not {self.figure!r:.40}.")
        found, field = figure_path(self.figure)
        if field == "se":
            raise InputError(f"{self.figure} is a Monte Carlo error, not a result. Use {found.name}.")
        object.__setattr__(self, "figure", figure_name(self.figure))
        if self.at_most is not None and self.at_least is not None:
            raise InputError("Give `at_most` or `at_least`, not both. A range is two objectives.")
        for key in ("at_most", "at_least"):
            object.__setattr__(self, key, _checked_limit(key, getattr(self, key), found))
        if self.goal not in (None, "high", "low"):
            raise InputError(f'`goal` must be "high" or "low", not {self.goal!r:.40}.')

    @property
    def statistic(self) -> Statistic:
        """The statistic that its figure belongs to."""
        return figure_path(self.figure)[0]

    @property
    def question(self) -> Question | None:
        """The question that it asks, unless its statistic is built in."""
        found = self.statistic
        return found.question if isinstance(found, AskedStatistic) else None

    @property
    def label(self) -> str:
        """Exactly what its number is, with the unit."""
        return figure_label(self.figure)

    @property
    def limit(self) -> float | None:
        """``at_most`` or ``at_least``."""
        return self.at_least if self.at_most is None else self.at_most

    @property
    def direction(self) -> int:
        """1 if more is better, -1 if less is, and 0 if it doesn't say. A goal decides before a limit."""
        if self.goal:
            return 1 if self.goal == "high" else -1
        if self.limit is None:
            return 0
        return 1 if self.at_most is None else -1

    @property
    def aim(self) -> str:
        """Such as "at most 0.2" or "higher is better"."""
        words = []
        if self.limit is not None:
            words.append(f"at {'least' if self.at_most is None else 'most'} {self.limit:.10g}")
        if self.goal:
            words.append(f"{self.goal}er is better")
        return ", ".join(words)

    def is_met(self, value: float | None) -> bool | None:
        """Whether a figure is within the limit. None if there is no limit, or no figure."""
        if value is None or self.limit is None:
            return None
        return value >= self.limit - ROUNDING if self.at_most is None else value <= self.limit + ROUNDING


def default_objectives(scenario: Scenario) -> tuple[Objective, ...]:
    """What a meeting starts with: a scenario's two risk limits, both catches, and the fishery's stability."""
    risks = [(scenario.risk.statistic(species), scenario.risk.limit(species)) for species in ("sardine", "anchovy")]
    return (
        *(Objective(statistic(name).label, name, at_most=limit) for name, limit in risks),
        Objective("Mean sardine catch", "catch_total", goal="high"),
        Objective(statistic("p_awarded_below_20").label, "p_awarded_below_20", goal="low"),
        Objective("Sardine catch variability", "mav_total.median", goal="low"),
        Objective("Mean anchovy catch", "catch_anchovy", goal="high"),
    )


def require_name(name: Any) -> None:
    """Refuse what can't name an objective or a model."""
    if not isinstance(name, str) or not name.strip() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"`name` must be text of 1 to {MAX_NAME_LENGTH} characters.")


def _checked_limit(key: str, limit: Any, found: Statistic) -> float | None:
    if limit is None:
        return None
    if not is_finite_number(limit):
        raise InputError(f"`{key}` must be a number, not {limit!r:.40}.")
    if found.is_probability and not 0 <= limit <= 1:
        hint = f" For {limit:g}%, write {limit / 100:g}." if 1 < limit <= 100 else ""
        raise InputError(f"`{key}` limits a probability, so it must be from 0 to 1, not {limit:g}.{hint}")
    return float(limit)
