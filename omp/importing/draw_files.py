"""Opening files of draws of any kind, alone or together."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from omp.base.errors import InputError
from omp.files.netcdf import is_netcdf, open_netcdf
from omp.files.tables.layout import read_grid
from omp.files.tables.workbook import is_workbook
from omp.files.text import decode
from omp.importing import admb, stan
from omp.importing.draw_columns import DrawColumns
from omp.importing.draw_table import DrawTable, kept_draws
from omp.importing.draw_variables import DrawVariables, VariableChains
from omp.importing.mapping import DrawMapping

NamedBytes = tuple[str, bytes]
"""A file's name, which is only for messages, and its content."""

DrawFiles = DrawColumns | VariableChains

_MAX_ROWS = 1_000_000  # before burn-in and thinning


@contextmanager
def open_draws(files: Sequence[NamedBytes], mapping: DrawMapping, names: Sequence[str]) -> Iterator[list[DrawFiles]]:
    """All the tables as one, and then each set of NetCDF files that have the same variables.

    A table's header is found by the ``names`` that it may hold.
    """
    for index, (source, content) in enumerate(files):
        if (source, content) in files[:index]:
            raise InputError(f"{source}: is given twice, which would count each of its draws twice.")
    several = len(files) > 1
    tables = [_table(*file, mapping, names, several) for file in files if not is_netcdf(file[1])]
    with ExitStack() as stack:
        alike: dict[frozenset[str], list[DrawVariables]] = {}
        for source, content in files:
            if is_netcdf(content):
                dataset = stack.enter_context(open_netcdf(source, content, "posterior"))
                variables = DrawVariables(dataset, source, mapping.kept)
                alike.setdefault(frozenset(variables.names), []).append(variables)
        opened: list[DrawFiles] = [DrawColumns(tables)] if tables else []
        opened += map(VariableChains, alike.values())
        for index, (source, content) in enumerate(files):
            if twins := [name for name, other in files[:index] if other == content]:
                opened[0].warnings.append(f"{source}: is a copy of {twins[0]}, so those draws count twice.")
        yield opened


def is_program_output(source: str, content: bytes) -> bool:
    """Whether a file is in a format that can only hold draws."""
    if is_netcdf(content) or admb.is_psv(source, content):
        return True
    if is_workbook(content, source):
        return False
    text = decode(content, source)
    return stan.is_stan(text) or admb.read_estimates(source, text) is not None


def _table(source: str, content: bytes, mapping: DrawMapping, names: Sequence[str], several: bool) -> DrawTable:
    if admb.is_psv(source, content):
        return admb.read_psv(source, content, mapping)
    if is_workbook(content, source):
        return _delimited(source, content, mapping, names, several)
    text = decode(content, source)
    if estimates := admb.read_estimates(source, text):
        return estimates
    if not stan.is_stan(text):
        return _delimited(source, text, mapping, names, several)
    text, notes = stan.draws_only(source, text)
    table = _delimited(source, text, mapping, [*names, "lp__"], several)
    return replace(table, notes=[*notes, *table.notes])


def _delimited(
    source: str, content: bytes | str, mapping: DrawMapping, names: Sequence[str], several: bool
) -> DrawTable:
    """Among several files, the mapping's ``columns`` are for those that have no header of their own."""

    def read(header: list[str] | None) -> DrawTable:
        sheet, decimal = mapping.sheet, mapping.decimal
        grid = read_grid(source, content, names, header=header, sheet=sheet, decimal=decimal, max_rows=_MAX_ROWS)
        return kept_draws(grid, mapping, listed=header is not None)

    if several and mapping.columns is not None:
        try:
            return read(None)
        except InputError:
            return read(mapping.columns)
    return read(mapping.columns)
