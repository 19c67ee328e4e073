"""What a survey is worth: the catch lost without it, once the rule is retuned to the risk that it has with it.

β holds sardine's risk and α holds anchovy's. Both are retuned whichever survey is lost, since each species' fishery
acts on the other through the bycatch.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from omp.analysis.cells import ReducedCell, pooled_figure, reduced_cells
from omp.analysis.holding import held_objectives, hold_limits
from omp.analysis.pooling_notes import pooling_notes
from omp.analysis.tuning import ALPHA, BETA
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel, placed
from omp.model.survey_settings import SURVEYS
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario
from omp.scenario.timing import renewal_surveys, schedule_with
from omp.stats.estimates import Estimate

CONTROLS = {"sardine": BETA, "anchovy": ALPHA}
CATCHES = {"sardine": "catch_total", "anchovy": "catch_anchovy"}
CLOSURES = "p_anchovy_closed"
NOISIER = 2
"""The factor on a noisier survey's sampling CV."""
LOSSES = {"never": "never held", "alternate": "every second year", "noisier": "twice the CV"}
MATCHED, OUT_OF_REACH = "matched", "out of reach"
NO_CONTROL, NO_RISK = "nothing to retune", "no risk to match"
TOO_FEW = "too few simulations"
UNRESPONSIVE = "risk doesn't respond"
"""The risks are equal, but by chance: the control doesn't move this one."""

_NUDGE = 0.15  # of a control, each way, to find how catch and risk follow it
_VAGUEST_RISK = 1 / 3  # its error over its size; a rare event reaches this in about nine futures
_ALWAYS_HELD = {"missed": 0, "missed_years": "", "schedule": "every-year"}
_SET_ASIDE = "The missed surveys that were set are left out here, since the comparison starts from every survey."


@dataclass(frozen=True)
class Outcome:
    """One species' fishery on the weighted models."""

    control: float | None
    """Its β or α, if the rule has one."""
    risk: Estimate
    catch: Estimate
    closed: Estimate | None = None
    """For anchovy, the share of years in which the fishery closed on reaching its sardine TAB."""


@dataclass(frozen=True)
class SpeciesCost:
    """What losing a survey does to one species. ``lost`` is undefined unless its risk was ``MATCHED``."""

    status: str
    outcome: Outcome
    lost: Estimate


@dataclass(frozen=True)
class PoorerSurvey:
    """One of ``SURVEYS`` under one of ``LOSSES``, with its cost by species."""

    survey: str
    loss: str
    costs: dict[str, SpeciesCost]


@dataclass(frozen=True)
class SurveyWorth:
    """``full`` is each species with every survey, and ``held`` the objective whose figure is kept equal."""

    scenario: Scenario
    terms: Terms
    held: dict[str, Objective]
    full: dict[str, Outcome]
    cases: list[PoorerSurvey]
    warnings: list[str]


def survey_worth(
    scenario: Scenario, terms: Terms, surveys: Sequence[str] = tuple(SURVEYS), progress: Progress | None = None
) -> SurveyWorth:
    """Lose each of ``surveys`` in each way. The scenario is the candidate, and the nature beneath the terms' models."""
    if not scenario.rule.sardine.other_fisheries:
        raise InputError(f"'{scenario.name}' allows no catch and uses no survey, so it has no catch to lose.")
    by_key = held_objectives(scenario, terms, CONTROLS.values())
    held = {species: by_key[key] for species, key in CONTROLS.items()}
    weighted = [model for model in terms.models_for(scenario) if model.weight]
    every_survey = {_key(survey, name): value for survey in SURVEYS for name, value in _ALWAYS_HELD.items()}
    models = [_with(model, every_survey) for model in weighted]
    # No fallback is used when every survey is held, and one that was set would be warned of as having no effect.
    usual_fallback = {key: value for key, value in Scenario().flat().items() if key.startswith("rule.missed_survey.")}
    (cells,) = _cells([scenario.changed(usual_fallback)], models, held)
    full = _outcomes(scenario, cells, held)
    warnings = pooling_notes(scenario, models, list(held.values()), [cells])
    if any(model.under(scenario).model.surveys.drops_any(survey) for model in weighted for survey in SURVEYS):
        warnings.append(_SET_ASIDE)

    wanted, cases = [(survey, loss) for survey in surveys for loss in LOSSES], []
    for index, (survey, loss) in enumerate(wanted):
        poorer = [_with(model, _losing(survey, loss, model.under(scenario))) for model in models]
        cases.append(
            PoorerSurvey(survey, loss, _costs(scenario, poorer, held, full, part(progress, index, len(wanted))))
        )
    named = described(scenario, [scenario], list(every_survey))
    return SurveyWorth(named, terms, held, full, cases, warnings)


def _key(survey: str, name: str) -> str:
    return f"model.surveys.{survey}_{name}"


def _with(model: WeightedModel, settings: dict[str, Any]) -> WeightedModel:
    return replace(model, settings={**model.settings, **settings})


def _losing(survey: str, loss: str, scenario: Scenario) -> dict[str, Any]:
    if loss == "never":
        return {_key(survey, "missed"): 1}
    if loss == "alternate":
        return {_key(survey, "schedule"): _every_second_year(survey, scenario)}
    key = _key(survey, "cv_factor")
    with placed("A survey with twice the CV"):
        return {key: scenario.changed({key: NOISIER * scenario.get(key)}).get(key)}


