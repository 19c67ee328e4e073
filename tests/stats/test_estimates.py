"""Pooled figures and their errors, against hand calculation, NumPy and the bootstrap."""

import math

import numpy as np
import pytest

from omp.stats.estimates import Cases, Occurrences, Totals, chances_by_year, pooled
from tests.pooling import repeated


def cases(values, level=0.5):
    values = np.asarray(values, float)
    return Cases.of(values, values.shape[-1], level)


@pytest.mark.parametrize("level", [0.05, 0.5, 0.95])
@pytest.mark.parametrize("weights", [(1, 1), (2, 1), (1, 5)])
def test_a_weighted_percentile_is_that_of_the_repeated_sample(level, weights):
    random = np.random.default_rng(1)
    models = [random.lognormal(mean, size=(7, 30)) for mean in (0, 1)]
    found = pooled([cases(values, level) for values in models], [weight / 7 for weight in weights])
    assert found.value == pytest.approx(np.quantile(repeated(models, weights), level), rel=1e-9)


def test_a_weighted_median_is_not_an_average_of_medians():
    assert pooled([cases([1, 2, 3]), cases([100, 200, 300])], [2, 1]).value == 3


def test_uneven_weights_fall_between_neighbouring_values_of_numpys_weighted_percentile():
    random = np.random.default_rng(2)
    models = [random.normal(mean, size=500) for mean in (0, 2)]
    expected = np.quantile(np.concatenate(models), 0.5, weights=np.repeat([0.37, 0.9], 500), method="inverted_cdf")
    assert pooled([cases(values) for values in models], [0.37, 0.9]).value == pytest.approx(expected, abs=0.01)


def test_a_model_with_more_years_has_no_more_weight():
    short, long = np.zeros((2, 4)), np.ones((10, 4))
    assert pooled([Totals.of(short, 4), Totals.of(long, 4)], [3, 1]).value == pytest.approx(0.25)
    assert pooled([cases(short), cases(long)], [3, 1]).value == 0


def test_a_conditional_mean_counts_each_model_by_its_cases():
    often = np.full((1, 4), 10.0), np.array([[True, True, True, False]])
    seldom = np.full((1, 4), 50.0), np.array([[True, False, False, False]])
    assert pooled([Totals.of(often, 4), Totals.of(seldom, 4)], [1, 1]).value == pytest.approx(20)


def test_pooling_a_model_with_itself_does_not_shrink_the_error():
    values = np.random.default_rng(3).normal(size=(5, 200))
    for part in (Totals.of(values, 200), cases(values)):
        assert pooled([part, part], [1, 1]).se == pytest.approx(pooled([part]).se, rel=0.02)


@pytest.mark.parametrize("level", [0.05, 0.5])
def test_a_percentiles_error_is_its_spread_over_fresh_simulations(level):
    random = np.random.default_rng(4)
    estimates, differences = [], []
    for _ in range(200):
        shared = random.normal(size=300) + 0.5 * random.normal(size=(6, 300))  # years of a simulation are alike
        figure = pooled([cases(shared, level), cases(shared + 0.5, level)], [2, 1])
        rival = pooled([cases(shared + 0.3 * random.normal(size=300), level)])
        estimates.append(figure)
        differences.append(figure.minus(rival))
    for found in (estimates, differences):
        spread = np.std([estimate.value for estimate in found], ddof=1)
        assert np.mean([estimate.se for estimate in found]) == pytest.approx(spread, rel=0.15)


def test_a_wait_that_most_futures_never_end_has_no_number():
    assert pooled([cases([1, math.inf, math.inf])]).finite is None
    assert pooled([cases([1, math.inf, math.inf]), cases([2, 2, 4])], [1, 2]).value == 2


def test_the_worst_year_is_that_of_the_pool_not_of_each_model():
    early = Occurrences(np.array([2020, 2021]), np.array([[True, True], [False, False]]))
    late = Occurrences(np.array([2020, 2021, 2022]), np.array([[False, False], [True, True], [True, False]]))
    chances = chances_by_year([early, late], [3, 1])
    assert {year: chance.value for year, chance in chances.items()} == {2020: 0.75, 2021: 0.25, 2022: 0.5}
    assert pooled([early, late], [3, 1]).value == 0.75
