"""The implementation model: a fishing season, from catch limits to fish caught (A.9–A.30)."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import MAX_HARVEST, mass
from omp.model.fleet import west_share
from omp.model.nature import Nature
from omp.model.settings import Fleet
from omp.model.stocks import Stocks
from omp.rules.observations import Limits, MidYear
from omp.rules.settings import Bycatch

ANCHOVY_CATCH_WEIGHTS = (5.48, 12.70)  # grams at ages 0 and 1 (Table A2)
ADULT_ANCHOVY_SHARE = 0.38  # of the catch to the end of June (A.11)
EARLY_JUVENILE_SHARE = 0.29  # of that catch, taken as juveniles by mid-May (A.12)
JUNE_SHARE = 0.24  # of the initial anchovy TAC (A.24)
LATER_SHARES = np.array([0.42, 0.26, 0.20, 0.12])  # of its increase: July to October–December (A.25–A.28)
TO_END_OF_MAY = 1.327  # bycatch to 31 May over that to mid-May (A.21)
MAX_RATIO = 0.5  # of juvenile sardine to anchovy


@dataclass(slots=True)
class Catches:
    """A season's outcome, in thousand tonnes. Simulations lie along the last axis."""

    directed: Array
    """Directed sardine (west, south)."""
    shortfall: Array
    large_bycatch: Array
    small_bycatch: Array
    anchovy: Array
    anchovy_closed: Array
    anchovy_lost: Array
    sardine_left: Array
    """Numbers (component, age) after the mid-year pulse."""
    anchovy_left: Array