def _every_second_year(survey: str, scenario: Scenario) -> str:
    """Even years, unless a TAC that stands for several years is always renewed on an odd year's November survey."""
    if survey != "november" or scenario.rule.interval % 2:
        return "even-years"
    needed = renewal_surveys(scenario, scenario.model.operating())
    return schedule_with(needed[-1]) if needed else "even-years"


def _cells(
    scenarios: Sequence[Scenario],
    models: Sequence[WeightedModel],
    held: dict[str, Objective],
    progress: Progress | None = None,
) -> list[list[ReducedCell]]:
    figures = dict.fromkeys([*(objective.figure for objective in held.values()), *CATCHES.values(), CLOSURES])
    return reduced_cells(scenarios, models, list(figures), progress=progress)


def _outcomes(scenario: Scenario, cells: Sequence[ReducedCell], held: dict[str, Objective]) -> dict[str, Outcome]:
    return {
        species: Outcome(
            scenario.get(key) if scenario.applies(key) else None,
            pooled_figure(cells, held[species].figure),
            pooled_figure(cells, CATCHES[species]),
            pooled_figure(cells, CLOSURES) if species == "anchovy" else None,
        )
        for species, key in CONTROLS.items()
    }


def _status(objective: Objective, full: Outcome) -> str:
    """A chance of 0 or 1 is met by a whole range of values, so matching it would decide nothing."""
    if full.control is None:
        return NO_CONTROL
    is_extreme = objective.statistic.is_probability and full.risk.value in (0, 1)
    if is_extreme or full.risk.finite is None:
        return NO_RISK
    return TOO_FEW if (full.risk.se or 0) > _VAGUEST_RISK * abs(full.risk.finite) else MATCHED


def _costs(
    scenario: Scenario,
    models: Sequence[WeightedModel],
    held: dict[str, Objective],
    full: dict[str, Outcome],
    progress: Progress | None,
) -> dict[str, SpeciesCost]:
    statuses = {species: _status(held[species], full[species]) for species in CONTROLS}
    tunable = [species for species, status in statuses.items() if status == MATCHED]
    aims = [_aimed_at(held[species], full[species].risk) for species in tunable]
    aims += [Objective(f"The {species} catch to compare", figure) for species, figure in CATCHES.items()]
    keys = [CONTROLS[species] for species in tunable]
    holding = hold_limits(scenario, Terms("", tuple(models), tuple(aims)), keys, progress=progress)
    statuses |= {species: OUT_OF_REACH for species in tunable if CONTROLS[species] in holding.troubles}
    matched = [species for species in tunable if statuses[species] == MATCHED]

    versions = [holding.scenario]
    for species in matched:
        versions += _nudged(holding.scenario, CONTROLS[species], scenario.get(CONTROLS[species]))
    rows = _cells(versions, models, held, progress and (lambda share: progress(1)))
    tuned, *nudged = (_outcomes(version, cells, held) for version, cells in zip(versions, rows, strict=True))
    pairs = dict(zip(matched, zip(nudged[::2], nudged[1::2], strict=True), strict=True))
    for species, (lower, higher) in list(pairs.items()):
        if lower[species].risk.value == higher[species].risk.value:
            statuses[species] = UNRESPONSIVE
            del pairs[species]
    lost = _catch_lost(full, tuned, pairs) if pairs else {}
    return {
        species: SpeciesCost(statuses[species], tuned[species], lost.get(species, Estimate(None)))
        for species in CONTROLS
    }


def _aimed_at(objective: Objective, risk: Estimate) -> Objective:
    if objective.at_most is None:
        return replace(objective, at_least=risk.value)
    return replace(objective, at_most=risk.value)


def _nudged(scenario: Scenario, key: str, usual: float) -> list[Scenario]:
    value, bounds = scenario.get(key), scenario.parameter(key).bounds
    step = _NUDGE * max(value, usual / 2)
    return [scenario.changed({key: float(np.clip(value + change, *bounds))}) for change in (-step, step)]


def _catch_lost(
    full: dict[str, Outcome],
    tuned: dict[str, Outcome],
    nudged: dict[str, tuple[dict[str, Outcome], dict[str, Outcome]]],
) -> dict[str, Estimate]:
    """The paired differences in catch, with errors that allow for the tuning.

    ``nudged`` has, for each species whose risk was matched, the outcomes with its control a little lower and higher.
    The risks are equal only in these futures, and others would be tuned to other values. So each simulation's part in
    the difference of the risks, at the rate at which catch is traded for risk, comes off its part in that of the catch.
    """

    def changes(figure: str) -> np.ndarray:
        """By species, and then by the control that was nudged."""
        ends = [
            [[getattr(end[species], figure).finite for end in pair] for pair in nudged.values()] for species in nudged
        ]
        return np.diff(np.array(ends, float))[..., 0]

    catches = {species: full[species].catch.minus(tuned[species].catch) for species in nudged}
    risks = [full[species].risk.minus(tuned[species].risk).influence for species in nudged]
    risk_changes = changes("risk")
    if any(parts is None for parts in risks) or not abs(np.linalg.det(risk_changes)) > 0:
        return {species: Estimate(catch.value) for species, catch in catches.items()}
    through_tuning = changes("catch") @ np.linalg.solve(risk_changes, np.array(risks))
    return {
        species: Estimate(catch.value, catch.influence - tuning)
        for (species, catch), tuning in zip(catches.items(), through_tuning, strict=True)
    }
