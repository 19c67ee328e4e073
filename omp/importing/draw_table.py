"""One file's draws, held one to a row: which rows are draws, and which chain each belongs to."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.limits import MAX_DRAWS, require_within
from omp.files.tables.cells import Cell
from omp.files.tables.layout import RawTable, column_key
from omp.importing.mapping import DrawMapping

CHAINS = ("chain", "chain_id")
ITERATIONS = ("iteration", "iter", "draw", "sample")
WARM_UP = ("warmup", "warm_up", "is_warmup", "tune")
_SUMMARY = re.compile(
    r"(grand )?(mean|average|avg|median|mode|total|sum|count|min|minimum|max|maximum|cv|var|variance|sd|se"
    r"|std?\.? ?dev\.?|std|standard (deviation|error))s?:?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class DrawTable:
    """The draws that are kept of a file.

    ``binary`` (column, draw) holds the values of a file that isn't text. ``estimates`` is the kind of a file that
    holds one fitted value of everything; ``arrays`` gives the columns of its vectors and matrices.
    ``used_keys`` are the mapping's keys that had a bearing on the reading.
    """

    grid: RawTable
    binary: Array | None = None
    estimates: str = ""
    arrays: Mapping[str, list[str]] = field(default_factory=dict)
    matrix_rows: Mapping[str, int] = field(default_factory=dict)
    used_keys: Collection[str] = ()
    notes: Sequence[str] = ()

    def positions(self, titles: Sequence[str]) -> list[int]:
        """Where the columns with these titles are."""
        return [position for title in titles if (position := self.grid.find(title)) is not None]

    def numbers(self, titles: Sequence[str]) -> list[Array]:
        """Some of its columns. All of them together settle the decimal mark."""
        positions = self.positions(titles)
        return self.grid.numbers(positions) if self.binary is None else list(self.binary[positions])


def kept_draws(grid: RawTable, mapping: DrawMapping, listed: bool = False) -> DrawTable:
    """A grid without warm-up, and after each chain's burn-in and thinning. ``listed``: it has no header."""
    if all(re.fullmatch(r"[-+.,\d eE]*", title) for title in grid.header) and not listed:
        raise InputError(f"{grid.source}: has no header. List its {len(grid.header)} columns in a mapping file.")
    chains, notes = _chain_of_each_draw(grid, listed), []
    _refuse_summaries(grid, chains)
    if warm_up := _warm_up_rows(grid, chains):
        chains = {row: chain for row, chain in chains.items() if row not in warm_up}
        notes.append(f"{grid.source}: left out {len(warm_up):,} row(s) marked as warm-up.")
    lengths = Counter(chains.values())
    if len(lengths) > 1:
        notes.append(f"{grid.source}: holds {len(lengths):,} chains, which are joined.")
    kept = kept_of_chains(chains, mapping, grid.source)
    used_keys = {"burn_in", "thin"}
    if listed:
        used_keys.add("columns")
    if not grid.separator:
        used_keys.add("sheet")
    grid = replace(grid, cells=[grid.cells[row] for row in kept], rows=[grid.rows[row] for row in kept])
    return DrawTable(grid, used_keys=used_keys, notes=notes)


def kept_of_chains(chains: Mapping[int, Hashable], mapping: DrawMapping, source: str) -> list[int]:
    """The positions that remain when each chain has had its own burn-in and thinning, in the order given."""
    by_chain: dict[Hashable, list[int]] = {}
    for position, chain in chains.items():
        by_chain.setdefault(chain, []).append(position)
    kept = sorted(position for positions in by_chain.values() for position in positions[mapping.kept])
    require_draws(len(kept), len(chains), source)
    shortest = min(by_chain.values(), key=len)
    if not shortest[mapping.kept]:
        raise InputError(f"{source}: burn_in drops all {len(shortest):,} draws of one of its chains.")
    return kept


def require_draws(kept: int, held: int, source: str) -> None:
    """Refuse a file that leaves no draws, or too many."""
    if not kept:
        raise InputError(f"{source}: " + (f"burn_in drops all {held:,} draws." if held else "holds no draws."))
    require_within(kept, MAX_DRAWS, f"draws in {source}")


def _chain_of_each_draw(grid: RawTable, listed: bool) -> dict[int, Hashable]:
    """By row. A chain is told by its label, by a repeated header, or by an iteration count that starts again."""
    label, counter = _column(grid, CHAINS), _column(grid, ITERATIONS)
    chains: dict[int, Hashable] = {}
    run, first, previous = 0, None, None
    for row, cells in enumerate(grid.cells):
        if cells == grid.header or (listed and _is_header(cells)):
            run, first, previous = run + 1, None, None
            continue
        if counter is not None and label is None:
            if cells[counter] == first != previous:
                run += 1
            first, previous = cells[counter] if first is None else first, cells[counter]
        chains[row] = (run, None if label is None else cells[label])
    return chains


def _refuse_summaries(grid: RawTable, rows: Collection[int]) -> None:
    """Refuse a row such as a mean, which people add below the draws in a spreadsheet. Only its label tells it apart."""
    counter = _column(grid, ITERATIONS)
    for column in sorted({0, counter or 0, _column(grid, CHAINS) or 0}):
        labels = grid.text(column)
        is_counted = column == counter and any(labels[row] for row in rows)
        for row in rows:
            if _SUMMARY.fullmatch(labels[row]):
                raise InputError(
                    f"{grid.place(column, row)}: '{labels[row]}' is a summary, not a draw. Delete the row."
                )
            if is_counted and not labels[row]:
                raise InputError(f"{grid.place(column, row)}: is blank. Number the row if it is a draw, or delete it.")


def _is_header(cells: list[Cell]) -> bool:
    return all(isinstance(cell, str) and re.match(r"(?!(?:na|nan|inf)$)[^\W\d]", cell, re.I) for cell in cells)


def _warm_up_rows(grid: RawTable, rows: Collection[int]) -> set[int]:
    column = _column(grid, WARM_UP)
    if column is None:
        return set()
    marks = [text.lower() for text in grid.text(column)]
    for row in rows:
        if marks[row] not in ("0", "0.0", "false", "no", "1", "1.0", "true", "yes"):
            raise InputError(f"{grid.place(column, row)}: must be 1 or TRUE for warm-up, and 0 or FALSE for a draw.")
    return {row for row in rows if marks[row] in ("1", "1.0", "true", "yes")}


def _column(grid: RawTable, names: Sequence[str]) -> int | None:
    keys = [column_key(title) for title in grid.header]
    return next((keys.index(name) for name in names if name in keys), None)
