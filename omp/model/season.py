"""The implementation model: the steps of a fishing season, from catch limits to fish caught (A.9–A.30).

Masses are in thousand tonnes and numbers in billions. An array is (sim) unless its shape is given. A "stock" axis
holds the sardine components and then anchovy. ``t`` is the year's row in ``nature``.
"""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import MAX_HARVEST, mass, total
from omp.model.fleet import Allocation
from omp.model.nature import Nature
from omp.model.settings import Fleet
from omp.model.stocks import Stocks
from omp.rules.observations import Limits, MidYear

JUVENILE_ANCHOVY_WEIGHT, ADULT_ANCHOVY_WEIGHT = 5.48, 12.70  # grams in the catch at ages 0 and 1 (Table A2)
ADULT_ANCHOVY_SHARE = 0.38  # of the catch to the end of June (A.11)
EARLY_JUVENILE_SHARE = 0.29  # of that catch, taken as juveniles by mid-May (A.12)
EARLY_SMALL_SHARE = 0.6  # of the small sardine that come with directed sardine, taken by mid-May (A.14)
JUNE_SHARE = 0.24  # of the initial anchovy TAC (A.24)
LATER_SHARES = np.array([0.42, 0.26, 0.20, 0.12])  # of its increase: July to October–December (A.25–A.28)
TO_END_OF_MAY = 1.327  # bycatch to 31 May over that to mid-May (A.21)
MAX_RATIO = 0.5  # of juvenile sardine to anchovy


@dataclass(frozen=True)
class EarlySeason:
    """The fishery when the recruit survey sails, in mid-May."""

    adult_anchovy: Array  # billions caught
    juvenile_anchovy: Array  # billions caught
    sardine_with_anchovy: Array  # thousand t caught
    recruits_at_sea: Array  # billions (stock, sim)
    monthly_ratios: Array  # juvenile sardine to anchovy in catches from May on (month, sim)


@dataclass(frozen=True)
class SardineCatch:
    """A whole season's sardine, in thousand tonnes."""

    directed: Array  # (west and south, sim)
    shortfall: Array  # directed TAC that the 95% cap left uncaught
    large_bycatch: Array
    small_bycatch: Array
    with_anchovy: Array  # the part of that taken with anchovy
    survivors: Array  # billions that live to November (component, age, sim)


@dataclass(frozen=True)
class AnchovyCatch:
    """A whole season's anchovy, in thousand tonnes."""

    landed: Array
    closed: Array  # whether the fishery closed on reaching its sardine TAB
    lost: Array  # to that closure
    survivors: Array  # billions that live to November (age, sim)


def fish_until_survey(
    nature: Nature, fleet: Fleet, t: int, stocks: Stocks, initial: Limits, allocation: Allocation
) -> EarlySeason:
    """January to mid-May under the initial limits, from last November's ``stocks``."""
    sardine_recruits, anchovy_recruits, survival = stocks.sardine[:, 0], stocks.anchovy[0], nature.anchovy_survival[t]

    anchovy_to_june = initial.anchovy_tac + initial.anchovy_tab / 2
    adults_wanted = anchovy_to_june * (ADULT_ANCHOVY_SHARE / ADULT_ANCHOVY_WEIGHT)  # A.11
    adults_at_sea = stocks.anchovy[1] * survival.to_catch[1]
    adult_anchovy = np.minimum(adults_wanted, MAX_HARVEST * adults_at_sea)
    juveniles_wanted = anchovy_to_june * (EARLY_JUVENILE_SHARE / JUVENILE_ANCHOVY_WEIGHT)  # A.12
    juveniles_in_may = anchovy_recruits * survival.to_may
    juvenile_anchovy = np.minimum(juveniles_wanted, MAX_HARVEST * juveniles_in_may)

    ratio = np.minimum(nature.bycatch_factor[t, 0] * sardine_recruits[0] / (anchovy_recruits + TINY), MAX_RATIO)
    with_anchovy = ratio * initial.anchovy_tac * fleet.early_anchovy_share
    small_sardine = EARLY_SMALL_SHARE * allocation.small_sardine  # A.14
    small_sardine[0] += with_anchovy + initial.small_sardine_tab_with_round_herring / 2
    sardine_halfway = sardine_recruits * nature.sardine_halfway_to_survey[t]
    sardine_caught = np.minimum(small_sardine / nature.draws["catch_weight"][:, 0], MAX_HARVEST * sardine_halfway)

    at_sea = np.empty_like(stocks.biomass)  # A.41
    at_sea[:-1] = (sardine_halfway - sardine_caught) * nature.sardine_halfway_to_survey[t]
    at_sea[-1] = (juveniles_in_may - juvenile_anchovy) * survival.may_to_survey
    ratio_at_sea = at_sea[0] / (at_sea[-1] + TINY)
    monthly_ratios = nature.bycatch_factor[t, 1:] * ratio_at_sea  # A.19, A.22
    return EarlySeason(adult_anchovy, juvenile_anchovy, with_anchovy, at_sea, monthly_ratios)


