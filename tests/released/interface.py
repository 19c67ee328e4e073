"""Today's public interface, described as ``interface.json`` describes the released one."""

import inspect

import click
import numpy as np
import pandas as pd
import param

import omp
from tests.released.internals import root_command
from tests.released.running import run_json

_FOREIGN_BASES = ("builtins", "param", "panel")


def command_at(name):
    """The command that is typed as ``name``, such as ``omp model export``, or None."""
    command = root_command
    for word in name.split()[1:]:
        command = command and command.get_command(click.Context(command), word)
    return command


def arguments_of(command):
    return [_described(each) for each in command.params if isinstance(each, click.Argument)]


def flags_of(command):
    context = click.Context(command, **root_command.context_settings)
    options = [each for each in command.get_params(context) if isinstance(each, click.Option)]
    return {flag: _described(each) for each in options for flag in (*each.opts, *each.secondary_opts)}


def required_options(command):
    """The spellings of each option that must be given."""
    return [each.opts for each in command.params if isinstance(each, click.Option) and each.required]


def _described(parameter):
    """``values`` is how many it takes: 0 for a switch, and -1 for any number."""
    return {
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "required": parameter.required,
        "repeatable": parameter.multiple,
        "choices": list(getattr(parameter.type, "choices", ())),
        "variable": parameter.envvar,
    }


def key_paths(value, path=""):
    """Every key in a JSON document, as ``candidates[].scenario.seed``."""
    paths = set()
    if isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{key}" if path else key
            paths |= {inner} | key_paths(item, inner)
    elif isinstance(value, list):
        for item in value:
            paths |= key_paths(item, f"{path}[]")
    return paths


def printed_keys(command):
    """The keys that a command prints as JSON. A fit that didn't converge prints them too, with status 1."""
    if command.startswith("fit"):
        _write_history()
    if command.startswith("calibrate series"):
        _write_series()
    return key_paths(run_json(command, (0, 1) if command.startswith("condition") else (0,)))


def _write_table(name, years, typical):
    random = np.random.default_rng(1)
    columns = {column: value * random.uniform(0.5, 1.5, len(years)) for column, value in typical.items()}
    pd.DataFrame({"year": years, **columns}).to_csv(name, index=False)


def _write_history():
    sardine = {"spawners": 100, "recruits": 13, "south_recruits": 2, "may_recruits": 10, "west_biomass": 400}
    anchovy = {"anchovy_recruits": 500, "anchovy_may_recruits": 200, "anchovy_biomass": 2000}
    others = {"movement": 0.3, "sardine_tac": 90, "west_share": 0.6, "sardine_survey": 400, "anchovy_survey": 2000}
    _write_table("history.csv", range(1995, 2016), sardine | anchovy | others)


def _write_series():
    sardine = {"sardine_total_biomass_kt": 900, "sardine_ssb_kt": 300, "sardine_recruits_billion": 30}
    anchovy = {"anchovy_total_biomass_kt": 2000, "anchovy_ssb_kt": 1500, "anchovy_recruits_billion": 500}
    _write_table("series.csv", range(1984, 2016), sardine | anchovy)


def scenario_keys(kind):
    """The keys of a scenario with a kind of rule, each with its choices if it has any."""
    scenario = omp.Scenario().changed({"rule.kind": kind})
    declared = {key: scenario.parameter(key) for key in scenario.flat()}
    return {key: list(each.objects) if isinstance(each, param.Selector) else [] for key, each in declared.items()}


def result_variables(result):
    return {
        name: {"dims": list(each.dims), "units": each.attrs.get("units"), "attributes": sorted(each.attrs)}
        for name, each in result.variables.items()
    }


def python_names():
    """The objects that a user's code can reach, by name."""
    from omp_widgets import dashboard

    table = omp.statistics(omp.project(omp.Scenario().changed({"sims": 2})))
    return {f"omp.{name}": getattr(omp, name) for name in omp.__all__} | {
        "omp.statistics(...)": type(table),
        "omp_widgets.dashboard.Dashboard": dashboard.Dashboard,
        "omp_widgets.dashboard.TITLE": dashboard.TITLE,
    }


def members_of(thing):
    """The parameters of a function, or of a class and each of its public members: None for what can't be called."""
    if not inspect.isclass(thing):
        return {"()": _parameters(thing)}
    own = [base for base in thing.__mro__ if base.__module__.partition(".")[0] not in _FOREIGN_BASES]
    names = sorted({name for base in own for name in vars(base) if not name.startswith("_")})
    return {"()": _parameters(thing.__init__)} | {name: _parameters(getattr(thing, name)) for name in names}


def _parameters(function):
    if not (inspect.isfunction(function) or inspect.ismethod(function)):
        return None
    named = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    named = [each for each in named if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return {
        "positional": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
        "names": [each.name for each in named],
        "required": [each.name for each in named if each.default is each.empty],
    }
