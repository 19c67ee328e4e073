"""Short-term projections under constant catches: the diagnostics, and the catch that meets a chosen ratio."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from omp.advice.limits.inputs import tonnes_warning
from omp.advice.short_term.allowances import as_limits
from omp.advice.short_term.dynamics import CATCHES, Catch, Trajectories, project_catch
from omp.advice.short_term.result import AS_CHOSEN, LEVELS, PERCENTILES, CatchOutcome, Percentiles, ShortTermResult
from omp.advice.short_term.settings import PAPER_MODELS, ShortTerm, low_start_factors
from omp.advice.short_term.start import Start, starts
from omp.base.arrays import TINY, Array
from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.base.progress import Progress
from omp.model.provenance import origin_of
from omp.model.quantities import COMPONENTS
from omp.projection.record import model_notes

ADVICE_2019 = Catch(6.5, 7.0, 9.5)
PAPER_OPTIONS = (ADVICE_2019, Catch(4.575, 4.2, 8.0), Catch(5.25, 5.0, 10.5), Catch(8.25, 8.0, 10.5))
"""The catch options that the working group weighed for 2019, with the one advised first."""
MAX_OPTIONS = 1000
_BATCHES = 10
_UNSTEADY = 0.05  # a Monte Carlo error in the increase ratio that could change the advice


def short_term(
    settings: ShortTerm,
    options: Sequence[Catch] = PAPER_OPTIONS,
    *,
    ratio: float | None = None,
    solve: str = "all",
    measure: str = "increase",
    sensitivities: bool = False,
    progress: Progress | None = None,
) -> ShortTermResult:
    """Project no catch and each option, and if asked the paper's sensitivities too.

    With a ``ratio``, the first option is also adjusted to meet it: ``solve`` names the catch to change, or ``all``
    to scale the three together. ``measure`` says which ratio it is, the ``increase`` or the ``biomass`` ratio.
    """
    if not options:
        raise InputError("Give at least one catch option.")
    require_within(len(options), MAX_OPTIONS, "catch options")
    inputs: dict[str, Any] = {"settings": settings.flat(), "options": [asdict(catch) for catch in options]}
    inputs |= {"ratio": ratio, "solve": solve, "measure": measure, "sensitivities": sensitivities}
    chosen = starts(settings)
    solved = [] if ratio is None else [solve_catch(chosen, options[0], ratio, solve, measure)]
    catches = list(dict.fromkeys([Catch(), *options, *solved]))
    cases = {AS_CHOSEN: settings} | (settings.sensitivities() if sensitivities else {})
    outcomes: list[CatchOutcome] = []
    for case, own in cases.items():
        blocks = chosen if own is settings else starts(own)
        unfished = project_catch(blocks, Catch(), 1)
        for catch in catches:
            outcomes.append(_outcome(case, catch, blocks, project_catch(blocks, catch, settings.years), unfished))
            if progress:
                progress(len(outcomes) / (len(cases) * len(catches)))
    warnings = _caveats(settings, list(cases.values()))
    if sensitivities:
        warnings += settings.sensitivities_left_out()
    for catch in options:
        warnings += [text for name in CATCHES for text in tonnes_warning(name.title(), getattr(catch, name), 500)]
    flat = dict.fromkeys(outcome.case for outcome in outcomes if outcome.west_increase_ratio is None)
    if flat and (measure == "increase" or len(cases) > 1):
        where = f" ({', '.join(flat)})" if len(cases) > 1 else ""
        warnings.append(
            f"West effective spawners don't increase at the 20th percentile even with no catch{where}, "
            "so there is no increase ratio. Compare the catches by the biomass ratio."
        )
    headline = outcomes[catches.index([*solved, *options][0])]
    error = headline.west_increase_ratio_se
    is_unsteady = headline.west_increase_ratio is not None and (error is None or error > _UNSTEADY)
    if is_unsteady and measure == "increase":
        warnings.append(
            "The increase ratio is poorly determined, for the increase with no catch is small or the simulations are "
            "few. Use more simulations, or compare the catches by the biomass ratio."
        )
    threshold = float(np.median(_thresholds(chosen)))
    return ShortTermResult(settings, chosen[0].year, threshold, outcomes, headline, inputs, [*dict.fromkeys(warnings)])


def diagnostics(blocks: list[Start], futures: Trajectories) -> dict[str, Array]:
    """The paper's three diagnostics for the first year, each as (component, percentile)."""
    first, second = futures.spawners[:2]
    values = {
        "multiplicative": second / np.maximum(first, TINY),
        "additive": second - first,
        "over_threshold": second[:1] / _thresholds(blocks),
    }
    return {name: np.percentile(by_sim, PERCENTILES, axis=-1).T for name, by_sim in values.items()}


