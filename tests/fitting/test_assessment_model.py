"""The assessment's equations, against hand-worked cases and a second, literal reading of Appendix A."""

from math import exp, log

import numpy as np
import pytest
from scipy import stats

jax = pytest.importorskip("jax")
pytest.importorskip("numpyro")

from omp.fitting.assessment import lengths, likelihood  # noqa: E402
from omp.fitting.assessment.dynamics import capped, predict  # noqa: E402
from omp.fitting.assessment.observations import Data, Observed  # noqa: E402
from omp.fitting.assessment.priors import Parameters, Uniform  # noqa: E402
from omp.fitting.assessment.settings import SENSITIVITIES, AssessmentSettings  # noqa: E402

pytestmark = pytest.mark.slow

YEARS = np.arange(1993, 2001)  # crosses a change of maturity and both changes of selectivity
CLASSES = np.arange(2.5, 24.5, 0.5)
GRAMS = 5.6876e-6 * (10 * CLASSES + 2.5) ** 3.140026


def case(components):
    random, n = np.random.default_rng(5), len(YEARS)
    values = {
        "log_recruits": np.log(random.uniform(10, 40, (n, components))),
        "initial_age_1": np.array([6.0, 3.0])[:components],
        "movement": random.uniform(0.1, 0.6, n) * (components == 2),
        "older_movement_ratio": 0.6,
        "infection": random.uniform(0.1, 0.6, n) * (components == 2),
        "juvenile_mortality_noise": random.normal(size=n),
        "adult_mortality_noise": random.normal(size=n),
        "mortality_correlation": 0.7,
        "length_at_1": np.array([14.2, 13.5])[:components],
        "growth_to_3": np.array([5.6, 6.2])[:components],
        "growth_rate": np.array([1.3, 1.0])[:components],
        "length_sd": np.array([2.0, 1.5, 1.1]),
        "timing_noise": random.normal(0, 0.2, n),
        "timing_correlation": 0.4,
        "survey_midpoint": np.array([8.0, 10.0])[:components],
        "survey_spread": np.array([1.5, 2.5])[:components],
        "juvenile_height": random.uniform(0, 0.9, (2, 4)),
        "juvenile_peak": random.normal(100, 10, n),
        "juvenile_spread": 120.0,
        "adult_offset": random.uniform(40, 80, (2, components, 2)),
        "adult_spread": 14.0,
        "log_survey_bias": log(0.7),
        "recruit_coverage": 0.8,
        "south_coverage": 0.6,
    }
    observed = Observed.empty(n, components)
    catch = observed.catch_number if components == 2 else observed.catch_mass
    catch[:] = random.uniform(0, 0.2 if components == 2 else 20, catch.shape)
    observed.bycatch[:] = random.uniform(0, 0.1, observed.bycatch.shape)
    observed.recruit_timing[:] = random.uniform(0, 1.5, (n, 1))
    observed.catch_before_survey[:] = random.uniform(0, 0.3, (n, components))
    return values, observed


def series(noise, rho):
    result = [noise[0]]
    for eta in noise[1:]:
        result.append(rho * result[-1] + (1 - rho**2) ** 0.5 * eta)
    return result


def key(v, j, born, age, sd):
    """A7 and A16 through Table A1's own t₀ and L∞."""
    l1, l3, k = v["length_at_1"][j], v["length_at_1"][j] + v["growth_to_3"][j], v["growth_rate"][j]
    longest = (l1 * exp(-2 * k) - l3) / (exp(-2 * k) - 1)
    t0 = log(exp(k) * (l1 - l3) / (l1 * exp(-2 * k) - l3)) / k
    delays = dict(zip(YEARS - 1, series(v["timing_noise"], v["timing_correlation"]), strict=True))
    t0 += delays.get(born, 0)
    mean = longest * (1 - exp(-k * (age - t0)))
    if j == 0 and age <= 0.5:
        small_t0 = log(exp(1.5 * k * 0.5 - k * (0.5 - t0)) / (1.5 - 0.5 * exp(-k * (0.5 - t0)))) / (1.5 * k)
        small = longest * (1 - exp(-k * (0.5 - t0))) / (1 - exp(-1.5 * k * (0.5 - small_t0)))
        mean = small * (1 - exp(-1.5 * k * (age - small_t0)))
    return np.diff(stats.norm.cdf([0, *CLASSES[1:], np.inf], mean, sd))


