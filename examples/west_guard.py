"""A rule of your own: a share of the survey that tapers off as the west stock falls.

omp run cmp1-40 --rules examples/west_guard.py --set rule.kind=west-guard --set rule.sardine.west_limit=250
"""

import numpy as np
import param

import omp


class WestGuard(omp.SardineRule):
    key = "west-guard"
    title = "West guard"

    west_limit = param.Number(
        200.0, bounds=(1, 1000), step=5, label="West survey for the full TAC",
        doc="Below this the TAC falls in proportion to the west survey.", metadata={"unit": "thousand t"},
    )  # fmt: skip
    max_tac = param.Number(200.0, bounds=(0, 500), step=5, label="Maximum TAC", metadata={"unit": "thousand t"})

    def tac(self, seen: omp.Observations, beta: np.ndarray | float) -> np.ndarray:
        """``seen`` holds surveys, TACs and landings, with one value for each simulation."""
        taper = np.minimum(seen.west_biomass / self.west_limit, 1.0)
        return np.minimum(beta * seen.sardine_biomass * taper, self.max_tac)
