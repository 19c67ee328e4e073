"""A progress bar on standard error, shown only on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager

from omp.base.progress import Progress


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """Yield the ``progress`` function that long jobs take."""
    from tqdm import tqdm

    with tqdm(total=1.0, desc=description, disable=None, leave=False, bar_format="{l_bar}{bar}| {remaining}") as bar:
        yield lambda share: bar.update(share - bar.n)
