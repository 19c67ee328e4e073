"""The rules against the published limits, the papers' worked examples, and their promise of continuity."""

import numpy as np
import pytest

import omp
from omp import MidYear, Observations
from omp.rules.procedure import Decision


def observed(sardine=800.0, anchovy=1500.0, sardine_tac=90.0, anchovy_tac=300.0, west=None, **others):
    west = 0.5 * np.asarray(sardine) if west is None else west
    values = np.broadcast_arrays(*map(np.atleast_1d, (sardine, west, anchovy, sardine_tac, anchovy_tac)))
    sardine, west, anchovy, sardine_tac, anchovy_tac = (value.astype(float) for value in values)
    return Observations(2030, (sardine,) * 2, (west,) * 2, anchovy, (sardine_tac,), anchovy_tac, **others)


def mid_year(sardine=10.0, anchovy=120.0, time=0.5, juvenile_catch=15.0, adult_catch=5.0, ratio=0.05):
    sardine, anchovy, juveniles, adults, ratio = map(
        np.atleast_1d, (sardine, anchovy, juvenile_catch, adult_catch, ratio)
    )
    return MidYear(sardine, anchovy, time, juveniles, adults, ratio)


def decide(preset, seen, changes=None):
    return Decision(omp.load(preset).changed(changes).rule, seen)


def printed(value):
    """A figure printed to the nearest tonne, from inputs that were themselves rounded."""
    return pytest.approx([value], abs=0.001)


# The adult anchovy catch isn't published. It matters only near Exceptional Circumstances, which these years were not.
@pytest.mark.parametrize("adult_catch", [0.0, 5.0])
def test_the_published_limits_of_2016(adult_catch):
    decision = decide("omp-14", observed(363.23, 1943.86, 90, 450))
    assert decision.initial.sardine_tac == printed(64.563)
    assert decision.initial.small_sardine_tab == printed(4.519)
    assert decision.initial.anchovy_tac == printed(254.483)
    assert decision.initial.sardine_tab_with_anchovy == printed(25.866)
    final = decision.revise(mid_year(0.811, 118.075, 1.233, 20.777, adult_catch, (0.0231 + 0.089) / 2))
    assert final.sardine_tac == printed(64.928)
    assert final.small_sardine_tab == printed(4.545)
    assert final.anchovy_tac == pytest.approx([354.326], rel=0.002)  # the rule's 217 billion is printed rounded
    assert final.sardine_tab_with_anchovy == pytest.approx([31.463], rel=0.002)


def test_the_published_limits_of_2017():
    decision = decide("omp-14", observed(258.5746, 1733.04, 64.928, 354.326))
    assert decision.initial.sardine_tac == printed(23.964 / 0.8)  # OMP.17's value, of which 80% was announced
    assert decision.initial.anchovy_tac == printed(247.5)
    assert decision.initial.sardine_tab_with_anchovy == printed(25.064)
    final = decision.revise(mid_year(7.156, 830.201, 1.367, 17.496, 5.0, (0.009 + 0.039) / 2))
    assert final.sardine_tac == pytest.approx([45.560], abs=0.005)  # Ravg is printed to four figures
    assert final.small_sardine_tab == printed(3.189)
    assert final.anchovy_tac == printed(450)
    assert final.sardine_tab_with_anchovy == pytest.approx([29.969], rel=0.002)  # the ratios are printed rounded


def test_the_red_flag_papers_penalty_example():
    changes = {"rule.penalty.enabled": True, "rule.penalty.trigger": "share", "rule.penalty.readjustment": 0.5}
    none, red, green = 0.8, 0.9, 0.7
    proportion, awarded = 1.0, []
    for share in (none, red, red, green, none):
        seen = observed(1000, west_shares=(np.array([share]),), previous_proportion=proportion)
        limits = decide("cmp1-40", seen, changes).initial
        proportion = limits.flags.proportion
        awarded.append(limits.sardine_tac[0] / 144)
    assert awarded == pytest.approx([1, 0.90, 0.85, 0.955, 0.9775])


def test_the_curve_trigger_at_a_hand_worked_point():
    # 0.905035 × (1 − exp(−0.416847 × (200/0.70783)/100)) = 0.62633, so red from 0.75160 and green up to 0.52194.
    shares = np.array([0.521, 0.523, 0.751, 0.752])
    seen = observed(np.full(4, 1000), west=200, sardine_tac=100, west_shares=(shares,))
    flags = decide("both-flags-150", seen).initial.flags
    assert flags.proportion == pytest.approx([1.03, 1, 1, 0.9])


