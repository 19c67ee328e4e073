"""Operating models that differ from a bundled one in chosen ways."""

from dataclasses import replace

from omp.model.files.finding import load_model
from omp.model.operating import OperatingModel

DRAWS = 40


def variant(base="om1", info=None, **changes):
    """A bundled model's first draws with some quantities replaced. A function is applied to the model's own value."""
    model = load_model(base)
    values = dict(model.draws(0, DRAWS))
    for name, value in changes.items():
        values[name] = value(values[name].copy()) if callable(value) else value
    return OperatingModel.from_draws(replace(model.info, **(info or {})), values)
