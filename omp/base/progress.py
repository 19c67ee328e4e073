"""Progress of a job that has several parts."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share of the work done. It may raise to cancel."""


def part(progress: Progress | None, index: int, count: int) -> Progress | None:
    """The progress of one of ``count`` equal parts, reported as a share of the whole."""
    return progress and (lambda share: progress((index + share) / count))
