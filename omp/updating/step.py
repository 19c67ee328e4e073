"""One real year, by the projection's own steps. A particle is a draw of the model, with its stocks as they now stand.

Masses are in thousand tonnes and numbers in billions. A "stock" axis holds the sardine components and then anchovy,
and a "species" axis all sardine and then anchovy.
"""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import total
from omp.model.fleet import Allocation, west_share
from omp.model.nature import Nature, natural_mortality, nature_from
from omp.model.noise import NORMAL, UNIFORM
from omp.model.operating import Draws, OperatingModel
from omp.model.season import (
    EARLY_JUVENILE_SHARE,
    EARLY_SMALL_SHARE,
    JUVENILE_ANCHOVY_WEIGHT,
    bycatch_with_anchovy,
    catch_anchovy,
    catch_sardine,
    fish_until_survey,
)
from omp.model.settings import Fleet, ModelSettings
from omp.model.stocks import Stocks, next_november, starting_stocks
from omp.rules.observations import Flags, Limits
from omp.rules.settings import Bycatch
from omp.updating.seasons import Season

Noise = dict[str, Array]
_USUAL_SURVEY_TIME = 0.5  # months after 1 May


@dataclass(frozen=True)
class Particles:
    """Draws whose starting November is ``year``. Recruits that are 0 in their numbers are still to be drawn."""

    year: int
    draws: Draws
    residuals: Array | None
    """Of log recruitment a year earlier (stock, particle); None for those that the model starts with."""
    ancestors: Array
    """Which of the model's distinct draws each descends from (species, particle)."""
    past_recruits: tuple[Array, ...] = ()
    """The sardine recruits of each November lived through, oldest first (component, particle)."""

    def taken(self, index: Array) -> "Particles":
        """The sardine at some positions, paired with the anchovy at others. ``index`` is (species, particle)."""
        sardine, anchovy = index
        residuals = self.residuals
        if residuals is not None:
            residuals = np.vstack([residuals[:-1, sardine], residuals[-1, anchovy]])
        ancestors = np.take_along_axis(self.ancestors, index, axis=1)
        past_recruits = tuple(recruits[:, sardine] for recruits in self.past_recruits)
        return Particles(self.year, taken_draws(self.draws, index), residuals, ancestors, past_recruits)


def species_row(quantity: str) -> int:
    """0 for a quantity that goes with sardine, as the fleet's do, and 1 for one of anchovy."""
    return 1 if "anchovy" in quantity else 0


def taken_draws(draws: Draws, index: Array) -> Draws:
    """Each species' quantities at its own row of ``index`` (species, particle)."""
    return {name: values.take(index[species_row(name)], axis=-1) for name, values in draws.items()}


@dataclass(frozen=True)
class Passage:
    """A year that the particles have been through. Row 0 of ``nature`` is last November, and row 1 this one."""

    nature: Nature
    before: Stocks
    recruits_at_sea: Array  # when the recruit survey sailed (stock, particle)
    surviving_recruits: Array  # in November, before any moved (stock, particle)
    shortfall: dict[str, Array]  # catch that wasn't there to be taken, by species
    after: Stocks


def fresh_noise(random: np.random.Generator, count: int) -> Noise:
    """A year's noise of every source, with a row for each of its two Novembers."""
    noise = {source: random.standard_normal((2, width, count)) for source, width in NORMAL.items()}
    return noise | {source: random.random((2, width, count)) for source, width in UNIFORM.items()}


def nature_of(model: OperatingModel, settings: ModelSettings, particles: Particles, noise: Noise) -> Nature:
    """The year ahead of some particles. ``settings`` must be for one year, with no known data."""
    later = replace(model, info=replace(model.info, start_year=particles.year))
    nature = nature_from(later, settings, particles.draws, noise)
    if particles.residuals is None:
        return nature
    carried = zip(nature.recruitment, particles.residuals, strict=True)
    return replace(nature, recruitment=[replace(process, start_residual=residual) for process, residual in carried])


def live_through(nature: Nature, fleet: Fleet, season: Season) -> Passage:
    """Take a season's catches from the stocks, and bring them to the next November."""
    before = starting_stocks(nature)
    small = _small_bycatch(nature, fleet, before, season)
    sardine_catch = season.values.get("sardine_catch")
    if sardine_catch is None:
        limits = _limits(nature, season.directed or 0.0, season.values["anchovy_catch"], Bycatch.large_sardine)
    else:
        limits = _limits(nature, np.maximum(sardine_catch - small, 0.0), season.values["anchovy_catch"])
    allocation = _allocation(nature, fleet, before, season, limits, small)

    # The real bycatch already holds what comes with anchovy.
    without_bycatch = copy(fleet)
    without_bycatch.early_anchovy_share = 0.0
    early = fish_until_survey(nature, without_bycatch, 1, before, limits, allocation)
    sardine = catch_sardine(nature, 1, before, limits, allocation, 0.0)
    anchovy = catch_anchovy(nature, 1, before, limits, early, np.ones_like(small))
    shortfall = {
        "sardine": sardine.shortfall + np.maximum(small - total(sardine.small_bycatch), 0.0),
        "anchovy": np.maximum(limits.anchovy_tac - anchovy.landed, 0.0),
    }
    at_sea = _recruits_at_sea(nature, without_bycatch, before, season, limits, allocation)
    surviving = np.vstack([sardine.survivors[:, 0], anchovy.survivors[0]])
    after = next_november(nature, 1, before, sardine.survivors, anchovy.survivors)
    return Passage(nature, before, at_sea, surviving, shortfall, after)


