"""Does an update find the truth, and how long does it take? ``python -m benchmarks.update [MODEL] [TRUTHS]``.

Each truth is one future of the projection itself. The update is told only its surveys and catches.
"""

import sys
import time
from collections.abc import Iterator
from statistics import median

import numpy as np

from benchmarks.projection import Figure, _unit
from omp.model.files.finding import load_model
from omp.observed.public import public_observations
from omp.observed.table import ObservationTable
from omp.updating.update import PARTICLES, update_model
from tests.updating.truths import YEARS, covered, simulated_truths

ASSUMED_CATCHES = {2016: (80, 261.549), 2017: (39, 217.303), 2018: (40, 250), 2019: (10, 165)}
"""Sardine and anchovy. Only anchovy's of 2016 is published; docs/updating.md says where the rest come from."""


def real_table() -> ObservationTable:
    """The public series, with the catches that are assumed."""
    table = public_observations()
    for year, (sardine, anchovy) in ASSUMED_CATCHES.items():
        table = table.with_row(year, {"sardine_catch": sardine, "anchovy_catch": anchovy})
    return table


def _cpu_seconds(function, *arguments) -> float:
    started = time.process_time()
    function(*arguments)
    return time.process_time() - started


def figures(name: str = "om1", count: int = 100, particles: int = PARTICLES) -> Iterator[Figure]:
    model, truths = load_model(name), simulated_truths(name, count)
    units = median(_cpu_seconds(update_model, model, table) / _cpu_seconds(_unit) for table, _ in truths[:3])
    yield f"One update of {YEARS} years", f"{units:.0f} units", "500 units"

    real = update_model(load_model("om1"), real_table())
    for stock, assessed in (("west", "holds 62"), ("south", "holds 381"), ("anchovy", "near 1,500–1,700")):
        reached = "{median:,.0f} ({p05:,.0f}–{p95:,.0f})".format(**real.biomass[stock])
        yield f"om1 updated to November 2019: {stock} biomass, with its 90% interval", reached, assessed

    updates = [update_model(model, table, seed=seed, particles=particles) for seed, (table, _) in enumerate(truths)]
    for stock, share in covered(updates, truths).items():
        yield f"Of {count} truths of {name}, the share inside the 90% interval: {stock}", f"{share:.2f}", "0.83–0.96"
    least, usual = np.percentile([update.effective_draws for update in updates], (5, 50))
    yield "Effective draws of 1,000: median, and 5th percentile", f"{usual:.0f}, {least:.0f}", ""
    outside = np.mean([check.outside for update in updates for check in update.checks])
    yield "Surveys outside their 95% intervals", f"{outside:.3f}", "0.05"
    yield "Truths said to be more than the model can explain", str(sum(not update.explained for update in updates)), ""


if __name__ == "__main__":
    for what, reached, target in figures(*sys.argv[1:2], *map(int, sys.argv[2:])):
        print(f"{what:<78}{reached:<26}{target}", flush=True)
