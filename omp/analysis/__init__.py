"""Analyses built on the projection: the views and the commands only call these."""

# Each of these declares a kind of exhibit as it loads, so that a stored one can be checked and drawn.
from omp.analysis import frontier, future, robustness, tradeoffs  # noqa: F401
