"""Anchovy's view of Explore, and its part of the sidebar, without a browser."""

import math
import re
from urllib.parse import parse_qs

import numpy as np
import pytest

import omp
from omp.analysis.fans import fan
from omp.analysis.rule_curve import anchovy_rule_curve
from omp.analysis.tuning import ALPHA, BETA
from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.links import parse_link
from omp.projection.loop import simulate
from omp.rules import registry
from omp.stats.period import Period
from omp_widgets.sidebar.controls import Control, caption
from omp_widgets.sidebar.folds import topic_of
from omp_widgets.sidebar.presets import differences
from omp_widgets.sidebar.sidebar import NATURE_KEYS, RULE_KEYS
from omp_widgets.state.access import Access
from omp_widgets.state.arrival import arrive
from omp_widgets.state.keeping import Keeper
from omp_widgets.state.store import Store
from omp_widgets.tabs.explore.tab import Explore
from omp_widgets.tabs.model.tab import Provenance
from omp_widgets.tabs.model.validation import reproduced_text
from tests.analysis.test_holding import reported


@pytest.fixture
def store():
    return Store(omp.load("omp-14").changed({"sims": 200}))


def test_held_anchovy_risk_follows_the_controls_and_is_undone(store):
    store.hold_risk(True, ALPHA)
    first = store.scenario.rule.alpha
    store.change({"model.stress.anchovy_recruitment_factor": 0.9})
    assert store.scenario.rule.alpha < first
    assert 0.24 <= store.run.statistics["risk_anchovy_ever"]["value"] <= 0.25
    assert Control(store, ALPHA)._field.disabled
    store.undo()
    assert (store.scenario.rule.alpha, store.meeting.held_keys) == (first, (ALPHA,))
    store.undo()
    assert (store.scenario.rule.alpha, store.meeting.held_keys) == (0.889, ())


def test_both_holds_are_kept_in_the_file_and_the_address(store):
    Keeper(store)
    store.hold_risk(True)
    store.hold_risk(True, ALPHA)
    assert parse_meeting(meeting_text(store.meeting)).held_keys == (BETA, ALPHA)
    address = parse_qs(store.memory.address)
    address.pop("meeting", None)
    meeting = arrive(address, Access()).meeting
    assert (meeting.held_keys, meeting.scenario.rule.alpha) == ((BETA, ALPHA), store.scenario.rule.alpha)
    assert ALPHA not in arrive(address | {ALPHA: ["0.3"]}, Access()).meeting.held_keys


def test_anchovy_risk_that_cannot_be_held_is_said_and_saved(store):
    store.change({"risk.anchovy_limit": 0.001})
    store.hold_risk(True, ALPHA)
    assert store.message.startswith("Anchovy risk isn't held, and α stays at 0.889.")
    assert store.message.endswith("To set α yourself, untick the box that holds it.")
    assert "Anchovy risk isn't held, and α stays at 0.889." in store.run.results.warnings


def test_an_address_with_no_name_is_called_for_what_it_is():
    assert parse_link(parse_qs("rule.beta=0.1&format=1")).scenario.name == "Rule from a link"


def test_the_view_is_built_when_chosen_and_rests_while_hidden(store):
    explore = Explore(store)
    explore.active = True
    assert list(explore._pages) == ["sardine"]
    assert "anchovy_catch" not in store.run._fans
    store.species = "anchovy"
    store.change({ALPHA: 0.5})
    assert "anchovy_catch" in store.run._fans
    assert "effective_ssb" not in store.run._fans
    assert Store(store.run, memory=store.memory).species == "anchovy"


def test_the_tiles_give_closures_and_bycatch_with_their_changes(store):
    store.pin("first")
    store.change({ALPHA: 0.3})
    store.species = "anchovy"
    explore = Explore(store)
    explore.active = True
    words = re.sub("<[^>]*>", "", explore._headlines._pane.object)
    before, after = (reported(scenario) for scenario in (store.meeting.candidates[0], store.scenario))
    assert f"{float(after.anchovy_closed.mean()):.0%} of years" in words
    assert f"{float(after.small_bycatch.mean()):.1f} thousand t" in words
    assert f"{float((after.small_bycatch - before.small_bycatch).mean()):+.2f} better" in words


