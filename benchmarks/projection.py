"""The speed and memory of the science."""

import itertools
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from statistics import median

import numpy as np
import psutil

import omp
from omp.analysis.tuning import tune
from omp.projection.loop import simulate
from tests import reference

Figure = tuple[str, str, str]


def _seconds(function: Callable[[], object]) -> float:
    started = time.perf_counter()
    function()
    return time.perf_counter() - started


def _ratio(function: Callable[[], object], yardstick: Callable[[], object], repeats: int) -> tuple[float, float]:
    """The median ratio of two times taken in turn, so that both meet the same load, and the first one's median."""
    function()
    pairs = [(_seconds(function), _seconds(yardstick)) for _ in range(repeats)]
    return median(own / other for own, other in pairs), median(own for own, _ in pairs)


def _unit() -> None:
    first, second = np.full(1000, 1.1), np.full(1000, 0.9)
    for _ in range(20_000):
        first * second


def _peak_megabytes(sims: int) -> float:
    script = f"import omp; omp.statistics(omp.project(omp.load('cmp1-40').changed({{'sims': {sims}}})))"
    return peak_megabytes_of("-c", script)


def peak_megabytes_of(*arguments: str) -> float:
    """The most memory that a Python process holds, given its arguments."""
    process, peak = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
        except psutil.NoSuchProcess:
            break
        time.sleep(0.005)
    if process.wait():
        raise RuntimeError(f"python {' '.join(arguments)} failed.")
    return peak / 1e6


def figures() -> Iterator[Figure]:
    """What is measured, what was reached and the target."""
    scenario, betas = omp.load("cmp1-40"), itertools.cycle(np.linspace(0.1, 0.2, 11))
    tiny, large = scenario.changed({"sims": 4}), scenario.changed({"sims": 10_000})

    def after_a_change(own: omp.Scenario = scenario) -> None:
        own.rule.beta = next(betas)
        omp.statistics(omp.project(own))

    def as_the_dashboard_does() -> None:
        scenario.rule.beta = next(betas)
        omp.statistics(simulate(scenario))

    def units(function: Callable[[], object], repeats: int) -> str:
        ratio, seconds = _ratio(function, _unit, repeats)
        return f"{ratio:.2f} units ({1000 * seconds:.0f} ms)"

    yield (
        "Projection, Dataset and statistics, 1,000 simulations, after a change of β",
        units(after_a_change, 60),
        "1 unit",
    )
    yield "  without the Dataset, as the dashboard runs it", units(as_the_dashboard_does, 60), ""
    yield "  with every optional statistic too", units(lambda: omp.statistics(omp.project(scenario), "all"), 30), ""
    yield "  with 4 simulations: the cost of the calls alone", units(lambda: after_a_change(tiny), 60), ""
    slower, _ = _ratio(lambda: reference.run(scenario), after_a_change, 3)
    yield "  against the one-at-a-time version in tests/", f"{slower:.0f}× faster", "100×"
    flagged = omp.load("red-flag-150")
    yield "Tuning β", units(lambda: tune(flagged), 15), "8 units"
    yield "10× the simulations", f"{_ratio(lambda: after_a_change(large), after_a_change, 15)[0]:.1f}× the time", "11×"
    yield "100,000 simulations, peak memory", f"{_peak_megabytes(100_000):,.0f} MB", "2,000 MB"
