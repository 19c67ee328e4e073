"""The choices that an assessment is run with, and the paper's sensitivity tests as named sets of them."""

from collections.abc import Mapping
from typing import Any

import param

from omp.base.errors import InputError
from omp.base.settings import Settings, parsed
from omp.model.quantities import CURVES

PEAK_YEARS = (2000, 2001, 2002)
FIRST_SPLIT_YEAR = 1987
RISK_YEAR = 2007
"""The November whose effective spawners are the risk threshold."""

AFTER_THE_FIT = {"recruitment", "fit_peak_years", "south_spawner_share"}
"""Settings of Appendix B's fit, which leave the fitted history as it is."""


class AssessmentSettings(Settings):
    """The defaults are the paper's baseline. None means that the quantity is estimated."""

    components = param.Integer(default=1, bounds=(1, 2), doc="One stock, or west and south components")
    juvenile_mortality = param.Number(default=1.0, bounds=(0.05, 3), doc="Median natural mortality at age 0")
    adult_mortality = param.Number(default=1.0, bounds=(0.05, 3), doc="Median natural mortality at ages 1+")
    juvenile_mortality_sd = param.Number(default=0.0, bounds=(0, 0.5), doc="Sd of its yearly log (A9)")
    adult_mortality_sd = param.Number(default=0.0, bounds=(0, 0.5), doc="Sd of its yearly log (A10)")
    plus_group = param.Boolean(default=True, doc="Whether the oldest age accumulates")
    movement_month: Any = param.Selector(objects=["november", "august"], doc="When west fish move south")
    infection_month: Any = param.Selector(objects=["november", "august"], doc="When west fish are infected")
    survey_bias = param.Number(default=None, bounds=(0.1, 3), doc="Acoustic survey bias, k_ac")
    survey_extra_variance = param.Number(default=None, bounds=(0, 10), doc="λ² of the November survey")
    recruit_extra_variance = param.Number(default=None, bounds=(0, 10), doc="λ² of the recruit survey")
    length_weight = param.Number(default=1.0, bounds=(0.001, 100), doc="Multiplies the weights of A34 and A35")
    yearly_survey_length_sd = param.Boolean(default=False, doc="An sd for each year's survey lengths")
    yearly_catch_length_sd = param.Boolean(default=False, doc="An sd for each year's commercial lengths")
    survey_spread_limit = param.Number(default=50.0, bounds=(3, 50), doc="Upper limit of δ's prior (A26)")
    overlap_parasites = param.Boolean(default=False, doc="Count parasite samples from 20–22°E as south")
    recruitment_prior: Any = param.Selector(
        objects=["auto", "uniform", "lognormal"], doc="auto is uniform for year classes that a recruit survey saw"
    )
    recruitment_prior_sd = param.Number(default=0.95, bounds=(0.1, 5), doc="Lognormal prior: sd in the west")
    south_recruitment_prior_sd = param.Number(default=1.4, bounds=(0.1, 5), doc="Lognormal prior: sd in the south")
    recruitment_prior_correlation = param.Number(default=0.8, bounds=(0, 0.95), doc="Its serial correlation")
    recruitment: Any = param.Selector(objects=list(CURVES), doc="The curve that projections use by default")
    movement: Any = param.Selector(objects=["density", "random"], doc="The movement that projections use by default")
    fit_peak_years = param.Boolean(default=False, doc="Fit the curves to November 2000–2002 too")
    south_spawner_share = param.Number(default=0.08, bounds=(0, 1), doc="South spawners counted in the west")
    previous_sardine_tac = param.Number(default=None, bounds=(0, 5000), doc="Directed TAC of the last year")
    previous_anchovy_tac = param.Number(default=None, bounds=(0, 5000), doc="Final anchovy TAC of the last year")

    def apply(self, changes: Mapping[str, Any], source: str, typed: bool = False) -> None:
        """Change settings, naming ``source`` if one is refused. ``typed`` values are text as typed."""
        for key, value in changes.items():
            known = typed and key in self.flat()
            try:
                if key == "name" or key.startswith("_"):
                    raise InputError(f"'{key}' is not a setting.")
                setattr(self, key, parsed(self.param[key], value) if known else value)
            except InputError as error:
                raise InputError(f"{source}: {error}") from error


SENSITIVITIES: dict[str, dict[str, Any]] = {
    "HS": {"recruitment": "hockey-stick"},
    "BH": {"recruitment": "beverton-holt"},
    "R": {"recruitment": "ricker"},
    "0.2": {"south_spawner_share": 0.2},
    "0.4": {"south_spawner_share": 0.4},
    "M": {"juvenile_mortality": 1.2, "adult_mortality": 1.2},
    "Mad0.1": {"adult_mortality_sd": 0.1},
    "Mad0.2": {"adult_mortality_sd": 0.2},
    "Mj0.1": {"juvenile_mortality_sd": 0.1},
    "Mj0.2": {"juvenile_mortality_sd": 0.2},
    "5": {"plus_group": False},
    "mov1": {"movement_month": "august", "infection_month": "august"},
    "mov2": {"movement_month": "august"},
    "sur": {"yearly_survey_length_sd": True},
    "com": {"yearly_catch_length_sd": True},
    "prev": {"overlap_parasites": True},
    "k0.6": {"survey_bias": 0.6},
    "k1": {"survey_bias": 1.0},
    "lamR": {"recruit_extra_variance": 0.02},
    "lamN": {"survey_extra_variance": 0.02},
    "weight": {"length_weight": 0.3},
}
"""The tests of the paper's Methods, by the subscript of their S."""