def test_the_preventative_measure_is_half_at_the_threshold_and_whole_a_tenth_below():
    limits = decide("red-flag-150", observed(1000, west=[100, 135, 150, 165, 400])).initial
    assert limits.tac_before_flags == pytest.approx([167] * 5)
    assert limits.sardine_tac / 167 == pytest.approx([0.5, 0.5, 0.75, 1, 1])


def test_flags_act_after_the_constraints_and_no_minimum_applies_again():
    seen = observed(0.01, sardine_tac=12, west_shares=(np.array([1.0]),))
    assert decide("both-flags-150", seen).initial.sardine_tac == pytest.approx([10 * 0.5 * 0.9])


def test_cmp1_at_hand_worked_points():
    seen = observed([50, 187.5, 187.5, 300, 1000, 1000, 5000], sardine_tac=[0, 0, 100, 0, 0, 380, 0])
    metarule = {"critical_biomass": 300, "smoothing": 0, "zero_below": 0.25, "power": 2, "min_tac": 10}
    tac = decide("cmp1-40", seen, {f"rule.sardine.{key}": value for key, value in metarule.items()}).initial
    assert tac.sardine_tac == pytest.approx([10, 65 / 4, 50, 65, 144, 190, 200])


def test_omp_15_runs_between_the_tacs_at_the_ends_of_its_range():
    # With no catch so far and t = 0, 100 billion recruits give TAC_before = 266.7 × 0.739954 = 197.346 and a projected
    # biomass of 269.655 + 347.175 = 616.830. Biomasses of 600 and 700 need 97.131 and 114.178 billion, for which
    # OMP.12 gives 192.848 and 219.571.
    changes = {"rule.anchovy.scale_down": 0.5}
    decision = decide("omp-14", observed(anchovy=700, anchovy_tac=100), changes)
    final = decision.revise(mid_year(anchovy=100, time=0, juvenile_catch=0, adult_catch=0))
    assert final.anchovy_tac == pytest.approx([0.8317 * 192.848 + 0.1683 * 219.571], abs=0.002)


SURVEYS = np.linspace(0, 3000, 300_001)


def largest_step(values):
    return np.abs(np.diff(values)).max()


@pytest.mark.parametrize("previous", [0, 150, 400])
@pytest.mark.parametrize(
    ("preset", "changes"),
    [
        ("cmp1-40", {}),
        ("cmp1-40", {"rule.beta": 0.4, "rule.sardine.smoothing": 100}),
        ("red-flag-150", {}),
        ("omp-14", {}),
    ],
)
def test_january_limits_are_continuous_in_the_surveys(preset, changes, previous):
    changes = {"rule.sardine.critical_biomass": 300} | changes
    limits = decide(preset, observed(SURVEYS, SURVEYS, previous, previous), changes).initial
    assert largest_step(limits.sardine_tac) < 0.2  # OMP.10 rises vertically from the threshold
    assert largest_step(limits.anchovy_tac) < 0.05
    assert largest_step(limits.sardine_tab_with_anchovy) < 0.01


@pytest.mark.parametrize("recruits", [0, 13.74, 16.488, 60])
def test_the_june_sardine_tac_is_continuous_in_the_november_survey(recruits):
    final = decide("omp-14", observed(SURVEYS)).revise(mid_year(sardine=recruits)).sardine_tac
    at_threshold = np.abs(SURVEYS[1:] - 300) < 0.02
    steps = np.abs(np.diff(final))
    assert steps[~at_threshold].max() < 0.2
    assert steps[at_threshold].max() < 0.4


@pytest.mark.parametrize("november", [100, 400, 650, 1000])
def test_the_june_anchovy_tac_is_continuous_in_the_recruit_survey(november):
    recruits = np.linspace(50, 400, 35_001)
    decision = decide("omp-14", observed(anchovy=np.full_like(recruits, november)))
    final = decision.revise(mid_year(anchovy=recruits)).anchovy_tac
    assert largest_step(final) < 0.1
    assert (final >= decision.initial.anchovy_tac).all()
    assert final[-1] == 450
