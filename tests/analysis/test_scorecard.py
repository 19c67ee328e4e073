"""The scorecard, against figures worked from `omp.project`."""

from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.analysis import cells
from omp.analysis.cells import CellCache
from omp.analysis.score_exhibits import by_year_exhibit, models_exhibit, scorecard_exhibit
from omp.analysis.scorecard import BETTER, CLOSE, MET, NEGLIGIBLE, NOT_MET, WORSE, change_verdict, score
from omp.analysis.weighted_tuning import is_held, tune_on_terms, with_equal_risk
from omp.analysis.what_matters import what_matters, what_matters_exhibit
from omp.base.palette import CANDIDATES
from omp.files.image import write_figure
from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.terms import Terms, WeightedModel
from omp.model.files.finding import load_model
from omp.model.files.netcdf import write_model
from omp.model.operating import OperatingModel
from omp.stats.estimates import Estimate
from tests.pooling import below_threshold, mean_and_error, projected, repeated, total_catch

SIMS = 120
BETAS = {"Low": 0.05, "Middle": 0.14, "High": 0.4}
NATURES = {"Base": {}, "Lean": {"model.stress.mortality_factor": 1.1}, "Poor": {"model.stress.recruitment_factor": 0.3}}
WEIGHTS = (2, 1, 0)
MODELS = tuple(WeightedModel(name, weight, NATURES[name]) for name, weight in zip(NATURES, WEIGHTS, strict=True))
RISK = Objective("Risk", "risk_sardine", at_most=0.2)
CATCH = Objective("Catch", "catch_total", goal="high")
MEDIAN, LOW = Objective("Median", "median:catch"), Objective("Low catch", "catch_total.p05")
WORST = Objective("Worst", "worst-year:effective_ssb:west:below:risk_threshold")


def meeting_of(objectives=(RISK, CATCH, MEDIAN, LOW, WORST), models=MODELS, betas=BETAS):
    scenario = omp.load("cmp1-40").changed({"sims": SIMS})
    candidates = tuple(scenario.changed({"name": name, "rule.beta": beta}) for name, beta in betas.items())
    return Meeting(scenario, candidates, terms=Terms("Test", models, objectives))


def results_for(beta):
    return [projected("cmp1-40", SIMS, rule__beta=beta, **nature) for nature in NATURES.values()]


@pytest.fixture(scope="module")
def results():
    return {name: results_for(beta) for name, beta in BETAS.items()}


@pytest.fixture(scope="module")
def card():
    return score(meeting_of())


def risks(results):
    return [below_threshold(result).mean("year") for result in results]


def weighted_risk(results):
    return mean_and_error(risks(results), WEIGHTS)


@pytest.fixture
def projections(monkeypatch):
    """The scenarios that cells have been projected for."""
    made, project = [], cells.project_cells

    def counting(scenarios, *options):
        made.extend(scenarios)
        return project(scenarios, *options)

    monkeypatch.setattr(cells, "project_cells", counting)
    return made


@pytest.mark.parametrize("name", BETAS)
def test_weighted_figures_are_those_of_the_pooled_simulations(card, results, name):
    found = card.score(name, "Risk")
    assert (found.value, found.se) == pytest.approx(weighted_risk(results[name]))
    catches = repeated(map(total_catch, results[name]), WEIGHTS)
    assert card.score(name, "Catch").value == pytest.approx(catches.mean())
    assert card.score(name, "Median").value == pytest.approx(np.median(catches))
    assert card.score(name, "Low catch").value == pytest.approx(np.quantile(catches, 0.05))
    yearly = np.average([below_threshold(result).mean("sim") for result in results[name]], axis=0, weights=WEIGHTS)
    assert card.score(name, "Worst").value == pytest.approx(yearly.max())
    assert [chance.value for chance in card.by_year(name, "Risk").values()] == pytest.approx(yearly)
    for model, result in zip(NATURES, results[name], strict=True):
        assert card.score(name, "Median", model).value == pytest.approx(float(total_catch(result).median()))


def test_differences_are_paired_and_judged_by_direction(card, results):
    paired = [high - low for high, low in zip(risks(results["High"]), risks(results["Low"]), strict=True)]
    change = card.difference("High", "Risk")
    assert (change.value, change.se) == pytest.approx(mean_and_error(paired, WEIGHTS))
    assert (change.verdict, card.difference("High", "Catch").verdict) == (WORSE, BETTER)
    assert card.difference("Low", "Risk").verdict == card.difference("High", "Median").verdict == ""


