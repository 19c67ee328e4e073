"""A second version of the equations, laid out as the papers print them, one simulation at a time in Python floats.

It checks the core and is the yardstick for its speed. From the product it takes only a scenario's settings, the
operating model's draws and known years, and the raw noise. Where the papers are silent it makes the core's choice,
and says "gap". A.n is an equation of the 2017 framework paper and OMP.n one of the OMP-14 paper.
"""

from dataclasses import dataclass
from types import SimpleNamespace

from omp.model.noise import BLOCK, OPTIONAL, block_noise, optional_noise
from tests.reference.future import Future
from tests.reference.statistics import statistics


@dataclass
class Run:
    """``futures[sim]`` has ``start``, a dict of variables, and ``years``, a dict of them for each year."""

    futures: list
    statistics: dict


def run(scenario, model=None):
    """Project ``scenario.sims`` simulations, and compute the statistics that users' scripts rely on."""
    model = model or scenario.model.operating()
    settings = _nested(scenario.flat())
    for name in ("recruitment_start", "mortality_start", "survey_start"):  # by default, the sixth projected year
        if getattr(settings.model.stress, name) is None:
            setattr(settings.model.stress, name, model.info.start_year + 6)
    futures = []
    for block, start in enumerate(range(0, settings.sims, BLOCK)):
        count = min(BLOCK, settings.sims - start)
        draws = model.draws(start, start + count)
        noise = block_noise(settings.seed, block, settings.model.years)
        noise = noise | {name: optional_noise(settings.seed, name, block, settings.model.years) for name in OPTIONAL}
        for sim in range(count):
            futures.append(Future(settings, model.info, _own(draws, sim), _own(noise, sim)).project())
    first = model.info.statistics_from or model.info.start_year + 1
    return Run(futures, statistics(futures, first, settings.rule.penalty.start_year))


def _own(arrays, sim):
    return SimpleNamespace(**{name: array[..., sim].tolist() for name, array in arrays.items()})


def _nested(flat):
    root = SimpleNamespace()
    for key, value in flat.items():
        *path, name = key.split(".")
        owner = root
        for part in path:
            owner = vars(owner).setdefault(part, SimpleNamespace())
        setattr(owner, name, value)
    return root
