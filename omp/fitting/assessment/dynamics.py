"""The population through its history, and the observations that it predicts (A1–A30)."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from omp.base.arrays import TINY, Array
from omp.fitting.assessment import lengths
from omp.fitting.assessment.observations import CATCH_GROUPS, PARASITE_GROUPS, QUARTERS, SURVEY_GROUPS, Observed
from omp.fitting.assessment.priors import Values
from omp.fitting.assessment.settings import AssessmentSettings
from omp.model.quantities import AGES

MOST_FISHED = 0.95
"""The fished proportion above which A20 and A21 are penalised."""

_AGES = np.array(AGES)


def capped(proportion: Any) -> Any:
    """A fished proportion: itself up to 0.95, and then rising smoothly towards 0.99."""
    excess = jnp.maximum(proportion - MOST_FISHED, 0)
    return jnp.minimum(proportion, MOST_FISHED) + excess / (1 + excess / 0.04)


def predict(
    values: Values, observed: Observed, years: Array, settings: AssessmentSettings, harvest: Any = None, peeled: Any = 0
) -> Values:
    """The history that parameters and catches imply. Most arrays start with (year, component).

    Numbers are in billions, weights in grams, biomass in thousand t and mortality by the year.
    To simulate, ``harvest`` gives the directed (year, component, quarter) and bycatch (…, age) fished
    proportions to use in place of the catches. In a retrospective, the last ``peeled`` years aren't assessed.
    """
    november_key, quarterly_key = lengths.age_length_keys(values)
    selected = quarterly_key * lengths.catch_selectivity(values, years)[..., None, :]
    selectivity = selected.sum(axis=-1)  # A15
    selected_weight = selected @ lengths.WEIGHT[lengths.CAUGHT]
    juvenile, adult = (
        sd * lengths.autocorrelated(values[f"{stage}_mortality_noise"], values["mortality_correlation"])
        for stage, sd in (("juvenile", settings.juvenile_mortality_sd), ("adult", settings.adult_mortality_sd))
    )
    mortality = jnp.where(
        _AGES == 0,
        settings.juvenile_mortality * jnp.exp(juvenile)[:, None],
        settings.adult_mortality * jnp.exp(adult)[:, None],
    )
    recruits = jnp.exp(values["log_recruits"])
    fishery = {
        "survival": jnp.broadcast_to(jnp.exp(-mortality / 8)[:, None, None], selectivity.shape),
        "selectivity": selectivity,
        "selected_weight": selected_weight,
        "mass": observed.catch_mass,
        "number": observed.catch_number,
        "bycatch": jnp.pad(observed.bycatch, [(0, 0)] * 3 + [(0, len(AGES) - 2)]),
        "harvest": harvest,
    }
    opening, (survivors, uninfected) = _history(values, recruits, fishery, settings)
    quarters = _fish(opening, fishery)

    # The recruits of each November join the fish that its survey sees, except in the last (footnote 7).
    before_last = jnp.arange(len(years))[:, None] < len(years) - 1 - peeled
    following = jnp.where(before_last, jnp.roll(recruits, -1, axis=0), 0)
    numbers = survivors + following[..., None] * (_AGES == 0)
    at_length = (numbers[..., None] * november_key).sum(axis=-2)  # A5
    infected = ((survivors - uninfected)[..., None] * november_key).sum(axis=-2)
    weight = november_key @ lengths.WEIGHT
    mature_weight = (november_key * (lengths.maturity(years) * lengths.WEIGHT)[:, None, None]).sum(axis=-1)
    biomass = (numbers * weight).sum(axis=-1)
    survey_bias = jnp.exp(values["log_survey_bias"])
    recruit_bias = survey_bias * values["recruit_coverage"] * jnp.array([1, values["south_coverage"]])
    recruit_bias = recruit_bias[: settings.components]

    half_wait = jnp.exp(-mortality[:, :1] * observed.recruit_timing / 24)  # A22
    before_survey = opening[:, :, 2, 0] * half_wait
    fished_before_survey = observed.catch_before_survey / (before_survey + TINY)
    return {
        "numbers": numbers,
        "recruits": recruits,
        "biomass": biomass,
        "adult_biomass": (survivors * weight).sum(axis=-1),
        "spawners": (survivors * mature_weight).sum(axis=-1),  # A11
        "weight": weight,
        "mature_weight": mature_weight,
        "selectivity": selectivity,
        "mortality_residuals": jnp.stack([juvenile, adult], axis=-1),
        "catch_mass": (quarters["directed"] * selected_weight).sum(axis=-1),
        "catch_number": (quarters["directed"] * selectivity).sum(axis=-1),
        "bycatch": quarters["bycatch"],
        "fished": jnp.concatenate([quarters["fished"].ravel(), fished_before_survey.ravel()]),
        "survey_bias": survey_bias,
        "recruit_survey_bias": recruit_bias,
        "survey_biomass": survey_bias * biomass,  # A13
        "survey_recruits": recruit_bias * before_survey * (1 - capped(fished_before_survey)) * half_wait,
        "survey_lengths": _shares((at_length * lengths.survey_selectivity(values)) @ SURVEY_GROUPS),  # A27
        "catch_lengths": _shares(  # A29–A30; the fished proportion cancels, and may be zero
            (quarters["available"][..., None] * selected).sum(axis=-2) @ CATCH_GROUPS[lengths.CAUGHT]
        ),
        "prevalence": (infected @ PARASITE_GROUPS) / (at_length @ PARASITE_GROUPS + TINY),  # A28
    }


def _fish(numbers: Any, fishery: Values) -> Values:
    """A4 and A17–A21, for one quarter or for all at once, from the ``numbers`` (…, age) that open it."""
    survival, selectivity = fishery["survival"], fishery["selectivity"]  # survival over half a quarter
    midway = numbers * survival
    simulating = fishery["harvest"] is not None
    bycaught = fishery["harvest"][1] if simulating else fishery["bycatch"] / (midway + TINY)
    spared = 1 - capped(bycaught)
    available = midway * spared
    if simulating:
        fished = fishery["harvest"][0]
    else:
        fished = fishery["number"] / ((available * selectivity).sum(axis=-1) + TINY)
        fished += fishery["mass"] / ((available * fishery["selected_weight"]).sum(axis=-1) + TINY)
    taken = capped(fished)[..., None]
    return {
        "surviving": survival**2 * spared * (1 - selectivity * taken),
        "available": available,
        "directed": available * taken,
        "bycatch": (midway * capped(bycaught))[..., :2],
        "fished": jnp.concatenate([bycaught[..., :2], fished[..., None]], axis=-1),
    }


def _history(values: Values, recruits: Any, fishery: Values, settings: AssessmentSettings) -> tuple[Any, Any]:
    """A1–A3: the numbers that open each quarter, and those of ages 1+ each November, all and uninfected.

    The loop is over quarters and holds only what the next one needs, which keeps it quick to compile.
    """
    count, components = recruits.shape
    last = np.arange(QUARTERS) == QUARTERS - 1
    ends = {"august": np.arange(QUARTERS) == 2, "november": last}
    west = np.arange(components) == 0
    # Fish move before they are aged, so age 0 takes the rate of one-year-olds.
    moving = values["movement"][:, None] * jnp.where(_AGES == 0, 1, values["older_movement_ratio"])
    events = {
        "recruits": recruits[..., None, None] * np.outer(np.arange(QUARTERS) == 0, _AGES == 0),
        "infection": values["infection"][:, None, None] * np.outer(west, ends[settings.infection_month]),
        "flow": moving[:, None, None] * np.outer(1 - 2 * west, ends[settings.movement_month])[..., None],
        "birthday": np.broadcast_to(last, (count, components, QUARTERS)),
    }
    infectable = np.array([0, 1])[:, None, None]

    def quarter(fish: Any, now: Values) -> tuple[Any, tuple[Any, Any]]:
        fish = fish + now["recruits"]
        opening = fish[0]
        fish = fish * _fish(opening, now)["surviving"] * (1 - infectable * now["infection"][:, None])
        fish = fish + now["flow"] * fish[:, :1]
        older = jnp.pad(fish[..., :-1], [(0, 0), (0, 0), (1, 0)])
        older += fish * (settings.plus_group * (_AGES[-1] == _AGES))
        fish = jnp.where(now["birthday"][:, None], older, fish)
        return fish, (opening, fish)

    steps = jax.tree.map(lambda x: x.swapaxes(1, 2).reshape(-1, components, *x.shape[3:]), fishery | events)
    start = jnp.stack([values["initial_age_1"][:, None] * (_AGES == 1)] * 2)
    opening, closing = jax.lax.scan(jax.checkpoint(quarter, prevent_cse=False), start, steps)[1]
    november = closing[QUARTERS - 1 :: QUARTERS]
    return opening.reshape(count, QUARTERS, components, -1).swapaxes(1, 2), november.swapaxes(0, 1)


def _shares(amounts: Any) -> Any:
    return amounts / (amounts.sum(axis=-1, keepdims=True) + TINY)
