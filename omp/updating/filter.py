"""Sequential Monte Carlo: particles live through each real year, and are kept as far as they explain its surveys.

A November's recruits weigh a little in its own survey, but are seen properly only in the following year. So they are
drawn a year late, and a November's survey enters the weights once they have been.

Once the catches are known the species go their own ways, so each is weighted and resampled by its own surveys. A
surprise in one then costs the other no particles. Weights and positions are therefore (species, particle).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from omp.base.arrays import Array
from omp.base.progress import Progress
from omp.model.nature import Nature
from omp.model.operating import OperatingModel
from omp.model.settings import ModelSettings
from omp.model.stocks import Stocks, starting_stocks
from omp.observed.columns import RECRUIT_SURVEYS
from omp.updating.guide import guided_scores
from omp.updating.likelihood import expected_november, expected_recruits, log_likelihood, predicted
from omp.updating.seasons import SPECIES, Season
from omp.updating.step import Noise, Particles, Passage, fresh_noise, live_through, moved_on, nature_of

PREDICTIONS = 20_000
"""How many simulated values each survey is placed among."""

# A particle that can't supply a real catch loses weight, as if the catch were known to 10% and 1 thousand t.
_CATCH_CV, _CATCH_SD = 0.1, 1.0


@dataclass(frozen=True)
class Filtered:
    """The particles in the last November, and what was learnt on the way there."""

    particles: Particles
    nature: Nature
    stocks: Stocks
    log_weights: Array
    predictions: dict[int, dict[str, Array]]
    """By year and series, from the surveys up to the November before and that year's catches."""
    june_predictions: dict[int, dict[str, Array]]
    """The same once the year's recruit survey is known too, in the years that have one."""
    uncaught: dict[tuple[int, str], float]
    """By year and species, the mean share of the real catch that the particles couldn't supply."""


def run_filter(
    model: OperatingModel,
    settings: ModelSettings,
    particles: Particles,
    seasons: Sequence[Season],
    random: np.random.Generator,
    progress: Progress | None = None,
) -> Filtered:
    """Carry equally weighted ``particles`` through the ``seasons``."""
    count = particles.ancestors.shape[-1]
    rows = [0, 2] if model.info.components == 1 else [0, 1, 2]  # the stocks' places in the noise
    log_weights = np.zeros((len(SPECIES), count))  # of everything but the latest November's survey
    last_november: Mapping[str, float] = {}  # the model's starting November is already in its draws
    predictions, june_predictions, uncaught = {}, {}, {}
    [june_random] = random.spawn(1)

    def run(season: Season, noise: Noise, scores: Array) -> Passage:
        recruitment = np.zeros_like(noise["recruitment"])  # the next November's are drawn again next year
        recruitment[0, rows] = scores
        nature = nature_of(model, settings, particles, noise | {"recruitment": recruitment})
        return live_through(nature, settings.fleet, season)

    for done, season in enumerate(seasons, 1):
        noise = fresh_noise(random, count)
        scores = noise["recruitment"][0, rows]
        trial = live_through(nature_of(model, settings, particles, noise), settings.fleet, season)
        before_surveys = log_weights + _november_fit(trial.nature, 0, trial.before, last_november)
        before_surveys += _catch_fit(trial, season)
        predictions[season.year] = _predictions(trial, season, before_surveys, random)
        if any(season.values.get(name) for name in RECRUIT_SURVEYS):
            in_june = before_surveys + _recruit_fit(trial, season)
            june_predictions[season.year] = _predictions(trial, season, in_june, june_random)

        stronger = run(season, noise, scores + 1)
        scores, correction = guided_scores(trial, stronger, scores, season.values, random)
        passage = run(season, noise, scores)
        log_weights = log_weights + correction + _november_fit(passage.nature, 0, passage.before, last_november)
        log_weights += _catch_fit(passage, season)
        log_weights += _recruit_fit(passage, season)

        # Resample as if the new recruits were at their median, and then take that guess out of the weights again.
        guess = _november_fit(passage.nature, 1, passage.after, season.values)
        kept = resampled(log_weights + guess, count, random)
        for species in season.landed:
            shortfall = passage.shortfall[species][kept[SPECIES.index(species)]].mean()
            uncaught[season.year, species] = float(shortfall) / max(season.values[f"{species}_catch"], _CATCH_SD)
        particles = moved_on(particles, passage, noise).taken(kept)
        log_weights = -np.take_along_axis(guess, kept, axis=1)
        last_november = season.values
        if progress:
            progress(done / len(seasons))

    nature = nature_of(model, settings, particles, fresh_noise(random, count))
    stocks = starting_stocks(nature)
    log_weights = log_weights + _november_fit(nature, 0, stocks, last_november)
    return Filtered(particles, nature, stocks, log_weights, predictions, june_predictions, uncaught)


def resampled(log_weights: Array, count: int, random: np.random.Generator) -> Array:
    """The positions, in order, of ``count`` particles chosen systematically in proportion to their weights."""
    positions = []
    for own in log_weights:
        cumulative = np.cumsum(np.exp(own - own.max()))
        marks = (np.arange(count) + random.random()) / count * cumulative[-1]
        positions.append(np.searchsorted(cumulative, marks).clip(max=len(cumulative) - 1))
    return np.array(positions)


def _november_fit(nature: Nature, t: int, stocks: Stocks, values: Mapping[str, float]) -> Array:
    return log_likelihood(expected_november(nature, t, stocks.biomass, values), values)


def _recruit_fit(passage: Passage, season: Season) -> Array:
    return log_likelihood(expected_recruits(passage.nature, passage.recruits_at_sea, season.values), season.values)


def _catch_fit(passage: Passage, season: Season) -> Array:
    fit = np.zeros((len(SPECIES), passage.recruits_at_sea.shape[-1]))
    for species in season.landed:
        allowance = _CATCH_CV * season.values[f"{species}_catch"] + _CATCH_SD
        fit[SPECIES.index(species)] = -((passage.shortfall[species] / allowance) ** 2) / 2
    return fit


def _predictions(trial: Passage, season: Season, log_weights: Array, random: np.random.Generator) -> dict[str, Array]:
    chosen, nature = resampled(log_weights, PREDICTIONS, random), trial.nature
    surveys = predicted(expected_november(nature, 1, trial.after.biomass, season.values), chosen, random)
    if nature.west_fraction is not None:
        surveys["sardine_west"] = surveys["sardine_total"] * nature.west_fraction[1, chosen[0]]
        surveys["sardine_south"] = surveys["sardine_total"] - surveys["sardine_west"]
    return surveys | predicted(expected_recruits(nature, trial.recruits_at_sea, season.values), chosen, random)
