"""Running a search, and trying its winner again on futures that it has never met."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from omp.analysis.best_rule.problem import Problem, Trials, settings_text
from omp.analysis.best_rule.proposing import TRIES_PER_SETTING, Proposer
from omp.analysis.cells import SHARED, CellCache
from omp.analysis.scorecard import NOT_MET, Score, Scorecard, score
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting, unused_name
from omp.meeting.objectives import Objective
from omp.meeting.terms import placed

FEWEST_TRIES, MOST_TRIES = 16, 5000
_SEEDS = 2**32
_SEARCHING_SHARE = 0.95  # of the progress bar


@dataclass(frozen=True)
class Cost:
    """A limit that binds, the best candidate once it is relaxed a little, and that one's gain in the goal."""

    objective: Objective
    row: int
    gain: Score


@dataclass(frozen=True, eq=False)
class Found:
    """A finished search. Its leader is the best candidate if it ``is_feasible``, and otherwise the nearest miss."""

    trials: Trials
    leader: int
    is_feasible: bool
    name: str
    """The leader's, in both scorecards."""
    card: Scorecard
    """The leader and the pinned candidates, on the futures that were searched."""
    fresh: Scorecard
    """The same on other futures."""
    costs: list[Cost]
    conflict: list[Objective]
    """Limits that were each met, but never together."""
    out_of_reach: list[Objective]
    idle: list[str]
    """The keys of free settings that changed none of the leader's figures."""

    @property
    def problem(self) -> Problem:
        """What was asked."""
        return self.trials.problem

    def settings(self, row: int | None = None) -> dict[str, float]:
        """A candidate's free settings, by default the leader's."""
        return self.problem.settings(self.trials.points[self.leader if row is None else row])

    def failing_afresh(self) -> list[Objective]:
        """The limits that the leader fails on the fresh futures by more than Monte Carlo error."""
        scores = ((objective, self.fresh.score(self.name, objective.name)) for objective in self.problem.limits)
        return [objective for objective, found in scores if found.verdict == NOT_MET or found.met is None]


def search(
    problem: Problem,
    tries: int | None = None,
    progress: Progress | None = None,
    watch: Callable[[Trials], None] | None = None,
    cache: CellCache = SHARED,
) -> Found:
    """Try up to ``tries`` candidates, and show ``watch`` all of them so far after each batch."""
    tries = TRIES_PER_SETTING * len(problem.free) if tries is None else tries
    if type(tries) is not int or not FEWEST_TRIES <= tries <= MOST_TRIES:
        raise InputError(f"A search tries from {FEWEST_TRIES} to {MOST_TRIES:,} candidates, not {tries!r:.40}.")

    def between(start: float, end: float) -> Progress | None:
        return progress and (lambda share: progress(start + share * (end - start)))

    pinned = problem.figures(problem.meeting.candidates, cache, between(0, 0))
    proposer = Proposer(problem.free, problem.scenario.seed, tries, problem.start())
    points: list[Array] = []
    figures: list[Array] = []
    failures: list[str] = []
    trials, step = None, _SEARCHING_SHARE / tries
    while batch := proposer.next_batch(trials.tried() if trials else None):
        report = between(step * len(points), step * (len(points) + len(batch)))
        found, failed = problem.attempt(batch, cache, report)
        figures.extend(found)
        failures.extend(failed)
        points.extend(batch)
        trials = Trials(problem, np.array(points), np.array(figures), pinned, tuple(failures))
        if watch:
            watch(trials)
    assert trials
    if len(failures) == len(points):
        raise InputError(f"Every candidate tried fails. {failures[0]}")
    return _concluded(trials, cache, between(_SEARCHING_SHARE, _SEARCHING_SHARE), between(_SEARCHING_SHARE, 1))


def _concluded(trials: Trials, cache: CellCache, waiting: Progress | None, confirming: Progress | None) -> Found:
    problem, tried = trials.problem, trials.tried()
    leader, is_feasible = tried.leader(), tried.best() is not None
    if not is_feasible and tried.meets.all(1).any():
        raise InputError(f"'{problem.goal.name}' is undefined for every candidate tried that is within the limits.")
    name = unused_name("Best found" if is_feasible else "Nearest miss", problem.meeting.names)
    winner = problem.candidate(trials.points[leader])
    meeting = problem.meeting.pin(name, winner)

    costs = []
    for limit in tried.binding():
        row = tried.eased(limit).leader()
        pair = Meeting(problem.scenario, terms=meeting.terms).pin("within", winner)
        pair = pair.pin("eased", problem.candidate(trials.points[row]))
        gain = score(pair, progress=waiting, cache=cache).difference("eased", problem.goal.name)
        costs.append(Cost(problem.limits[limit], row, gain))

    other_futures = problem.scenario.changed({"seed": (meeting.seed + 1) % _SEEDS})
    # A plug-in may fail only there. Then it has no winner, but the settings that led must not be lost.
    with placed(f"The search led to {settings_text(problem.settings(trials.points[leader]))}, but on fresh futures"):
        fresh = score(replace(meeting, scenario=other_futures), progress=confirming, cache=cache)
    return Found(
        trials,
        leader,
        is_feasible,
        name,
        score(meeting, progress=waiting, cache=cache),
        fresh,
        costs,
        [problem.limits[limit] for limit in tried.conflict()],
        [problem.limits[limit] for limit in tried.out_of_reach()],
        _idle_keys(trials, leader, cache, waiting),
    )


def _idle_keys(trials: Trials, leader: int, cache: CellCache, waiting: Progress | None) -> list[str]:
    """Each setting is moved alone: to its far end and then, while nothing changes, to the middle and near end."""
    problem, start = trials.problem, trials.points[leader]

    def moved(column: int, distance: float) -> Array:
        setting, point = problem.free[column], start.copy()
        is_low = start[column] < (setting.low + setting.high) / 2
        point[column] = setting.values_at(np.array(distance if is_low else 1 - distance))
        return point

    suspects = list(range(len(start)))
    for distance in (1, 0.5, 0):
        if suspects:
            figures, _ = problem.attempt([moved(column, distance) for column in suspects], cache, waiting)
            unchanged = [np.array_equal(own, trials.figures[leader], equal_nan=True) for own in figures]
            suspects = list(compress(suspects, unchanged))
    return [problem.free[column].key for column in suspects]