def recruit_survey(nature: Nature, t: int, early: EarlySeason) -> tuple[Array, MidYear]:
    """The estimates in billions (stock, sim), which are 0 where it wasn't held, and what the rule is told in June."""
    survey, known, held = nature.recruit_survey, nature.known[t], nature.recruit_held[t]
    if known.recruits:
        seen = np.array(known.recruits, dtype=float)[survey.rows, None] * np.ones_like(early.recruits_at_sea)
    else:
        seen = survey.observe(t, early.recruits_at_sea)
    surveyed_ratio = seen[0] / (seen[-1] + TINY)
    ratio = np.minimum(0.5 * (surveyed_ratio + early.monthly_ratios[0]), MAX_RATIO)  # A.17
    june = MidYear(seen[0], seen[-1], known.survey_time, early.juvenile_anchovy, early.adult_anchovy, ratio, held)
    return seen if held is True else np.where(held, seen, 0.0), june


def bycatch_with_anchovy(
    nature: Nature, t: int, early: EarlySeason, initial: Limits, final: Limits
) -> tuple[Array | float, Array]:
    """Small sardine caught with anchovy (thousand t), and the share of the anchovy TAC taken before closure (A.29)."""
    if (known_bycatch := nature.known[t].anchovy_bycatch) is not None:
        return known_bycatch, np.ones_like(initial.anchovy_tac)
    ratios_from_june = np.minimum(early.monthly_ratios[1:], MAX_RATIO)
    in_june = JUNE_SHARE * ratios_from_june[0] * initial.anchovy_tac
    later = np.einsum("m,mn->n", LATER_SHARES, ratios_from_june[1:]) * (final.anchovy_tac - initial.anchovy_tac)
    if_never_closed = TO_END_OF_MAY * early.sardine_with_anchovy + in_june + later
    bycatch = np.minimum(if_never_closed, final.sardine_tab_with_anchovy)
    return bycatch, (bycatch + TINY) / (if_never_closed + TINY)


def catch_sardine(
    nature: Nature, t: int, stocks: Stocks, final: Limits, allocation: Allocation, with_anchovy: Array | float
) -> SardineCatch:
    """The year's directed catch and bycatch, as one pulse at mid-year. ``with_anchovy`` is in thousand t."""
    numbers = stocks.sardine * nature.half_survival[t]
    large_bycatch = final.large_sardine_tab * nature.large_bycatch_use[t]
    wanted = allocation.sought.copy()
    wanted[0] += large_bycatch
    available = mass(numbers, nature.selected_weight)
    taken = np.minimum(wanted, MAX_HARVEST * available)  # A.10
    caught_at_age = numbers * nature.draws["selectivity"]  # A.9
    caught_at_age *= (taken / np.maximum(available, TINY))[:, None]

    small_wanted = allocation.small_sardine.copy()  # A.15, A.21
    small_wanted[0] += with_anchovy + final.small_sardine_tab_with_round_herring
    juvenile_weight = nature.draws["catch_weight"][:, 0]
    juveniles_available = np.maximum(MAX_HARVEST * numbers[:, 0] - caught_at_age[:, 0], 0.0)
    juveniles_wanted = small_wanted / juvenile_weight
    juveniles = np.minimum(juveniles_wanted, juveniles_available)
    numbers -= caught_at_age
    numbers[:, 0] -= juveniles
    numbers *= nature.half_survival[t]

    share_achieved = taken / np.maximum(wanted, TINY)
    directed = allocation.sought * share_achieved
    shortfall = total(allocation.sought - directed)
    if isinstance(allocation.beyond_tac, np.ndarray):
        shortfall = np.maximum(shortfall - allocation.beyond_tac, 0.0)
    if nature.components == 1:
        directed = np.stack([allocation.west_share, 1 - allocation.west_share]) * directed
    small_bycatch = mass(juveniles, juvenile_weight)
    with_anchovy = with_anchovy * (juveniles[0] / np.maximum(juveniles_wanted[0], TINY))
    return SardineCatch(directed, shortfall, large_bycatch * share_achieved[0], small_bycatch, with_anchovy, numbers)


def catch_anchovy(
    nature: Nature, t: int, stocks: Stocks, final: Limits, early: EarlySeason, open_share: Array
) -> AnchovyCatch:
    """The year's anchovy catch, when the fishery stays open for ``open_share`` (0 to 1) of its TAC."""
    numbers = stocks.anchovy * nature.anchovy_survival[t].to_catch
    adults = ADULT_ANCHOVY_WEIGHT * early.adult_anchovy
    juveniles_allowed = np.maximum(final.anchovy_tac + (final.anchovy_tab - adults), 0.0)  # A.13
    before_closure = np.maximum(juveniles_allowed - final.anchovy_tac * (1 - open_share), 0.0)  # A.30
    juveniles_available = MAX_HARVEST * JUVENILE_ANCHOVY_WEIGHT * numbers[0]
    juveniles = np.minimum(before_closure, juveniles_available)
    numbers[0] -= juveniles / JUVENILE_ANCHOVY_WEIGHT
    numbers[1] -= early.adult_anchovy
    numbers *= nature.anchovy_survival[t].after_catch
    closed = open_share < 1 - 1e-12  # with every ratio at its ceiling the TAB is met exactly
    lost = np.minimum(juveniles_allowed, juveniles_available) - juveniles
    return AnchovyCatch(juveniles + adults, closed, lost, numbers)
