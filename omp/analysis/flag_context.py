"""What a flag's threshold means for recruitment (the red-flag paper's Table 1 and Figures 2 and 3)."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.summary import sorted_quantiles

QUARTILES = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class FlagContext:
    """Sorted samples: west effective spawners over the west survey, and the hockey stick's hinge, if it is used."""

    threshold: float
    ratios: Array
    hinges: Array | None

    @property
    def ratio_quartiles(self) -> list[float]:
        """Quartiles of the ratio."""
        return [float(ratio) for ratio in sorted_quantiles(self.ratios, QUARTILES)]

    @property
    def spawners(self) -> list[float]:
        """Quartiles of the effective spawner biomass that a survey at the threshold stands for."""
        return [self.threshold * ratio for ratio in self.ratio_quartiles]

    @property
    def hinge(self) -> list[float] | None:
        """Quartiles of the hinge point."""
        return None if self.hinges is None else [float(level) for level in sorted_quantiles(self.hinges, QUARTILES)]


def flag_context(scenario: Scenario, results: Results) -> FlagContext:
    """The context of a scenario's threshold, from its own projection."""
    period, sims = Period(results), slice(0, 1000)
    ratios = period["effective_ssb"][:, 0, sims] / np.maximum(period["survey_biomass"][:, 0, sims], TINY)
    hinges = None
    if scenario.model.chosen("recruitment") == "hockey-stick":
        hinges = np.sort(scenario.model.operating().draws(0, 1000)["hockey_stick_b"])
    return FlagContext(scenario.rule.preventative.threshold, np.sort(ratios, axis=None), hinges)
