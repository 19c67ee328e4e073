"""A search as an exhibit, while it runs and when it has finished."""

from typing import Any

from omp.analysis.best_rule.figure import SEARCH
from omp.analysis.best_rule.findings import findings
from omp.analysis.best_rule.problem import Problem, Trials
from omp.analysis.best_rule.searching import Found
from omp.analysis.score_exhibits import CHANGE_KEY, VERDICT_KEY, basis, heading, with_error
from omp.analysis.scorecard import Scorecard
from omp.meeting.exhibit import Exhibit
from omp.meeting.terms_file import terms_document
from omp.stats.labels import setting_label

FRESH = "on fresh futures"


def search_exhibit(found: Found) -> Exhibit:
    """The leader on both sets of futures, and its differences from each pinned candidate, under the chart."""
    problem, name, sentences = found.problem, found.name, findings(found)

    def figures(card: Scorecard) -> list[str]:
        return [with_error(objective, card.score(name, objective.name)) for objective in problem.objectives]

    def differences(card: Scorecard, rival: str) -> list[str]:
        return [card.difference(name, objective.name, baseline=rival).marked for objective in problem.objectives]

    rows = [[name, *figures(found.card)], [f"{name}, {FRESH}", *figures(found.fresh)]]
    for rival in problem.meeting.names:
        rows.append([f"Less ‘{rival}’", *differences(found.card, rival)])
        rows.append([f"Less ‘{rival}’, {FRESH}", *differences(found.fresh, rival)])
    return Exhibit(
        SEARCH,
        _title(problem),
        " ".join([*sentences, small_print(found)]),
        ["Candidate", *map(heading, problem.objectives)],
        rows,
        found.card.warnings,
        _inputs(found.trials),
        chart_data(found.trials) | {"findings": sentences},
    )


def unfinished_exhibit(trials: Trials) -> Exhibit:
    """What has been tried so far. It has a chart, and claims nothing."""
    return Exhibit(SEARCH, _title(trials.problem), inputs=_inputs(trials), data=chart_data(trials) | {"findings": []})


def small_print(found: Found) -> str:
    """The futures behind the figures, and the marks beside them."""
    return f"{basis(found.card)} The fresh futures have seed {found.fresh.meeting.seed}. {VERDICT_KEY} {CHANGE_KEY}"


def chart_data(trials: Trials) -> dict[str, Any]:
    """What ``search_figure`` draws: the goal against the first limit, or else another objective or a setting."""
    problem, tried = trials.problem, trials.tried()
    columns: list[dict[str, Any]] = []
    for place, objective in enumerate(problem.objectives):
        column: dict[str, Any] = {
            "label": heading(objective),
            "limit": objective.limit,
            "direction": objective.direction,
            "values": trials.values(objective),
            "pinned": trials.pinned[:, place, 0],
        }
        if objective.limit is not None:
            column["met"] = tried.meets[:, problem.limits.index(objective)]
        columns.append(column)
    pinned = [candidate.flat() for candidate in problem.meeting.candidates]
    for setting, values in zip(problem.free, trials.points.T.tolist(), strict=True):
        column = {
            "key": setting.key,
            "label": setting_label(problem.scenario, setting.key),
            "limit": None,
            "direction": 0,
            "values": [setting.typed(value) for value in values],
            "pinned": [settings.get(setting.key) for settings in pinned],
        }
        columns.append(column)
    up = problem.objectives.index(problem.goal)
    others = [place for place in range(len(columns)) if place != up]
    across = min(others, key=lambda place: (columns[place]["limit"] is None, not columns[place]["direction"]))
    return {"columns": columns, "pinned": problem.meeting.names, "leader": tried.leader(), "x": across, "y": up}


def _title(problem: Problem) -> str:
    return f"Search for the {problem.goal.goal}est ‘{problem.goal.name}’"


def _inputs(trials: Trials) -> dict[str, Any]:
    problem = trials.problem
    return {
        "scenario": problem.scenario.to_dict(),
        "scenarios": [candidate.to_dict() for candidate in problem.meeting.candidates],
        "terms": terms_document(problem.meeting.spelt_out_terms()),
        "free": {setting.key: [setting.low, setting.high] for setting in problem.free},
        "seek": problem.goal.name,
        "tries": len(trials.points),
    }