def increase_ratio(fished: Trajectories, unfished: Trajectories) -> float | None:
    """The paper's "20% west difference": the ratio of the west's proportional increases at the 20th percentile."""
    with_catch, without = _west_increase(fished), _west_increase(unfished)
    return with_catch / without if without > 0 else None


def biomass_ratio(fished: Trajectories, unfished: Trajectories) -> float | None:
    """The 20th percentile of west effective spawners after a year, over that with no catch."""
    with_catch, without = (float(np.percentile(run.spawners[1, 0], 20)) for run in (fished, unfished))
    return with_catch / without if without > 0 else None


def _west_increase(futures: Trajectories) -> float:
    before, after = futures.spawners[:2, 0]
    return float(np.percentile(after / np.maximum(before, TINY), 20)) - 1


def solve_catch(
    blocks: list[Start], catch: Catch, ratio: float, solve: str = "all", measure: str = "increase"
) -> Catch:
    """The catch whose west increase or biomass ratio is ``ratio``, by changing one tonnage or by scaling ``all``."""
    from scipy.optimize import brentq

    ratio_of = {"increase": increase_ratio, "biomass": biomass_ratio}[measure]
    if solve not in ("all", *CATCHES):
        raise InputError(f"The catch to solve for must be one of all, {', '.join(CATCHES)}, not {solve!r}.")
    if not (math.isfinite(ratio) and 0 <= ratio <= 1):
        raise InputError(f"The west {measure} ratio to meet must be from 0 to 1, not {ratio:g}.")
    if solve == "all" and not catch.total:
        raise InputError("Catches that are all zero can't be scaled. Give their proportions, or solve for one of them.")
    unfished = project_catch(blocks, Catch(), 1)
    if biomass_ratio(unfished, unfished) is None:
        raise InputError("There are no west effective spawners at the 20th percentile, so there is no ratio to meet.")
    if ratio_of(unfished, unfished) is None:
        raise InputError(
            "West effective spawners don't increase at the 20th percentile even with no catch, so there is no "
            "increase ratio to meet. Solve for the biomass ratio instead."
        )

    def at(tonnage: float) -> Catch:
        if solve == "all":
            return Catch(*(tonnage * getattr(catch, name) / catch.total for name in CATCHES))
        return replace(catch, **{solve: tonnage})

    def reached(tonnage: float) -> float:
        return ratio_of(project_catch(blocks, at(tonnage), 1), unfished) or 0.0

    what = {"all": "these catches", "bycatch": "the bycatch"}.get(solve, f"the {solve} catch")
    best = reached(0)
    if best < ratio:
        raise InputError(f"A ratio of {ratio:g} is out of reach: the other catches give {best:.3f} without {what}.")
    enough = next((tonnage for tonnage in 10.0 ** np.arange(1, 7) if reached(tonnage) <= ratio), None)
    if enough is None:
        raise InputError(f"A ratio of {ratio:g} is out of reach: no rise in {what} brings it below {reached(1e6):.3f}.")
    return at(brentq(lambda tonnage: reached(tonnage) - ratio, 0, enough, xtol=1e-7))


def _ratio_error(fished: Trajectories, unfished: Trajectories) -> float | None:
    """From the ratio's spread between batches of simulations. None if they are too small, or one has no ratio."""
    if fished.spawners.shape[-1] < 20 * _BATCHES:
        return None
    ratios = [increase_ratio(_batch(fished, first), _batch(unfished, first)) for first in range(_BATCHES)]
    return None if None in ratios else float(np.std(np.array(ratios), ddof=1) / math.sqrt(_BATCHES))


def _batch(futures: Trajectories, first: int) -> Trajectories:
    return futures._replace(spawners=futures.spawners[..., first::_BATCHES])


def _thresholds(blocks: list[Start]) -> Array:
    return np.concatenate([start.risk_threshold for start in blocks])


