"""NumPyro's No-U-Turn sampler, run in the coordinates that make the normal approximation standard."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from numpyro.infer.hmc import hmc
from numpyro.infer.util import ParamInfo

from omp.base.arrays import Array
from omp.fitting.assessment.mode import Mode
from omp.fitting.assessment.model import Posterior
from omp.fitting.assessment.observations import Observed


@dataclass(frozen=True, eq=False)
class Chains:
    """(chain, draw, parameter) positions after warm-up, and how many of the transitions diverged."""

    positions: Array
    divergences: int


class Sampler:
    """Compiled once for a model, and then usable on any observations of its design."""

    def __init__(self, model: Posterior, warmup: int, acceptance: float = 0.9) -> None:
        def potential(observed: Observed, centre: Any, scale: Any) -> Callable[[Any], Any]:
            return lambda step: model.objective(centre + scale @ step, observed)

        self._model, self._warmup, self._acceptance = model, warmup, acceptance
        self._start, advance = hmc(potential_fn_gen=potential, algo="NUTS")
        self._advance = jax.jit(advance)

    def run(
        self,
        observed: Observed,
        mode: Mode,
        chains: int,
        draws: int,
        random: np.random.Generator,
        tick: Callable[[], object] = lambda: None,
    ) -> Chains:
        """``draws`` from each chain, started apart. ``tick`` counts transitions, warm-up included."""
        arguments = jax.device_put((observed, mode.position, mode.scale))
        states = [self._initial(observed, mode, arguments, random) for _ in range(chains)]
        advance = self._advance.lower(states[0], arguments).compile()
        stop, lock = threading.Event(), threading.Lock()

        def chain(state: Any) -> tuple[Array, int]:
            steps: list[Array] = []
            diverged = []
            while len(steps) < self._warmup + draws and not stop.is_set():
                state = advance(state, arguments)
                steps.append(np.asarray(state.z))
                diverged.append(bool(state.diverging))
                with lock:
                    tick()
            return np.array(steps[self._warmup :]), sum(diverged[self._warmup :])

        with ThreadPoolExecutor(min(chains, os.cpu_count() or 1)) as pool:
            try:
                steps, divergences = zip(*pool.map(chain, states), strict=True)
            finally:
                stop.set()  # so that an interruption doesn't wait for the chains to end
        return Chains(mode.position + np.array(steps) @ mode.scale.T, sum(divergences))

    def _initial(self, observed: Observed, mode: Mode, arguments: Any, random: np.random.Generator) -> Any:
        step = random.standard_normal(len(mode.position))
        for _ in range(20):
            value, slope = self._model.gradient(mode.position + mode.scale @ step, observed)
            if value - mode.objective < 2 * len(step):  # four times what a typical draw loses
                break
            step = step / 2
        return self._start(
            ParamInfo(step, np.float64(value), slope @ mode.scale),
            self._warmup,
            step_size=0.1,
            adapt_mass_matrix=True,
            target_accept_prob=self._acceptance,
            max_tree_depth=(6, 9),
            model_args=arguments,
            rng_key=jax.random.key(random.integers(2**31)),
        )
