"""What a survey is worth, against plain projections of the retuned rules; and the ready-made troubles."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

import omp
from omp.analysis.robustness_tests import lacking_anchovy_objectives, robustness_tests
from omp.analysis.scorecard import score
from omp.analysis.survey_worth import CONTROLS, PoorerSurvey, SpeciesCost, survey_worth
from omp.analysis.survey_worth_exhibit import finding, survey_worth_exhibit
from omp.cli import main
from omp.files.image import write_figure
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel
from omp.meeting.terms_file import read_terms
from omp.model.season import catch_anchovy
from omp.scenario.naming import with_changes
from omp.stats.estimates import Estimate

SCENARIO = omp.load("cmp1-40").changed({"sims": 300})
POORER = {"model.stress.recruitment_factor": 0.8}
TERMS = Terms(
    "Two", (WeightedModel("Usual", 3), WeightedModel("Poorer", 1, POORER), WeightedModel("Test", 0, {"model.years": 9}))
)
LOSING = {"never": ("missed", 1), "alternate": ("schedule", "even-years"), "noisier": ("cv_factor", 2)}
TROUBLES = ("survey-troubles", "catch-troubles", "anchovy-troubles")


@pytest.fixture(scope="module")
def worth():
    return survey_worth(SCENARIO, TERMS)


def by_hand(changes):
    """Sardine's risk and catch and then anchovy's, with three quarters of the weight on the usual model."""
    figures = []
    for model in ({}, POORER):
        result = omp.project(SCENARIO.changed(changes | model)).sel(year=slice(2017, None))
        sardine_risk = (result.effective_ssb.sel(component="west") < result.risk_threshold).mean()
        anchovy_risk = (result.anchovy_adult_biomass < result.anchovy_threshold).any("year").mean()
        figures.append([sardine_risk, result.catch.sum("component").mean(), anchovy_risk, result.anchovy_catch.mean()])
    return np.average(np.array(figures, float), axis=0, weights=[3, 1]).reshape(2, 2)


def test_the_retuned_rules_have_equal_risk_and_lose_the_catch_reported(worth):
    full, matched = by_hand({}), 0
    for case in worth.cases:
        name, value = LOSING[case.loss]
        controls = {CONTROLS[species]: cost.outcome.control for species, cost in case.costs.items()}
        tuned = by_hand({f"model.surveys.{case.survey}_{name}": value, **controls})
        for cost, (risk, catch), (full_risk, full_catch) in zip(case.costs.values(), tuned, full, strict=True):
            assert (cost.outcome.risk.value, cost.outcome.catch.value) == pytest.approx((risk, catch))
            if cost.status == "matched":
                matched += 1
                assert risk == pytest.approx(full_risk, abs=2 / 300)
                assert cost.lost.value == pytest.approx(full_catch - catch)
            else:
                assert cost.lost.value is None
    assert matched >= 9


def test_the_error_is_near_the_spread_between_seeds(monkeypatch):
    """The plain paired error leaves out the tuning, and is several times too small."""
    monkeypatch.setattr("omp.analysis.survey_worth.LOSSES", {"noisier": ""})
    runs = [survey_worth(SCENARIO.changed({"seed": seed}), Terms(), ["november"]) for seed in range(1, 13)]
    for species in CONTROLS:
        lost = [run.cases[0].costs[species].lost for run in runs]
        lost = [one for one in lost if one.value is not None]
        spread = np.std([one.value for one in lost], ddof=1)
        assert len(lost) >= 10
        assert 0.5 < np.median([one.se for one in lost]) / spread < 2


def test_the_words_claim_nothing_within_error(worth):
    def words(lost, error):
        estimate = Estimate(lost, np.array([-error, error]))
        assert estimate.se == pytest.approx(error)
        costs = {species: SpeciesCost("matched", outcome, estimate) for species, outcome in worth.full.items()}
        return finding(replace(worth, cases=[PoorerSurvey("recruit", "never", costs)]))

    assert "sardine catch is within Monte Carlo error" in words(19, 10)
    assert "falls" not in words(19, 10)
    assert "sardine catch falls by 21.0 ± 10.0" in words(21, 10)
    assert "anchovy catch rises by 21.0 ± 10.0" in words(-21, 10)


def test_it_says_what_is_out_of_reach_unused_and_fallen_back_on(worth):
    exhibit = survey_worth_exhibit(worth)
    assert exhibit.rows[1][:2] == ["November survey: never held", "out of reach"]
    assert "With no November survey, equal risk is out of reach" in exhibit.caption
    assert "sardine rule doesn't use the recruit survey" in exhibit.caption
    for fallback, words in (("roll-over", "TACs are rolled over"), ("carry-forward", "is carried forward")):
        chosen = SCENARIO.changed({"rule.missed_survey.fallback": fallback, "rule.missed_survey.reduction": 0.1})
        assert f"{words}, with a cut of 10%" in survey_worth_exhibit(replace(worth, scenario=chosen)).caption
    assert "doesn't use" not in survey_worth_exhibit(replace(worth, scenario=omp.load("omp-14"))).caption


def test_a_risk_that_is_equal_by_chance_gives_no_loss():
    """With a fixed TAC in force, β does nothing, and the recruit survey's CV hardly moves sardine's risk."""
    fixed = {"sims": 20, "rule.sardine.stable_tac": 65, "rule.sardine.max_tac": 65, "rule.alpha": 0.1}
    statuses = {
        case.costs["sardine"].status for case in survey_worth(SCENARIO.changed(fixed), Terms(), ["recruit"]).cases
    }
    assert "risk doesn't respond" in statuses
    assert "matched" not in statuses


def test_a_risk_met_in_a_handful_of_futures_is_not_matched():
    few = survey_worth(SCENARIO.changed({"sims": 50}), Terms(), ["recruit"])
    assert 0 < few.full["anchovy"].risk.value * 50 < 8
    assert {case.costs["anchovy"].status for case in few.cases} == {"too few simulations"}
    assert "anchovy's risk needs more simulations" in finding(few)


def test_a_rule_with_no_beta_or_no_catch_is_said_to_be():
    constant = SCENARIO.changed({"sims": 40, "rule.kind": "constant-catch"})
    caption = survey_worth_exhibit(survey_worth(constant, Terms(), ["november"])).caption
    assert "has no β to retune" in caption
    assert "doesn't use the November survey" in caption
    with pytest.raises(omp.InputError, match="no catch to lose"):
        survey_worth(omp.load("no-catch"), Terms())


def test_it_starts_from_every_survey_whatever_was_set(worth):
    missing = SCENARIO.changed({"model.surveys.november_missed_years": "2021", "rule.missed_survey.reduction": 0.5})
    other = survey_worth(missing, TERMS, [])
    assert other.full["sardine"].catch.value == worth.full["sardine"].catch.value
    (note,) = set(other.warnings) - set(worth.warnings)
    assert "starts from every survey" in note


def test_its_title_names_no_missed_survey_that_it_sets_aside():
    missing = with_changes(SCENARIO, {"model.surveys.recruit_missed": 0.5, "rule.beta": 0.1})
    assert survey_worth(missing, Terms(), []).scenario.name == "cmp1-40, β 0.1"


def test_closures_are_what_pays_for_omp_14s_gain_and_the_finding_says_so(monkeypatch):
    monkeypatch.setattr("omp.analysis.survey_worth.LOSSES", {"never": ""})
    scenario = omp.load("omp-14").changed({"sims": 300})
    found = survey_worth(scenario, Terms(), ["recruit"])
    costs = found.cases[0].costs
    retuned = {CONTROLS[species]: cost.outcome.control for species, cost in costs.items()}
    before, after = (
        float(omp.project(scenario.changed(changes)).anchovy_closed.sel(year=slice(2013, None)).mean())
        for changes in ({}, retuned | {"model.surveys.recruit_missed": 1})
    )
    assert costs["anchovy"].lost.value < 0
    assert f"closes the anchovy fishery early in {after:.0%} of years, against {before:.0%}" in finding(found)
    assert [row[-1] for row in survey_worth_exhibit(found).rows] == [f"{before:.0%}", f"{after:.0%}"]

    def never_closed(nature, t, stocks, final, early, open_share):
        return catch_anchovy(nature, t, stocks, final, early, np.ones_like(open_share))

    monkeypatch.setattr("omp.projection.loop.catch_anchovy", never_closed)
    found = survey_worth(scenario.changed({"seed": 7714}), Terms(), ["recruit"])  # a seed that no other run shares
    lost = found.cases[0].costs["anchovy"].lost
    assert lost.value > 2 * lost.se
    assert "closes" not in finding(found)


@pytest.mark.parametrize("lag", [0, 1])
def test_a_two_year_tac_is_given_the_second_years_that_it_uses(monkeypatch, lag):
    """It reads only every second November anyway, so sardine loses next to nothing."""
    monkeypatch.setattr("omp.analysis.survey_worth.LOSSES", {"alternate": ""})
    found = survey_worth(SCENARIO.changed({"rule.interval": 2, "rule.data_lag": lag}), Terms(), ["november"])
    catch = found.cases[0].costs["sardine"].outcome.catch.value
    assert catch == pytest.approx(found.full["sardine"].catch.value, rel=0.1)


def test_it_can_be_cancelled():
    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        survey_worth(SCENARIO.changed({"seed": 99}), Terms(), progress=stop)


def test_the_exhibit_is_stored_exported_and_checked(worth, tmp_path):
    stored = Exhibit(**json.loads(json.dumps(asdict(survey_worth_exhibit(worth)), allow_nan=False)))
    write_figure(stored.figure(), [], tmp_path / "worth.svg")
    assert "Anchovy catch lost" in (tmp_path / "worth.svg").read_text(encoding="utf-8")
    with pytest.raises(omp.InputError, match=r"data\.anchovy_se"):
        replace(stored, data=stored.data | {"anchovy_se": [1]})


def test_the_command_gives_the_same_figures_in_each_format(capsys):
    def printed(style):
        assert main(["survey-worth", "cmp1-40", "--survey", "recruit", "--sims", "300", "--format", style]) == 0
        return capsys.readouterr().out

    document = json.loads(printed("json"))
    never = document["cases"][0]["anchovy"]
    assert [case["survey"] for case in document["cases"]] == ["recruit"] * 3
    assert never["lost"] == pytest.approx(document["every_survey"]["anchovy"]["catch"] - never["catch"])
    assert f"recruit,never,anchovy,matched,{never['lost']}" in printed("csv")
    assert f"{never['lost']:.1f} ± {never['se']:.1f}" in printed("table")


@pytest.mark.parametrize("name", TROUBLES)
def test_each_ready_trouble_moves_the_scorecard_and_is_offered_alone(name):
    terms = read_terms(name)
    card = score(Meeting(SCENARIO).with_terms(terms))
    species = "sardine" if name == "catch-troubles" else "anchovy"
    watching = [objective.name for objective in card.objectives if species in objective.name.lower()]
    assert "illustrative" in terms.name
    for model in terms.models[1:]:
        changes = [card.estimate(card.live, one, model.name).minus(card.estimate(card.live, one)) for one in watching]
        assert any(abs(change.value) > 2 * change.se for change in changes), model.name
        assert dict(model.settings) in robustness_tests(SCENARIO).values()
        if name == "anchovy-troubles":
            risks = [card.estimate(card.live, "Anchovy risk, ever", on).value for on in (None, model.name)]
            assert risks[1] > risks[0] + 0.02


def test_a_trouble_that_cannot_act_is_not_offered():
    assert not [title for title in robustness_tests(omp.load("no-directed-catch")) if title.startswith("Catches")]


def test_anchovy_tests_with_no_anchovy_objective_are_noticed():
    terms, sardine_only = read_terms("anchovy-troubles"), (Objective("Catch", "catch_total"),)
    assert not lacking_anchovy_objectives(SCENARIO, terms)
    assert not lacking_anchovy_objectives(SCENARIO, replace(read_terms("stress-tests"), objectives=sardine_only))
    lacking = lacking_anchovy_objectives(SCENARIO, replace(terms, objectives=sardine_only))
    assert [objective.figure for objective in lacking] == ["risk_anchovy_ever", "catch_anchovy"]
