"""What a search found, in sentences that claim no more than it tried."""

from collections.abc import Iterator, Sequence

import numpy as np

from omp.analysis.best_rule.problem import eased_limit, settings_text
from omp.analysis.best_rule.searching import Found
from omp.analysis.score_exhibits import with_error
from omp.analysis.scorecard import CLOSE
from omp.meeting.objectives import Objective
from omp.stats.labels import setting_label
from omp.stats.wording import number_text


def findings(found: Found) -> list[str]:
    """The outcome first, and then what bears on it."""
    if not found.is_feasible:
        return [*_no_winner(found), *_idle(found), *_failed(found)]
    cautions = [*_at_ends(found), *_idle(found), *_failed(found)]
    return [_winner(found), *_afresh(found), *_costs(found), *_gain(found), *cautions]


def _winner(found: Found) -> str:
    goal = found.problem.goal
    within = " that meets every limit" if found.problem.limits else ""
    figure = f"{found.card.score(found.name, goal.name).text} {goal.statistic.unit}".strip()
    return (
        f"Of {len(found.trials.points):,} candidates, the best{within} has {_settings(found)}. "
        f"‘{goal.name}’ is then {figure}."
    )


def _afresh(found: Found) -> Iterator[str]:
    failing = found.failing_afresh()
    for objective in found.problem.limits:
        fresh = found.fresh.score(found.name, objective.name)
        figure = f"{with_error(objective, fresh)} against {objective.limit:g}"
        if objective in failing:
            yield (
                f"On fresh futures ‘{objective.name}’ fails by more than Monte Carlo error ({figure}). The search "
                "may have fitted the noise: use more simulations."
            )
        elif not fresh.met:
            yield f"On fresh futures ‘{objective.name}’ is beyond its limit, but within Monte Carlo error ({figure})."
    if found.problem.limits and found.fresh.met(found.name):
        yield "It meets every limit on fresh futures too."


def _costs(found: Found) -> Iterator[str]:
    for cost in found.costs:
        binds = f"‘{cost.objective.name}’ binds"
        relaxing = f"relaxing it from {cost.objective.limit:g} to {eased_limit(cost.objective):g}"
        if cost.row == found.leader or cost.gain.value == 0:
            yield f"{binds}, but {relaxing} was not enough to gain anything."
        else:
            yield f"{binds}: {relaxing} would change ‘{found.problem.goal.name}’ by {cost.gain.text}."
    if found.problem.limits and not found.costs:
        yield "No one limit binds."


def _gain(found: Found) -> Iterator[str]:
    """Against the best of the pinned candidates that meet every limit, or else against the first."""
    goal, pinned = found.problem.goal, found.problem.meeting.names
    passing = [name for name in pinned if found.card.met(name)]
    gains = {name: found.card.difference(found.name, goal.name, baseline=name) for name in passing or pinned[:1]}
    rival = min(gains, key=lambda name: goal.direction * (gains[name].value or 0))
    if gains[rival].value is not None:
        fresh = found.fresh.difference(found.name, goal.name, baseline=rival)
        standing = "" if passing else ", which misses a limit"
        doubt = " That is within Monte Carlo error of no difference." if fresh.verdict == CLOSE else ""
        yield (
            f"Against ‘{rival}’{standing}, ‘{goal.name}’ changes by {gains[rival].text}, and by {fresh.text} on "
            f"fresh futures.{doubt}"
        )


def _at_ends(found: Found) -> Iterator[str]:
    """Settings that the user's range stops, where the rule would allow more."""
    stopped = []
    for setting, value in zip(found.problem.free, found.settings().values(), strict=True):
        bounds = getattr(found.problem.scenario.parameter(setting.key), "bounds", None) or ()
        if value in (setting.low, setting.high) and value not in bounds and setting.key not in found.idle:
            stopped.append(f"‘{setting_label(found.problem.scenario, setting.key)}’")
    if stopped:
        yield f"It lies at an end of the range of {' and of '.join(stopped)}, so a wider range may do better."


def _idle(found: Found) -> Iterator[str]:
    for key in found.idle:
        yield (
            f"‘{setting_label(found.problem.scenario, key)}’ changed no figure when moved alone to the ends and the "
            "middle of its range, so the value given for it is arbitrary."
        )


def _failed(found: Found) -> Iterator[str]:
    if failures := found.trials.failures:
        yield f"The rule failed for {len(failures):,} of the candidates, which are left out. The first: {failures[0]}"


def _no_winner(found: Found) -> Iterator[str]:
    yield f"None of {len(found.trials.points):,} candidates meets every limit."
    for objective in found.out_of_reach:
        values = found.trials.values(objective)
        values = values[~np.isnan(values)]
        if not len(values):
            yield f"‘{objective.name}’ is undefined for all of them."
            continue
        nearest = values[np.argmin(np.abs(values - objective.limit))]
        closest = number_text(objective.statistic, nearest) if np.isfinite(nearest) else "never"
        yield f"None meets ‘{objective.name}’ even alone: the closest is {closest}, against {objective.limit:g}."
    if found.conflict:
        yield f"{_listed(found.conflict)} conflict: each can be met, but no candidate meets them together."
    scores = {objective: found.card.score(found.name, objective.name) for objective in found.problem.limits}
    misses = [
        f"‘{objective.name}’ ({score.text} against {objective.limit:g})"
        for objective, score in scores.items()
        if not score.met
    ]
    yield f"The nearest miss has {_settings(found)}. It fails {' and '.join(misses)}."


def _settings(found: Found) -> str:
    scenario = found.problem.scenario
    return settings_text({setting_label(scenario, key): value for key, value in found.settings().items()})


def _listed(objectives: Sequence[Objective]) -> str:
    *others, last = (f"‘{objective.name}’" for objective in objectives)
    return f"{', '.join(others)} and {last}"
