"""The assessment as it would have stood in earlier years, and how well it then foresaw the next surveys."""

from collections.abc import Callable
from dataclasses import dataclass

from omp.base.arrays import Array
from omp.fitting.assessment.mode import Mode, peeled_mode
from omp.fitting.assessment.model import Posterior
from omp.fitting.assessment.observations import Observed

FEWEST_LEFT = 5
"""The years that the shortest peel keeps."""


@dataclass(frozen=True, eq=False)
class Peel:
    """The mode of a fit that ends at row ``last`` of the years.

    Later rows of ``state`` are its forecast: the real catches, with recruitment and movement as their priors expect.
    """

    last: int
    state: dict[str, Array]
    converged: bool


def retrospective(
    model: Posterior, observed: Observed, mode: Mode, peels: int, tick: Callable[[], object] = lambda: None
) -> list[Peel]:
    """Fits without the last 1 to ``peels`` years. Data are blanked and not cut, so nothing is compiled again."""
    years = len(model.data.years)
    found = []
    for peeled in range(1, min(peels, years - FEWEST_LEFT) + 1):
        position, converged = peeled_mode(model, observed, mode, peeled, tick)
        found.append(Peel(years - 1 - peeled, model.state(position, observed), converged))
    return found
