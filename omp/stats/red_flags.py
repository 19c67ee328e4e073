"""The statistics of the red-flag paper, and the headline risks of both species."""

import numpy as np

from omp.base.arrays import Array
from omp.base.units import KT
from omp.stats.period import Period
from omp.stats.summary import Samples, distribution, median_by_sim, probability


def _penalty_years(period: Period, values: Array) -> Array:
    return values[np.searchsorted(period.years, period.settings["rule.penalty.start_year"]) :]


def _low_catches(period: Period) -> Array:
    lowest = period["ssb"][:, 0].min(0)
    count = max(len(lowest) // 10, 1)
    return period.catch[:, np.argpartition(lowest, count - 1)[:count]]


def _west_survey_is_low(period: Period) -> Samples:
    is_low, held = period["survey_biomass"][:, 0] < 350, period.held("survey_biomass")
    return is_low if held is None else (is_low, held)


def _mav(period: Period, series: Array) -> Array:
    return median_by_sim(period.changes(series))


_MAV = "Each simulation's median of |C(y) − C(y−1)| / C(y−1), for the {}. A restart from no catch counts as 1."
_FLAG_YEARS = "Share of the years from the penalty flags' first year"

# A row of these tables is: group, name, label, the paper's symbol and any unit; the definition; the values.
RISK = [
    probability("Risk", "risk_sardine", "West sardine risk, yearly", "Risk_S",
        "Share of years with west effective spawner biomass below its November 2007 level.",
        lambda period: period["effective_ssb"][:, 0] < period.fixed("risk_threshold")),
    probability("Risk", "risk_anchovy", "Anchovy risk, yearly", "risk*_A",
        "Share of years with anchovy 1+ biomass below 10% of its 1984–99 mean.",
        lambda period: period["anchovy_adult_biomass"] < period.fixed("anchovy_threshold")),
    probability("Risk", "risk_sardine_ever", "Total sardine risk, ever", "risk_S (OMP-14)",
        "Chance that total sardine 1+ biomass falls below its 1991–94 mean at least once.",
        lambda period: period["adult_biomass"].min(0) < period.fixed("biomass_threshold")),
    probability("Risk", "risk_anchovy_ever", "Anchovy risk, ever", "risk_A (OMP-14)",
        "Chance that anchovy 1+ biomass falls below 10% of its 1984–99 mean at least once.",
        lambda period: period["anchovy_adult_biomass"].min(0) < period.fixed("anchovy_threshold")),
    probability("Risk", "p_west_below_150", "West biomass under 150", "p(B_w<150)",
        "Share of years with total west biomass below 150 thousand t.",
        lambda period: period["biomass"][:, 0] < 150),
    probability("Risk", "p_west_survey_below_350", "Predator indicator: west survey under 350", "",
        "Share of years with surveyed west biomass below 350 thousand t, where adult mortality of Robben Island "
        "penguins rises sharply (Robinson et al. 2015). Years with no November survey are left out.",
        _west_survey_is_low),
    probability("Risk", "p_tac_below_20", "TAC under 20, before flags", "p(TAC<20)",
        "Share of years with the rule's directed sardine TAC below 20 thousand t, before any flag or multiplier.",
        lambda period: period["tac_before_flags"] < 20),
    probability("Risk", "p_awarded_below_20", "TAC under 20, as awarded", "",
        "Share of years with the directed sardine TAC finally awarded, after any flag, below 20 thousand t.",
        lambda period: period["tac"] < 20),
    probability("Risk", "p_catch_shortfall", "Too few fish to catch the TAC", "",
        "Share of years in which the 95% cap left some of the directed sardine TAC uncaught.",
        lambda period: period["catch_shortfall"] > 1e-9),
]  # fmt: skip

BIOMASS = [
    distribution("Biomass", "ssb_final", "Final sardine spawner biomass", "B_tot,2036", KT,
        "Total sardine spawner biomass in the last November of the statistics.", lambda period: period.ssb[-1]),
    distribution("Biomass", "ssb_min", "Lowest sardine spawner biomass", "B_tot,min", KT,
        "Each simulation's lowest total sardine spawner biomass.", lambda period: period.ssb.min(0)),
    distribution("Biomass", "ssb_west_min", "Lowest west spawner biomass", "B_west,min", KT,
        "Each simulation's lowest spawner biomass of the west component, without the south's contribution.",
        lambda period: period["ssb"][:, 0].min(0)),
    distribution("Biomass", "effective_ssb_min", "Lowest west effective spawner biomass", "", KT,
        "Each simulation's lowest west spawner biomass, with the south's contribution.",
        lambda period: period["effective_ssb"][:, 0].min(0)),
]  # fmt: skip

CATCH = [
    distribution("Catch", "catch_total", "Directed sardine catch", "C_tot", KT,
        "Yearly directed catch, over all years and simulations. Bycatch isn't counted.", lambda period: period.catch),
    distribution("Catch", "catch_median", "Typical directed catch", "Med C_tot", KT,
        "Each simulation's median yearly directed catch.", lambda period: median_by_sim(period.catch)),
    distribution("Catch", "catch_low", "Directed catch in the worst futures", "Low: C_tot", KT,
        "Yearly directed catch in the tenth of this run's simulations whose west spawner biomass falls lowest.",
        _low_catches),
    distribution("Catch", "catch_west", "West catch", "C_west", KT,
        "Yearly directed catch west of Cape Agulhas.", lambda period: period["catch"][:, 0]),
    distribution("Catch", "catch_south", "South catch", "C_south", KT,
        "Yearly directed catch east of Cape Agulhas.", lambda period: period["catch"][:, 1]),
    distribution("Catch", "west_share", "West share of the catch", "C_west/C_tot", "",
        "The west's share of the directed catch, in years that have one.",
        lambda period: (period.west_share, period.fished)),
    distribution("Catch", "catch_anchovy", "Anchovy catch", "C_A", KT,
        "Yearly anchovy catch, its fixed TAB included.", lambda period: period["anchovy_catch"]),
    distribution("Catch", "mav_total", "Sardine catch variability", "MAV_tot", "",
        _MAV.format("total directed catch"), lambda period: _mav(period, period.whole_catch)),
    distribution("Catch", "mav_west", "West catch variability", "MAV_west", "",
        _MAV.format("west catch"), lambda period: _mav(period, period.whole("catch")[:, 0])),
    distribution("Catch", "mav_south", "South catch variability", "MAV_south", "",
        _MAV.format("south catch"), lambda period: _mav(period, period.whole("catch")[:, 1])),
]  # fmt: skip

FLAGS = [
    probability("Flags", "p_critical", "Survey below the critical biomass", "",
        "Share of years whose TAC rests on a total sardine survey below the rule's critical biomass. With a TAC for "
        "each area, it is either area's survey below its share of that biomass.",
        lambda period: period.critical),
    probability("Flags", "p_preventative_flag", "Preventative red flag", "p(prevent flag)",
        "Share of years with the preventative flag raised: the west survey, or the mean of two if so set, was below "
        "its threshold. With smoothing, the measure also acts in part just above it. A flag that would "
        "change the TAC isn't raised in a year whose TAC stands or is rolled over.",
        lambda period: period["preventative_flag"]),
    probability("Flags", "p_penalty_flag", "Penalty red flag", "p(Red flag)",
        f"{_FLAG_YEARS} with a penalty red flag.", lambda period: _penalty_years(period, period["penalty_flag"])),
    probability("Flags", "p_green_flag", "Green flag", "p(Green flag)",
        f"{_FLAG_YEARS} with a green flag.", lambda period: _penalty_years(period, period["green_flag"])),
    probability("Flags", "p_both_red_flags", "Both red flags", "p(both red)",
        f"{_FLAG_YEARS} with both red flags.",
        lambda period: _penalty_years(period, period["penalty_flag"] & period["preventative_flag"])),
    probability("Flags", "p_tac_below_rule", "Penalised on balance", "p(TAC<HCR)",
        f"{_FLAG_YEARS} with the proportion awarded below 1.",
        lambda period: _penalty_years(period, period["tac_proportion"]) < 1 - 1e-9),
    probability("Flags", "p_tac_above_rule", "Rewarded on balance", "p(TAC>HCR)",
        f"{_FLAG_YEARS} with the proportion awarded above 1.",
        lambda period: _penalty_years(period, period["tac_proportion"]) > 1 + 1e-9),
    distribution("Flags", "tac_proportion_min", "Lowest proportion awarded", "min(TAC prop)", "",
        "Each simulation's lowest proportion from the penalty and benefit flags.",
        lambda period: period["tac_proportion"].min(0)),
]  # fmt: skip
