"""Each fit recovers known parameters, and agrees with a hand calculation or a general optimiser."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize, minimize_scalar
from scipy.special import expit, logit
from scipy.stats import linregress

from omp.base.errors import InputError
from omp.fitting.relationships.bycatch import fit_bycatch
from omp.fitting.relationships.catch_split import fit_catch_split
from omp.fitting.relationships.movement import fit_movement
from omp.fitting.relationships.stock_recruit import fit_stock_recruit
from omp.fitting.relationships.survey_correlation import fit_survey_correlation
from omp.fitting.relationships.two_step import fit_two_step

SHAPES = {
    "hockey-stick": lambda s, b: np.minimum(s / b, 1),
    "beverton-holt": lambda s, b: s / (b + s),
    "ricker": lambda s, b: s * np.exp(-b * s),
}
TRUTH = {"hockey-stick": (13, 60), "beverton-holt": (15, 40), "ricker": (0.38, 0.008)}


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def squares(curve, spawners, recruits, b):
    """B.5."""
    residuals = np.log(recruits / SHAPES[curve](spawners, b))
    return ((residuals - residuals.mean()) ** 2).sum()


@pytest.mark.parametrize("curve", TRUTH)
def test_stock_recruit_is_exact_without_noise(curve, rng):
    a, b = (value * rng.uniform(0.7, 1.3, 5) for value in TRUTH[curve])
    spawners = rng.uniform(5, 300, (31, 5))
    fit = fit_stock_recruit(curve, spawners, a * SHAPES[curve](spawners, b))
    assert_allclose([fit.a, fit.b], [a, b], rtol=1e-6)


@pytest.mark.parametrize("curve", TRUTH)
def test_stock_recruit_recovers_noisy_parameters(curve, rng):
    a, b = TRUTH[curve]
    spawners, noise = rng.uniform(5, 300, (100, 300)), rng.normal(size=(100, 300))
    for year in range(1, 100):
        noise[year] = 0.4 * noise[year - 1] + np.sqrt(1 - 0.4**2) * noise[year]
    fit = fit_stock_recruit(curve, spawners, a * SHAPES[curve](spawners, b) * np.exp(0.5 * noise))
    assert_allclose(np.median([fit.a, fit.b, fit.sigma], axis=1), [a, b, 0.5], rtol=0.04)
    assert np.median(fit.correlation) == pytest.approx(0.4, abs=0.04)
    assert np.corrcoef(fit.residual, noise[-1])[0, 1] > 0.95


@pytest.mark.parametrize("curve", TRUTH)
def test_stock_recruit_is_never_worse_than_the_papers_grid(curve, rng):
    spawners = rng.lognormal(4, 0.8, (31, 6))
    recruits = 13 * np.minimum(spawners / 30, 1) * rng.lognormal(0, 0.95, spawners.shape)
    fit = fit_stock_recruit(curve, spawners, recruits)
    for draw, (s, r) in enumerate(zip(spawners.T, recruits.T, strict=True)):
        grid = np.arange(0, 0.5, 0.005) if curve == "ricker" else np.arange(0.5, 1000, 0.5)
        least = squares(curve, s, r, fit.b[draw])
        assert least <= min(squares(curve, s, r, b) for b in grid) + 1e-9
        assert fit.sigma[draw] == pytest.approx(np.sqrt(least / 29))


@pytest.mark.parametrize(
    ("recruits", "local", "best"),
    [
        ([4, 1, 4, 4, 2, 17, 23, 15, 10], (10, 20), (100, 300)),
        ([0.6, 5, 5, 4, 4, 5, 9, 8, 9], (100, 300), (20, 60)),
    ],
)
def test_the_global_minimum_of_two(recruits, local, best):
    spawners = np.array([10.0, 20, 40, 60, 80, 100, 300, 400, 500])

    def minimum(span):
        found = minimize_scalar(lambda b: squares("hockey-stick", spawners, recruits, b), bounds=span)
        assert span[0] + 1 < found.x < span[1] - 1  # a true minimum, not the end of its bracket
        return found

    assert minimum(best).fun < minimum(local).fun - 0.01
    assert fit_stock_recruit("hockey-stick", spawners, recruits).b[0] == pytest.approx(minimum(best).x, rel=1e-4)


def test_years_left_out_change_nothing(rng):
    spawners, recruits = rng.uniform(5, 300, 12), rng.uniform(5, 30, 12)
    use = np.arange(12) != 4
    fit = fit_stock_recruit("ricker", spawners, np.where(use, recruits, np.nan), use)
    line = linregress(spawners[use], np.log(recruits / spawners)[use])
    assert_allclose([fit.a[0], fit.b[0]], [np.exp(line.intercept), -line.slope])


@pytest.mark.parametrize(
    ("curve", "a", "b", "printed"),
    [("hockey-stick", 12.98, 18, 193), ("beverton-holt", 14.9, 10, 213), ("ricker", 0.38, 0.008, 215)],
)
def test_carrying_capacity_matches_the_assessments_table_1(curve, a, b, printed):
    spawners = np.geomspace(5, 300, 20)
    fit = fit_stock_recruit(curve, spawners, a * SHAPES[curve](spawners, b))
    assert fit.carrying_capacity(np.array(14.9))[0] == pytest.approx(printed, rel=0.01)


def test_two_step_by_hand():
    fit = fit_two_step(np.exp([1.0, -6, 2, -4, 0]))
    assert_allclose(
        np.ravel(list(fit.quantities().values())),
        [0.4, np.exp(-5), np.e, np.sqrt(2), 1, np.exp(-6), np.exp(2)],
    )


def test_two_step_recovers_parameters(rng):
    low = rng.random((200, 200)) < 0.24
    fit = fit_two_step(np.where(low, rng.lognormal(-6, 1, low.shape), rng.lognormal(0.5, 0.7, low.shape)))
    found = np.median([fit.p, fit.low, fit.high, fit.low_sigma, fit.high_sigma], axis=1)
    assert_allclose(found, [0.24, np.exp(-6), np.exp(0.5), 1, 0.7], rtol=0.04)


def test_catch_split_recovers_parameters(rng):
    biomass, tac = rng.uniform(20, 900, (100, 100)), rng.uniform(40, 200, 100)
    mean = 0.902 * (1 - np.exp(-0.408 * biomass / tac[:, None]))
    exact = fit_catch_split(biomass, tac, mean)
    assert_allclose([exact.max, exact.rate], np.full((100, 2), [0.902, 0.408]).T, rtol=1e-5)
    binomial = fit_catch_split(biomass, tac, rng.binomial(20, mean) / 20)
    found = np.median([binomial.max, binomial.rate, binomial.sample_size], axis=1)
    assert_allclose(found, [0.902, 0.408, 20], rtol=0.06)
    logistic = fit_catch_split(biomass, tac, expit(logit(mean) + rng.normal(0, 0.3, mean.shape)))
    assert np.median(logistic.sd) == pytest.approx(0.3, rel=0.03)


@pytest.mark.parametrize("whole_years", [0, 8, 22])
def test_catch_split_agrees_with_a_general_optimiser(whole_years, rng):
    ratio = np.sort(rng.uniform(0.3, 12, 33))[::-1]
    share = expit(logit(0.9 * (1 - np.exp(-0.4 * ratio))) + rng.normal(0, 0.9, 33))
    share[:whole_years] = 1

    def objective(g):
        p = g[0] * (1 - np.exp(-g[1] * ratio))
        return -(share * np.log(p) + (1 - share) * np.log(1 - p)).sum()

    best = minimize(objective, [0.8, 0.5], bounds=[(0.1, 1), (0.01, 2)], tol=1e-13)
    fit = fit_catch_split(ratio, np.ones(33), share)
    assert_allclose([fit.max[0], fit.rate[0]], best.x, rtol=1e-4)


def test_movement_recovers_parameters(rng):
    biomass = rng.uniform(50, 2500, (34, 2000))
    moved = expit(0.00136 * biomass - 1.5108 + rng.normal(0, 1.521, biomass.shape))
    fit = fit_movement(biomass, moved)
    found = [fit.slope.mean(), fit.intercept.mean(), np.sqrt((fit.sd**2).mean())]
    assert_allclose(found, [0.00136, -1.5108, 1.521], rtol=0.02)
    line = linregress(biomass[:, 3], logit(moved[:, 3]))
    assert_allclose([fit.slope[3], fit.intercept[3]], [line.slope, line.intercept])


def test_bycatch_recovers_parameters(rng):
    years, scale, sd = 20_000, np.linspace(0.8, 0.2, 7), np.linspace(0.5, 1.1, 7)
    noise = rng.normal(size=(years, 7))
    for month in range(1, 7):
        noise[:, month] = 0.6 * noise[:, month - 1] + 0.8 * noise[:, month]
    november, may = rng.lognormal(-3, 1, years), rng.lognormal(-2, 1, years)
    anchovy = rng.uniform(5, 80, (years, 7))
    sardine = anchovy * np.column_stack([november, *[may] * 6]) * scale * np.exp(sd * noise)
    fit = fit_bycatch(anchovy, sardine, november[:, None] * [1, 2], may[:, None] * [1, 4])
    assert_allclose([fit.scale[:, 0], fit.sd[:, 0]], [scale, sd], rtol=0.03)
    assert_allclose(fit.correlation[:, 0], [0, *[0.6] * 6], atol=0.02)
    assert_allclose(fit.scale[:, 0] / fit.scale[:, 1], [2, *[4] * 6])


def test_bycatch_with_rounded_zeros_and_months_without_catch():
    anchovy, sardine = np.full((4, 7), 10.0), np.full((4, 7), 1.0)
    anchovy[:, 6], sardine[:, 6] = [10, 10, np.nan, 0], [0, 0.4, np.nan, 0]
    fit = fit_bycatch(anchovy, sardine, np.ones(4), np.ones(4))
    assert fit.scale[6, 0] == pytest.approx(np.sqrt(0.0025 * 0.04))
    assert fit.sd[6, 0] == pytest.approx(np.log(4))
    assert np.isfinite(fit.correlation).all()


def test_survey_correlation_by_hand():
    sardine, anchovy = np.exp([1.0, 2, np.nan, -2]), np.exp([0.0, 3, 9, -4])
    fit = fit_survey_correlation(5 * sardine, np.full(4, 5.0), anchovy, np.ones(4))
    assert_allclose([fit.correlation[0], fit.sardine_sd[0]], [14 / (3 * 5), np.sqrt(3)])


def test_survey_correlation_recovers_parameters(rng):
    first, second = rng.normal(size=(2, 200, 300))
    expected = rng.uniform(100, 900, first.shape)
    errors = np.exp(0.4 * first), np.exp(0.2 * (0.6 * first + 0.8 * second))
    fit = fit_survey_correlation(expected * errors[0], expected, expected * errors[1], expected)
    found = np.mean([fit.correlation, fit.sardine_sd, fit.anchovy_sd], axis=1)
    assert_allclose(found, [0.6, 0.4, 0.2], rtol=0.02)


@pytest.mark.parametrize(
    ("fit", "arguments", "message"),
    [
        (fit_stock_recruit, ("ricker", [1, 2], [1, 2]), "at least 3 years"),
        (fit_stock_recruit, ("ricker", [1, 2, 3], [1, 0, 2]), "entry 2 of draw 1 is 0"),
        (fit_stock_recruit, ("riker", [1, 2, 3], [1, 1, 2]), "Did you mean 'ricker'"),
        (fit_two_step, ([1, 2, 3],), "at least 4 years"),
        (fit_catch_split, ([1, 2, 3], [1, 1, 1], [50, 60, 70]), "between 0 and 1"),
        (fit_movement, ([1, 2, 3], [0.5, 1, 0.5]), "logit"),
        (fit_movement, ([1, 1, 1], [0.5, 0.2, 0.5]), "differ"),
    ],
)
def test_refusals(fit, arguments, message):
    with pytest.raises(InputError, match=message):
        fit(*arguments)