def selectivity(v, j, y, q):
    period = int(YEARS[y] >= (1994, 1998)[j])
    mm = 10 * np.minimum(CLASSES, 23) + 2.5
    half = v["juvenile_peak"][-1] + v["adult_offset"][period, j, int(q in (1, 2))]
    curve = 1 / (1 + np.exp(-(mm - half) / v["adult_spread"]))
    if j == 0:
        curve += v["juvenile_height"][period, q] * np.exp(-((mm - v["juvenile_peak"][y]) ** 2) / v["juvenile_spread"])
    curve[CLASSES < 6] = 0
    return curve / curve.max()


def literal(v, observed, s):
    """Appendix A in loops, with fish as (component, uninfected or infected, age)."""
    out = {name: {} for name in ("numbers", "survey_biomass", "spawners", "survey_recruits", "survey_lengths",
                                 "catch_lengths", "prevalence")}  # fmt: skip
    components, sd = range(s.components), [v["length_sd"][min(a, 2)] for a in range(7)]
    fish = np.zeros((s.components, 2, 6))
    fish[:, 0, 1], fish[:, 0, 0] = v["initial_age_1"], np.exp(v["log_recruits"][0])

    def events(y, month, youngest):
        if s.components == 2 and s.infection_month == month:
            fish[0, 1] += v["infection"][y] * fish[0, 0]
            fish[0, 0] *= 1 - v["infection"][y]
        if s.components == 2 and s.movement_month == month:
            for a in range(youngest, 6):
                share = v["movement"][y] * (1 if a == youngest else v["older_movement_ratio"])
                fish[1, :, a] += share * fish[0, :, a]
                fish[0, :, a] *= 1 - share

    for y, year in enumerate(YEARS):
        rho = v["mortality_correlation"]
        m = np.full(6, s.adult_mortality * exp(series(s.adult_mortality_sd * v["adult_mortality_noise"], rho)[y]))
        m[0] = s.juvenile_mortality * exp(series(s.juvenile_mortality_sd * v["juvenile_mortality_noise"], rho)[y])
        for q in range(4):
            if q == 3:
                events(y, "august", 0)
            fish *= np.exp(-m / 8)
            for j in components:
                t = (2 * q + 1) / 8
                keys = [key(v, j, year - 1 - a, a + t, (1 - t) * sd[a] + t * sd[a + 1]) for a in range(6)]
                taken = np.array(keys) * selectivity(v, j, y, q)
                fish[j, :, :2] *= 1 - observed.bycatch[y, j, q] / fish[j, :, :2].sum(axis=0)
                at_length = fish[j].sum(axis=0) @ taken
                f = observed.catch_number[y, j, q] / at_length.sum() + observed.catch_mass[y, j, q] / (
                    at_length @ GRAMS
                )
                assert f < 0.95
                fish[j] *= 1 - f * taken.sum(axis=1)
                out["catch_lengths"][y, j, q] = np.r_[at_length[7:41], at_length[41:].sum()] / at_length.sum()
                if q == 1:
                    wait, bias = observed.recruit_timing[y, j], 0.7 * 0.8 * (1, 0.6)[j]
                    left = fish[j, 0, 0] * exp(-(1 / 8 + 0.5 * wait / 12) * m[0]) - observed.catch_before_survey[y, j]
                    out["survey_recruits"][y, j] = bias * left * exp(-0.5 * wait * m[0] / 12)
            fish *= np.exp(-m / 8)
        oldest = fish[..., 5] * s.plus_group
        fish[..., 1:] = fish[..., :-1].copy()
        fish[..., 5] += oldest
        fish[..., 0] = 0
        events(y, "november", 1)
        fish[:, 0, 0] = np.exp(v["log_recruits"][y + 1]) if year < YEARS[-1] else 0
        for j in components:
            keys = np.array([key(v, j, year - a, a, sd[a]) for a in range(6)])
            half, spread = (18.6, 1.26) if year <= 1995 else (19.4, 1.40)
            mature = 1 / (1 + np.exp(-(CLASSES + 0.25 - half) / spread))
            at_length = fish[j].sum(axis=0) @ keys
            trawl = at_length / (1 + np.exp(-(CLASSES + 0.25 - v["survey_midpoint"][j]) / v["survey_spread"][j]))
            trawl[0] = 0
            out["numbers"][y, j] = fish[j].sum(axis=0)
            out["survey_biomass"][y, j] = 0.7 * at_length @ GRAMS
            out["spawners"][y, j] = fish[j, :, 1:].sum(axis=0) @ keys[1:] @ (mature * GRAMS)
            groups = np.r_[trawl[:8].sum(), trawl[8:37], trawl[37:43].sum(), trawl[43]]
            out["survey_lengths"][y, j] = groups / trawl.sum()
            out["prevalence"][y, j] = (fish[j, 1] @ keys / at_length)[10:42]
    return out


