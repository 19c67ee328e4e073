"""The search for the best rule: several settings are freed, and one objective is sought within the others' limits."""

from omp.analysis.best_rule import figure

__all__ = ["figure"]  # loaded with the package, so that a stored search can be drawn
