"""All that ``interface.json`` lists is still on offer. More may be added, as long as it isn't required."""

import json
from importlib.util import find_spec
from pathlib import Path

import pytest

import omp
from tests.released import interface
from tests.released.running import run_json

pytestmark = pytest.mark.slow

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text("utf-8"))


def missing(released, today):
    return sorted(set(released) - set(today), key=str)


def assert_takes_the_same(released, today, name):
    assert today["values"] == released["values"] or (today["values"], released["values"]) == (-1, 1), name
    assert released["required"] or not today["required"], name
    assert today["repeatable"] or not released["repeatable"], name
    assert released["variable"] in (None, today["variable"]), name
    if today["choices"]:
        assert released["choices"] and not missing(released["choices"], today["choices"]), name


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_command_takes_its_arguments_and_flags(name):
    released, command = RELEASED["commands"][name], interface.command_at(name)
    assert command is not None
    arguments, flags = interface.arguments_of(command), interface.flags_of(command)
    count = len(released["arguments"])
    for place, (then, now) in enumerate(zip(released["arguments"], arguments[:count], strict=True), 1):
        assert_takes_the_same(then, now, f"argument {place}")
    assert not [each for each in arguments[count:] if each["required"]]
    assert not missing(released["flags"], flags)
    for flag, then in released["flags"].items():
        assert_takes_the_same(then, flags[flag], flag)
    assert not [each for each in interface.required_options(command) if released["flags"].keys().isdisjoint(each)]


@pytest.mark.parametrize("command", RELEASED["json"])
def test_a_command_prints_its_json_keys(command):
    if command.startswith("condition") and not (find_spec("jax") and find_spec("numpyro")):
        pytest.skip("The assessment needs the extra `condition`.")
    assert not missing(RELEASED["json"][command], interface.printed_keys(command))


@pytest.mark.parametrize("kind", RELEASED["scenario_keys"])
def test_a_scenario_has_its_keys_and_their_choices(kind):
    released, today = RELEASED["scenario_keys"][kind], interface.scenario_keys(kind)
    assert not missing(released, today)
    for key, choices in released.items():
        assert not missing(choices, today[key]), key


@pytest.mark.parametrize("group", ["presets", "models"])
def test_what_was_bundled_is_still_listed(group):
    assert not missing(RELEASED[group], [each["name"] for each in run_json("presets")[group]])


def test_every_statistic_has_its_fields():
    table = omp.statistics(omp.project(omp.load("cmp1-40").changed({"sims": 4})), "all")
    assert not missing(RELEASED["statistics"], table)
    for name, fields in RELEASED["statistics"].items():
        assert not missing(fields, table[name]), name
    assert not missing(RELEASED["statistics_columns"], table.to_frame().columns)


@pytest.mark.parametrize("preset", RELEASED["results"])
def test_a_result_has_its_variables_and_attributes(preset):
    released, result = RELEASED["results"][preset], omp.project(omp.load(preset).changed({"sims": 4}))
    variables = interface.result_variables(result)
    assert not missing(released["attributes"], result.attrs)
    assert not missing(released["variables"], variables)
    for name, then in released["variables"].items():
        now = variables[name]
        assert (now["dims"], now["units"]) == (then["dims"], then["units"]), name
        assert not missing(then["attributes"], now["attributes"]), name


@pytest.mark.parametrize("name", RELEASED["python"])
def test_a_python_name_has_its_members_and_their_parameters(name):
    released, today = RELEASED["python"][name], interface.members_of(interface.python_names()[name])
    assert not missing(released, today)
    for member, then in released.items():
        if then is not None:
            now = today[member]
            assert now is not None, member
            assert now["positional"][: len(then["positional"])] == then["positional"], member
            assert not missing(then["names"], now["names"]), member
            assert set(now["required"]) <= set(then["required"]), member
