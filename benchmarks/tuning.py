"""The red-flag paper's Table 6 at equal risk, and what tuning costs. Run it with ``python benchmarks/tuning.py``."""

import time
from statistics import median

from tabulate import tabulate

import omp
from omp.analysis.tuning import tune
from omp.projection.loop import simulate
from omp.stats.table import figure

PUBLISHED = {
    "explicit-split": {200: 0.189, 150: 0.179, 100: 0.166},
    "scale-tac": {200: 0.254, 150: 0.226, 100: 0.196},
}
THRESHOLD = "rule.preventative.threshold"


def table_6(sims: int) -> None:
    base = omp.load("cmp1-40").changed({"sims": sims})
    risk, rows = figure(simulate(base), "risk_sardine"), []
    for measure, levels in PUBLISHED.items():
        for level, published in levels.items():
            tuning = tune(base.changed({"rule.preventative.measure": measure, THRESHOLD: level}), risk)
            rows.append((measure, level, published, tuning.value, tuning.value / published - 1, tuning.projections))
    print(f"\n{sims:,} simulations, tuned to the risk of cmp1-40, {risk:.4f}")
    print(tabulate(rows, ("Measure", "Flag", "Paper's β", "β", "Miss", "Projections"), floatfmt=["g"] * 4 + ["+.1%"]))


def holding_risk() -> None:
    """Step the flag's threshold as its slider does, with and without holding risk."""
    tuning, plain, held, counts = tune(omp.load("red-flag-150")), [], [], []
    for level in range(145, 45, -5):
        moved, started = tuning.scenario.changed({THRESHOLD: level}), time.perf_counter()
        omp.statistics(simulate(moved))
        plain.append(time.perf_counter() - started)
        tuning = tune(moved, slope=tuning.slope)
        omp.statistics(tuning.results)
        held.append(time.perf_counter() - started - plain[-1])
        counts.append(tuning.projections)
    print(f"\nHolding risk: a median of {median(counts):g} projections for each step, and at most {max(counts)};")
    print(f"{median(held) / median(plain):.1f} times the calculation of a step without it.")


if __name__ == "__main__":
    table_6(1000)
    table_6(10_000)
    holding_risk()
