"""Do the assessment's intervals cover the truth at their stated rate? All the data here are SIMULATED.

Each replicate draws a two-component history, observes it with all five kinds of data or with November
surveys alone, and fits it from the ordinary starting point. Run it with ``python benchmarks/coverage.py``;
it needs the ``condition`` extra.
"""

import time
from collections import defaultdict
from dataclasses import replace

import click
import jax
import numpy as np
from tabulate import tabulate
from tqdm import trange

from omp.base.arrays import Array
from omp.fitting.assessment import convergence
from omp.fitting.assessment.fit import approximate_draws
from omp.fitting.assessment.importance import pareto_k_of_draws
from omp.fitting.assessment.mode import find_mode
from omp.fitting.assessment.model import Posterior
from omp.fitting.assessment.nuts import Sampler
from omp.fitting.assessment.observations import Data, Observed
from omp.fitting.assessment.simulation import Simulated, Simulator

QUANTITIES = {
    "West biomass": ("biomass", np.s_[:, 0]),
    "South biomass": ("biomass", np.s_[:, 1]),
    "Final west biomass": ("biomass", np.s_[-1, 0]),
    "Movement": ("movement", np.s_[:]),
    "Survey bias": ("survey_bias", ()),
    "Recruit survey bias": ("recruit_survey_bias", np.s_[:]),
}


def score(draws: Array, truth: Array) -> list[float]:
    """The shares of values inside their 50% and 90% intervals, and the mean and mean square log error."""
    p05, p25, median, p75, p95 = np.quantile(draws, (0.05, 0.25, 0.5, 0.75, 0.95), axis=-1)
    error = np.log(median / truth)
    inside = [(p25 <= truth) & (truth <= p75), (p05 <= truth) & (truth <= p95)]
    return [float(np.mean(values)) for values in (*inside, error, error**2)]


def surveys_and_tonnage(replicate: Simulated) -> Data:
    """A replicate's data, cut down to November surveys and catches in tonnes."""
    whole = replicate.data.observed
    observed = Observed.empty(*whole.biomass.shape)._replace(
        biomass=whole.biomass, biomass_cv=whole.biomass_cv, catch_mass=replicate.truth["catch_mass"]
    )
    return replace(replicate.data, observed=observed)


def final_widths(states: dict[str, Array]) -> Array:
    """The width in logs of the 90% interval of each component's last biomass."""
    low, high = np.quantile(np.log(states["biomass"][-1]), (0.05, 0.95), axis=-1)
    return high - low


@click.command()
@click.option("--years", default=12, show_default=True, help="Length of each history.")
@click.option("--replicates", default=100, show_default=True, help="Histories fitted by the quick path.")
@click.option("--nuts", default=12, show_default=True, help="How many of them are also sampled by NUTS.")
@click.option("--transitions", default=100, show_default=True, help="Draws from each of NUTS's two chains.")
@click.option("--seed", default=1000, show_default=True, help="Seed of the first replicate.")
@click.option("--surveys-only", is_flag=True, help="Fit November surveys and tonnage, and no other data.")
def main(years: int, replicates: int, nuts: int, transitions: int, seed: int, surveys_only: bool) -> None:
    """Print coverage, bias and error. Every replicate counts, whether or not its fit converged."""
    simulate = Simulator(years)

    def data_of(replicate: Simulated) -> Data:
        return surveys_and_tonnage(replicate) if surveys_only else replicate.data

    model = Posterior(data_of(simulate(seed)), simulate.settings)
    sampler = Sampler(model, warmup=60)
    scores, records = defaultdict(list), defaultdict(list)
    width_ratios = []
    for index in trange(replicates, mininterval=10):
        replicate, random = simulate(seed + index), np.random.default_rng([seed, index])
        observed = jax.device_put(data_of(replicate).observed)
        mode = find_mode(model, observed)
        states, kept = approximate_draws(model, observed, mode, 300, random)
        results = {"mode": states}
        records["mode"].append(convergence.of_mode(mode, kept, pareto_k_of_draws(model, observed, mode, random)))
        if index < nuts:
            chains = sampler.run(observed, mode, 2, transitions, random)
            results["mode, same replicates as nuts"] = states
            results["nuts"] = model.states(np.concatenate(chains.positions), observed)
            width_ratios.append(final_widths(states) / final_widths(results["nuts"]))
            records["nuts"].append(convergence.of_chains(mode, chains, model.parameters.names))
        for method, draws in results.items():
            for label, (name, part) in QUANTITIES.items():
                scores[method, label].append(score(draws[name][part], replicate.truth[name][part]))

    rows = []
    for (method, label), found in scores.items():
        # Years within a replicate aren't independent, so standard errors come from between replicates.
        mean, error = np.mean(found, axis=0), np.std(found, axis=0, ddof=1) / np.sqrt(len(found))
        figures = [f"{value:.2f} ± {se:.2f}" for value, se in zip(mean[:3], error, strict=False)]
        rows.append([method, label, len(found), *figures, f"{np.sqrt(mean[3]):.2f}"])
    header = ["Method", "Quantity", "Replicates", "In 50%", "In 90%", "Mean log error", "RMS log error"]
    click.echo(tabulate(rows, header, disable_numparse=True))
    for method, found in records.items():
        click.echo(f"{method}: {sum(record['converged'] for record in found)} of {len(found)} converged.")
    shapes = np.array([record["pareto_k"] for record in records["mode"]], dtype=float)
    trusted = sum(record["draws_trusted"] for record in records["mode"])
    click.echo(
        f"mode: {trusted} of {len(shapes)} passed the test of Pareto k, whose median was {np.nanmedian(shapes):.2f}."
    )
    for record, shape, (west, south) in zip(records["nuts"], shapes, width_ratios, strict=False):
        widths = f"its intervals of final biomass are {west:.2f} (west) and {south:.2f} (south) of NUTS's width"
        click.echo(f"{record['summary']} The quick path has Pareto k {shape:.2f}, and {widths}.")
    click.echo(f"{len(model.parameters.names)} parameters; {time.process_time() / 60:.1f} CPU-minutes.")


if __name__ == "__main__":
    main()