def _labelled(values: Array) -> dict[str, Percentiles]:
    return {part: dict(zip(LEVELS, row, strict=True)) for part, row in zip(COMPONENTS, values.tolist(), strict=False)}


def _outcome(
    case: str, catch: Catch, blocks: list[Start], futures: Trajectories, unfished: Trajectories
) -> CatchOutcome:
    spilled, not_taken = futures.spilled.mean(-1).tolist(), (futures.shortfall > 0).mean(-1).tolist()
    trajectory = {
        "year": list(range(blocks[0].year, blocks[0].year + len(futures.spawners))),
        **_labelled(np.percentile(futures.spawners, PERCENTILES, axis=-1).transpose(2, 0, 1)),
        "p_spilled": [None, *spilled],
        "p_not_taken": [None, *not_taken],
    }
    return CatchOutcome(
        case=case,
        catch=catch,
        west_increase_ratio=increase_ratio(futures, unfished),
        west_increase_ratio_se=_ratio_error(futures, unfished),
        west_biomass_ratio=biomass_ratio(futures, unfished),
        **{name: _labelled(values) for name, values in diagnostics(blocks, futures).items()},
        p_spilled=spilled[0],
        p_not_taken=not_taken[0],
        mean_shortfall=float(futures.shortfall[0].mean()),
        trajectory=trajectory,
        limits=as_limits(catch),
    )


def _caveats(settings: ShortTerm, cases: list[ShortTerm]) -> list[str]:
    """What the start rests on, and where the paper's figures don't determine the result."""
    model, name = settings.operating(), settings.model_name()
    if model:
        notes = model_notes(model.info)
        if any(int(year) > model.info.start_year for year in model.info.known):
            notes.append(f"The real surveys and catches that '{name}' holds for later years aren't used.")
        if model.info.components == 1:
            notes.append(
                f"'{name}' is a single stock: it bears both areas' catch, and the diagnostics are for all of it."
            )
        if settings.chosen_weights() != "constant":
            notes.append(f"The variation in weight-at-length isn't that of '{name}': it is the 2018 baseline's.")
        if any(case.low_start for case in cases):
            factors = zip(low_start_factors(model), COMPONENTS, strict=False)
            shares = " and ".join(f"{factor:.2f} ({component})" for factor, component in factors)
            notes.append(f"The low start multiplies ages 1+ by {shares}: one standard error of the model's own draws.")
        if any(case.chosen_recruitment() == "recent-years" for case in cases):
            origin = origin_of(model.info.provenance, "recent_recruits")
            notes.append(
                f"The recent recruitments are those that '{name}' holds."
                + (f" Their source: {origin['source'].rstrip('.')}." if origin else "")
            )
        is_changed = any(case.chosen_recruitment() != model.info.recruitment for case in cases)
        if is_changed and model.draws(0, 1)["numbers"][:, 0].all():
            notes.append(
                f"'{name}' holds the recruits of its starting November, so the choice of recruitment acts only on "
                "later years, and not on the figures for the first."
            )
        return notes
    notes = [
        f"The November 2018 state of '{name}' is a reconstruction, calibrated on the short-term paper's results. "
        "It isn't the assessment's own estimate."
    ]
    if name != "alternative-a":
        notes[0] += " Those results are ratios, so tonnages and the comparison with 2007 are less certain."
    if name == "alternative-a":
        notes.append(
            "Alternative A is fitted only to no-catch results, so its response to catch is unchecked. Its growth "
            "curve isn't printed: it differs from the baseline in its starting state alone."
        )
    if any(case.chosen_recruitment() == "hockey-stick" for case in cases):
        notes.append("The paper doesn't print its hockey stick, so the curve is assumed from the 2020 assessment.")
    if PAPER_MODELS[name].state != "revised" and any(case.chosen_weights() != "independent" for case in cases):
        notes.append("The paper's figures don't determine this model's 2018 weight-at-length, which here carries over.")
    if any(case.movement is not None or case.low_start or case.chosen_weights() == "constant" for case in cases):
        notes.append("The paper gives only the direction of its sensitivities' effects, so their size is unchecked.")
    if settings.years > 1:
        notes.append("Years after the first rest on an assumed level of recruitment, which the paper only plots.")
    return notes
