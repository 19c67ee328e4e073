"""The speed and memory of many projections at once."""

import itertools
import time
from collections.abc import Callable, Iterator
from statistics import median

import omp
from benchmarks.projection import Figure, _unit, peak_megabytes_of
from omp.analysis.cells import CellCache
from omp.analysis.scorecard import score
from omp.analysis.tradeoffs import trade_off
from omp.base.cores import local_cores
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms, WeightedModel
from omp.projection.many import MAX_CORES
from omp.projection.workers import WORKERS

PRESETS = (
    "cmp1-40",
    "cmp1-60",
    "red-flag-100",
    "red-flag-150",
    "both-flags-100",
    "both-flags-150",
    "omp-14",
    "two-area",
)
VARIANTS = ("", "-beverton-holt", "-ricker", "-south-0.2", "-south-0.4", "-high-m")


def meeting_of(candidates: list[omp.Scenario]) -> Meeting:
    """Candidates on six equally weighted models of the 2020 assessment, with the usual objectives."""
    meeting = Meeting(omp.load("cmp1-40"))
    for index, candidate in enumerate(candidates):
        meeting = meeting.pin(f"Candidate {index}", candidate)
    bases = [f"assessment-2020{variant}" for variant in VARIANTS]
    return meeting.with_terms(
        Terms("Six models", tuple(WeightedModel(base, 1, {"model.base": base}) for base in bases))
    )


def _units(function: Callable[[], object], cells: int, repeats: int = 9) -> str:
    """The median time for each cell, against a unit timed just before. The workers have started, as in a meeting."""
    WORKERS.start(min(local_cores(), MAX_CORES) - 1, wait=True)
    function()
    elapsed = []
    for _ in range(repeats):
        started = time.process_time()
        _unit()
        unit = (time.process_time() - started) * cells
        started = time.perf_counter()
        function()
        elapsed.append((time.perf_counter() - started) / unit)
    return f"{median(elapsed):.2f} units"


def _live_rows(meeting: Meeting) -> Callable[[], object]:
    """Scores the meeting with another β on the sliders each time that it is called."""
    betas = itertools.count(0.1, 0.0001)
    return lambda: score(meeting.with_scenario(meeting.scenario.changed({"rule.beta": next(betas)})), "Live")


def figures() -> Iterator[Figure]:
    """What is measured, what was reached and the target."""
    scenario = omp.load("cmp1-40")
    varied = meeting_of([omp.load(name) for name in PRESETS])
    alike = meeting_of([scenario.changed({"rule.beta": 0.1 + 0.01 * step}) for step in range(8)])
    yield (
        "One cell of a scorecard of 8 presets × 6 models, 1,000 simulations",
        _units(lambda: score(varied, cache=CellCache()), 48),
        "0.6 units",
    )
    yield "  when the candidates differ only in numbers", _units(lambda: score(alike, cache=CellCache()), 48), ""
    yield "The whole live row: one more candidate on those 6 models", _units(_live_rows(varied), 1), ""
    axes = ["rule.beta=0.1:0.2:8", "rule.alpha=0.5:1:6"]
    yield "One cell of an 8 × 6 heat map", _units(lambda: trade_off([scenario], axes), 48), ""
    peak = peak_megabytes_of("-m", "benchmarks.scorecard")  # eight candidates, then enough live rows to fill the cache
    yield "That scorecard with a full cache, peak memory of this process alone", f"{peak:,.0f} MB", ""


if __name__ == "__main__":
    live_row = _live_rows(meeting_of([omp.load(name) for name in PRESETS]))
    for _ in range(80):
        live_row()
