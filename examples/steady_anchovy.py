"""An anchovy rule of your own: a share of the November survey, raised in June if recruits are plentiful.

omp run cmp1-40 --rules examples/steady_anchovy.py --set rule.anchovy_kind=steady-anchovy
"""

import numpy as np
import param

import omp


class SteadyAnchovy(omp.AnchovyRule):
    key = "steady-anchovy"
    title = "Steady anchovy"

    share = param.Number(0.2, bounds=(0, 1), step=0.01, label="Share of the survey above the reserve, if α is 1")
    reserve = param.Number(500.0, bounds=(0, 2000), step=10, label="Reserve", metadata={"unit": "thousand t"})
    good_recruits = param.Number(
        250.0, bounds=(1, 1000), step=5, label="Recruits above which June adds", metadata={"unit": "billions"}
    )
    max_tac = param.Number(450.0, bounds=(0, 1000), step=5, label="Maximum TAC", metadata={"unit": "thousand t"})

    def tac(self, seen: omp.Observations, alpha: float) -> np.ndarray:
        """January's TAC. ``seen`` holds surveys and TACs, with one value for each simulation."""
        spare = np.maximum(seen.anchovy_biomass - self.reserve, 0.0)
        return np.minimum(alpha * self.share * spare, self.max_tac)

    def final(self, seen: omp.Observations, tac: np.ndarray, initial: np.ndarray, june: omp.MidYear) -> np.ndarray:
        """June's TAC rises in proportion to the recruit survey, and never falls."""
        rise = np.maximum(june.anchovy_recruits / self.good_recruits, 1.0)
        return np.minimum(tac * rise, self.max_tac)
