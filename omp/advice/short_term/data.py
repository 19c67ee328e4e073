"""The short-term paper's bundled files: the projection's parameters, and the figures that it is held against."""

from functools import cache
from typing import Any

from omp.files.bundled import bundled_path
from omp.files.text import read_toml

PARAMETER_FILE = ("data", "short-term.toml")


@cache
def short_term_parameters() -> dict[str, Any]:
    """The parameters from November 2018. Shared between callers, so never to be modified."""
    return read_toml(bundled_path(*PARAMETER_FILE))


@cache
def short_term_published() -> dict[str, Any]:
    """The paper's results, for calibration and comparison alone. Never to be modified."""
    return read_toml(bundled_path("data", "short-term-published.toml"))
