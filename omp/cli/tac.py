"""``omp tac``: one year's catch limits from survey results."""

from collections.abc import Callable
from typing import Any

import click
import param

from omp.advice.limits.calculation import WORKING_HEADER, catch_limits, idle_changes
from omp.advice.limits.from_table import limits_from_table
from omp.advice.limits.history import LATEST, OLDER
from omp.advice.limits.inputs import INPUTS, MID_YEAR, YearInputs
from omp.advice.table_edits import named_table
from omp.base.settings import about, checked
from omp.cli.advice_options import data_option, keep_in_meeting, keep_option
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
        if isinstance(parameter, param.Boolean):
            function = click.option(flag(name), is_flag=True, default=None, help=text)(function)
        else:
            kind, metavar = (int, "N") if isinstance(parameter, param.Integer) else (float, "X")
            function = click.option(flag(name), type=kind, metavar=metavar, help=text)(function)
    return function


@click.command()
@click.argument("source", metavar="SCENARIO")
@data_option("Take the inputs from this observations table.")
@_input_options
@scenario_options
@keep_option
@format_option
def command(source: str, data: str | None, changes: Changes, keep: str | None, style: str, **typed: Any) -> None:
    """Work out one year's TACs and TABs from survey results.

    With --data, the limits are for the year after the table's last, or for --year, and any other input replaces the
    table's. Without it, give what the rule and its flags need. Anything missing is named. A recruit survey in the
    table, or any mid-year option, asks for the final limits too. A November with no survey in the table, or
    --missed-surveys, brings in the rule's fallback.
    Under OMP-14, the last two west and total surveys give the permitted range for the west share.
    """
    older = {name: typed.pop(name) for name in OLDER}
    inputs = YearInputs(**{name: checked(YearInputs.param[name], flag(name), value) for name, value in typed.items()})
    scenario, table = changes.load(source), None if data is None else named_table(data)
    if table is None:
        limits = catch_limits(scenario, inputs, naming=flag, older=older)
    else:
        limits = limits_from_table(scenario, table, inputs.given(), older, flag)
    limits.warnings.extend(idle_changes(changes.values, limits.warnings, "one year's limits"))
    warn(limits.warnings)
    if keep is not None:
        from omp.advice.exhibits import limit_exhibits

        keep_in_meeting(keep, limit_exhibits(limits), [scenario], table)
    if style == "table":
        year = f" for {limits.inputs['year']}" if "year" in limits.inputs else ""
        click.echo(f"Catch limits{year} under {limits.scenario.name}\n")
        header, rows = limits.table()
        emit(style, None, header, [[name, *(f"{value:.3f}" for value in values)] for name, *values in rows])
        click.echo("\n" + "\n".join(limits.remarks()) + "\n")
        emit(style, None, WORKING_HEADER, [[*row[:4], f"{row[4]:.6g}", row[5]] for row in limits.working()])
        return
    rows = [[name, value, limits.final and limits.final[name]] for name, value in limits.initial.items()]
    for name, share in zip(("min_west_share", "max_west_share"), limits.west_share or (), strict=False):
        rows.append([name, share, limits.final and share])
    emit(style, limits.document(), ("limit", "initial", "final"), rows)
