"""A quantity's columns in a table, and the draws that an export holds."""

from collections.abc import Iterable
from itertools import product

from omp.base.errors import InputError
from omp.base.limits import MAX_DRAWS, require_within
from omp.model.operating import Draws, OperatingModel
from omp.model.quantities import QUANTITIES, labels

DEFAULT_DRAWS = 1000


def column_names(stem: str, dims: tuple[str, ...], components: int, past_years: Iterable[int] = ()) -> list[str]:
    """A quantity's columns in a table of draws, such as ``numbers_west_0``, the last dimension fastest."""
    along = [labels(dim, components) or past_years for dim in dims]
    return ["_".join(map(str, (stem, *place))) for place in product(*along)]


def held_draws(model: OperatingModel, draws: int | None = None) -> Draws:
    """The first ``draws`` draws of what a model holds: by default all, or 1,000 of a bundled model."""
    count = (model.size or DEFAULT_DRAWS) if draws is None else draws
    if count < 1:
        raise InputError(f"The number of draws must be at least 1, not {count}.")
    require_within(count, MAX_DRAWS, "draws")
    if model.size is not None and count > model.size:
        raise InputError(f"{model.info.name}: has {model.size:,} draws, fewer than the {count:,} asked for.")
    values = model.draws(0, count)
    return {name: values[name] for name in QUANTITIES if name in model.quantities}
