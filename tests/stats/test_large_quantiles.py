"""Quantiles of many values are found without sorting them all."""

import numpy as np
import pytest

from omp.stats.summary import distribution, sorted_quantiles


@pytest.mark.parametrize("count", [3999, 4000, 4001, 20_000])
@pytest.mark.parametrize("decimals", [0, 9])
def test_they_are_just_those_of_the_sorted_values(count, decimals):
    values = np.random.default_rng(count).lognormal(size=count).round(decimals)
    before = values.copy()
    found = distribution("", "", "", "", "", "", lambda period: values).summarise(None)
    figures, levels = [found["median"], found["p05"], found["p95"]], (0.5, 0.05, 0.95)
    assert figures == sorted_quantiles(np.sort(values), levels)
    assert figures == pytest.approx(np.quantile(values, levels), rel=1e-12)
    assert np.array_equal(values, before)


def test_values_whose_order_misleads_a_sample():
    values = np.arange(19_000.0)
    values[::19] += 1e6
    found = distribution("", "", "", "", "", "", lambda period: values).summarise(None)
    assert found["median"] == np.median(values)