def test_the_chances_by_year_are_those_of_the_projection(store):
    result, period = reported(store.scenario), Period(store.run.results)
    below = result.anchovy_adult_biomass < result.anchovy_threshold
    expected = {
        "risk_anchovy_ever": (below.cumsum("year") > 0).mean("sim"),
        "p_anchovy_closed": result.anchovy_closed.mean("sim"),
        "anchovy_critical": (result.anchovy_survey_biomass < 600).mean("sim")[:-1],  # for the year that follows
    }
    for name, chances in expected.items():
        found = list(store.run.readings.by_year(period, name).values())
        assert found[-len(chances) :] == pytest.approx(chances.values)


def test_a_survey_fan_leaves_out_the_surveys_that_were_missed():
    missing = {"model.surveys.recruit_missed": 0.6, "model.surveys.recruit_missed_years": "2020"}
    results = simulate(omp.load("omp-14").changed({"sims": 100} | missing))
    columns = fan(results, "anchovy_recruit_survey")
    last = results["anchovy_survey_recruits"][-1][results["recruit_survey_held"][-1]]
    assert 2020 not in columns["year"]
    assert columns["median"][-1] == pytest.approx(np.median(last))


def test_the_curve_is_omp_14s_equations():
    curve = anchovy_rule_curve(omp.load("omp-14"), top=2760, points=3)  # surveys of 0, the mean, and twice that
    january = 0.889 * 0.85 * 300  # OMP.3
    assert curve["initial"] == pytest.approx([0, january, january * (0.7 + 0.3 * 2)])
    recruits = 120 * math.exp(6.5 * 1.2 / 12)  # OMP.16
    assert curve["usual"][1] == pytest.approx(0.889 * 300 * (0.7 * recruits / 217 + 0.3))  # OMP.12
    assert curve["strong"][1] == 450


def test_a_rule_of_ones_own_is_offered_drawn_and_need_not_use_alpha(store, monkeypatch):
    class Tenth(omp.AnchovyRule):
        key, title, uses_alpha = "tenth", "A tenth", False

        def tac(self, seen, alpha):
            return seen.anchovy_biomass / 10

    monkeypatch.setattr(registry, "_rules", dict(registry._rules))
    omp.register_rule(Tenth)
    store.hold_risk(True, ALPHA)
    Control(store, "rule.anchovy_kind")._field.value = "tenth"
    assert not store.message
    assert anchovy_rule_curve(store.scenario, top=1000, points=2)["strong"] == pytest.approx([0, 100])
    assert list(differences(omp.load("omp-14"), store.scenario)) == ["rule.anchovy_kind"]


def test_every_setting_has_a_place_in_the_sidebar(store):
    placed = (*RULE_KEYS, *NATURE_KEYS, "name", "description")
    assert [key for key in store.scenario.flat() if key not in placed and not topic_of(key)] == []


def test_a_mistyped_list_of_years_stays_to_be_mended(store):
    control = Control(store, "model.surveys.recruit_missed_years")
    control._field.value = "2018, 20x1"
    assert (control._field.value, list(store.refused)) == ("2018, 20x1", [control.key])
    assert "must be years" in control._reason.object
    control._field.value = "2018; 2021"
    control.reflect(store.scenario)
    assert (store.scenario.get(control.key), store.refused, control._reason.visible) == ("2018, 2021", {}, False)


def test_the_page_stands_when_every_survey_is_missed():
    missing = {"model.surveys.november_missed": 1, "model.surveys.recruit_missed": 1, "sims": 50}
    store = Store(omp.load("red-flag-150").changed(missing))
    explore = Explore(store)
    explore.active = True
    store.species = "anchovy"
    assert store.run.flag.brief.startswith("Too few simulated surveys")
    assert list(store.run.fan("survey_anchovy")["year"]) == [2016]  # the one real survey that the model knows


def test_the_provenance_of_one_sardine_stock_has_no_west_and_south(store):
    page = Provenance(store)
    page.redraw()
    assert "Median" in page._pane.object
    assert "(west; south)" not in page._pane.object


def test_a_controls_unit_stays_on_one_line(store):
    assert caption(store.scenario.rule.anchovy.param["max_tac"]) == "Maximum TAC (thousand\u00a0t)"


def test_a_large_reproduced_figure_has_no_exponent():
    assert [reproduced_text(value) for value in (1876.4, 999.7, 0.20449, None)] == ["1876", "1000", "0.204", "–"]
