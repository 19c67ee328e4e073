"""What a search is asked, and the projection of its candidates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from omp.analysis.best_rule.free import FreeSetting, require_searchable
from omp.analysis.best_rule.tried import Tried
from omp.analysis.cells import MAX_CELL_SIMS, CellCache, pooled_figure, reduced_cells
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.rules.method import has_plug_in
from omp.scenario.scenario import Scenario

_A_LITTLE = 0.05
_LEAST_EASING_OF_A_CHANCE = 0.005


class Problem:
    """A meeting's current rule with some settings freed. By default its first objective with a goal is sought.

    ``meeting`` holds the candidates that the winner is compared with: those pinned, or else the rule as it stands.
    """

    def __init__(self, meeting: Meeting, free: Sequence[FreeSetting], seek: str | None = None) -> None:
        weighted = tuple(model for model in meeting.terms.models if model.weight)
        self.meeting = Meeting(
            meeting.scenario,
            meeting.candidates or (meeting.scenario,),
            terms=replace(meeting.terms, models=weighted),
        )
        self.scenario, self.free = meeting.scenario, tuple(free)
        self.models, self.objectives = self.meeting.models, self.meeting.objectives
        self.goal = _sought(self.objectives, seek)
        self.limits = [objective for objective in self.objectives if objective.limit is not None]
        require_searchable(self.free, self.scenario, self.models)

    def settings(self, point: Array) -> dict[str, float]:
        """A point's values by key."""
        return {setting.key: setting.typed(value) for setting, value in zip(self.free, point.tolist(), strict=True)}

    def candidate(self, point: Array) -> Scenario:
        """The rule at a point, named for its settings so that an error can say which it was."""
        settings = self.settings(point)
        return self.scenario.changed(settings | {"name": settings_text(settings)})

    def start(self) -> Array | None:
        """The rule as it stands, if that lies within the ranges."""
        values = np.array([self.scenario.get(setting.key) for setting in self.free], float)
        inside = all(setting.low <= value <= setting.high for setting, value in zip(self.free, values, strict=True))
        return values if inside else None

    def figures(self, candidates: Sequence[Scenario], cache: CellCache, progress: Progress | None) -> Array:
        """The weighted figures as (candidate, objective, value or error), with NaN for what is undefined."""
        figures = [objective.figure for objective in self.objectives]
        # A scorecard also asks for the figure that tuning holds, and should find these cells ready.
        asked = list(dict.fromkeys([*figures, self.meeting.terms.held_objective(self.scenario).figure]))
        at_once = max(MAX_CELL_SIMS // (self.scenario.sims * len(self.models)), 1)
        groups = [candidates[first : first + at_once] for first in range(0, len(candidates), at_once)]
        found = []
        for index, group in enumerate(groups):
            for cells in reduced_cells(group, self.models, asked, cache, part(progress, index, len(groups))):
                estimates = (pooled_figure(cells, figure, cache) for figure in figures)
                found.append([(estimate.value, estimate.se) for estimate in estimates])
        return np.array(found, float)

    def attempt(self, points: Sequence[Array], cache: CellCache, progress: Progress | None) -> tuple[Array, list[str]]:
        """The ``figures`` at some points, and a message for each at which a plug-in fails. Its figures are NaN."""
        candidates = [self.candidate(point) for point in points]
        try:
            return self.figures(candidates, cache, progress), []
        except InputError:
            if not has_plug_in(self.scenario.rule):
                raise
        figures, failures = np.full((len(points), len(self.objectives), 2), np.nan), []
        waiting = progress and (lambda share: progress(1))
        for row, candidate in enumerate(candidates):  # those that worked are in the cache
            try:
                figures[row] = self.figures([candidate], cache, waiting)[0]
            except InputError as error:
                failures.append(str(error))
        return figures, failures


@dataclass(frozen=True, eq=False)
class Trials:
    """Every candidate tried so far, in order. ``figures`` and ``pinned`` are as ``Problem.figures`` gives them."""

    problem: Problem
    points: Array
    figures: Array
    pinned: Array
    failures: tuple[str, ...] = ()
    """A message for each candidate at which a plug-in failed."""

    def values(self, objective: Objective) -> Array:
        """Each candidate's figure."""
        return self.figures[:, self.problem.objectives.index(objective), 0]

    def tried(self) -> Tried:
        """The same, as merits and room within the limits."""
        goal, limits = self.problem.goal, self.problem.limits
        slacks = np.zeros((len(self.points), len(limits)))
        for column, objective in enumerate(limits):
            slacks[:, column] = _outwards(objective) * (objective.limit - self.values(objective))
        return Tried(self.points, goal.direction * self.values(goal), slacks, np.array(list(map(_easing, limits))))


def eased_limit(objective: Objective) -> float:
    """An objective's limit, relaxed a little."""
    return float(f"{(objective.limit or 0) + _outwards(objective) * _easing(objective):.12g}")


def settings_text(settings: dict[str, float]) -> str:
    """Such as ``rule.beta = 0.167``, with every digit that was projected."""
    return "; ".join(f"{key} = {str(value).removesuffix('.0')}" for key, value in settings.items())


def _outwards(objective: Objective) -> int:
    return -1 if objective.at_most is None else 1


def _easing(objective: Objective) -> float:
    """A twentieth of the limit. A chance of at least 0.9 is eased as one of at most 0.1 is."""
    limit = objective.limit or 0
    if objective.statistic.is_probability:
        return max(_A_LITTLE * min(limit, 1 - limit), _LEAST_EASING_OF_A_CHANCE)
    return _A_LITTLE * (abs(limit) or 1)


def _sought(objectives: Sequence[Objective], name: str | None) -> Objective:
    goals = {objective.name: objective for objective in objectives if objective.goal}
    if not goals:
        raise InputError('No objective has a goal, so there is nothing to seek. Give one `goal = "high"` or "low".')
    if name is None:
        return next(iter(goals.values()))
    if name in goals:
        return goals[name]
    on_that_statistic = [goal for goal in goals.values() if name in (goal.figure, goal.statistic.name)]
    if len(on_that_statistic) == 1:
        return on_that_statistic[0]
    choices = ", ".join(f"‘{goal}’" for goal in goals)
    raise InputError(f"No objective with a goal is called '{name}'. Those with a goal are {choices}.")
