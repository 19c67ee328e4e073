"""Tables and paragraphs that fit a terminal of 80 to 100 columns."""

import shutil
import textwrap
from collections.abc import Sequence
from typing import Any

import click

_NARROWEST, _WIDEST = 80, 100
_GAP = 2
_LABEL_WIDTH = 30
_CELL_WIDTH = 18


def _width() -> int:
    return min(max(shutil.get_terminal_size((_NARROWEST, 24)).columns, _NARROWEST), _WIDEST)


def print_paragraph(text: str) -> None:
    """Print wrapped text, and a blank line."""
    click.echo(textwrap.fill(text, _width(), break_on_hyphens=False) + "\n")


def print_fitted(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Print a table whose long cells wrap. Columns that don't fit continue below, with the first one repeated."""
    table = [[str(cell) for cell in row] for row in (header, *rows)]
    labels, *columns = ([row[place] for row in table] for place in range(len(header)))
    widths = [_cell_width(column) for column in columns]
    room = _width() - min(max(map(len, labels)), _LABEL_WIDTH)
    blocks: list[list[int]] = [[]]
    for place, width in enumerate(widths):
        if blocks[-1] and sum(widths[earlier] + _GAP for earlier in blocks[-1]) + width + _GAP > room:
            blocks.append([])
        blocks[-1].append(place)
    for block in blocks:
        spare = _width() - sum(widths[place] + _GAP for place in block)
        label_width = max(min(max(map(len, labels)), spare), 1)
        _print_block([labels, *(columns[place] for place in block)], [label_width, *(widths[place] for place in block)])


def _pieces(cell: str) -> list[str]:
    """An interval goes on a line of its own."""
    return cell.replace(" [", "\n[").split("\n")


def _cell_width(column: Sequence[str]) -> int:
    title, *cells = column
    longest = max((len(piece) for cell in cells for piece in _pieces(cell)), default=0)
    return max(min(longest, _CELL_WIDTH), min(len(title), _CELL_WIDTH - 4), 1)


def _print_block(columns: Sequence[Sequence[str]], widths: Sequence[int]) -> None:
    for number, row in enumerate(zip(*columns, strict=True)):
        wrapped = [
            [line for piece in _pieces(cell) for line in textwrap.wrap(piece, width)]
            for cell, width in zip(row, widths, strict=True)
        ]
        for line in range(max(map(len, wrapped))):
            texts = (lines[line] if line < len(lines) else "" for lines in wrapped)
            click.echo((" " * _GAP).join(map(str.ljust, texts, widths)).rstrip())
        if number == 0:
            click.echo((" " * _GAP).join("-" * width for width in widths))
    click.echo()
