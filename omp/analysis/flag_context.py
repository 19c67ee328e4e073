"""What a flag's threshold means for recruitment (the red-flag paper's Table 1 and Figures 2 and 3)."""

import math
from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.summary import sorted_quantiles

QUARTILES = (0.25, 0.5, 0.75)
NEAR = 0.1
"""A survey is near the threshold if it is within this share of it."""
LEAST_FUTURES = 30
"""Years of one future are alike, so quartiles are given only if this many futures have a year that is near."""


@dataclass(frozen=True)
class FlagContext:
    """Sorted samples of what lies behind a west survey at the flag's threshold."""

    threshold: float
    near: Array
    """West effective spawners in the simulated Novembers whose west survey is near the threshold."""
    futures: int
    """How many simulations those Novembers come from."""
    ratios: Array
    """West effective spawners over the west survey, at any survey. It is far higher where the survey is low."""
    hinges: Array | None
    """The hockey stick's hinge, if that curve is used."""

    @property
    def is_known(self) -> bool:
        """Whether enough futures come near the threshold to say what it stands for."""
        return self.futures >= LEAST_FUTURES

    @property
    def ratio_quartiles(self) -> list[float]:
        """Quartiles of the ratio; NaN if no survey was held."""
        return _quartiles(self.ratios) if self.ratios.size else [math.nan] * len(QUARTILES)

    @property
    def spawners(self) -> list[float]:
        """Quartiles of ``near``; NaN unless ``is_known``."""
        return _quartiles(self.near) if self.is_known else [math.nan] * len(QUARTILES)

    @property
    def hinge(self) -> list[float] | None:
        """Quartiles of the hinge point."""
        return None if self.hinges is None else _quartiles(self.hinges)

    @property
    def brief(self) -> str:
        """A line to stand beside the threshold, with no full stop."""
        if not self.is_known:
            return f"Too few simulated surveys are near {self.threshold:g} to say what spawners they stand for"
        text = f"Years surveyed near {self.threshold:g} have {_interval(self.spawners)} of effective spawners"
        return f"{text}; hinge {_interval(self.hinge)}" if self.hinge else text

    @property
    def explanation(self) -> str:
        """The same in full."""
        low, high = self.threshold * (1 - NEAR), self.threshold * (1 + NEAR)
        text = (
            f"The flag sees a west survey of {low:.0f} to {high:.0f} thousand t in {len(self.near):,} simulated "
            f"years, from {self.futures:,} futures."
        )
        if not self.is_known:
            return f"{text} It takes {LEAST_FUTURES} futures to say what spawners such a survey stands for."
        text += f" Their west effective spawners are {_interval(self.spawners)} thousand t, as median [quartiles]."
        return f"{text} Recruitment falls below the hinge, at {_interval(self.hinge)}." if self.hinge else text


def flag_context(scenario: Scenario, results: Results) -> FlagContext:
    """The context of a scenario's threshold, from its own projection."""
    period, flag = Period(results), scenario.rule.preventative
    spawners, surveys = period["effective_ssb"][:, 0], period["survey_biomass"][:, 0]
    held = period.held("survey_biomass")  # a missed survey repeats an older one, which says nothing of these spawners
    held = np.ones(surveys.shape, bool) if held is None else held
    ratios = (spawners[:, :1000] / np.maximum(surveys[:, :1000], TINY))[held[:, :1000]]
    seen = surveys if flag.years == 1 else (surveys + period.before("survey_biomass")[:, 0]) / 2
    is_simulated = np.ptp(surveys, axis=1, keepdims=True) > 0  # a real survey is the same in every future
    is_near = is_simulated & held & (np.abs(seen - flag.threshold) <= NEAR * flag.threshold)
    hinges = None
    if scenario.model.chosen("recruitment") == "hockey-stick":
        hinges = np.sort(scenario.model.operating().draws(0, 1000)["hockey_stick_b"])
    futures = int(is_near.any(axis=0).sum())
    return FlagContext(flag.threshold, np.sort(spawners[is_near]), futures, np.sort(ratios, axis=None), hinges)


def _quartiles(ordered: Array) -> list[float]:
    return [float(level) for level in sorted_quantiles(ordered, QUARTILES)]


def _interval(quartiles: list[float]) -> str:
    low, median, high = quartiles
    return f"{median:.0f} [{low:.0f}, {high:.0f}]"
