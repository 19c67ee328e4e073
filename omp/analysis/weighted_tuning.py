"""Tuning on a meeting's weighted models: one candidate to a limit, or all of them to equal risk."""

from collections.abc import Iterable
from dataclasses import replace

from omp.analysis.cells import SHARED, CellCache, ReducedCell, pooled_figure, project_cells, reduced_cells
from omp.analysis.compare import named_for_tuning
from omp.analysis.pooling_notes import pooling_notes
from omp.analysis.tuning import BETA, Reading, Tuning, UnreachableError, find_setting, is_tuned, target_for
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.meeting import Meeting, unused_name
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel
from omp.projection.many import in_order, record_of
from omp.scenario.scenario import Scenario
from omp.stats.estimates import Cases, Reduced, pooled
from omp.stats.period import Period
from omp.stats.reduction import reduce_figure
from omp.stats.summary import Summary
from omp.stats.table import Statistics, figure_path, statistic


def tune_on_terms(
    scenario: Scenario,
    terms: Terms,
    objective: Objective | None = None,
    key: str = BETA,
    between: tuple[float, float] | None = None,
    slope: float | None = None,
    progress: Progress | None = None,
    cache: CellCache = SHARED,
) -> Tuning[list[ReducedCell]]:
    """Find the value of ``key`` at which a weighted figure is just within its limit, by default the held objective's.

    The scenario is both the candidate and the nature that the terms' models are laid over. The tuning's
    ``warnings`` include those of the models. Raises ``UnreachableError`` if the limit can't be met.
    """
    held = objective or terms.held_objective(scenario)
    models = _weighted(terms, scenario)
    if all(key in model.settings for model in models):
        raise InputError(f"{key} can't be tuned: every weighted model in the terms sets its own.")
    assert held.limit is not None

    def read(trial: Scenario, report: Progress | None) -> Reading[list[ReducedCell]]:
        return held_reading(trial, terms, held, report, cache)

    tuning = find_setting(scenario, read, held.figure, held.limit, _side(held), key, between, slope, progress)
    return replace(tuning, warnings=[*pooling_notes(scenario, models, [held], [tuning.results]), *tuning.warnings])


def objective_to_tune(scenario: Scenario, terms: Terms, figure: str | None, target: float | None) -> Objective:
    """What a command tunes: the first objective with a limit, unless it names another figure or target."""
    limited = [objective for objective in terms.objectives_for(scenario) if objective.limit is not None]
    if figure is not None:
        named = Objective(figure_path(figure)[0].label[:120], figure)
        limited = [objective for objective in limited if objective.figure == named.figure]
        limited = limited or [replace(named, at_most=target_for(scenario, named.statistic, target))]
    if not limited:
        raise InputError("No objective in the terms has `at_most` or `at_least`, so there is nothing to tune to.")
    first = limited[0]
    if target is None:
        return first
    target = target_for(scenario, first.statistic, target)
    return replace(first, at_least=target) if first.at_most is None else replace(first, at_most=target)


def is_held(
    scenario: Scenario,
    terms: Terms,
    held: Objective | None = None,
    progress: Progress | None = None,
    cache: CellCache = SHARED,
) -> bool:
    """Whether a scenario's weighted figure is as close within an objective's limit as tuning leaves it."""
    held = held or terms.held_objective(scenario)
    return is_tuned(held_reading(scenario, terms, held, progress, cache), held.statistic, held.limit or 0, _side(held))


def with_equal_risk(meeting: Meeting, progress: Progress | None = None, cache: CellCache = SHARED) -> Meeting:
    """The meeting with each candidate's β tuned to the held objective's limit. One with no β is left as it is."""
    held = meeting.terms.held_objective(meeting.scenario)
    tuned: list[Scenario] = []
    for index, candidate in enumerate(meeting.candidates):
        if candidate.applies(BETA):
            try:
                report = part(progress, index, len(meeting.candidates))
                tuning = tune_on_terms(candidate, meeting.terms, held, progress=report, cache=cache)
            except UnreachableError as error:
                raise UnreachableError(f"{candidate.name}: {error}", error.reach) from error
            candidate = named_for_tuning(candidate, tuning.scenario)
        tuned.append(candidate.changed({"name": unused_name(candidate.name, (earlier.name for earlier in tuned))}))
    baseline = tuned[meeting.names.index(meeting.baseline)].name if meeting.baseline else None
    return replace(meeting, candidates=tuple(tuned), baseline=baseline)


def weighted_statistics(scenario: Scenario, terms: Terms, names: Iterable[str]) -> Statistics:
    """Every figure of some statistics, over the pooled, weighted simulations."""
    models = _weighted(terms, scenario)
    weights = [model.weight for model in models]
    outcomes = in_order(project_cells([model.under(scenario) for model in models]))
    periods = [Period(record_of(outcome)) for outcome in outcomes]

    def summary(name: str) -> Summary:
        fields = statistic(name).fields
        estimates = {
            field: pooled([reduce_figure(period, f"{name}.{field}") for period in periods], weights)
            for field in fields
            if field != "se"
        }
        return {field: estimates["value"].se if field == "se" else estimates[field].finite for field in fields}

    return Statistics({name: summary(name) for name in names})


def _weighted(terms: Terms, scenario: Scenario) -> list[WeightedModel]:
    return [model for model in terms.models_for(scenario) if model.weight]


def _side(objective: Objective) -> int:
    return 1 if objective.at_most is None else -1


def held_reading(
    scenario: Scenario, terms: Terms, held: Objective, progress: Progress | None = None, cache: CellCache = SHARED
) -> Reading[list[ReducedCell]]:
    """An objective's weighted figure. All the others are reduced too, so that the scorecard finds its cells ready."""
    figures = list(dict.fromkeys(objective.figure for objective in (held, *terms.objectives_for(scenario))))
    (cells,) = reduced_cells([scenario], _weighted(terms, scenario), figures, cache, progress)
    parts: list[Reduced] = []
    for cell in cells:
        answer = cell.answers[held.figure]
        if answer.reduced is None:
            raise UnreachableError(f"{held.name}: {answer.notes[0]}")
        parts.append(answer.reduced)
    total = sum(cell.weight for cell in cells)
    steps = [
        cell.weight / total * reduced.step
        for cell, reduced in zip(cells, parts, strict=True)
        if not isinstance(reduced, Cases)
    ]
    return Reading(pooled_figure(cells, held.figure, cache), max(steps, default=0.0), cells)
