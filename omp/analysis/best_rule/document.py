"""A finished search as plain data for JSON, and as a Dataset."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.analysis.best_rule.exhibit import chart_data
from omp.analysis.best_rule.figure import front_rows
from omp.analysis.best_rule.findings import findings
from omp.analysis.best_rule.problem import eased_limit
from omp.analysis.best_rule.searching import Found
from omp.analysis.scorecard import Scorecard
from omp.base.plain import plain
from omp.meeting.terms_file import terms_document

if TYPE_CHECKING:
    import xarray as xr


def front_of(found: Found) -> tuple[list[int], list[str]]:
    """The rows on the usual chart's front, and the objectives that it weighs. For the goal alone, it is the best."""
    data, objectives = chart_data(found.trials), found.problem.objectives
    if data["columns"][data["x"]]["direction"]:
        return front_rows(data), [objectives[data[axis]].name for axis in "xy"]
    return [found.leader] if found.is_feasible else [], [found.problem.goal.name]


def search_document(found: Found) -> dict[str, Any]:
    """``best`` is None unless a candidate meets every limit, and ``nearest_miss`` is None if one does."""
    problem, (rows, weighed) = found.problem, front_of(found)
    leader = {
        "settings": found.settings(),
        "objectives": _figures(found, found.card),
        "confirmed": _figures(found, found.fresh),
        "fails_on_fresh_futures": [objective.name for objective in found.failing_afresh()],
        "differences": _differences(found, found.card),
        "confirmed_differences": _differences(found, found.fresh),
    }
    binding = {
        cost.objective.name: {
            "limit": cost.objective.limit,
            "relaxed_to": eased_limit(cost.objective),
            "change": cost.gain.value,
            "se": cost.gain.se,
            "settings": found.settings(cost.row),
        }
        for cost in found.costs
    }
    document = {
        "best": leader if found.is_feasible else None,
        "nearest_miss": None if found.is_feasible else leader,
        "goal": problem.goal.name,
        "binding": binding,
        "conflict": [objective.name for objective in found.conflict],
        "out_of_reach": [objective.name for objective in found.out_of_reach],
        "findings": findings(found),
        "front": [_tried(found, row) for row in rows],
        "front_of": weighed,
        "free": {setting.key: [setting.low, setting.high] for setting in problem.free},
        "tried": len(found.trials.points),
        "terms": terms_document(problem.meeting.spelt_out_terms()),
        "sims": problem.meeting.sims,
        "seed": problem.meeting.seed,
        "confirmed_seed": found.fresh.meeting.seed,
        "warnings": found.card.warnings,
    }
    return plain(document)


def search_dataset(found: Found) -> "xr.Dataset":
    """The best over ``setting`` and ``objective``, and all that was tried over ``trial``. With no best, it is NaN."""
    import xarray as xr

    problem, trials, document = found.problem, found.trials, search_document(found)
    names, rivals = [objective.name for objective in problem.objectives], problem.meeting.names
    best, binding = document["best"], document["binding"]

    def by_objective(part: str, field: str) -> tuple[Any, ...]:
        return "objective", np.array([best and best[part][name][field] for name in names], float)

    def by_rival(field: str) -> tuple[Any, ...]:
        rows = [[best and best["differences"][rival][name][field] for name in names] for rival in rivals]
        return ("candidate", "objective"), np.array(rows, float)

    def of_binding(field: str) -> tuple[Any, ...]:
        return "objective", np.array([binding.get(name, {}).get(field) for name in names], float)

    leader, missing = trials.points[found.leader], np.full(len(problem.free), np.nan)
    variables = {
        "best": ("setting", leader if best else missing),
        "nearest_miss": ("setting", missing if best else leader),
        "value": by_objective("objectives", "value"),
        "se": by_objective("objectives", "se"),
        "confirmed": by_objective("confirmed", "value"),
        "confirmed_se": by_objective("confirmed", "se"),
        "difference": by_rival("value"),
        "difference_se": by_rival("se"),
        "binds": ("objective", [name in binding for name in names]),
        "relaxed_to": of_binding("relaxed_to"),
        "relaxed_change": of_binding("change"),
        "tried_settings": (("trial", "setting"), trials.points),
        "tried_value": (("trial", "objective"), trials.figures[..., 0]),
        "met": ("trial", trials.tried().meets.all(1)),
        "front": ("trial", np.isin(np.arange(len(trials.points)), front_of(found)[0])),
    }
    labels = {"setting": list(document["free"]), "objective": names, "candidate": rivals}
    attributes = {name: document[name] for name in ("goal", "sims", "seed", "confirmed_seed")}
    attributes |= {name: json.dumps(document[name]) for name in ("conflict", "out_of_reach", "terms", "warnings")}
    return xr.Dataset(variables, labels, attributes | {"findings": " ".join(document["findings"])})


def _figures(found: Found, card: Scorecard) -> dict[str, Any]:
    scores = {objective.name: card.score(found.name, objective.name) for objective in card.objectives}
    return {
        name: {"value": score.value, "se": score.se, "met": score.met, "verdict": score.verdict}
        for name, score in scores.items()
    }


def _differences(found: Found, card: Scorecard) -> dict[str, Any]:
    def difference(objective: str, rival: str) -> dict[str, Any]:
        change = card.difference(found.name, objective, baseline=rival)
        return {"value": change.value, "se": change.se, "verdict": change.verdict}

    return {
        rival: {objective.name: difference(objective.name, rival) for objective in card.objectives}
        for rival in found.problem.meeting.names
    }


def _tried(found: Found, row: int) -> dict[str, Any]:
    objectives = {
        objective.name: {"value": value, "se": error, "met": None if np.isnan(value) else objective.is_met(value)}
        for objective, (value, error) in zip(found.problem.objectives, found.trials.figures[row].tolist(), strict=True)
    }
    return {"settings": found.settings(row), "objectives": objectives, "met": found.trials.tried().meets[row].all()}
