"""Every mapping key and known fact changes the result, or the user is told why not.

The tests walk the declarations, so a new key or fact fails here until it has an example.
"""

import io
import struct
from dataclasses import asdict, fields, replace

import numpy as np
import openpyxl
import pytest
import xarray as xr

import omp
from omp.base.errors import InputError
from omp.fitting.relationships.past_series import read_history
from omp.importing.mapping import _ENTRY_KEYS, _FILE_KEYS
from omp.importing.model_import import import_upload
from omp.model.files.finding import load_model
from omp.model.files.info import INFO_KEYS, checked_info
from omp.model.files.layout import held_draws
from omp.model.known import Known
from omp.projection.loop import simulate

KEYS = {
    "format": "2",
    "columns": '["other", "adult_mortality"]',
    "sheet": '"Second"',
    "decimal": '","',
    "burn_in": "1",
    "thin": "2",
    "quantities": "{ juvenile_mortality = 1.3 }",
    "series": '{ recruits = { from = "other", first_year = 2000 } }',
    "checksums": '{ ricker_a = "0" }',
    "name": '"Mine"',
    "start_year": "2020",
    "components": "1",
    "title": '"Mine"',
    "description": '"Mine"',
    "statistics_from": "2021",
    "recruitment": '"ricker"',
    "movement": '"density"',
    "reconstruction": "true",
    "provenance": '{ ricker_a = { status = "assumed", source = "Mine" } }',
    "known": "{ 2016 = { sardine_tac = 5 } }",
    "warnings": '["Mine"]',
    "convergence": '{ summary = "Mine" }',
}
ENTRY_KEYS = {
    "from": "7",
    "unit": '"t"',
    "scale": "2",
    "transform": '"sqrt"',
    "select": "{ area = 1 }",
    "first_year": "1990",
}
FACTS = {"west_share": 0.3, "survey_time": 2.0, "recruit_cv": [0.3, 0.4, 0.5], "catch_before_survey": [1.0, 2.0, 3.0]}
FACTS |= {"recruits": [9.0, 2.0, 300.0], "november": [400.0, 200.0, 900.0]}
NOVEMBER_PARTS = {"sardine_survey": 600.0, "west_survey": 200.0, "anchovy_survey": 900.0}
FACTS |= NOVEMBER_PARTS


def draw_files():
    """The same two columns in each kind of file, with whatever keys it can't do without."""
    rows = [["adult_mortality", "other"], [0.7, 1.1], [0.8, 1.2], [0.9, 1.3]]
    book, workbook = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(workbook)
    table = "".join(f"{first},{second}\n" for first, second in rows)
    dataset = xr.Dataset({name: ("draw", column) for name, *column in zip(*rows, strict=True)})
    return {
        "a.csv": (table.encode(), {}),
        "a.xlsx": (workbook.getvalue(), {}),
        "a.nc": (bytes(dataset.to_netcdf(engine="scipy")), {}),
        "a.par": (b"# adult_mortality:\n0.7\n# other:\n1.1\n", {}),
        "a.psv": (struct.pack("<i6d", 2, *np.ravel(rows[1:])), {"columns": str(rows[0])}),
    }


FILES = draw_files()


def toml(keys):
    return "".join(f"{key} = {value}\n" for key, value in ({"format": "1"} | keys).items())


def inline(keys):
    return "{ " + ", ".join(f"{key} = {value}" for key, value in keys.items()) + " }"


def imported(name, keys):
    content, needed = FILES[name]
    notes = []
    model = import_upload((name, content), ("m.toml", toml(needed | keys).encode()), "om1", notes.extend)
    return (asdict(model.info), {key: draws.tolist() for key, draws in held_draws(model).items()}), notes


def assert_acts_or_is_explained(key, outcome, before, after):
    expected, _ = outcome(before)
    try:
        result, notes = outcome(after)
    except InputError:
        return
    assert result != expected or any(key.removesuffix("s") in note for note in notes)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("key", [key for key in (*_FILE_KEYS, *INFO_KEYS) if key != "reconstruction"])
def test_mapping_keys_in_an_import(key, name):
    assert_acts_or_is_explained(key, lambda keys: imported(name, keys), {}, {key: KEYS[key]})


def test_denying_a_reconstruction_that_was_filled_from_one_is_explained():
    (info, _), notes = imported("a.csv", {"reconstruction": "false"})
    assert info["reconstruction"]
    assert any("reconstruction changes nothing" in note for note in notes)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("source", ['"other"', "50"])
@pytest.mark.parametrize("key", _ENTRY_KEYS)
def test_entry_keys_in_an_import(key, source, name):
    def outcome(entry):
        return imported(name, {"quantities": inline({"risk_threshold": inline(entry)})})

    assert_acts_or_is_explained(key, outcome, {"from": source}, {"from": source, key: ENTRY_KEYS[key]})