def moved_on(particles: Particles, passage: Passage, noise: Noise) -> Particles:
    """The particles a year later, with that November's recruits left to be drawn."""
    draws = particles.draws | {"numbers": passage.after.sardine.copy(), "anchovy_numbers": passage.after.anchovy.copy()}
    draws["numbers"][:, 0] = draws["anchovy_numbers"][0] = 0.0
    for row, stage in enumerate(("juvenile", "adult")):
        relative = particles.draws | {f"{stage}_mortality": np.ones(1)}
        draws[f"{stage}_mortality_residual"] = np.log(natural_mortality(relative, stage, noise["mortality"][:, row])[1])
    past_recruits = (*particles.past_recruits, passage.before.sardine[:, 0])
    return Particles(particles.year + 1, draws, np.array(passage.before.residuals), particles.ancestors, past_recruits)


def _limits(nature: Nature, directed: Array | float, anchovy: float, large_sardine_tab: float = 0.0) -> Limits:
    """Limits under which the fleet takes just these catches."""
    none = np.zeros_like(nature.draws["survey_bias"])
    return Limits(
        sardine_tac=none + directed,
        anchovy_tac=none + anchovy,
        small_sardine_tab=none,
        sardine_tab_with_anchovy=none + np.inf,
        large_sardine_tab=large_sardine_tab,
        small_sardine_tab_with_round_herring=0.0,
        anchovy_tab=0.0,
        tac_before_flags=none + directed,
        flags=Flags(),
    )


def _small_bycatch(nature: Nature, fleet: Fleet, stocks: Stocks, season: Season) -> Array:
    """The real small bycatch, or else what the model expects with the anchovy catch, up to all the sardine landed."""
    limits = _limits(nature, 0.0, season.values["anchovy_catch"])
    if "small_bycatch" in season.values:
        return np.full_like(limits.anchovy_tac, season.values["small_bycatch"])
    nothing = np.zeros_like(stocks.spawners)
    early = fish_until_survey(nature, fleet, 1, stocks, limits, Allocation(nothing[0], nothing, nothing))
    with_anchovy, _ = bycatch_with_anchovy(nature, 1, early, limits, limits)
    return np.minimum(with_anchovy + Bycatch.small_sardine, season.values.get("sardine_catch", np.inf))


def _allocation(
    nature: Nature, fleet: Fleet, stocks: Stocks, season: Season, limits: Limits, small: Array
) -> Allocation:
    """The directed catch by component. The small bycatch is the west's, but for what comes with the south's catch."""
    if "west_share" in season.values:
        share = np.full_like(small, season.values["west_share"])
    else:
        share = west_share(nature, fleet, 1, stocks.west_biomass, limits)
    if nature.components == 1:
        return Allocation(share, limits.sardine_tac[None], small[None])
    tacs = np.stack([share, 1 - share]) * limits.sardine_tac
    in_south = np.minimum(Bycatch.south_small_share * tacs[1] * nature.small_bycatch_use[1, 1], small)
    return Allocation(share, tacs, np.stack([small - in_south, in_south]))


def _recruits_at_sea(
    nature: Nature, fleet: Fleet, stocks: Stocks, season: Season, limits: Limits, allocation: Allocation
) -> Array:
    """What the recruit survey saw (A.41), after the real catch of juveniles and at the real date if those are given."""
    values, draws = season.values, nature.draws
    if "juvenile_anchovy_catch" in values:
        tac = values["juvenile_anchovy_catch"] * JUVENILE_ANCHOVY_WEIGHT / EARLY_JUVENILE_SHARE
        limits = replace(limits, anchovy_tac=np.full_like(limits.anchovy_tac, tac))
    if "juvenile_sardine_catch" in values:
        small = allocation.small_sardine.copy()
        small[0] = values["juvenile_sardine_catch"] * draws["catch_weight"][0, 0] / EARLY_SMALL_SHARE
        allocation = replace(allocation, small_sardine=small)
    at_sea = fish_until_survey(nature, fleet, 1, stocks, limits, allocation).recruits_at_sea
    years_late = (values.get("survey_time", _USUAL_SURVEY_TIME) - _USUAL_SURVEY_TIME) / 12
    mortality = np.stack([draws["juvenile_mortality"]] * nature.components + [draws["anchovy_juvenile_mortality"]])
    return np.maximum(at_sea * np.exp(-years_late * mortality), TINY)
