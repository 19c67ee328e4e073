"""A tab's state, without a browser."""

import asyncio
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import panel as pn
import pytest
from bokeh.document import Document

import omp
from omp.meeting.autosaves import read_autosave, recent_autosaves
from omp.meeting.home import home_folder
from omp.meeting.meeting import Exhibit, Meeting
from omp.meeting.terms import Terms, WeightedModel
from omp_widgets.state.access import Access
from omp_widgets.state.background import Background
from omp_widgets.state.keeping import Keeper
from omp_widgets.state.memory import Memory
from omp_widgets.state.store import Store

THRESHOLD = "rule.preventative.threshold"


@pytest.fixture
def store():
    return Store(omp.load("red-flag-150").changed({"sims": 200}))


def risk(store):
    return store.run.statistics["risk_sardine"]["value"]


def test_risk_is_held_as_other_controls_move(store):
    store.hold_risk(True)
    first = store.scenario.rule.beta
    store.change({THRESHOLD: 100})
    assert risk(store) == pytest.approx(0.19975, abs=0.00026)
    assert store.scenario.rule.beta < first
    assert store.meeting.scenario is store.scenario is store.run.scenario


def test_risk_that_cannot_be_held_is_said_and_saved(store):
    store.hold_risk(True)
    store.change({"model.stress.mortality_factor": 3})
    assert "Risk isn't held" in store.message
    assert f"Risk isn't held, and β stays at {store.scenario.rule.beta:g}." in store.run.results.warnings
    store.change({"model.stress.mortality_factor": 1})
    assert (store.message, risk(store)) == ("", pytest.approx(0.19975, abs=0.00026))


def test_a_recalled_candidate_keeps_its_beta(store):
    store.pin("free")
    store.hold_risk(True)
    store.pin("held")
    store.recall(store.meeting.candidate("held"))
    assert store.meeting.hold_risk
    store.recall(store.meeting.candidate("free"))
    assert (store.scenario.rule.beta, store.meeting.hold_risk) == (0.167, False)


def test_a_pin_takes_what_was_asked_for_when_it_was_pressed(store, monkeypatch):
    queue, start = [], Background.start
    monkeypatch.setattr(Background, "start", lambda *arguments: queue.append(arguments))
    store.hold_risk(True)
    store.pin("150")
    store.change({THRESHOLD: 100})
    store.pin("100")
    store.change({THRESHOLD: 50})
    while queue:
        start(*queue.pop(0))
    assert [(pin.scenario.name, pin.scenario.get(THRESHOLD)) for pin in store.pins] == [("150", 150), ("100", 100)]
    assert [pin.digest.statistics["risk_sardine"]["value"] for pin in store.pins] == pytest.approx(
        [0.19975] * 2, abs=0.00026
    )
    assert store.run.scenario.get(THRESHOLD) == 50


def test_pins_follow_the_seed(store):
    store.pin()
    store.change({"seed": 5})
    assert store.pins[0].digest.statistics["risk_sardine"]["value"] == risk(store)


def test_undo_takes_back_one_step_and_leaves_the_notes(store):
    store.pin("a")
    store.pin("b")
    store.edit("rename", lambda meeting: meeting.rename("a", "c"))
    store.meeting = store.meeting.keep(Exhibit("other", "Kept"))
    store.edit("remove", lambda meeting: meeting.remove("c"))
    store.meeting = replace(store.meeting, notes="later")
    seen = []
    while store.undoable:
        store.undo()
        seen.append(("".join(store.meeting.names), len(store.meeting.exhibits)))
    assert seen == [("cb", 1), ("cb", 0), ("ab", 0), ("a", 0), ("", 0)]
    assert store.meeting.notes == "later"


