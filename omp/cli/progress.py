"""The commands' progress bar, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from omp.base.progress import Progress


@contextmanager
def progress_bar(description: str = "", *, cells: int | None = None) -> Iterator[Progress]:
    """Yield the ``progress`` function that long jobs take. The bar shows only on a terminal, unless it counts cells.

    A count of ``cells`` starts from those already done, stays when it ends, and updates now and then in a log file.
    """
    from tqdm import tqdm

    bar = None
    if cells is None:
        bar = tqdm(total=1.0, desc=description, disable=None, leave=False, bar_format="{l_bar}{bar}| {remaining}")

    def show(share: float) -> None:
        nonlocal bar
        done = share if cells is None else round(share * cells)
        if bar is None:
            pause = 0.2 if sys.stderr.isatty() else 10
            bar = tqdm(total=cells, initial=done, unit=" cells", mininterval=pause, miniters=1, smoothing=0.05)
        bar.update(done - bar.n)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