@pytest.mark.parametrize(
    ("components", "tests"), [(2, []), (2, ["mov1", "5", "Mad0.2"]), (2, ["mov2", "M", "Mj0.1"]), (1, [])]
)
def test_predictions_match_a_literal_reading_of_the_paper(components, tests):
    settings = AssessmentSettings(components=components)
    for name in tests:
        settings.apply(SENSITIVITIES[name], name)
    values, observed = case(components)
    predicted = jax.device_get(jax.jit(lambda v: predict(v, observed, YEARS, settings))(values))
    for name, expected in literal(values, observed, settings).items():
        found = [predicted[name][place] for place in expected]
        np.testing.assert_allclose(found, list(expected.values()), rtol=1e-6, atol=1e-9, err_msg=name)
    given = "catch_number" if components == 2 else "catch_mass"
    np.testing.assert_allclose(predicted[given], getattr(observed, given))


def test_fixed_growth_gives_the_framework_papers_weights():
    data = Data("none", YEARS, Observed.empty(len(YEARS), 2), np.zeros(len(YEARS)))
    values = {name: item.default for name, item in Parameters(data, AssessmentSettings(components=2)).table.items()}
    weight = np.asarray(jax.jit(lengths.age_length_keys)(values)[0])[-1] @ GRAMS
    table_a2 = [[58.56, 87.48, 95.04, 96.60], [53.11, 81.37, 90.14, 92.28]]
    np.testing.assert_allclose((weight[:, 1:5] + weight[:, 2:]) / 2, table_a2, atol=0.1)


def test_maturity_changes_in_the_papers_years():
    at_18 = lengths.maturity(np.array([1987, 1988, 1995, 1996, 2003, 2004]))[:, list(CLASSES).index(18)]
    np.testing.assert_allclose(at_18, [0.7104, 0.4310, 0.4310, 0.3055, 0.3055, 0.7099], atol=1e-4)


def parts(settings=None, components=1, **arrays):
    """The likelihood of two years with only the first elements of the named observations and predictions."""
    observed = Observed.empty(2, components)
    predicted = {
        "survey_biomass": np.ones((2, components)),
        "survey_recruits": np.ones((2, components)),
        "survey_lengths": 0 * observed.survey_lengths,
        "catch_lengths": 0 * observed.catch_lengths,
        "prevalence": 0 * observed.sampled,
        "fished": np.zeros(2),
    }
    for name, given in arrays.items():
        target = predicted[name[4:]] if name.startswith("fit_") else getattr(observed, name)
        flat = target if target.ndim == 1 else target[0, -1:].reshape(-1)
        flat[: len(given)] = given
    values = {"survey_extra_variance": 0.108471, "recruit_extra_variance": 0.038471}
    found = likelihood.parts(values, predicted, observed, settings or AssessmentSettings())
    return {name: float(value) for name, value in found.items() if value}


def test_november_survey_by_hand():
    # Variance 0.3² + 0.227² + 0.108471 = 0.25, so z = 1; (3125/3126)^0.4 = 0.999872; ln(π/2) = 0.451583.
    found = parts(biomass=[100 * exp(0.5)], biomass_cv=[0.3], fit_survey_biomass=[100])
    assert found == pytest.approx({"november": (0.999872 + 0.451583) / 2}, abs=1e-6)


@pytest.mark.parametrize(("z", "square"), [(-5, 18.946457), (3, 8.734396), (60, 24.999960)])
def test_recruit_survey_is_robustified(z, square):
    # Variance 0.4² + 0.227² + 0.038471 = 0.25. At |z| = 5 the square is 25 / 2^0.4, and it never passes 25.
    found = parts(recruits=[8 * exp(z / 2)], recruits_cv=[0.4], fit_survey_recruits=[8])
    assert found == pytest.approx({"recruits": (square + 0.451583) / 2}, abs=1e-5)


