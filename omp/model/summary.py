"""An operating model's draws in brief."""

from dataclasses import asdict
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.files.layout import DEFAULT_DRAWS
from omp.model.operating import OperatingModel
from omp.model.provenance import origin_of
from omp.model.quantities import QUANTITIES


def spread(values: Array) -> dict[str, Any]:
    """The mean, median and 90% interval over draws."""
    low, median, high = np.quantile(values, [0.05, 0.5, 0.95], axis=-1)
    return {"mean": values.mean(axis=-1), "median": median, "p05": low, "p95": high}


def describe_model(model: OperatingModel) -> dict[str, Any]:
    """A model's settings, and each quantity's unit, spread and provenance (``default`` if it is absent)."""
    values = model.draws(0, model.size or DEFAULT_DRAWS)
    settings = asdict(model.info)
    origins = settings["provenance"]
    quantities = {}
    for name, quantity in QUANTITIES.items():
        if name in values:
            unstated = {"status": "" if name in model.quantities else "default", "source": ""}
            about = {"unit": quantity.unit, "dims": quantity.dims}
            quantities[name] = about | spread(values[name]) | (origin_of(origins, name) or unstated)
    return settings | {"draws": model.size, "quantities": quantities}
