"""Conditioning: from data and settings to posterior draws of the stock's history."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import jax
import numpy as np
from tqdm import tqdm

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.fitting.assessment import convergence
from omp.fitting.assessment.dynamics import MOST_FISHED
from omp.fitting.assessment.importance import pareto_k_of_draws
from omp.fitting.assessment.mode import Mode, find_mode
from omp.fitting.assessment.model import Posterior
from omp.fitting.assessment.nuts import Sampler
from omp.fitting.assessment.observations import Data, Observed
from omp.fitting.assessment.priors import Parameters, held_fixed
from omp.fitting.assessment.retrospective import Peel, retrospective
from omp.fitting.assessment.settings import AssessmentSettings


@dataclass(frozen=True, eq=False)
class Fit:
    """``mode`` and ``draws`` hold what ``Posterior.state`` names, the latter with draws last."""

    data: Data
    settings: AssessmentSettings
    parameters: Parameters
    mode: dict[str, Array]
    draws: dict[str, Array]
    convergence: dict[str, Any]
    peels: Sequence[Peel] = ()

    @property
    def warnings(self) -> list[str]:
        """What anyone who uses the fit must know, the gravest first."""
        lines = []
        if not self.convergence["converged"]:
            lines.append(f"Don't base advice on this assessment. {self.convergence['summary']}")
        if self.data.simulated:
            lines.append("This model was conditioned on SIMULATED data. It says nothing about the real stock.")
        if self.convergence["converged"] and not self.convergence.get("draws_trusted", True):
            lines.append(
                "The quick fit's draws fail their test against the posterior, so intervals and risks may be wrong, "
                "and are often too narrow. Before giving advice, run omp condition again with --method nuts."
            )
        fished = self.mode["fished"].max()
        if fished > MOST_FISHED + 0.01:
            lines.append(
                f"At the posterior mode a catch needs {fished:.0%} of the fish available, and isn't taken in full."
            )
        return lines

    @property
    def assumptions(self) -> list[str]:
        """What the data couldn't inform, and what was assumed in reading them."""
        return [*held_fixed(self.data, self.parameters), *self.data.notes]


def condition(
    data: Data,
    settings: AssessmentSettings,
    method: str = "mode",
    draws: int = 1000,
    *,
    chains: int = 4,
    warmup: int = 300,
    thin: int = 1,
    acceptance: float = 0.9,
    seed: int = 1,
    peels: int = 0,
    progress: bool = False,
) -> Fit:
    """Fit by ``mode`` (the posterior mode and normal draws about it) or ``nuts``.

    NUTS keeps one transition in ``thin``, and judges convergence on all of them. ``peels`` asks for a retrospective.
    """
    if method not in ("mode", "nuts"):
        raise InputError(f"The method must be mode or nuts, not '{method}'.")
    model, random = Posterior(data, settings), np.random.default_rng(seed)
    observed = jax.device_put(data.observed)
    with tqdm(desc="Finding the mode", unit=" gradients", disable=not progress, mininterval=1) as bar:
        mode = find_mode(model, observed, bar.update)
    if method == "mode":
        states, kept = approximate_draws(model, observed, mode, draws, random)
        record = convergence.of_mode(mode, kept, pareto_k_of_draws(model, observed, mode, random))
    else:
        steps = max(ceil(draws / chains) * thin, 4)  # split R-hat needs four
        with tqdm(desc="Sampling", total=chains * (warmup + steps), disable=not progress, mininterval=1) as bar:
            sampled = Sampler(model, warmup, acceptance).run(observed, mode, chains, steps, random, bar.update)
        record = convergence.of_chains(mode, sampled, model.parameters.names)
        # Shuffled, so that a projection of the first few draws sees every chain.
        positions = random.permutation(np.concatenate(sampled.positions[:, ::thin]))
        states = model.states(positions[:draws], observed)
    with tqdm(desc="Retrospective", unit=" gradients", disable=not (progress and peels), mininterval=1) as bar:
        peeled = retrospective(model, observed, mode, peels, bar.update)
    return Fit(data, settings, model.parameters, model.state(mode.position, observed), states, record, peeled)


def approximate_draws(
    model: Posterior, observed: Observed, mode: Mode, count: int, random: np.random.Generator
) -> tuple[dict[str, Array], float]:
    """The states of ``count`` normal draws, and the share of those tried that were kept.

    The curvature at the mode knows nothing of the penalty on impossible catches, so that rejects draws here.
    If too few pass, the least penalised make up the number.
    """
    at_mode = model.state(mode.position, observed)["penalty_nll"]
    batches, excess = [], np.empty(0)
    while (excess <= 0).sum() < count and len(excess) < count / convergence.LEAST_KEPT:
        wanted = max(count - (excess <= 0).sum(), count // 10)
        batches.append(model.states(mode.draws(wanted, random), observed))
        excess = np.append(excess, batches[-1]["penalty_nll"] - at_mode - random.exponential(size=wanted))
    chosen = np.argsort(np.maximum(excess, 0), kind="stable")[:count]
    states = {name: np.concatenate([batch[name] for batch in batches], axis=-1)[..., chosen] for name in batches[0]}
    return states, float((excess[chosen] <= 0).sum() / len(excess))
