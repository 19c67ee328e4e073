"""The search on stepped functions whose best is known from a fine grid."""

import numpy as np
import pytest
from scipy import ndimage

from omp.analysis.best_rule.free import FreeSetting
from omp.analysis.best_rule.proposing import TRIES_PER_SETTING, Proposer
from omp.analysis.best_rule.tried import Tried, front


def stepped(values, step):
    return np.floor(values / step) * step


def ridge(x, y, z):
    """The best lies where two curved limits cross."""
    catch = 60 * np.sqrt(x) + 25 * y * (1.6 - y) + 20 * z * x + 0.1 * np.sin(90 * x + 70 * y)
    risk = 0.05 + 0.3 * x + 0.12 * y**2 + 0.08 * x * z
    swing = 0.2 + 0.5 * z**2 + 0.1 * x
    return stepped(catch, 0.05), [0.2 - stepped(risk, 0.001), 0.35 - stepped(swing, 0.002)]


def islands(x, y):
    """A large region within the limit, and a far better one that is a hundredth of the whole."""
    risk = 0.4 - 0.35 * np.exp(-((x - 0.25) ** 2 + (y - 0.3) ** 2) / 0.12)
    risk -= 0.23 * np.exp(-((x - 0.8) ** 2 + (y - 0.75) ** 2) / 0.02)
    return stepped(50 + 30 * x + 20 * y, 0.1), [0.2 - stepped(risk, 0.002)]


def hills(x, y):
    """Many peaks, with the highest cut off by a limit and part of the range undefined."""
    catch = 80 + 10 * np.sin(9 * x) * np.cos(7 * y) + 12 * x + 5 * y
    return np.where(y < 0.1, np.nan, stepped(catch, 0.1)), [1.68 - stepped(x + y, 0.005)]


def searched(problem, size, seed, free=None):
    free = free or [FreeSetting(f"x{number}", 0, 1, 3) for number in range(size)]
    proposer, points, tried = Proposer(free, seed, TRIES_PER_SETTING * size), [], None
    while batch := proposer.next_batch(tried):
        points += batch
        merits, slacks = problem(*np.transpose(points))
        tried = Tried(np.array(points), merits, np.transpose(slacks), np.full(len(slacks), 0.01))
    return tried


def on_a_grid(problem, size, count):
    merits, slacks = problem(*np.meshgrid(*[np.linspace(0, 1, count)] * size))
    allowed = np.all(np.array(slacks) >= -1e-12, 0)
    return np.nanmax(merits[allowed]), allowed


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(("problem", "size", "count"), [(ridge, 3, 101), (islands, 2, 501), (hills, 2, 501)])
def test_it_comes_within_half_a_percent_of_a_fine_grid(problem, size, count, seed):
    tried = searched(problem, size, seed)
    merit, slacks = problem(*tried.points[tried.best()])
    assert min(slacks) >= -1e-12
    assert merit >= 0.995 * on_a_grid(problem, size, count)[0]
    assert len(np.unique(tried.points, axis=0)) == len(tried.points) == TRIES_PER_SETTING * size


def test_the_islands_are_separate():
    assert ndimage.label(on_a_grid(islands, 2, 501)[1])[1] == 2


def ball(*settings):
    return 50 + 10 * sum(settings), [1.5 - stepped(sum(setting**2 for setting in settings), 0.002)]


def test_six_settings_reach_the_best_worked_by_hand():
    tried = searched(ball, 6, 1)
    assert tried.merits[tried.best()] >= 0.995 * 80  # each is 0.5


def test_few_whole_numbers_are_each_tried_once():
    free = [FreeSetting("a", 1, 2, 0, whole=True), FreeSetting("b", 2020, 2039, 0, whole=True)]
    tried = searched(lambda a, b: (a * b, [2031.5 - b]), 2, 1, free)
    assert sorted(map(tuple, tried.points)) == [(a, b) for a in (1, 2) for b in range(2020, 2040)]
    assert tried.points[tried.best()].tolist() == [2, 2031]


def test_binding_limits_and_what_easing_gains():
    tried = searched(lambda x, y: (100 * x + 50 * y, [0.5 - x, 0.9 - x, 0.3 - y]), 2, 1)
    assert tried.binding() == [0, 2]
    for limit, gain in ((0, 1.0), (2, 0.5)):
        assert tried.merits[tried.eased(limit).best()] - 65 == pytest.approx(gain, abs=0.15)


def test_conflicting_limits_and_the_nearest_miss():
    tried = searched(lambda x, y: (x + y, [0.3 - x, 0.8 - y, x - 0.5]), 2, 1)
    assert tried.best() is None
    assert (tried.conflict(), tried.out_of_reach()) == ([0, 2], [])
    assert tried.points[tried.nearest_miss()][0] == pytest.approx(0.4, abs=0.003)


def test_a_limit_out_of_reach_is_no_conflict():
    tried = searched(lambda x: (x, [0.5 - x, -0.1 - x]), 1, 1)
    assert (tried.conflict(), tried.out_of_reach()) == ([], [1])
    assert tried.points[tried.nearest_miss()].tolist() == [0]


def test_the_front_leaves_out_the_bettered_the_repeated_and_the_ineligible():
    across = np.array([1, 2, 3, 2, 1, np.nan, 4, 2])
    up = np.array([5, 4, 1, 3, 4, 9, 9, 4])
    assert front(across, up, np.arange(8) != 6) == [0, 1, 2]
