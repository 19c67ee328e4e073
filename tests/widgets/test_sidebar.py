"""Presets, undo, Hold risk and the tiles, without a browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

import omp
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import Objective
from omp.meeting.terms import WeightedModel
from omp.observed.table import ObservationTable
from omp_widgets.sidebar.controls import Control
from omp_widgets.sidebar.pin_controls import HoldRisk
from omp_widgets.sidebar.presets import Presets, differences
from omp_widgets.state.keeping import Keeper
from omp_widgets.state.store import Store
from omp_widgets.tabs.explore.chart_page import ChartPage
from omp_widgets.tabs.explore.headlines import Headlines
from omp_widgets.tabs.futures.tab import DistributionsPage

FLEET = "model.fleet.behaviour"
SURVEYS = ObservationTable.of({2020: {"sardine_total": 300}})
FLEETS = (WeightedModel("Past", 1, {FLEET: "past"}), WeightedModel("West", 3, {FLEET: "om-70"}))


@pytest.fixture
def store():
    return Store(omp.load("red-flag-150").changed({"sims": 200}))


def tiles(store):
    """Each tile's words, by its name."""
    view = Headlines(store)
    view.active = True
    parts = re.split(r'data-name="([^"]+)"[^>]*>', view._pane.object)[1:]
    return {name: re.sub("<[^>]*>?", " ", html) for name, html in zip(parts[::2], parts[1::2], strict=True)}


def reported(scenario):
    """The years that om1's statistics cover."""
    return omp.project(scenario).sel(year=slice(2017, None))


def west_risk(scenario):
    result = reported(scenario)
    return float((result.effective_ssb.sel(component="west") < result.risk_threshold).mean())


def test_a_preset_changes_the_rule_and_offers_its_model(store):
    presets = Presets(store)
    presets._picker.value = "omp-14"
    assert (store.scenario.rule.kind, store.scenario.model.base) == (omp.load("omp-14").rule.kind, "om1")
    assert presets._offer.visible
    store.pin()
    assert store.meeting.names == ["omp-14"]
    presets._offer.clicks += 1
    assert store.scenario.flat() == omp.load("omp-14").changed({"sims": 200}).flat()
    assert store.pins[0].scenario.model.base == "single-stock-2011"
    assert not presets._offer.visible


def test_a_stress_preset_keeps_the_rule(store):
    presets = Presets(store)
    presets._picker.value = "stress-high-mortality"
    presets._picker.value = "stress-poor-recruitment"
    assert list(differences(omp.load("red-flag-150"), store.scenario)) == ["model.stress.recruitment_factor"]
    assert presets._picker.value == "red-flag-150"
    assert "1 → 0.5" in presets._list.object


def test_a_candidate_with_its_own_model_is_loaded_as_a_rule(store):
    store.open(Meeting.of([store.scenario, omp.load("omp-14").changed({"name": "Old"})]))
    presets = Presets(store)
    store.recall(store.meeting.candidate("Old"))
    assert (store.scenario.name, store.scenario.model.base) == ("Old", "om1")
    presets._offer.clicks += 1
    assert store.scenario.model.base == "single-stock-2011"


def test_undo_and_redo_cover_the_sidebar_and_the_meeting(store):
    def state():
        meeting = store.meeting
        assert meeting.scenario is store.scenario is store.run.scenario
        assert len(store.pins) == len(meeting.candidates)
        pinned = [pin.scenario.flat() for pin in store.pins]
        return store.scenario.flat(), meeting.hold_risk, meeting.terms, meeting.observations, pinned

    def drag():
        for beta in (0.15, 0.12, 0.1):
            store.change({"rule.beta": beta}, drag=store)
        store.release()

    steps = (
        drag,
        lambda: store.change({"rule.beta": 0.11}, drag=store),
        lambda: store.pin("a"),
        lambda: store.change({FLEET: "om-70"}),
        lambda: store.hold_risk(True),
        lambda: store.edit("models", lambda meeting: meeting.with_models(FLEETS)),
        lambda: store.edit("table", lambda meeting: replace(meeting, observations=SURVEYS)),
        lambda: store.open(Meeting.of([omp.load("omp-14").changed({"sims": 20})])),
    )
    states = [state()]
    for step in steps:
        step()
        states.append(state())
    for earlier in reversed(states[:-1]):
        store.undo()
        assert state() == earlier
    assert not store.undoable
    for later in states[1:]:
        store.redo()
        assert state() == later
    store.undo()
    store.change({"seed": 3})
    assert not store.redoable


