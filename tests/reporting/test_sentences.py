"""The findings, on scorecards whose every figure and error is set by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from omp.analysis.scorecard import Scorecard
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.report_plan import ReportPlan
from omp.meeting.terms import WeightedModel
from omp.reporting.findings import Findings
from omp.reporting.sentences import scorecard_sentences
from omp.reporting.standing import Standing
from omp.stats.estimates import Estimate
from omp_widgets.report.users_text import users_html

RISK = Objective("Risk", "risk_sardine", at_most=0.2)
CATCH = Objective("Catch", "catch_total", goal="high")
ANCHOVY = Objective("Anchovy", "catch_anchovy", goal="high")
LIMIT = "the limit on ‘Risk’ (at most 0.2)"
USUAL_ERRORS = {"Risk": 0.005, "Catch": 1, "Anchovy": 1}


def figure(value, se):
    """With two simulations whose parts are ±se, the standard error is se, and that of a difference is their gap."""
    return Estimate(value, None if se is None else np.array([se, -se], float))


class HandMade(Scorecard):
    """A row is a figure for each objective: a number with the usual error, or an ``Estimate``."""

    def __init__(self, rows, objectives=(RISK, CATCH), tests=None):
        self._rows = {None: rows, "Base": rows, **(tests or {})}
        self.candidates, self.objectives, self.held = list(rows), objectives, objectives[0]
        self.models = [WeightedModel("Base"), *(WeightedModel(name, 0) for name in tests or ())]
        self.meeting, self.baseline = Meeting(), self.candidates[0]

    def estimate(self, candidate, objective, model=None):
        given = self._rows[model][candidate][[one.name for one in self.objectives].index(objective)]
        if isinstance(given, Estimate):
            return given
        return Estimate(None) if given is None else figure(given, USUAL_ERRORS[objective])


def said(*arguments, **options):
    return scorecard_sentences(HandMade(*arguments, **options))


def test_a_clear_winner_and_what_it_costs():
    rows = {"A": (0.15, figure(90, 1.4), 300), "B": (0.1, 80, 320), "C": (0.3, 120, 400)}
    assert said(rows, (RISK, CATCH, ANCHOVY)) == [
        f"‘A’ and ‘B’ meet every limit. ‘C’ misses {LIMIT}.",
        "Of the two that meet every limit, ‘A’ does best on ‘Catch’, at 90.0 thousand t, which is 10.0 ± 0.4 "
        "above ‘B’.",
        "‘B’ does better than ‘A’ on ‘Anchovy’ (320.0 against 300.0 thousand t).",
    ]


def test_it_is_the_paired_error_that_decides():
    # Each figure's own error is 5, which would swamp a gap of 1, but they share most of it.
    clear = said({"A": (0.1, figure(91, 5)), "B": (0.1, figure(90, 4.51))})
    assert "‘A’ does best on ‘Catch’, at 91.0 thousand t, which is 1.0 ± 0.5 above ‘B’" in clear[1]
    unclear = said({"A": (0.1, figure(91, 5)), "B": (0.1, figure(90, 4.49))})
    assert unclear == [
        "Both candidates meet every limit.",
        "Of the two, none is clearly best on ‘Catch’: ‘A’, at 91.0 thousand t, can't be told apart from ‘B’.",
    ]


@pytest.mark.parametrize("rival", [90, 89.99, figure(50, None)], ids=["equal", "a trifle less", "unknown error"])
def test_no_lead_is_claimed_over(rival):
    assert "none is clearly best" in said({"A": (0.1, 90), "B": (0.1, rival)})[1]


def test_a_tie_need_not_be_with_the_runner_up():
    rows = {"A": (0.1, 90), "B": (0.1, 89), "C": (0.1, figure(85, 4))}
    assert said(rows)[1].endswith("‘A’, at 90.0 thousand t, can't be told apart from ‘C’, but is ahead of the rest.")


def test_a_difference_within_error_is_no_cost():
    rows = {"A": (0.1, 90, 300), "B": (0.1, 80, figure(301, 2))}
    assert said(rows, (RISK, CATCH, ANCHOVY))[2] == "None of them is clearly better than ‘A’ on ‘Anchovy’."


def test_a_limit_within_error_is_met_or_missed_only_on_these_futures():
    assert said({"Under": (0.191, 80), "Over": (0.209, 90), "Safe": (0.189, 70), "Safer": (0.1, 60)}) == [
        "‘Safe’ and ‘Safer’ meet every limit. ‘Under’ meets every limit on these futures, but is within Monte Carlo "
        f"error of {LIMIT}. ‘Over’ misses {LIMIT} on these futures, but only within Monte Carlo error.",
        "Of them all, ‘Over’ does best on ‘Catch’, at 90.0 thousand t, which is 10.0 ± 0.0 above ‘Under’. But "
        "‘Over’ misses a limit on these futures. Of those that don't, ‘Under’ does best on ‘Catch’, at "
        "80.0 thousand t, which is 10.0 ± 0.0 above ‘Safe’.",
    ]
    assert said({"Under": (0.191, 80), "Safe": (0.189, 70), "Safer": (0.1, 60)})[1].endswith(
        "But ‘Under’ may not meet every limit on other futures. Of those that clearly meet every limit, ‘Safe’ does "
        "best on ‘Catch’, at 70.0 thousand t, which is 10.0 ± 0.0 above ‘Safer’."
    )


def test_candidates_tuned_to_the_limit_meet_it_as_in_the_dashboard_and_are_set_against_the_baseline():
    card = HandMade({"A": (0.1999, 84), "B": (0.2, figure(93, 1.2)), "C": (0.1998, figure(97, 1.3))})
    assert all(map(card.met, card.candidates))
    assert scorecard_sentences(card) == [
        f"All three candidates meet every limit on these futures, but each is within Monte Carlo error of {LIMIT}.",
        "Of them all, ‘C’ does best on ‘Catch’, at 97.0 thousand t, which is 4.0 ± 0.1 above ‘B’ and 13.0 ± 0.3 above "
        "the baseline, ‘A’.",
    ]


def test_the_table_says_on_which_side_of_a_close_limit_a_candidate_falls():
    card = HandMade({"Under": (0.199, 80), "Over": (0.201, 90)})
    assert [Standing.of(card, name).words for name in card.candidates] == [
        "meets, within error",
        "misses, within error",
    ]


def test_nobody_meets_the_limits():
    assert said({"A": (0.3, 90), "B": (figure(0.25, 0.007), 80)}) == [
        f"No candidate meets every limit. Both candidates miss {LIMIT}.",
        "Of them all, ‘B’ does best on ‘Risk’, at 0.250, which is 0.050 ± 0.002 below ‘A’.",
    ]
    assert said({"A": (0.3, 90), "B": (0.205, 80)})[0].startswith("No candidate clearly meets every limit.")


@pytest.mark.parametrize(
    ("risk", "verdict"),
    [
        (0.1, "‘A’ meets every limit."),
        (0.3, f"‘A’ misses {LIMIT}."),
        (0.2, f"‘A’ meets every limit on these futures, but is within Monte Carlo error of {LIMIT}."),
        (0.201, f"‘A’ misses {LIMIT} on these futures, but only within Monte Carlo error."),
        (None, "‘A’ can't be judged on ‘Risk’, because the figure is undefined."),
        (
            figure(0.199, None),
            "‘A’ meets every limit. The Monte Carlo error of ‘Risk’ is unknown, so these verdicts don't allow for it.",
        ),
    ],
)
def test_one_candidate_is_not_ranked(risk, verdict):
    assert said({"A": (risk, 90)}) == [verdict, "Under ‘A’, ‘Catch’ is 90.0 thousand t."]


def test_undefined_figures_are_named_and_not_ranked():
    assert "none can be ranked on ‘Catch’" in said({"A": (0.1, None), "B": (0.1, None)})[1]
    assert "only ‘B’ has a figure for ‘Catch’" in said({"A": (0.1, None), "B": (0.1, 5)})[1]
    assert "(the figure is undefined for ‘A’)" in said({"A": (0.1, None), "B": (0.1, 5), "C": (0.1, 9)})[1]
    assert said({"A": (None, 99), "B": (0.1, 5)})[1] == "Under ‘B’, ‘Catch’ is 5.0 thousand t."
    assert "none is clearly best" in said({"A": (0.1, Estimate(math.inf)), "B": (0.1, 5)})[1]


def test_terms_with_no_limit_or_no_goal():
    assert said({"A": (90,), "B": (80,)}, (CATCH,))[0] == "No objective has a limit, so no candidate is ruled out."
    assert said({"A": (0.1,), "B": (0.15,)}, (RISK,))[1] == "No objective has a goal, so the candidates aren't ranked."


def test_robustness_tests_are_told_apart_from_the_weighted_figures():
    def risks(first, second):
        return {"A": (first, 90), "B": (second, 80), "C": (0.9, 99)}

    tests = {"Harsh": risks(0.4, 0.3), "Mild": risks(0.25, 0.1), "Kind": risks(0.1, 0.1), "Edge": risks(0.205, 0.1)}
    found = said(risks(0.1, 0.1), tests=tests)
    assert found[0].startswith("‘A’ and ‘B’ meet every limit.")
    assert found[-1] == (
        "Robustness tests carry no weight. Of the two not ruled out, both miss a limit under ‘Harsh’; ‘A’ misses a "
        "limit under ‘Mild’; both meet every limit under ‘Kind’; under ‘Edge’, a figure is undefined or within Monte "
        "Carlo error of its limit."
    )


def test_many_long_names_are_counted():
    rows = {f"{'A long name ' * 5}{number}": (0.1 if number else 0.3, 90) for number in range(8)}
    assert said(rows)[0].startswith("Seven of the eight candidates meet every limit.")


def findings(rows, **options):
    card = HandMade(rows, **options)
    return Findings(scorecard_sentences(card), card, dict.fromkeys(rows, card))


def test_edited_wording_goes_out_of_date_with_any_printed_figure():
    rows, tests = {"A": (0.1, 90), "B": (0.3, 80)}, {"Harsh": {"A": (0.4, 50), "B": (0.5, 40)}}
    before = findings(rows, tests=tests)
    plan = before.reworded(ReportPlan(), "Take A.")
    assert not before.outdates(plan)
    assert not findings(rows | {"A": (0.1 + 1e-12, 90)}, tests=tests).outdates(plan)  # another machine's rounding
    unquoted = findings(rows | {"B": (0.3, 81)}, tests=tests)
    assert unquoted.paragraphs == before.paragraphs
    assert unquoted.outdates(plan)
    assert findings(rows, tests={"Harsh": tests["Harsh"] | {"B": (0.6, 40)}}).outdates(plan)
    assert before.outdates(replace(plan, written_for=""))
    assert before.reworded(plan, before.text) == before.reworded(plan, " ") == ReportPlan()


def test_names_survive_the_editing_of_the_sentences():
    name = r"*a* _b_ c_d \*"
    assert f"‘{name}’ meets every limit." in users_html(findings({name: (0.1, 90)}).text)