def test_opening_can_be_undone_and_leaves_the_earlier_autosave(store):
    Keeper(store)
    store.pin("mine")
    store.open(Meeting.of([omp.load("omp-14").changed({"sims": 20})]))
    assert (store.meeting.names, store.run.scenario.sims) == (["omp-14"], 20)
    assert sorted(read_autosave(token).names for token in recent_autosaves()) == [["mine"], ["omp-14"]]
    store.undo()
    assert (store.meeting.names, store.run.scenario.sims, store.undoable) == (["mine"], 200, "pin")


def test_a_meeting_that_cannot_be_run_changes_nothing(store, tmp_path):
    (tmp_path / "private.nc").write_text("top secret")
    store.pin("mine")
    before = store.meeting
    for values in ({"model.base": str(tmp_path / "private.nc")}, {"sims": 200_000, "model.years": 100}):
        store.open(Meeting.of([omp.load("cmp1").changed(values)]))
        assert store.meeting is before
        assert "nothing has changed" in store.message
        assert "secret" not in store.message


def test_a_failed_autosave_is_reported_until_one_succeeds(store):
    home_folder().write_text("a file in the way")
    Keeper(store)
    store.pin("mine")
    store.change({"rule.beta": 0.1})
    assert store.meeting.names == ["mine"]
    assert "isn't being autosaved" in store.unsaved
    assert not store.saved
    assert "meeting=" not in store.memory.address

    reloaded = Store(store.run, memory=Memory(entries=store.memory.entries))
    Keeper(reloaded)
    assert (reloaded.meeting.names, reloaded.scenario.rule.beta) == (["mine"], 0.1)

    home_folder().unlink()
    store.change({"rule.beta": 0.2})
    assert (store.saved, store.unsaved) == (True, "")
    assert [read_autosave(token).names for token in recent_autosaves()] == [["mine"]]


def test_a_message_names_a_setting_by_its_label(store):
    store.change({"rule.beta": 7})
    assert store.scenario.parameter("rule.beta").label in store.message
    assert "rule.beta" not in store.message


def test_a_spent_callback_lets_go_of_its_run(store, monkeypatch):
    callbacks, seen, context = [], [], SimpleNamespace()
    document = Document()
    document._session_context = lambda: context
    monkeypatch.setattr(document, "add_next_tick_callback", callbacks.append)
    monkeypatch.setattr(type(pn.state), "curdoc", document)
    run = replace(store.run)
    alive = weakref.ref(run)
    with ThreadPoolExecutor(1) as pool:  # away from any loop that Playwright is running on this thread
        background = pool.submit(Background).result()
    background.in_tab(lambda given: seen.append(given.scenario), run)
    del run
    monkeypatch.undo()
    document._session_context = None
    assert alive() is not None
    callbacks[0]()
    assert (seen, alive()) == ([store.scenario], None)


def test_a_thread_leaves_it_to_the_event_loop_to_add_its_callback(monkeypatch):
    threads, context = [], SimpleNamespace()
    document = Document()
    document._session_context = lambda: context
    monkeypatch.setattr(document, "add_next_tick_callback", lambda call: threads.append(threading.current_thread()))
    monkeypatch.setattr(type(pn.state), "curdoc", document)

    async def serve():
        await asyncio.to_thread(Background().in_tab, print)
        assert threads == [threading.current_thread()]

    with ThreadPoolExecutor(1) as pool:  # Playwright may already be running a loop on this thread
        pool.submit(asyncio.run, serve()).result()


def test_the_terms_of_an_uploaded_meeting_cannot_name_a_file_that_was_not_brought_in():
    terms = Terms(models=(WeightedModel("Theirs", 1, {"model.base": "elsewhere/theirs.nc"}),))
    with pytest.raises(omp.InputError, match="hasn't been brought in"):
        Access().admit_meeting(Meeting(terms=terms), {})
    (model,) = Access().admit_meeting(Meeting(terms=terms), {"theirs.nc": "kept/theirs.nc"}).terms.models
    assert model.settings["model.base"] == "kept/theirs.nc"
