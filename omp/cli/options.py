"""The options that several commands share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click

from omp.base.errors import InputError
from omp.rules.registry import load_rule_file
from omp.scenario.loading import load
from omp.scenario.scenario import Scenario


@dataclass(frozen=True)
class Changes:
    """What ``--set``, ``--sims`` and ``--seed`` ask for, by dotted key."""

    values: dict[str, Any]

    def apply(self, scenario: Scenario) -> Scenario:
        """A copy of a scenario with the changes made."""
        return scenario.changed(self.values)

    def load(self, source: str) -> Scenario:
        """A preset or a scenario file with the changes made."""
        return self.apply(load(source))


def split_assignment(text: str, option: str) -> tuple[str, str]:
    """The two sides of ``KEY=VALUE``."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"{option} takes KEY=VALUE, not '{text}'.")
    return key.strip(), value.strip()


def default_option(name: str, allowed: click.ParamType, default: Any, about: str | None = None) -> Any:
    """An option whose help shows its default."""
    return click.option(name, type=allowed, default=default, show_default=True, help=about)


def _load_rules(context: click.Context, option: click.Parameter, files: tuple[str, ...]) -> None:
    for file in files:
        load_rule_file(file)


sims_option = click.option("--sims", type=int, metavar="N", help="Number of simulations.  [default: 1000]")
seed_option = click.option("--seed", type=int, metavar="N", help="Seed of the random numbers.  [default: 1]")
all_option = click.option("--all", "every", is_flag=True, help="Print every statistic, not just the usual ones.")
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
        values: dict[str, Any] = dict(split_assignment(text, "--set") for text in settings)
        values |= {key: value for key, value in (("sims", sims), ("seed", seed)) if value is not None}
        return function(changes=Changes(values), **others)

    return command
