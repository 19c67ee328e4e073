"""Holding α, or α and β together, checked against risks counted from the raw projection."""

import json

import numpy as np
import pytest

import omp
from omp.analysis.holding import held_objectives, hold_limits
from omp.analysis.tuning import ALPHA, BETA
from omp.cli import main
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel

SIMS = 300
BOTH = (BETA, ALPHA)


@pytest.fixture(scope="module")
def scenario():
    return omp.load("omp-14").changed({"sims": SIMS})


def reported(scenario):
    """The years that the statistics of OMP-14's model cover."""
    return omp.project(scenario).sel(year=slice(2013, None))


def risks(scenario):
    """The chances that sardine and anchovy ever fall below their thresholds."""
    result = reported(scenario)
    pairs = (result.adult_biomass, result.biomass_threshold), (result.anchovy_adult_biomass, result.anchovy_threshold)
    return [float((biomass < threshold).any("year").mean()) for biomass, threshold in pairs]


def just_within(risk, limit):
    return limit - 2.01 / SIMS <= risk <= limit + 1e-12


def test_alpha_alone_is_held_and_beta_stays(scenario):
    held = hold_limits(scenario, Terms(), [ALPHA]).scenario
    assert just_within(risks(held)[1], 0.25)
    assert held.rule.beta == scenario.rule.beta


@pytest.mark.parametrize("alpha", [0.2, 5])
def test_both_limits_are_met_at_once_from_any_start(scenario, alpha):
    holding = hold_limits(scenario.changed({ALPHA: alpha}), Terms(), BOTH)
    sardine, anchovy = risks(holding.scenario)
    assert not holding.troubles
    assert just_within(sardine, 0.21)
    assert just_within(anchovy, 0.25)


def test_both_are_held_on_the_weighted_models_at_the_terms_limits(scenario):
    models = (WeightedModel("Base", 3), WeightedModel("Poor", 1, {"model.stress.anchovy_recruitment_factor": 0.8}))
    limits = (Objective("Anchovy", "risk_anchovy_ever", at_most=0.3), Objective("Sardine", "risk_sardine_ever", 0.35))
    held = hold_limits(scenario, Terms("", models, limits), BOTH).scenario
    sardine, anchovy = np.average([risks(model.under(held)) for model in models], axis=0, weights=[3, 1])
    assert just_within(sardine, 0.35)
    assert just_within(anchovy, 0.3)


def test_beta_leaves_the_anchovy_limit_only_to_a_held_alpha(scenario):
    terms = Terms(objectives=(Objective("Anchovy", "risk_anchovy_ever", at_most=0.3),))
    assert held_objectives(scenario, terms, [BETA])[BETA].figure == "risk_anchovy_ever"
    assert held_objectives(scenario, terms, BOTH)[BETA].figure == "risk_sardine_ever"


def test_a_limit_out_of_reach_leaves_its_key_alone_and_the_other_held(scenario):
    holding = hold_limits(scenario.changed({"risk.anchovy_limit": 0.95}), Terms(), BOTH)
    assert list(holding.troubles) == [ALPHA]
    assert "for every α tried, which is within the limit" in holding.troubles[ALPHA]
    assert holding.scenario.rule.alpha == scenario.rule.alpha
    assert just_within(risks(holding.scenario)[0], 0.21)


@pytest.mark.parametrize("remedy", [{"rule.anchovy.max_tac": 1000}, {"risk.anchovy_limit": 0.1}])
def test_on_om1_the_message_gives_the_cause_and_remedies_that_work(remedy):
    on_om1 = omp.load("cmp1-40").changed({"sims": 200})
    message = hold_limits(on_om1, Terms(), [ALPHA]).troubles[ALPHA]
    assert "‘Anchovy risk, ever’ is between" in message
    assert "the TAC stops at its maximum of 450 thousand t" in message
    assert "tighten the limit, or try a higher maximum TAC (rule.anchovy.max_tac)" in message
    assert not hold_limits(on_om1.changed(remedy), Terms(), [ALPHA]).troubles


def test_a_limit_that_no_value_meets_is_not_blamed_on_the_maximum_tac(scenario):
    message = hold_limits(scenario.changed({"risk.sardine_limit": 0.001}), Terms(), [BETA]).troubles[BETA]
    assert "β alone can't meet the limit" in message
    assert "maximum" not in message


def test_omp_14s_limit_is_not_held_on_the_share_of_years(scenario):
    yearly = scenario.changed({"risk.anchovy_measure": "yearly"})
    assert "needs a limit of its own" in hold_limits(yearly, Terms(), [ALPHA]).troubles[ALPHA]
    result = reported(hold_limits(yearly.changed({"risk.anchovy_limit": 0.06}), Terms(), [ALPHA]).scenario)
    assert 0.0594 <= float((result.anchovy_adult_biomass < result.anchovy_threshold).mean()) <= 0.06 + 1e-12


def test_the_command_prints_values_that_meet_both_limits(scenario, capsys):
    main(["tune", "omp-14", "--hold", "both", "--sims", str(SIMS), "--format", "json"])
    held = json.loads(capsys.readouterr().out)["held"]
    found = risks(scenario.changed({met["key"]: met["value"] for met in held}))
    assert [met["achieved"] for met in held] == pytest.approx(found)
    assert [(met["key"], met["target"]) for met in held] == [(BETA, 0.21), (ALPHA, 0.25)]


def test_python_holds_what_the_command_does(scenario):
    tuned = omp.tune(scenario, hold="both")
    sardine, anchovy = risks(tuned["scenario"])
    assert just_within(sardine, 0.21)
    assert just_within(anchovy, 0.25)
    assert [(met["key"], met["achieved"]) for met in tuned["held"]] == [(BETA, sardine), (ALPHA, anchovy)]
    assert any("reconstruction" in warning for warning in tuned["warnings"])
    assert omp.tune(scenario, hold="anchovy")["key"] == ALPHA


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"hold": "sardine"}, "one of anchovy, both"), ({"hold": "both", "risk": 0.2}, "chooses its own targets")],
)
def test_python_refuses_a_hold_that_makes_no_sense(scenario, options, cause):
    with pytest.raises(omp.InputError, match=cause):
        omp.tune(scenario, **options)


@pytest.mark.parametrize("options", ["omp-14 --hold both", "both-flags-150 --terms red-flag-fleets"])
def test_the_commands_table_fits_100_columns(options, capsys):
    main(["tune", *options.split(), "--sims", "100"])
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) > 20
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("omp-14 --hold both --set risk.anchovy_limit=0.001", "α can't be held. The target of 0.001 can't be reached"),
        ("omp-14 --hold anchovy --target 0.1", "--set risk.anchovy_limit"),
        ("no-catch --hold anchovy", "allows no catch"),
    ],
)
def test_the_command_prints_no_value_that_it_cannot_stand_by(options, cause, capsys):
    assert main(["tune", *options.split(), "--sims", "100"]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert cause in printed.err
