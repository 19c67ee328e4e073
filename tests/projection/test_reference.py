"""The core against the one-simulation-at-a-time version in ``reference``, on the same draws and noise."""

import ast
from pathlib import Path

import numpy as np
import pytest

import omp
from omp.model.noise import BLOCK
from omp.projection.loop import simulate
from omp.projection.variables import VARIABLES
from omp.rules.sardine import BUILT_IN
from omp.scenario.loading import preset_names
from tests import reference
from tests.variants import variant

TOLERANCE = 1e-9
SIMS = 25


def agreed(preset, changes=None, model=None):
    """The core's record, once every variable and statistic has been found equal to the reference's."""
    scenario = omp.load(preset).changed({"sims": SIMS} | (changes or {}))
    record, expected = simulate(scenario, model), reference.run(scenario, model)
    for name, about in VARIABLES.items():
        if "year" in about.dims:
            values = [[year[name] for year in future.years.values()] for future in expected.futures]
        else:
            values = [future.start[name] for future in expected.futures]
        found = np.moveaxis(record[name], -1, 0).astype(float)
        np.testing.assert_allclose(found, np.array(values, float), rtol=TOLERANCE, atol=TOLERANCE, err_msg=name)
    for name, summary in omp.statistics(record, expected.statistics).items():
        assert summary.keys() == expected.statistics[name].keys()
        for field, value in expected.statistics[name].items():
            wanted = None if value is None else pytest.approx(value, rel=TOLERANCE, abs=TOLERANCE)
            assert summary[field] == wanted, f"{name}.{field}"
    return record


def options(key):
    return [value for value in omp.Scenario().parameter(key).objects if value != "as-model"]


