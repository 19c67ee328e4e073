"""The spread of outcomes behind the headline statistics."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.summary import sorted_quantiles
from omp.stats.table import MAIN, STATISTICS, statistic

BOX_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
BOX_NAMES = tuple(name for name in MAIN if not STATISTICS[name].is_probability)
TAIL_LEVELS = tuple(percent / 100 for percent in range(1, 41))
_CLOUD = 300
_SETTLING_POINTS = 100


def box(results: Results, name: str) -> Array:
    """A distribution's quantiles at ``BOX_LEVELS``; NaN if it has no cases."""
    samples = statistic(name).samples(Period(results))
    values = samples[0][samples[1]] if isinstance(samples, tuple) else samples.ravel()
    return np.array(sorted_quantiles(np.sort(values), BOX_LEVELS)) if values.size else np.full(len(BOX_LEVELS), np.nan)


def lower_tail(results: Results) -> Array:
    """West biomass at ``TAIL_LEVELS``, over all the statistics years of all simulations."""
    return np.array(sorted_quantiles(np.sort(Period(results)["biomass"][:, 0], axis=None), TAIL_LEVELS))


def unfished(scenario: Scenario) -> Scenario:
    """The same futures with no catch of either species, once the known years are past."""
    return scenario.changed({"rule.kind": "no-catch"})


def stock_status(results: Results, components: int = 2) -> dict[str, Array]:
    """Kobe-style coordinates: the yearly medians, and the ``final_`` year of the first few simulations.

    ``spawners`` is west effective spawner biomass over each simulation's own threshold. ``harvest`` is the west's
    directed catch over its biomass in the November before. A single stock is taken whole.
    """
    period = Period(results)
    areas = slice(0, 1 if components == 2 else 2)
    spawners = period["effective_ssb"][:, 0] / np.maximum(results["risk_threshold"], TINY)
    harvest = period["catch"][:, areas].sum(1) / np.maximum(period.before("biomass")[:, areas].sum(1), TINY)
    return {
        "year": period.years,
        "spawners": np.median(spawners, axis=1),
        "harvest": np.median(harvest, axis=1),
        "final_spawners": spawners[-1, :_CLOUD].copy(),
        "final_harvest": harvest[-1, :_CLOUD].copy(),
    }


def settling(results: Results, name: str) -> dict[str, Array]:
    """A ``risk`` and its standard error ``se``, as estimated from the first ``sims`` simulations."""
    by_sim = np.atleast_2d(np.asarray(statistic(name).samples(Period(results)))).mean(0)
    total = len(by_sim)
    sims = np.unique(np.linspace(min(max(total // 50, 2), total), total, _SETTLING_POINTS).astype(int))
    mean, square = np.cumsum(by_sim)[sims - 1] / sims, np.cumsum(by_sim**2)[sims - 1] / sims
    error = np.sqrt(np.maximum(square - mean**2, 0) / np.where(sims > 1, sims - 1, np.nan))
    return {"sims": sims, "risk": mean, "se": error}


@dataclass(frozen=True)
class Spread:
    """All that the distribution plots show of one candidate. It is small, unlike the projection."""

    boxes: dict[str, Array]
    tail: Array
    unfished_tail: Array
    status: dict[str, Array]
    settling: dict[str, dict[str, Array]]
    """By each definition of sardine risk, so that candidates can be drawn on any one of them."""
    risk: str
    limit: float

    @classmethod
    def of(cls, scenario: Scenario, results: Results) -> "Spread":
        """Reduce a scenario's projection. This projects its no-catch counterpart too."""
        risk = scenario.risk.statistic()
        return cls(
            {name: box(results, name) for name in BOX_NAMES},
            lower_tail(results),
            lower_tail(simulate(unfished(scenario))),
            stock_status(results, scenario.model.operating().info.components),
            {name: settling(results, name) for name in dict.fromkeys(("risk_sardine", "risk_sardine_ever", risk))},
            risk,
            scenario.risk.sardine_limit,
        )
