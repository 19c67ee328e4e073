import pytest

import omp
from omp.meeting.meeting import Meeting
from omp.scenario.naming import described, with_changes


@pytest.mark.parametrize(
    ("changes", "ending"),
    [
        ({"seed": 4, "sims": 10}, ""),
        ({"rule.penalty.penalty": 0.3}, ""),  # the penalty flags are off
        ({"rule.beta": 0.2, "rule.preventative.threshold": 100}, ", threshold 100, β 0.2"),
        ({"rule.sardine.max_tac": 80}, ", sardine max tac 80"),
        ({"rule.anchovy.max_tac": 400}, ", anchovy max tac 400"),
        ({"rule.penalty.enabled": True}, ", penalty flags on"),
        ({"rule.kind": "omp-14"}, ", rule omp-14"),
        ({"model.base": "assessment-2020"}, ", model assessment-2020"),
    ],
)
def test_a_changed_preset_is_named_for_its_changes(changes, ending):
    scenario = omp.load("red-flag-150")
    assert described(scenario.changed(changes)).name == f"red-flag-150{ending}"
    assert with_changes(scenario, changes).name == f"red-flag-150{ending}"


def test_a_name_never_quotes_a_value_that_no_longer_holds():
    once = with_changes(omp.load("cmp1"), {"rule.beta": 0.2, "rule.alpha": 1})
    assert with_changes(once, {"rule.beta": 0.3}).name == "cmp1, α 1, β 0.3"
    assert described(once, ignored=["rule.beta"]).name == "cmp1, α 1"
    assert described(once).name == once.name


def test_a_users_own_scenario_is_named_for_its_changes_unless_a_name_is_given():
    own = omp.load("cmp1").changed({"name": "Ours, revised"})
    assert with_changes(own, {"rule.beta": 0.3}).name == "Ours, revised, β 0.3"
    assert with_changes(own, {"rule.beta": 0.3, "name": "Theirs"}).name == "Theirs"


def test_many_changes_are_counted_and_the_name_fits_a_meeting():
    changes = {"rule.beta": 0.3, "rule.alpha": 1, "rule.sardine.max_tac": 150, "rule.anchovy.max_tac": 400}
    changes |= {"model.years": 10, "model.fleet.min_west_share": 0.5}
    assert with_changes(omp.load("cmp1"), changes).name.endswith(", and 2 more")
    long = with_changes(omp.load("cmp1").changed({"name": "x" * 120}), changes)
    assert Meeting.of([long]).names[0].endswith("x, changed")
