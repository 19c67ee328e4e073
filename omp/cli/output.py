"""How commands print: results to standard output, warnings and progress to standard error."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from typing import Any

import click

from omp.base.plain import cell, plain

format_option = click.option(
    "--format",
    "style",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    show_default=True,
    help="How to print the result.",
)


def emit(style: str, document: Any, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print ``document`` as JSON, or ``header`` and ``rows`` as CSV or an aligned table."""
    if style == "json":
        click.echo(json.dumps(plain(document), indent=2, allow_nan=False))
    elif style == "csv":
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([map(cell, row) for row in (header, *rows)])
        click.echo(text.getvalue(), nl=False)
    else:
        from tabulate import tabulate

        shown = [formatted(row, ".5g") for row in plain(list(rows))]
        click.echo(tabulate(shown, header, missingval="–", disable_numparse=True))


def formatted(cells: Iterable[Any], form: str) -> list[Any]:
    """A row with its floats as text, in a ``form`` such as ``.2f``."""
    return [format(item, form) if isinstance(item, float) else item for item in cells]


def warn(messages: Iterable[str]) -> None:
    """Print each distinct warning once in a command's run."""
    context = click.get_current_context(silent=True)
    printed = context.meta.setdefault("omp.warnings", set()) if context else set()
    for message in messages:
        if message not in printed:
            printed.add(message)
            click.echo(f"Note: {message}", err=True)
