"""The bundled operating models against the papers that they are rebuilt from."""

import numpy as np
import pytest

import omp
from omp.model.curves import carrying_capacity, mass_per_recruit
from omp.model.derived import CURVE_FIT_SPAWNERS, fit_other_curves
from omp.model.files.finding import load_model, model_names, read_recipe
from omp.model.recipe import flat_entries
from omp.model.surveys import ACOUSTIC_CV
from omp.rules.sardine import Cmp1


def summary(values):
    return np.percentile(values, [50, 2.5, 97.5])


@pytest.mark.parametrize("name", model_names())
def test_every_number_is_marked_and_every_model_projects(name):
    for key, entry in flat_entries(read_recipe(name)).items():
        numbers = entry.keys() - {"status", "source", "times"}
        marks = entry["status"] if isinstance(entry["status"], dict) else dict.fromkeys(numbers, entry["status"])
        assert marks.keys() == numbers, key
        assert set(marks.values()) <= {"published", "derived", "calibrated", "assumed"}, key
        assert entry["source"], key
    model = load_model(name)
    type(model).from_draws(model.info, model.draws(0, 2000))  # every draw lies within its quantity's range
    result = omp.project(omp.load("cmp1-40").changed({"model.base": name, "sims": 20}))
    assert result.year[0] == model.info.start_year + 1
    assert "reconstruction" in result.attrs["warnings"]


def test_there_is_a_model_for_each_converged_column_of_the_2020_table():
    # The baseline, and 18 sensitivities once the two with movement on 1 August are left out.
    assert len([name for name in model_names() if name.startswith("assessment-2020")]) == 19


@pytest.mark.parametrize(
    ("name", "quantity", "printed"),
    [
        ("assessment-2020", "hockey_stick_a", (12.98, 10.44, 24.71)),
        ("assessment-2020", "hockey_stick_b", (18.0, 3.5, 114.0)),
        ("assessment-2020", "two_step_high", (2.88, 1.66, 5.14)),
        ("assessment-2020", "survey_bias", (0.74, 0.63, 0.88)),
        ("assessment-2020-beverton-holt", "beverton_holt_b", (10.0, 0.1, 90.3)),
        ("assessment-2020-ricker", "ricker_a", (0.38, 0.25, 0.60)),
        ("assessment-2020-high-m", "hockey_stick_a", (17.33, 13.47, 28.68)),
        ("assessment-2020-south-0.4", "hockey_stick_b", (29.1, 7.7, 150.7)),
        ("assessment-2020-bias-1", "hockey_stick_sigma", (0.90, 0.76, 1.03)),
    ],
)
def test_draws_match_the_printed_medians_and_intervals(name, quantity, printed):
    np.testing.assert_allclose(summary(load_model(name).draws(0, 1000)[quantity]), printed, rtol=0.02)


def test_the_2019_biomass_and_spawners_match():
    draws = load_model("assessment-2020").draws(0, 1000)
    mass = draws["numbers"] * draws["weight"]
    np.testing.assert_allclose(
        [summary(component) for component in mass.sum(1)], [(62, 17, 166), (381, 207, 584)], rtol=0.02
    )
    spawners = (mass * draws["maturity"]).sum(1)
    np.testing.assert_allclose([summary(component) for component in spawners], [(17, 6, 49), (147, 69, 263)], rtol=0.02)


@pytest.mark.parametrize(
    ("name", "printed"),
    [("assessment-2020-beverton-holt", 213), ("assessment-2020-ricker", 215), ("assessment-2020-high-m", 159)],
)
def test_carrying_capacity_is_predicted(name, printed):
    model = load_model(name)
    draws, curve = model.draws(0, 1000), model.info.recruitment
    spawning = (draws["weight"] * draws["maturity"])[0]
    per_recruit = mass_per_recruit(spawning, draws["juvenile_mortality"], draws["adult_mortality"])
    a, b = (draws[f"{curve.replace('-', '_')}_{part}"] for part in "ab")
    assert np.median(carrying_capacity(curve, a, b, per_recruit)) == pytest.approx(printed, rel=0.05)


def test_a_high_hinge_comes_with_high_recruitment():
    draws = load_model("assessment-2020").draws(0, 1000)
    assert np.corrcoef(np.log(draws["hockey_stick_a"]), np.log(draws["hockey_stick_b"]))[0, 1] > 0.6


def test_om1_has_the_published_hinge_and_survey_bias():
    draws = load_model("om1").draws(0, 1000)
    np.testing.assert_allclose(np.percentile(draws["hockey_stick_b"], [25, 50, 75]), (9, 16, 31), rtol=0.02)
    assert np.median(draws["survey_bias"]) == pytest.approx(0.70783, rel=1e-3)


def test_om1s_surveys_have_the_frameworks_printed_variance():
    draws = load_model("om1").draws(0, 1)
    for name in ("survey_extra_variance", "recruit_extra_variance"):
        assert ACOUSTIC_CV**2 + draws[name][0] == pytest.approx(0.227, abs=1e-4)  # Table A1


def test_curves_fitted_to_a_hockey_stick_land_among_those_fitted_to_its_data():
    fitted = fit_other_curves(CURVE_FIT_SPAWNERS, np.array([12.98]), np.array([18.0]), np.array([0.95]))
    assert fitted["beverton_holt_a"][0] == pytest.approx(14.90, rel=0.1)
    assert fitted["ricker_a"][0] == pytest.approx(0.38, rel=0.1)
    assert fitted["ricker_b"][0] == pytest.approx(0.008, rel=0.1)


@pytest.mark.parametrize("base", ["om1", "single-stock"])
@pytest.mark.parametrize("mode", ["implicit", "two-area"])
def test_all_four_combinations_of_stocks_and_areas_catch_their_tac(base, mode):
    result = omp.project(omp.load("cmp1").changed({"model.base": base, "rule.spatial.mode": mode, "sims": 50}))
    np.testing.assert_allclose(result.catch.sum("component") + result.catch_shortfall, result.tac, atol=1e-9)
    assert (result.catch.mean(("sim", "year")) > 10).all()


def test_cmp1_defaults_to_its_calibrated_metarule():
    assert omp.load("cmp1").rule.sardine.flat() == Cmp1().flat()


def test_the_2011_model_has_no_recruits_from_after_its_start():
    changes = {"model.recruitment": "recent-years", "sims": 10}
    with pytest.raises(omp.InputError, match="no parameters for recent-years"):
        omp.project(omp.load("omp-14").changed(changes))
