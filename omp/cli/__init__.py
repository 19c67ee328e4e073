"""The ``omp`` command. Each subcommand lives in its own module, which loads only when it is asked for."""

import importlib
import sys
from collections.abc import Sequence

import click

from omp.base.version import VERSION
from omp.cli.failures import BAD_INPUT, INTERRUPTED, report_failure
from omp.cli.parameters import prepared, repeated_options

_COMMANDS = (
    "serve",
    "presets",
    "run",
    "compare",
    "score",
    "tune",
    "search",
    "survey-worth",
    "sweep",
    "report",
    "export",
    "validate",
    "calibrate",
    "update",
    "tac",
    "check",
    "short-term",
    "replay",
    "length-frequency",
    "model",
    "fit",
    "condition",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return prepared(importlib.import_module(f"omp.cli.{cmd_name.replace('-', '_')}").command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        for note in repeated_options(command, arguments, ctx) if command else ():
            click.echo(f"Note: {note}", err=True)
        return name, command, arguments


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="omp")
def _omp() -> None:
    """Explore the management procedures of South Africa's sardine and anchovy fishery.

    Masses are in thousand tonnes and numbers of fish in billions.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2, with one message, for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # Windows pipes default to a code page that has no β
            stream.reconfigure(encoding="utf-8")
    try:
        return _omp.main(arguments, prog_name="omp", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except Exception as error:
        return report_failure(error)
