"""The posterior of one assessment, as compiled functions of the parameter vector."""

from collections.abc import Sequence
from typing import Any

import jax
import numpy as np

from omp.base.arrays import Array
from omp.fitting.assessment import likelihood
from omp.fitting.assessment.dynamics import predict
from omp.fitting.assessment.observations import Data, Observed
from omp.fitting.assessment.priors import Parameters, Values
from omp.fitting.assessment.settings import AssessmentSettings

_BY_LENGTH = ("survey_lengths", "catch_lengths", "prevalence")


class Posterior:
    """Compiled once, for the years and kinds of observation in ``data``.

    The observations are an argument of each function, so replicates of one design share the compiled code.
    """

    def __init__(self, data: Data, settings: AssessmentSettings) -> None:
        self.data, self.settings = data, settings
        self.parameters = Parameters(data, settings)
        observed = data.observed
        present = {
            "november": observed.biomass,
            "recruits": observed.recruits,
            "survey_lengths": observed.survey_lengths,
            "catch_lengths": observed.catch_lengths,
            "parasites": observed.sampled,
        }
        self.parts = [*(name for name, array in present.items() if array.any()), "penalty"]
        self._gradient = jax.jit(jax.value_and_grad(self.objective))
        self._state = jax.jit(self._evaluate)

    def _evaluate(
        self, position: Any, observed: Observed, limit: Any = likelihood.ROBUST_LIMIT, peeled: Any = 0
    ) -> Values:
        values = self.parameters.values(position)
        predicted = predict(values, observed, self.data.years, self.settings, peeled=peeled)
        parts = likelihood.parts(values, predicted, observed, self.settings, limit)
        objective = sum(parts[name] for name in self.parts) - self.parameters.log_prior(position, peeled)
        return values | predicted | {f"{name}_nll": parts[name] for name in self.parts} | {"objective": objective}

    def objective(
        self, position: Any, observed: Observed, limit: Any = likelihood.ROBUST_LIMIT, peeled: Any = 0
    ) -> Any:
        """The negative log posterior, for JAX to trace."""
        return self._evaluate(position, observed, limit, peeled)["objective"]

    def gradient(
        self, position: Array, observed: Observed, limit: float = likelihood.ROBUST_LIMIT, peeled: int = 0
    ) -> tuple[float, Array]:
        """The negative log posterior and its gradient. ``peeled`` goes with ``Observed.without_last``."""
        value, gradient = self._gradient(position, observed, limit, peeled)
        return float(value), np.asarray(gradient)

    def state(self, position: Array, observed: Observed) -> dict[str, Array]:
        """Every parameter and prediction, each of ``parts`` as ``NAME_nll``, and the ``objective``."""
        return jax.device_get(self._state(position, observed))

    def states(self, positions: Array, observed: Observed, names: Sequence[str] = ()) -> dict[str, Array]:
        """``state`` for each row of ``positions``, draws last: ``names``, or all but the bulky ones by length."""
        observed = jax.device_put(observed)
        draws = []
        for position in positions:
            state = self._state(position, observed)
            wanted = names or [name for name in state if name not in _BY_LENGTH]
            draws.append({name: np.asarray(state[name]) for name in wanted})
        return {name: np.stack([draw[name] for draw in draws], axis=-1) for name in draws[0]}
