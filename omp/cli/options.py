"""The options that several commands share."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import wraps
from pathlib import Path
from typing import Any

import click

from omp.base.errors import InputError
from omp.cli.output import warn
from omp.rules.registry import load_rule_file
from omp.scenario.loading import load
from omp.scenario.naming import with_changes
from omp.scenario.scenario import Scenario
from omp.stats.table import STATISTICS, statistic

_RULE_FILES = "omp.rule_files"


@dataclass(frozen=True)
class Changes:
    """What ``--set``, ``--sims`` and ``--seed`` ask for, by dotted key."""

    values: dict[str, Any]
    used: list[Scenario] = field(default_factory=list)
    """The scenarios that the command works on, by which to tell whether each option had an effect."""

    def apply(self, scenario: Scenario) -> Scenario:
        """A copy of a scenario with the changes made, under a name that says so."""
        changed = with_changes(scenario, self.values)
        self.used.append(changed)
        return changed

    def load(self, source: str) -> Scenario:
        """A preset or a scenario file with the changes made."""
        return self.apply(load(source))

    def without(self, reasons: Mapping[str, str]) -> "Changes":
        """The changes less those that the command overrides, with a note of the reason for each that was given."""
        warn(f"The {key} that was set has no effect, because {reasons[key]}." for key in self.values if key in reasons)
        return Changes({key: value for key, value in self.values.items() if key not in reasons}, self.used)


def assignments(texts: Iterable[str]) -> dict[str, str]:
    """The values that ``--set KEY=VALUE`` gives, by key."""
    values: dict[str, str] = {}
    for text in texts:
        key, equals, value = (piece.strip() for piece in text.partition("="))
        if not equals or not key:
            raise InputError(f"--set takes KEY=VALUE, not '{text}'.")
        if values.get(key, value) != value:
            warn([f"{key} is set more than once, so {value} replaces {values[key]}."])
        values[key] = value
    return values


def chosen_statistics(names: Iterable[str], every: bool) -> list[str] | None:
    """The statistics that ``--statistics`` and ``--all`` ask for, or None for the usual ones."""
    listed = (statistic(name.strip()).name for text in names for name in text.split(","))
    return list(dict.fromkeys([*(STATISTICS if every else ()), *listed])) or None


def default_option(name: str, allowed: click.ParamType, default: Any, about: str | None = None) -> Any:
    """An option whose help shows its default."""
    return click.option(name, type=allowed, default=default, show_default=True, help=about)


def _load_rules(context: click.Context, option: click.Parameter, files: tuple[str, ...]) -> None:
    context.meta[_RULE_FILES] = files
    for file in files:
        load_rule_file(file)


sims_option = click.option("--sims", type=int, metavar="N", help="Number of simulations.  [default: 1000]")
seed_option = click.option("--seed", type=int, metavar="N", help="Seed of the random numbers.  [default: 1]")
all_option = click.option("--all", "every", is_flag=True, help="Print every statistic, not just the usual ones.")
statistics_option = click.option(
    "--statistics",
    "names",
    multiple=True,
    metavar="NAME,...",
    help="Print these statistics, or questions such as ever:tac:below:20:2019-2021.  [default: the usual ones]",
)
terms_option = click.option(
    "--terms", metavar="FILE", help="The weighted models and objectives to judge on: a file, or a bundled name."
)
rules_option = click.option(
    "--rules",
    multiple=True,
    metavar="FILE.py",
    callback=_load_rules,
    expose_value=False,
    help="Run a Python file that defines rules of your own. Repeatable.",
)


def scenario_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command ``--set``, ``--sims``, ``--seed`` and ``--rules``, passed to it as ``changes``."""

    @click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Change a scenario key. Repeatable.")
    @sims_option
    @seed_option
    @rules_option
    @wraps(function)
    def command(settings: tuple[str, ...], sims: int | None, seed: int | None, **others: Any) -> Any:
        values: dict[str, Any] = assignments(settings)
        for key, value in (("sims", sims), ("seed", seed)):
            if value is not None:
                if key in values:
                    warn([f"--{key} {value} replaces --set {key}={values[key]}."])
                values[key] = value
        changes = Changes(values)
        result = function(changes=changes, **others)
        warn(_unused_rule_files(changes.used))
        return result

    return command


def _unused_rule_files(scenarios: list[Scenario]) -> Iterator[str]:
    modules = (sys.modules.get(rule.__module__) for scenario in scenarios for rule in scenario.rule.classes())
    used = {getattr(module, "__file__", None) for module in modules}
    for file in click.get_current_context().meta.get(_RULE_FILES, ()):
        if str(Path(file).resolve()) not in used:
            yield (
                f"--rules {file} has no effect, because none of its rules is chosen. Use --set rule.kind=KEY, or "
                "rule.anchovy_kind for an anchovy rule."
            )