def test_the_reference_imports_nothing_from_the_product_but_its_noise():
    imported = set()
    for file in Path(reference.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
    assert {name for name in imported if name.startswith(("omp", "numpy"))} == {"omp.model.noise"}


@pytest.mark.parametrize("preset", preset_names())
def test_presets(preset):
    agreed(preset)


@pytest.mark.parametrize("base", ["om1", "single-stock"])
@pytest.mark.parametrize("mode", options("rule.spatial.mode"))
@pytest.mark.parametrize("kind", [rule.key for rule in BUILT_IN])
def test_each_rule_in_each_spatial_mode(kind, mode, base):
    spatial = {"mode": mode, "west_share": 0.3, "constraint_share": 0.35, "south_beta": 0.2, "tolerance": 0.07}
    changes = {f"rule.spatial.{key}": value for key, value in spatial.items()}
    agreed("cmp1-40", changes | {"rule.kind": kind, "model.base": base, "sims": 10})


@pytest.mark.parametrize(
    ("kind", "mode", "years", "smoothing"),
    [("cmp1", "implicit", 1, 0.1), ("cmp1", "two-area", 2, 0), ("omp-14", "survey-share", 2, 0.4)],
)
@pytest.mark.parametrize("measure", options("rule.preventative.measure")[1:])
def test_preventative_flags(measure, kind, mode, years, smoothing):
    flag = {"measure": measure, "years": years, "smoothing": smoothing, "threshold": 250, "beta": 0.05}
    changes = {f"rule.preventative.{key}": value for key, value in flag.items()}
    record = agreed("cmp1-40", changes | {"rule.kind": kind, "rule.spatial.mode": mode, "model.known_data": years == 1})
    assert 0 < record["preventative_flag"].mean() < 1


@pytest.mark.parametrize(("years", "lag", "start"), [(1, 2, 2025), (1, 1, 2017), (2, 2, 2016), (2, 1, 2020)])
@pytest.mark.parametrize("trigger", options("rule.penalty.trigger"))
def test_penalty_flags(trigger, years, lag, start):
    flag = {"trigger": trigger, "years": years, "survey_lag": lag, "start_year": start, "benefit": 0.08}
    changes = {f"rule.penalty.{key}": value for key, value in (flag | {"red_share": 0.6, "green_share": 0.7}).items()}
    record = agreed("both-flags-150", changes | {"model.known_data": start != 2016})
    assert record["penalty_flag"].any()
    assert record["green_flag"].any()


def test_penalty_flags_pass_over_seasons_without_a_tac():
    changes = {"rule.preventative.tac_factor": 0, "rule.penalty.years": 2, "rule.penalty.penalty": 0.7}
    record = agreed("both-flags-150", changes)
    assert (record["tac"] == 0).any()
    assert (record["tac_proportion"] == 0).any()


def test_a_fixed_split_at_a_flags_own_level_always_raises_it():
    changes = {"rule.spatial.mode": "fixed", "rule.spatial.west_share": 0.85, "rule.penalty.trigger": "share"}
    record = agreed("both-flags-150", changes | {"rule.kind": "constant-catch", "rule.sardine.catch": 0.7})
    assert record["penalty_flag"][record.years >= 2025].mean() > 0.9


@pytest.mark.parametrize("behaviour", options("model.fleet.behaviour"))
def test_fleet_behaviours(behaviour):
    agreed("both-flags-150", {"model.fleet.behaviour": behaviour, "model.fleet.start_year": 2022})


@pytest.mark.parametrize("behaviour", options("model.fleet.behaviour"))
def test_two_components_with_a_logit_split(behaviour):
    agreed("cmp1", {"model.base": "assessment-2020", "model.fleet.behaviour": behaviour, "sims": 10})


@pytest.mark.parametrize("movement", options("model.movement"))
def test_movement(movement):
    agreed("cmp1", {"model.movement": movement, "model.fixed_movement": 0.22, "model.south_spawner_share": 0.2})


@pytest.mark.parametrize("as_means", [False, True])
@pytest.mark.parametrize("recruitment", options("model.recruitment"))
def test_recruitment(recruitment, as_means):
    agreed("cmp1", {"model.recruitment": recruitment, "model.bias_correction": as_means})


def test_stress_tests_that_overlap_the_known_years():
    stress = {"recruitment_factor": 0.6, "mortality_factor": 1.2, "survey_drift": -0.02}
    stress |= dict.fromkeys(["recruitment_start", "mortality_start", "survey_start"], 2016)
    agreed("cmp1-40", {f"model.stress.{key}": value for key, value in stress.items()})


@pytest.mark.parametrize("preset", ["both-flags-150", "omp-14"])
def test_every_number_off_its_default(preset):
    scenario = omp.load(preset).changed({"rule.multiplier.factor": 0.9, "rule.sardine.smoothing": 150})
    numbers = {key: value for key, value in scenario.flat().items() if isinstance(value, float)}
    agreed(preset, {key: value * (0.92 + 0.001 * index) for index, (key, value) in enumerate(numbers.items())})


SURVEYS = "model.surveys."
TROUBLES = {
    "November missed by chance": {f"{SURVEYS}november_missed": 0.4},
    "November missed in named years": {f"{SURVEYS}november_missed_years": "2016-2018, 2021, 2024-2026"},
    "November in odd years": {f"{SURVEYS}november_schedule": "odd-years"},
    "carried forward": {f"{SURVEYS}november_missed": 0.4, "rule.missed_survey.fallback": "carry-forward"},
    "recruits missed by chance": {f"{SURVEYS}recruit_missed": 0.4},
    "recruits missed in named years": {f"{SURVEYS}recruit_missed_years": "2014-2018, 2023"},
    "recruits in even years": {f"{SURVEYS}recruit_schedule": "even-years"},
    "poorer surveys": {f"{SURVEYS}cv_factor": 1.7},
    "one poorer survey": {f"{SURVEYS}november_cv_factor": 0.6, f"{SURVEYS}recruit_cv_factor": 1.4},
    "an interval": {"rule.interval": 3},
    "a lag": {"rule.data_lag": 2},
    "undercatch": {"model.fleet.tac_use": 0.7},
    "overcatch with a spread": {"model.fleet.tac_use": 1.3, "model.fleet.tac_use_cv": 0.4},
    "poor anchovy recruitment": {"model.stress.anchovy_recruitment_factor": 0.5},
    "a lasting regime": {"model.stress.anchovy_recruitment_factor": 0.7, "model.stress.recruitment_lasts": True},
    "anchovy mortality": {"model.stress.anchovy_mortality_factor": 1.2, "model.stress.mortality_start": 2016},
}


@pytest.mark.parametrize("preset", ["cmp1-40", "omp-14"])
@pytest.mark.parametrize("name", TROUBLES)
def test_each_trouble(name, preset):
    record = agreed(preset, TROUBLES[name] | {"sims": 8})
    usual = simulate(omp.load(preset).changed({"sims": 8}))
    assert not np.array_equal(record["numbers"], usual["numbers"])


@pytest.mark.parametrize(("interval", "lag", "known"), [(1, 0, True), (2, 1, False), (3, 0, True)])
@pytest.mark.parametrize("fallback", options("rule.missed_survey.fallback"))
@pytest.mark.parametrize(
    ("kind", "mode", "measure"),
    [
        ("cmp1", "implicit", "scale-tac"),
        ("cmp1", "two-area", "lower-beta"),
        ("omp-14", "two-area", "scale-tac"),
        ("omp-14", "survey-share", "explicit-split"),
        ("constant-catch", "fixed-when-critical", "none"),
        ("no-directed-catch", "implicit", "none"),
        ("no-catch", "implicit", "none"),
    ],
)
def test_every_trouble_at_once(kind, mode, measure, fallback, interval, lag, known):
    changes = {key: value for name in TROUBLES if " in " not in name for key, value in TROUBLES[name].items()}
    changes |= {"rule.kind": kind, "rule.spatial.mode": mode, "rule.preventative.measure": measure, "sims": 8}
    changes |= {
        "rule.missed_survey.fallback": fallback,
        "rule.missed_survey.reduction": 0.15,
        "rule.interval": interval,
    }
    changes |= {"rule.data_lag": lag, "model.known_data": known, "rule.multiplier.factor": 0.9}
    changes |= {"rule.penalty.start_year": 2019, "rule.penalty.years": 2, "rule.preventative.years": 2}
    record = agreed("both-flags-150", changes | {f"{SURVEYS}recruit_missed_years": "2022"})
    missed = ~record["november_survey_held"]
    assert (missed[2:] & missed[1:-1] & missed[:-2]).any(), "three missed in a row"


def _with_recruits(numbers):
    numbers[..., 0, :] = 1.5 * numbers[..., 1, :]
    return numbers


MODELS = {
    "varying mortality": {
        "juvenile_mortality": 1.2,
        "juvenile_mortality_sd": 0.2,
        "adult_mortality_sd": 0.1,
        "mortality_correlation": 0.6,
        "juvenile_mortality_residual": 0.2,
        "adult_mortality_residual": -0.1,
        "anchovy_juvenile_mortality": 1.3,
        "anchovy_adult_mortality": 1.0,
    },
    "two-step recruitment": {
        "two_step_p": 0.3,
        "two_step_low": 0.01,
        "two_step_high": 2.0,
        "two_step_low_sigma": 3.0,
        "two_step_high_sigma": 0.9,
        "two_step_min": 0.001,
        "two_step_max": 6.0,
    },
    "a wide binomial split": {"split_sample_size": 3.0},
    "stronger known cohorts": {"known_recruit_factor": 2.5},
    "no plus group": {"plus_group": 0.0},
    "given recruits": {"numbers": _with_recruits, "anchovy_numbers": _with_recruits},
    "correlated errors": {
        "survey_correlation": 0.5,
        "recruit_survey_correlation": -0.3,
        "south_correlation": 0.4,
        "south_hinge": 200.0,
        "recruitment_correlation": 0.5,
        "recruitment_residual": -1.0,
        "anchovy_correlation": 0.3,
        "anchovy_residual": 0.7,
        "survey_extra_variance": 0.05,
        "recruit_extra_variance": 0.1,
        "anchovy_survey_extra_variance": 0.02,
        "anchovy_recruit_extra_variance": 0.07,
    },
}


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("name", MODELS)
def test_model_variants(name, known):
    agreed("cmp1-40", {"model.known_data": known}, variant(**MODELS[name]))


@pytest.mark.parametrize("base", ["om1", "single-stock"])
def test_harsh_settings(base):
    model = variant(base, bycatch_scale=lambda scale: 4 * scale, anchovy_a=lambda most: 0.6 * most)
    changes = {"rule.kind": "omp-14", "rule.beta": 0.5, "rule.alpha": 1.5, "rule.sardine.min_tac": 250}
    changes |= {"rule.anchovy.smoothing": 400, "model.years": 12, "model.base": base, "sims": 60}
    record = agreed("cmp1-70", changes, model)
    assert (record["catch_shortfall"] > 1).any(), "the 95% cap on sardine"
    assert (record["anchovy_shortfall"] > record["anchovy_catch_lost"] + 1).any(), "the 95% cap on anchovy"
    assert (record["anchovy_catch_lost"] > 1).any(), "closure"
    assert (record["tac"] == 0).any(), "Exceptional Circumstances for sardine"
    assert (record["anchovy_tac"] == 0).any(), "Exceptional Circumstances for anchovy"


def test_a_run_of_more_than_one_block():
    agreed("cmp1-40", {"sims": BLOCK + 3, "model.years": 3, "model.known_data": False, "seed": 7})
