"""What holds for every command's options, whichever module declares them.

An option of a numeric type reads numbers as tables do. One named in ``OUTPUTS`` is checked before the command starts,
and can't name a file that the command reads. One that is given twice says which value counts.
"""

from collections import Counter
from typing import Any

import click

from omp.base.errors import InputError
from omp.base.numerals import typed_number
from omp.files.atomic import require_writable
from omp.files.guard import guarding

OUTPUTS = ("output", "plot", "page")


class Typed(click.ParamType):
    """Reads text with ``typed_number``, and leaves the range to the click type that it is mixed with."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """The number that was typed."""
        if isinstance(value, str):
            try:
                value = typed_number(value, whole=isinstance(self, click.types.IntParamType))
            except InputError as error:
                self.fail(str(error), param, ctx)
            if value is None:
                self.fail("a number is needed.", param, ctx)
        return super().convert(value, param, ctx)


class _Whole(Typed, click.types.IntParamType):
    pass


class _Number(Typed, click.types.FloatParamType):
    pass


class _WholeRange(Typed, click.IntRange):
    pass


class _NumberRange(Typed, click.FloatRange):
    pass


def _as_typed(kind: click.ParamType) -> click.ParamType:
    if isinstance(kind, click.Tuple):
        return click.Tuple([_as_typed(member) for member in kind.types])
    if isinstance(kind, click.IntRange | click.FloatRange):
        ranged: Any = _WholeRange if isinstance(kind, click.IntRange) else _NumberRange
        return ranged(kind.min, kind.max, kind.min_open, kind.max_open, kind.clamp)
    if isinstance(kind, click.types.IntParamType):
        return _Whole()
    return _Number() if isinstance(kind, click.types.FloatParamType) else kind


def _check_output(context: click.Context, option: click.Parameter, path: Any) -> Any:
    if path is not None:
        if not str(path).strip():
            raise click.BadParameter("a file's name is needed.")
        context.find_root().with_resource(guarding())
        require_writable(path, option.opts[0])
    return path


def prepared(command: click.Command) -> click.Command:
    """The command, with its numbers and outputs, and those of its subcommands, treated as above."""
    for parameter in command.params:
        parameter.type = _as_typed(parameter.type)
        if parameter.name in OUTPUTS:
            parameter.callback = _check_output
            parameter.is_eager = True  # before --rules reads anything
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            prepared(subcommand)
    return command


def repeated_options(command: click.Command, arguments: list[str], parent: click.Context) -> list[str]:
    """A note for each option that takes one value and was given several."""
    while isinstance(command, click.Group):
        if not arguments or arguments[0] not in command.commands:
            return []
        command, arguments = command.commands[arguments[0]], arguments[1:]
    parser = command.make_parser(click.Context(command, parent, resilient_parsing=True))
    _, _, given = parser.parse_args(list(arguments))
    return [
        f"{option.opts[0]} is given {count} times, and only the last counts."
        for option, count in Counter(given).items()
        if count > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag)
    ]
