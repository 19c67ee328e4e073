"""``omp tac``: one year's catch limits from survey results."""

from collections.abc import Callable
from typing import Any

import click

from omp.advice.limits.calculation import DRAWS_RANDOMLY, WORKING_HEADER, catch_limits
from omp.advice.limits.history import LATEST, OLDER
from omp.advice.limits.inputs import INPUTS, MID_YEAR, YearInputs
from omp.base.settings import about, checked
from omp.cli.options import Changes, scenario_options
from omp.cli.output import emit, format_option, warn


def flag(name: str) -> str:
    """The option that sets an input."""
    return f"--{name.replace('_', '-')}"


def _input_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for name, words in reversed(OLDER.items()):
        text = f"{words}, for a rule of your own. Repeat for each year before {flag(LATEST[name][-1])}, latest first."
        function = click.option(flag(name), type=float, multiple=True, metavar="X", help=text)(function)
    for name in reversed(INPUTS):
        parameter = YearInputs.param[name]
        unit = about(parameter, "unit")
        stage = "Mid-year. " if name in MID_YEAR else ""
        text = f"{stage}{parameter.doc}  [{unit}]" if unit else f"{stage}{parameter.doc}"
        kind, metavar = (int, "N") if name == "year" else (float, "X")
        function = click.option(flag(name), type=kind, metavar=metavar, help=text)(function)
    return function


@click.command()
@click.argument("source", metavar="SCENARIO")
@_input_options
@scenario_options
@format_option
def command(source: str, changes: Changes, style: str, **typed: Any) -> None:
    """Work out one year's TACs and TABs from survey results.

    Give what the scenario's rule and flags need: anything missing is named. Any mid-year option asks for the final
    limits too. Under OMP-14, the last two west and total surveys give the permitted range for the west share.
    """
    older = {name: typed.pop(name) for name in OLDER}
    inputs = YearInputs(**{name: checked(YearInputs.param[name], flag(name), value) for name, value in typed.items()})
    limits = catch_limits(changes.load(source), inputs, naming=flag, older=older)
    is_random = any(warning.startswith(DRAWS_RANDOMLY) for warning in limits.warnings)
    for key in changes.values:
        if key.startswith(("model.", "risk.")) or key == "sims" or (key == "seed" and not is_random):
            limits.warnings.append(f"{key} has no effect on one year's limits.")
    warn(limits.warnings)
    if style == "table":
        click.echo(f"Catch limits under {limits.scenario.name}\n")
        header, rows = limits.table()
        emit(style, None, header, [[name, *(f"{value:.3f}" for value in values)] for name, *values in rows])
        click.echo("\n" + "\n".join(limits.remarks()) + "\n")
        emit(style, None, WORKING_HEADER, [[*row[:4], f"{row[4]:.6g}", row[5]] for row in limits.working()])
        return
    rows = [[name, value, limits.final and limits.final[name]] for name, value in limits.initial.items()]
    for name, share in zip(("min_west_share", "max_west_share"), limits.west_share or (), strict=False):
        rows.append([name, share, limits.final and share])
    emit(style, limits.document(), ("limit", "initial", "final"), rows)
