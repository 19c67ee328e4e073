"""A projection's series over time, summarised for plotting."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.units import KT
from omp.projection.record import Results
from omp.stats.period import NO_CATCH, Period
from omp.stats.summary import sorted_quantiles

LEVELS = {"p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}
TRAJECTORIES = 3


@dataclass(frozen=True)
class FanSeries:
    """Something that can be drawn as a fan."""

    title: str
    unit: str
    values: Callable[[Results], Array]
    """(year, sim), ending in the last projected year. A November series may begin a year before the first."""
    real: str | None = None
    """The real survey series on the same scale."""


def _from_start(name: str, component: int | None = None) -> Callable[[Results], Array]:
    def values(results: Results) -> Array:
        start, later = results[f"initial_{name}"][None], results[name]
        if component is not None:
            start, later = start[:, component], later[:, component]
        whole = np.concatenate([start, later])
        return whole.sum(1) if whole.ndim == 3 else whole

    return values


def _surveyed(name: str, component: int | None = None) -> Callable[[Results], Array]:
    """A survey's estimates, which are undefined where it was missed."""

    def values(results: Results) -> Array:
        estimates = results[name] if component is None else results[name][:, component]
        estimates = estimates.sum(1) if estimates.ndim == 3 else estimates
        held = results.held(name)
        return estimates if held is None else np.where(held, estimates, np.nan)

    return values


def _west_share(results: Results) -> Array:
    catch = results["catch"]
    total = catch.sum(1)
    return np.where(total > NO_CATCH, catch[:, 0] / np.maximum(total, TINY), np.nan)


SERIES: dict[str, FanSeries] = {
    "effective_ssb": FanSeries("West effective spawner biomass", KT, _from_start("effective_ssb", 0)),
    "biomass_total": FanSeries("Total sardine biomass", KT, _from_start("biomass")),
    "biomass_adult": FanSeries("Total sardine 1+ biomass", KT, _from_start("adult_biomass")),
    "biomass_west": FanSeries("West sardine biomass", KT, _from_start("biomass", 0)),
    "biomass_south": FanSeries("South sardine biomass", KT, _from_start("biomass", 1)),
    "biomass_anchovy": FanSeries("Anchovy biomass", KT, _from_start("anchovy_biomass")),
    "survey_total": FanSeries("Sardine, as surveyed", KT, _surveyed("survey_biomass"), "sardine_total"),
    "survey_west": FanSeries("West sardine, as surveyed", KT, _surveyed("survey_biomass", 0), "sardine_west"),
    "survey_anchovy": FanSeries("Anchovy, as surveyed", KT, _surveyed("anchovy_survey_biomass"), "anchovy"),
    "tac": FanSeries("Directed sardine TAC awarded", KT, lambda r: r["tac"]),
    "anchovy_tac": FanSeries("Anchovy TAC", KT, lambda r: r["anchovy_tac"]),
    "catch_west": FanSeries("West directed catch", KT, lambda r: r["catch"][:, 0]),
    "catch_south": FanSeries("South directed catch", KT, lambda r: r["catch"][:, 1]),
    "west_share": FanSeries("West share of the catch", "share", _west_share),
    "small_bycatch": FanSeries("Small sardine bycatch", KT, lambda r: r["small_bycatch"]),
}
ANCHOVY_SERIES: dict[str, FanSeries] = {
    "anchovy_adults": FanSeries("Anchovy 1+ biomass", KT, _from_start("anchovy_adult_biomass")),
    "anchovy_recruit_survey": FanSeries(
        "Anchovy recruits, as surveyed", "billion", _surveyed("anchovy_survey_recruits"), "anchovy_recruits"
    ),
    "anchovy_catch": FanSeries("Anchovy catch", KT, lambda r: r["anchovy_catch"]),
    "bycatch_allowed": FanSeries("Sardine TAB with anchovy", KT, lambda r: r["sardine_tab_with_anchovy"]),
    "bycatch_taken": FanSeries("Sardine caught with anchovy", KT, lambda r: r["bycatch_with_anchovy"]),
}
"""Those that only Explore's anchovy view draws. Reports and exports have ``SERIES``."""
EVERY_SERIES = SERIES | ANCHOVY_SERIES


def fan(results: Results, name: str) -> dict[str, Array]:
    """Columns ``year``, the quantiles of ``LEVELS``, and ``sim_0`` onwards: the first simulations' own paths."""
    values = EVERY_SERIES[name].values(results)
    ordered = np.sort(values)
    quantiles = np.array(sorted_quantiles(ordered, list(LEVELS.values())))
    for row in np.flatnonzero(np.isnan(ordered[:, -1])):  # years in which the series is sometimes undefined
        defined = ordered[row, ~np.isnan(ordered[row])]
        quantiles[:, row] = sorted_quantiles(defined, list(LEVELS.values())) if defined.size else np.nan
    years = np.arange(results.years[-1] + 1 - len(values), results.years[-1] + 1)
    paths = {f"sim_{sim}": values[:, min(sim, values.shape[1] - 1)].copy() for sim in range(TRAJECTORIES)}
    columns = {"year": years, **dict(zip(LEVELS, quantiles, strict=True)), **paths}
    has_value = ~np.isnan(columns["median"])
    if EVERY_SERIES[name].real and has_value.any():  # a year with no survey would break the bands on both sides of it
        return {column: figures[has_value] for column, figures in columns.items()}
    return columns


def reference_level(results: Results, name: str) -> tuple[float, str] | None:
    """The level that a series is judged against, if it has one, and its name. A threshold is its median over draws."""
    settings = results.settings
    if name == "effective_ssb":
        return float(np.median(results["risk_threshold"])), "2007 level"
    if name == "biomass_adult":
        return float(np.median(results["biomass_threshold"])), "1991–94 mean"
    if name in ("biomass_anchovy", "anchovy_adults"):
        return float(np.median(results["anchovy_threshold"])), "10% of 1984–99 mean"
    if name == "survey_total" and settings["rule.spatial.mode"] != "two-area":  # each area then has its own
        return settings["rule.sardine.critical_biomass"], "Critical biomass"
    if name == "survey_anchovy":
        return settings["rule.anchovy.critical_biomass"], "Critical biomass"
    if name == "survey_west" and settings["rule.preventative.measure"] != "none":
        return settings["rule.preventative.threshold"], "Red-flag threshold"
    return None


def split_cloud(results: Results, points: int = 400) -> dict[str, Array]:
    """The west ``share`` of the catch against the ``ratio`` of west biomass to TAC, in a sample of fished years."""
    period = Period(results)
    sims = slice(0, max(points // len(period.years), 1))
    tac, fished = period["tac"][:, sims], period.fished[:, sims]
    ratio = period.before("biomass")[:, 0, sims] / np.maximum(tac, TINY)
    return {"ratio": ratio[fished], "share": period.west_share[:, sims][fished]}