def test_a_change_that_fails_is_no_step(store):
    store.change({"model.statistics_from": 2090})
    assert "The last good settings are back" in store.message
    assert not store.undoable


def test_risk_is_held_on_the_weighted_models_and_the_page_says_so(store):
    store.hold_risk(True)
    store.edit("models", lambda meeting: meeting.with_models(FLEETS))
    risks = [west_risk(store.scenario.changed(model.settings)) for model in FLEETS]
    assert 0.1995 <= np.average(risks, weights=[1, 3]) <= 0.2 + 1e-12
    assert store.run.statistics["risk_sardine"]["value"] == pytest.approx(risks[0])
    which = re.sub("<[^>]*>", "", HoldRisk(store)._which.object)
    assert "West sardine risk, yearly, over 2 models" in which
    assert "one model, ‘OM1: west and south, from 2015’" in tiles(store)["catch_anchovy"]
    assert "reach the scorecard" in Control(store, FLEET)._reason.object


def test_the_tiles_give_the_paired_change_from_the_baseline(store):
    store.pin("first")
    store.change({"rule.beta": 0.1})
    before, after = (reported(scenario) for scenario in (store.meeting.candidates[0], store.scenario))
    change = float((after.catch - before.catch).sum("component").mean())
    assert f"{change:+.2f} worse" in tiles(store)["catch_total"]
    assert "better" in tiles(store)["risk_sardine"]


def test_a_change_within_its_error_is_called_neither_better_nor_worse(store):
    store.pin("first")
    baseline = store.pins[0].readings.estimates
    own = baseline["catch_total"]
    # Its error is about 1 / √200 = 0.07.
    baseline["catch_total"] = replace(own, value=own.value - 0.1, influence=own.influence + np.tile([1, -1], 100))
    assert "≈ within error" in tiles(store)["catch_total"]


def test_a_question_is_a_tile_with_its_change(store):
    store.pin("first")
    store.change({"rule.beta": 0.05})
    asked = Objective("Low <TAC>", "ever:tac:below:20:2019-2021", at_most=0.01)
    store.edit("question", lambda meeting: meeting.with_objectives((*meeting.objectives, asked)))
    before, after = (
        float((omp.project(scenario).tac.sel(year=slice(2019, 2021)) < 20).any("year").mean())
        for scenario in (store.meeting.candidates[0], store.scenario)
    )
    for words in ("Low &lt;TAC&gt;", f"{after:.3f}", "✗ not at most 0.01", f"{after - before:+.4f} worse"):
        assert words in tiles(store)[asked.figure]


def test_the_statistics_years_reach_the_tiles(store):
    store.change({"model.statistics_from": 2020, "model.statistics_to": 2024})
    catch = omp.project(store.scenario).catch.sel(year=slice(2020, 2024)).sum("component").mean()
    assert f"{float(catch):.1f}" in tiles(store)["catch_total"]
    assert "Statistics are for 2020–2024" in tiles(store)["catch_anchovy"]


def test_the_fans_show_the_meetings_own_surveys_which_are_autosaved(store):
    Keeper(store)
    page = ChartPage(["survey_total"], "", store)
    page.active = True
    store.edit("table", lambda meeting: replace(meeting, observations=SURVEYS))
    assert dict(page.charts[0]._surveys.data) == {"year": [2020], "survey": [300]}
    assert store.saved


def test_futures_draws_the_candidates_on_the_sidebars_nature(store):
    store.pin("first")
    page = DistributionsPage(store)
    page.active = True
    store.change({"model.recruitment": "ricker"})
    (spread,) = page._spreads.values()
    median = float(reported(store.scenario).catch.sum("component").median())
    assert spread.boxes["catch_total"][2] == pytest.approx(median)
    assert "first" in page._legend.object