def test_survey_lengths_by_hand():
    # Roots (0.6, 0.8) against (0.8, 0.48) and 0.36 at 24⁺, which counts among the 32 groups but not in σ.
    fitted = [0.64, 0.2304, *[0] * 29, 0.1296]
    variance = (0.04 + 0.1024) / 31
    expected = 0.0835 * (0.272 / (2 * variance) + 16 * log(variance))
    assert parts(survey_lengths=[0.36, 0.64], fit_survey_lengths=fitted) == pytest.approx({"survey_lengths": expected})


def test_commercial_lengths_by_hand():
    # Roots (0.6, 0.8) against (0.8, 0.6): squares sum to 0.08 over 35 groups, and 35/2 + 35 ln σ remains.
    sample = {"catch_lengths": [0.36, 0.64], "fit_catch_lengths": [0.64, 0.36]}
    expected = 0.02 * (17.5 + 17.5 * log(0.08 / 35))
    assert parts(**sample) == pytest.approx({"catch_lengths": expected})
    assert parts(AssessmentSettings(length_weight=0.3), **sample) == pytest.approx({"catch_lengths": 0.3 * expected})


def test_south_commercial_sd_is_taken_from_13_cm_up():
    sample = {"catch_lengths": [*[0] * 13, 0.36, 0.64], "fit_catch_lengths": [*[0] * 13, 0.64, 0.36]}
    variance = 0.04 / 21  # the first of the two residuals is at 12.5 cm
    expected = 0.02 * (0.08 / (2 * variance) + 17.5 * log(variance))
    assert parts(components=2, **sample) == pytest.approx({"catch_lengths": expected})


@pytest.mark.parametrize(("fitted", "squares", "sd"), [([0.36, 0.64], 0, 0.04), ([1, 0], 0.8, 0.1)])
def test_a_yearly_length_sd_is_bounded(fitted, squares, sd):
    settings = AssessmentSettings(yearly_catch_length_sd=True)
    found = parts(settings, catch_lengths=[0.36, 0.64], fit_catch_lengths=fitted)["catch_lengths"]
    assert found == pytest.approx(0.02 * (squares / (2 * sd**2) + 35 * log(sd)), rel=1e-4)


def test_prevalence_by_hand():
    # −3 ln 0.25 − 7 ln 0.75 − 4 ln 0.5
    found = parts(sampled=[10, 4], infected=[3, 4], fit_prevalence=[0.25, 0.5])
    assert found == pytest.approx({"parasites": 4.158883 + 2.013775 + 2.772589})


def test_only_impossible_catches_are_penalised_and_none_empties_the_stock():
    assert parts(fit_fished=[0.95, 0.2]) == {}
    assert parts(fit_fished=[0.95 * exp(0.3)]) == pytest.approx({"penalty": 4.5})
    np.testing.assert_allclose(capped(np.array([0, 0.5, 0.95, 1e9])), [0, 0.5, 0.95, 0.99])


@pytest.mark.parametrize(("low", "high", "shape"), [(0.3, 1, 1), (0, 1, 1.05)])
def test_a_bounded_prior_has_its_stated_density(low, high, shape):
    prior, z = Uniform(low, high, shape), np.linspace(-2, 2, 9)
    slope = (prior.value(z + 1e-6) - prior.value(z - 1e-6)) / 2e-6
    expected = stats.beta.pdf(prior.value(z), shape, shape, low, high - low)
    np.testing.assert_allclose(np.exp(prior.log_density(z)) / slope, expected, rtol=1e-6)


def test_recruitment_has_the_flat_prior_where_a_survey_saw_it_and_otherwise_the_lognormal():
    observed = Observed.empty(len(YEARS), 1)
    data, logs = Data("x", YEARS, observed, 0 * YEARS), np.random.default_rng(1).normal(size=(len(YEARS), 1))

    def change():
        parameters = Parameters(data, AssessmentSettings())
        densities = [parameters.log_prior(parameters.position({"log_recruits": x})) for x in (logs, 0 * logs)]
        return float(densities[0] - densities[1])

    normal = stats.multivariate_normal(cov=0.95**2 * 0.8 ** np.abs(YEARS - YEARS[:, None]))
    assert change() == pytest.approx(normal.logpdf((logs - logs.mean()).ravel()) - normal.logpdf(0 * YEARS))
    observed.recruits[:] = 1
    assert change() == 0