@pytest.mark.parametrize(
    ("errors", "verdict", "met"), [(2.1, MET, True), (1.9, CLOSE, True), (-1.9, CLOSE, False), (-2.1, NOT_MET, False)]
)
def test_a_figure_within_two_errors_of_its_limit_is_too_close_to_call(results, errors, verdict, met):
    value, error = weighted_risk(results["Middle"])
    below = replace(RISK, at_most=value + errors * error)
    above = Objective("Floor", "risk_sardine", at_least=value - errors * error)
    card = score(meeting_of((below, above)))
    for name in ("Risk", "Floor"):
        assert (card.score("Middle", name).verdict, card.score("Middle", name).met) == (verdict, met)
    assert card.met("Middle") == met
    assert card.is_a_near_miss("Middle") == (verdict == CLOSE and not met)


def test_the_best_meets_every_limit_and_a_model_can_change_it(results):
    limit = (weighted_risk(results["Middle"])[0] + weighted_risk(results["High"])[0]) / 2
    card = score(meeting_of((replace(RISK, at_most=limit), CATCH)))
    assert card.ranking() == ["Middle", "Low"] and "‘Middle’ is best on ‘Catch’" in card.finding()
    effects = what_matters(card)
    weighted = weighted_risk(results["Middle"])[0]
    shifts = {
        model: float(risk.mean()) - weighted for model, risk in zip(NATURES, risks(results["Middle"]), strict=True)
    }
    assert [effect.model.name for effect in effects] == sorted(shifts, key=lambda model: -abs(shifts[model]))
    for effect in effects:
        place = list(NATURES).index(effect.model.name)
        passing = [name for name in BETAS if risks(results[name])[place].mean() <= limit]
        best = max(passing, key=lambda name: float(total_catch(results[name][place]).mean()), default=None)
        assert (effect.best, effect.changes_best) == (best, best != "Middle")
        assert effect.shift.value == pytest.approx(shifts[effect.model.name])
    assert effects[0].changes_best


def test_dominated_candidates_are_no_better_on_anything(card):
    assert not any(card.dominated_by(name) for name in BETAS)
    safety = score(meeting_of((RISK, replace(CATCH, goal="low")), betas=BETAS | {"Twin": BETAS["Low"]}))
    dominated = {name: safety.dominated_by(name) for name in safety.candidates}
    assert dominated == {"Low": [], "Middle": ["Low", "Twin"], "High": ["Low", "Middle", "Twin"], "Twin": []}


def test_a_wait_that_never_ends_misses_a_most_and_meets_a_least():
    never = "years-until:tac:above:100000"
    card = score(meeting_of((Objective("Soon", never, at_most=5), Objective("Late", never, at_least=5))))
    assert [(card.score("Low", name).value, card.score("Low", name).met) for name in ("Soon", "Late")] == [
        (None, False),
        (None, True),
    ]


def test_an_objective_outside_the_run_is_undefined_and_says_why():
    card = score(meeting_of((Objective("Late", "mean:tac:2050", at_least=1), CATCH), MODELS[:1]))
    assert card.score("Low", "Late").value is None and not card.met("Low") and card.best() is None
    assert any(note.startswith("Late: The years 2050–2050 are outside") for note in card.warnings)


def test_no_cell_is_projected_twice(projections):
    cache, meeting = CellCache(), meeting_of()
    score(meeting, cache=cache)
    assert len(projections) == 9
    terms = replace(
        meeting.terms.with_weight("Poor", 3), objectives=(replace(RISK, name="Renamed", at_most=0.3), CATCH)
    )
    score(replace(meeting, terms=terms).rename("Low", "Cautious"), cache=cache)
    assert len(projections) == 9
    assert score(meeting, live="Now", cache=cache).candidates == [*BETAS, "Now"]
    score(meeting.pin("The same"), live="Now", cache=cache)
    assert len(projections) == 12


def test_the_cache_stays_within_its_bound_and_gives_the_same_figures(card):
    small = CellCache(60_000)
    assert score(meeting_of(), cache=small).to_dict() == card.to_dict()
    assert 0 < small.size <= 60_000


def test_a_model_file_that_changes_is_projected_again(tmp_path):
    file, found = tmp_path / "ours.nc", []
    meeting = meeting_of((RISK,), (WeightedModel("Ours", 1, {"model.base": str(file)}),), {"Only": 0.1})
    for name in ("om1", "assessment-2020"):
        model = load_model(name)
        write_model(OperatingModel.from_draws(model.info, model.draws(0, 10)), file)
        found.append(score(meeting).years())
    assert found == [(2017, 2036), (2020, 2040)]


