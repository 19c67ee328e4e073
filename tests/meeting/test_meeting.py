"""The meeting, its file, its autosave and the address."""

import json
from dataclasses import replace
from urllib.parse import parse_qs

import pytest

import omp
from omp.analysis.tradeoffs import trade_off
from omp.meeting.autosaves import new_token, read_autosave, recent_autosaves, write_autosave
from omp.meeting.file import meeting_text, parse_meeting, read_meeting, write_meeting
from omp.meeting.home import admitted_model, home_folder, models_folder
from omp.meeting.links import Link, link_query, parse_link
from omp.meeting.meeting import Meeting
from omp.scenario.loading import preset_names


@pytest.fixture(scope="module")
def meeting():
    pinned = Meeting.of(omp.load(name).changed({"sims": 20, "seed": 7}) for name in ("red-flag-150", "omp-14"))
    exhibit = trade_off(pinned.candidates[:1], ["rule.beta=0:0.2:2"])
    return replace(pinned.keep(exhibit).with_baseline("omp-14"), title="β & <b>", notes='"two"\nlines', hold_risk=True)


def test_pinning_renaming_and_removing(meeting):
    renamed = meeting.pin(" third ").rename("omp-14", "old")
    assert (renamed.names, renamed.baseline) == (["red-flag-150", "old", "third"], "old")
    assert renamed.remove("old").baseline == "red-flag-150"
    assert meeting.names == ["red-flag-150", "omp-14"]
    for refused in (lambda: meeting.pin("omp-14"), lambda: meeting.rename("omp-14", " "), lambda: meeting.remove("x")):
        with pytest.raises(omp.InputError):
            refused()


def test_candidates_are_copies_that_follow_the_seed(meeting):
    scenario = omp.load("cmp1")
    pinned = meeting.pin("new", scenario)
    scenario.rule.beta = 0.9
    assert (pinned.candidate("new").rule.beta, pinned.candidate("new").seed) == (0.174, 7)
    assert {(candidate.seed, candidate.sims) for candidate in pinned.with_scenario(scenario).candidates} == {(1, 1000)}


def test_the_file_keeps_everything(meeting, tmp_path):
    write_meeting(meeting, tmp_path / "a.json")
    (tmp_path / "b.json").write_text(meeting_text(meeting), "utf-16", newline="\r\n")
    for opened in (read_meeting(tmp_path / "a.json"), read_meeting(tmp_path / "b.json")):
        assert [candidate.flat() for candidate in opened.candidates] == [
            candidate.flat() for candidate in meeting.candidates
        ]
        assert opened.scenario.flat() == meeting.scenario.flat()
        assert replace(opened, scenario=meeting.scenario, candidates=meeting.candidates) == meeting


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        (["format"], 3, "has format 3"),
        (["kind"], "other", "isn't a meeting file"),
        (["notez"], "", "Did you mean 'notes'"),
        (["seed"], -1, "seed must be"),
        (["baseline"], "nobody", "not one of the candidates"),
        (["candidates", 1, "rule", "beta"], 7, "candidate 2: rule.beta must be"),
        (["candidates", 1, "rule", "kind"], "os.system", "candidate 2: rule.kind must be"),
        (["candidates", 1, "name"], "red-flag-150", "already a candidate"),
        (["exhibits", 0, "data", "risk", "values"], [[1]], "exhibit 1: `data.risk`"),
    ],
)
def test_damage_is_named(meeting, place, value, words):
    with pytest.raises(omp.InputError, match=f"^m.json: .*{words}"):
        parse_meeting(damaged(meeting_text(meeting), place, value), "m.json")


def damaged(text, place, value):
    document = part = json.loads(text)
    for step in place[:-1]:
        part = part[step]
    part[place[-1]] = value
    return json.dumps(document)


def places(part, depth):
    for step in range(len(part)) if isinstance(part, list) else part if isinstance(part, dict) else ():
        yield [step]
        if depth and step not in ("inputs", "rule", "model", "scenario"):
            yield from ([step, *rest] for rest in places(part[step], depth - 1))


def test_no_wrong_type_anywhere_gives_anything_but_a_message(meeting):
    brief = {"scenario": {"format": 1}, "candidates": [{"format": 1}], "baseline": None}
    text, refused = json.dumps(json.loads(meeting_text(meeting)) | brief), 0
    for place in places(json.loads(text), 5):
        for value in (None, "x", [[1], 2], {"a": 1}):
            try:
                parse_meeting(damaged(text, place, value))
            except omp.InputError:
                refused += 1
    assert refused > 150


@pytest.mark.parametrize("content", [b"", b"[1]", b"\x89HDF\0\0\1", b"[" * 100_000, b"9" * 5000, b'{"kind": "omp-mee'])
def test_other_files_are_refused(content):
    with pytest.raises(omp.InputError, match=r"^m\.json: "):
        parse_meeting(content, "m.json")


@pytest.mark.parametrize("name", preset_names())
def test_an_address_holds_the_scenario(name):
    scenario = omp.load(name).changed({"name": "a & b=β", "model.south_spawner_share": 0.1 + 0.2, "description": ""})
    link = parse_link(parse_qs(link_query(Link(scenario, True), new_token())))
    assert (link.scenario.flat(), link.hold_risk) == (scenario.flat(), True)


def test_an_address_cut_anywhere_is_refused():
    query = link_query(Link(omp.load("both-flags-100")))
    for end in range(1, len(query)):
        with pytest.raises(omp.InputError):
            parse_link(parse_qs(query[:end], keep_blank_values=True))
    assert parse_link({"utm_source": ["mail"]}) is None


def test_autosaves(meeting):
    token = new_token()
    write_autosave(meeting, token)
    (home_folder() / "meetings" / f"{new_token()}.json").write_text("{")
    assert read_autosave(token).names == meeting.names
    assert list(recent_autosaves()) == [token]
    write_meeting(meeting, home_folder() / "outside.json")
    for other in ("../outside", new_token()):
        with pytest.raises(omp.InputError):
            read_autosave(other)


def test_only_models_that_were_brought_in_are_admitted(tmp_path):
    models_folder().mkdir(parents=True)
    kept, private = models_folder() / "kept.nc", tmp_path / "private.nc"
    kept.touch()
    assert admitted_model(str(kept), {}) == str(kept)
    assert admitted_model(r"D:\elsewhere\draws.nc", {"draws.nc": str(kept)}) == str(kept)
    messages = set()
    for _ in ("absent", "present"):
        for base in (private, models_folder() / ".." / ".." / "private.nc"):
            with pytest.raises(omp.InputError) as error:
                admitted_model(str(base), {})
            messages.add(str(error.value))
        private.touch()
    assert len(messages) == 1


def test_a_meeting_of_millions_of_values_is_neither_opened_nor_saved(meeting):
    with pytest.raises(omp.InputError, match=r"big\.json: holds more than the limit of 2,000,000 values"):
        parse_meeting("[" + "[]," * 1_000_000 + "[]]", "big.json")
    wordy = replace(meeting.exhibits[0], caption="," * 2_000_001)
    with pytest.raises(omp.InputError, match="The meeting: holds more than the limit"):
        meeting_text(replace(meeting, exhibits=(wordy,)))