HISTORIES = {
    "by year": "year,spawners\n2001,50\n2002,60\n",
    "by draw and year": "draw,year,spawners\n1,2001,50\n2,2001,60\n3,2001,70\n",
    "by draw": "spawners_2001,spawners_2002\n50,51\n60,61\n70,71\n",
}


@pytest.fixture(params=HISTORIES)
def history(request, tmp_path):
    def outcome(keys):
        (tmp_path / "h.csv").write_text(HISTORIES[request.param])
        (tmp_path / "h.mapping.toml").write_text(toml(keys))
        read = read_history([tmp_path / "h.csv"])
        series = {name: (past.years.tolist(), past.values.tolist()) for name, past in read.series.items()}
        return series, [remark.replace(str(tmp_path), "") for remark in read.remarks]

    return outcome


@pytest.mark.parametrize("key", [*_FILE_KEYS, *INFO_KEYS])
def test_mapping_keys_in_a_fit(key, history):
    assert_acts_or_is_explained(key, history, {}, {key: KEYS[key]})


@pytest.mark.parametrize("key", _ENTRY_KEYS)
def test_entry_keys_in_a_fit(key, history):
    def outcome(entry):
        return history({"series": inline({"spawners": inline(entry)})})

    assert_acts_or_is_explained(key, outcome, {"from": '"spawners"'}, {"from": '"spawners"', key: ENTRY_KEYS[key]})


class Attentive(omp.SardineRule):
    """Adds to CMP1's usual TAC a little of everything that a rule is told of the past."""

    key = "attentive"

    def tac(self, seen, beta):
        past = seen.sardine_surveys, seen.west_surveys, seen.sardine_tacs, seen.west_tacs, seen.west_shares
        return 65 + sum(sum(series) for series in (*past, [seen.previous_anchovy_tac], seen.anchovy_surveys)) / 1e4


def projected(base, known):
    """A short run with these known years, and the warnings that they add."""
    model = load_model(base)
    info = checked_info(asdict(model.info) | {"known": known}, "m.nc")
    omp.register_rule(Attentive)
    scenario = omp.load("cmp1-40").changed({"rule.kind": "attentive", "sims": 3, "model.base": base, "model.years": 6})
    result = simulate(scenario, replace(model, info=info)).to_dataset()
    return result, [warning for warning in info.warnings if warning not in model.info.warnings]


@pytest.mark.parametrize("base", ["om1", "single-stock"])
@pytest.mark.parametrize("years_on", [-3, 0, 1, 3, 40])
@pytest.mark.parametrize("alone", [True, False])
def test_a_known_fact_acts_or_draws_a_warning_but_not_both(base, years_on, alone):
    year = str(load_model(base).info.start_year + years_on)
    every = {fact.name: FACTS.get(fact.name, 20.0) for fact in fields(Known) if fact.name != "november_missed"}
    for name, value in every.items():
        for index in range(np.size(value)):
            changed = np.array(value, ndmin=1)
            changed[index] *= 0.5
            rivals = {"november"} if name in NOVEMBER_PARTS else NOVEMBER_PARTS
            others = {} if alone else {other: every[other] for other in every if other not in rivals}
            before, _ = projected(base, {year: others | {name: value}})
            after, warnings = projected(base, {year: others | {name: changed.squeeze().tolist()}})
            told = [warning for warning in warnings if f" {name}" in warning.partition(year)[0].replace(",", " ")]
            told = [warning for warning in told if index == 1 or "south value" not in warning]
            assert before.equals(after) == bool(told), (name, index, warnings)


def test_a_missed_november_acts_up_to_the_start_and_is_explained_later():
    held = {"sardine_survey": 600.0}
    missed = held | {"november_missed": 1}
    assert projected("om1", {"2015": missed})[0].tac[0, 0] == 90, "the last TAC is rolled over"
    assert projected("om1", {"2015": held})[0].tac[0, 0] != 90
    assert "november_missed_years" in " ".join(projected("om1", {"2016": missed})[1])
    with pytest.raises(InputError, match="must repeat the last sardine_survey"):
        projected("om1", {"2015": {"november_missed": 1}})


def test_a_november_survey_is_given_whole_or_in_parts():
    with pytest.raises(InputError, match="known year 2016 gives both november and west_survey"):
        projected("om1", {"2016": {"november": FACTS["november"], "west_survey": 50.0}})


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"known": "{ 2016 = { sardine_tac = 65000 } }"},
            "sardine_tac of 2016 comes to 65,000. It should be in thousand t",
        ),
        ({"statistics_from": "2001"}, "statistics_from = 2001, since the model starts in 2015"),
        ({"quantities": "{ west_fraction = 0.5 }"}, "no use of west_fraction, since the model has two components"),
        ({"quantities": "{ anchovy_numbers = [300, 200, 60, 20, 8] }"}, "can't revise anchovy recruitment"),
    ],
)
def test_what_a_model_cannot_use_is_said(keys, said):
    (info, _), notes = imported("a.csv", keys)
    assert said in " ".join([*info["warnings"], *notes])