def test_pooling_unlike_models_draws_a_warning(card):
    assert not any("pool models" in warning for warning in card.warnings)
    unlike = [WeightedModel(base, 1, {"model.base": base}) for base in ("om1", "single-stock-2011")]
    warnings = " ".join(score(meeting_of((RISK,), unlike, {"Only": 0.1})).warnings)
    assert "different years: 2017–2036 in 'om1'; 2013–2032" in warnings and "different thresholds" in warnings
    tested = score(meeting_of((RISK,), (unlike[0], replace(unlike[1], weight=0)), {"Only": 0.1}))
    assert not any("pool models" in warning for warning in tested.warnings)


def test_candidates_are_tuned_to_equal_risk_on_the_weighted_models(card):
    target = round(card.score("Middle", "Risk").value + 0.02, 3)
    meeting = meeting_of((CATCH, replace(RISK, at_most=target)), betas={"Low": 0.05, "High": 0.4})
    notice = score(meeting).unequal_risk()
    assert "unequal risk" in notice and "moves β, not α" in notice
    tuned = with_equal_risk(meeting)
    assert {candidate.rule.alpha for candidate in tuned.candidates} == {meeting.scenario.rule.alpha}
    assert not score(tuned).unequal_risk() and tuned.baseline == "Low"
    for candidate in tuned.candidates:
        assert target - 0.001 <= weighted_risk(results_for(candidate.rule.beta))[0] <= target + 1e-12
        assert is_held(candidate, meeting.terms)
    assert not is_held(meeting.candidates[0], meeting.terms)


def test_tuning_to_a_least_ends_above_it():
    meeting = meeting_of((Objective("Median", "median:catch", at_least=80),))
    tuning = tune_on_terms(meeting.scenario, meeting.terms)
    assert 80 <= np.median(repeated(map(total_catch, results_for(tuning.value)), WEIGHTS)) <= 80.3


def test_candidates_on_their_own_models_are_not_ranked():
    card = score(Meeting.of(omp.load(name).changed({"sims": 20}) for name in ("cmp1-40", "omp-14")))
    assert card.best() is None and "own" in card.warnings[0] and not card.unequal_risk()


def test_each_view_is_kept_with_the_meeting_and_drawn(card, tmp_path):
    views = [
        scorecard_exhibit(card),
        scorecard_exhibit(card, differences=True),
        models_exhibit(card, "Catch"),
        by_year_exhibit(card),
        what_matters_exhibit(card),
    ]
    kept = parse_meeting(meeting_text(replace(card.meeting, exhibits=tuple(views)))).exhibits
    assert list(kept) == views
    for exhibit in kept[1:]:
        write_figure(exhibit.figure(), [], tmp_path / "figure.svg")
        for key in exhibit.data:
            with pytest.raises(omp.InputError, match="data"):
                replace(exhibit, data=exhibit.data | {key: {"wrong": []}})
    assert views[0].data["x"]["values"] == [card.score(name, "Risk").value for name in BETAS]


@pytest.mark.parametrize(
    ("objective", "change", "verdict"),
    [(CATCH, -0.01, NEGLIGIBLE), (CATCH, -0.06, WORSE), (RISK, -0.0004, NEGLIGIBLE), (RISK, -0.0006, BETTER)],
)
def test_a_certain_difference_too_small_to_show_is_negligible(objective, change, verdict):
    certain = Estimate(change, np.zeros(10))
    assert change_verdict(objective.statistic, certain, objective.direction) == verdict


def test_the_sliders_have_a_colour_of_their_own_and_are_counted_as_such():
    betas = {f"Number {number}": 0.01 * number for number in range(8)}
    meeting = meeting_of((replace(RISK, at_most=1), CATCH), (), betas)
    card = score(replace(meeting, scenario=meeting.scenario.changed({"rule.beta": 0.3})), "Sliders")
    assert card.finding().startswith("9 of 9 candidates (counting the sliders) meet every limit.")
    for exhibit in (scorecard_exhibit(card), models_exhibit(card, "Risk"), by_year_exhibit(card)):
        colours = {mark.key.name: mark.key.colour for mark in exhibit.figure().charts[0].marks}
        assert colours.pop("Sliders") not in CANDIDATES
        assert tuple(colours.values()) == CANDIDATES


def test_choosing_one_axis_leaves_another_objective_on_the_other(card):
    data = scorecard_exhibit(card, y="Risk").data
    assert (data["y"]["label"], data["x"]["label"]) == ("Risk (at most 0.2)", "Catch (thousand t, higher is better)")