class Season:
    """One year's fishing. Making it runs January to the recruit survey; ``finish`` runs the rest."""

    def __init__(self, nature: Nature, fleet: Fleet, bycatch: Bycatch, t: int, stocks: Stocks, initial: Limits) -> None:
        self._nature, self._fleet, self._t, self._stocks, self._initial = nature, fleet, t, stocks, initial
        self._known = nature.known[t]
        allowed = bycatch if self._known.sardine_tac is None else Bycatch  # a known TAC came with OMP-14's allowances
        self._omega = np.array([[allowed.small_share], [allowed.south_small_share]])[: nature.components]
        self._juvenile_weight = nature.draws["catch_weight"][:, 0]
        self._share, self._tacs, self._with_directed = self._divide(initial)
        recruits, anchovy_recruits = stocks.sardine[:, 0], stocks.anchovy[0]

        to_june = initial.anchovy_tac + initial.anchovy_tab / 2
        self._anchovy = stocks.anchovy * nature.anchovy_to_catch
        adults = to_june * (ADULT_ANCHOVY_SHARE / ANCHOVY_CATCH_WEIGHTS[1])
        self._adult_anchovy = np.minimum(adults, MAX_HARVEST * self._anchovy[1])
        in_may = anchovy_recruits * nature.anchovy_to_may
        self._early_anchovy = np.minimum(
            to_june * (EARLY_JUVENILE_SHARE / ANCHOVY_CATCH_WEIGHTS[0]), MAX_HARVEST * in_may
        )

        ratio = np.minimum(nature.bycatch_factor[t, 0] * recruits[0] / (anchovy_recruits + TINY), MAX_RATIO)
        self._early_with_anchovy = ratio * initial.anchovy_tac * fleet.early_anchovy_share
        early = 0.6 * self._with_directed  # A.14
        early[0] += self._early_with_anchovy + initial.small_sardine_tab_with_round_herring / 2
        halfway = recruits * nature.early_survival[t]
        self._at_survey = np.empty_like(stocks.biomass)  # A.41
        caught = np.minimum(early / self._juvenile_weight, MAX_HARVEST * halfway)
        self._at_survey[:-1] = (halfway - caught) * nature.early_survival[t]
        self._at_survey[-1] = (in_may - self._early_anchovy) * nature.anchovy_to_survey
        in_sea = self._at_survey[0] / (self._at_survey[-1] + TINY)
        self._monthly_ratios = nature.bycatch_factor[t, 1:] * in_sea  # May onwards (A.19, A.22)

    def recruit_survey(self) -> tuple[Array, MidYear]:
        """The estimates (stock, sim), and what the rule is told in June."""
        survey, known = self._nature.recruit_survey, self._known
        if known.recruits:
            seen = np.array(known.recruits, dtype=float)[survey.rows, None] * np.ones_like(self._at_survey)
        else:
            seen = survey.observe(self._t, self._at_survey)
        ratio = np.minimum(0.5 * (seen[0] / (seen[-1] + TINY) + self._monthly_ratios[0]), MAX_RATIO)  # A.17
        return seen, MidYear(seen[0], seen[-1], known.survey_time, self._early_anchovy, self._adult_anchovy, ratio)

    def finish(self, final: Limits) -> Catches:
        """The whole year's catches under the final limits."""
        nature, t = self._nature, self._t
        share, tacs, with_directed = self._share, self._tacs, self._with_directed
        if final.west_tac is not None or final.sardine_tac is not self._initial.sardine_tac:
            share, tacs, with_directed = self._divide(final)
        with_anchovy, open_share = self._bycatch_with_anchovy(final)

        sardine = self._stocks.sardine * nature.half_survival[t]
        large = final.large_sardine_tab * nature.large_bycatch_use[t]
        wanted = tacs.copy()
        wanted[0] += large
        available = mass(sardine, nature.selected_weight)
        taken = np.minimum(wanted, MAX_HARVEST * available)  # A.10
        achieved = taken / np.maximum(wanted, TINY)
        caught = sardine * nature.draws["selectivity"]  # A.9
        caught *= (taken / np.maximum(available, TINY))[:, None]
        small = with_directed.copy()  # A.15, A.21
        small[0] += with_anchovy + final.small_sardine_tab_with_round_herring
        room = np.maximum(MAX_HARVEST * sardine[:, 0] - caught[:, 0], 0.0)
        juveniles = np.minimum(small / self._juvenile_weight, room)
        sardine -= caught
        sardine[:, 0] -= juveniles

        anchovy, (weight_0, weight_1) = self._anchovy, ANCHOVY_CATCH_WEIGHTS
        adults = weight_1 * self._adult_anchovy
        for_juveniles = np.maximum(final.anchovy_tac + (final.anchovy_tab - adults), 0.0)  # A.13
        closed_early = np.maximum(for_juveniles - final.anchovy_tac * (1 - open_share), 0.0)  # A.30
        most = MAX_HARVEST * weight_0 * anchovy[0]
        landed = np.minimum(closed_early, most)
        anchovy[0] -= landed / weight_0
        anchovy[1] -= self._adult_anchovy

        directed = tacs * achieved
        missed = tacs - directed
        if nature.components == 1:
            directed = np.stack([share, 1 - share]) * directed
        return Catches(
            directed=directed,
            shortfall=missed[0] if nature.components == 1 else missed[0] + missed[1],
            large_bycatch=large * achieved[0],
            small_bycatch=mass(juveniles, self._juvenile_weight),
            anchovy=landed + adults,
            anchovy_closed=open_share < 1 - 1e-12,  # with every ratio at its ceiling the TAB is met exactly
            anchovy_lost=np.minimum(for_juveniles, most) - landed,
            sardine_left=sardine,
            anchovy_left=anchovy,
        )

    def _divide(self, limits: Limits) -> tuple[Array, Array, Array]:
        """The west share, the TAC by component, and the small sardine that come with it."""
        nature, tac = self._nature, limits.sardine_tac
        share = west_share(nature, self._fleet, self._t, self._stocks.west_biomass, limits)
        tacs = np.empty((nature.components, len(tac)))
        tacs[0] = tac
        if nature.components == 2:
            tacs[0] *= share
            tacs[1] = tac - tacs[0]
        if self._known.small_bycatch is not None:
            small = np.zeros_like(tacs)
            small[0] = self._known.small_bycatch
        elif nature.components == 1:
            small = limits.small_sardine_tab * nature.small_bycatch_use[self._t, :1]
        else:
            small = self._omega * tacs * nature.small_bycatch_use[self._t]
        return share, tacs, small

    def _bycatch_with_anchovy(self, final: Limits) -> tuple[Array | float, Array]:
        """Small sardine caught with anchovy, and the share of the anchovy TAC taken before any closure (A.29)."""
        first = self._initial.anchovy_tac
        if self._known.anchovy_bycatch is not None:
            return self._known.anchovy_bycatch, np.ones_like(first)
        ratios = np.minimum(self._monthly_ratios[1:], MAX_RATIO)
        later = np.einsum("m,mn->n", LATER_SHARES, ratios[1:]) * (final.anchovy_tac - first)
        unchecked = TO_END_OF_MAY * self._early_with_anchovy + JUNE_SHARE * ratios[0] * first + later
        allowed = np.minimum(unchecked, final.sardine_tab_with_anchovy)
        return allowed, (allowed + TINY) / (unchecked + TINY)
