"""A user's rule, which uses all three methods and all that a rule is told."""

import numpy as np
import param

import omp


class TwoStage(omp.SardineRule):
    key = "two-stage"
    title = "Two stages"

    west_limit = param.Number(
        200.0, bounds=(1, 1000), step=5, label="West survey for the full TAC", metadata={"unit": "thousand t"}
    )
    january_share = param.Number(0.6, bounds=(0, 1), label="Share awarded in January")

    def tac(self, seen: omp.Observations, beta):
        self.require_numbers(
            seen.year,
            *seen.sardine_surveys,
            *seen.west_surveys,
            *seen.sardine_tacs,
            *seen.west_shares,
            seen.anchovy_biomass,
            seen.previous_sardine_tac,
            seen.previous_anchovy_tac,
            seen.previous_proportion,
            0 if seen.previous_west_tac is None else seen.previous_west_tac,
        )
        return beta * seen.sardine_biomass * np.minimum(seen.west_biomass / self.west_limit, 1.0)

    def initial(self, seen: omp.Observations, tac):
        return self.january_share * tac

    def final(self, seen: omp.Observations, tac, initial, june: omp.MidYear):
        self.require_numbers(
            june.anchovy_recruits,
            june.survey_time,
            june.juvenile_anchovy_catch,
            june.adult_anchovy_catch,
            june.sardine_ratio,
        )
        return initial + (tac - initial) * np.minimum(june.sardine_recruits / 10, 1.0)

    @staticmethod
    def require_numbers(*values):
        if not all(np.isfinite(each).all() for each in values):
            raise ValueError("the rule was told something that isn't a number")
