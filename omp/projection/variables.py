"""What a projection records: each variable's dimensions, unit and meaning."""

from typing import NamedTuple

from omp.base.units import KT


class Variable(NamedTuple):
    """A variable of the result. Every one also runs over ``sim``."""

    dims: tuple[str, ...]
    unit: str
    meaning: str
    dtype: type = float


_YEAR, _BOTH = ("year",), ("year", "component")
_CARRIED, _ZERO = ", or the last one held if it was missed", ", or 0 if it was missed"

VARIABLES: dict[str, Variable] = {
    "numbers": Variable((*_BOTH, "age"), "billion", "Sardine in November"),
    "biomass": Variable(_BOTH, KT, "Sardine biomass in November, age 0 included"),
    "adult_biomass": Variable(_YEAR, KT, "Total sardine biomass of ages 1+ in November"),
    "ssb": Variable(_BOTH, KT, "Sardine spawner biomass in November"),
    "effective_ssb": Variable(_BOTH, KT, "Spawner biomass that drives recruitment; a single stock's is all under west"),
    "movement": Variable(_YEAR, "1", "Share of west 1-year-olds that moved south"),
    "survey_biomass": Variable(_BOTH, KT, f"November survey of sardine{_CARRIED}"),
    "survey_recruits": Variable(_BOTH, "billion", f"Recruit survey of sardine{_ZERO}; a single stock's is under west"),
    "november_survey_held": Variable(_YEAR, "1", "The November survey happened", bool),
    "recruit_survey_held": Variable(_YEAR, "1", "The recruit survey happened", bool),
    "tac_before_flags": Variable(_YEAR, KT, "Directed sardine TAC from the rule, before any flag or multiplier"),
    "tac_initial": Variable(_YEAR, KT, "Directed sardine TAC awarded in January"),
    "tac": Variable(_YEAR, KT, "Directed sardine TAC finally awarded; the catch, in a known year that fell short"),
    "tac_stood": Variable(_YEAR, "1", "The directed sardine TAC was an earlier year's, under rule.interval", bool),
    "tac_proportion": Variable(_YEAR, "1", "Proportion of the TAC awarded by the penalty and benefit flags"),
    "preventative_flag": Variable(_YEAR, "1", "A low west survey raised the preventative red flag", bool),
    "penalty_flag": Variable(_YEAR, "1", "The penalty red flag was raised", bool),
    "green_flag": Variable(_YEAR, "1", "The benefit green flag was raised", bool),
    "catch": Variable(_BOTH, KT, "Directed sardine catch"),
    "catch_shortfall": Variable(_YEAR, KT, "Directed sardine TAC that the 95% cap left uncaught"),
    "large_bycatch": Variable(_YEAR, KT, "Bycatch of sardine over 14 cm"),
    "small_bycatch": Variable(_YEAR, KT, "Bycatch of sardine up to 14 cm, from all three pools"),
    "bycatch_with_anchovy": Variable(_YEAR, KT, "Bycatch of sardine up to 14 cm taken with anchovy"),
    "sardine_tab_with_anchovy": Variable(_YEAR, KT, "Final TAB for small sardine caught with anchovy"),
    "anchovy_biomass": Variable(_YEAR, KT, "Anchovy biomass in November, age 0 included"),
    "anchovy_adult_biomass": Variable(_YEAR, KT, "Anchovy biomass of ages 1+ in November"),
    "anchovy_ssb": Variable(_YEAR, KT, "Anchovy spawner biomass in November"),
    "anchovy_recruits": Variable(_YEAR, "billion", "Anchovy of age 0 in November"),
    "anchovy_survey_biomass": Variable(_YEAR, KT, f"November survey of anchovy{_CARRIED}"),
    "anchovy_survey_recruits": Variable(_YEAR, "billion", f"Recruit survey of anchovy{_ZERO}"),
    "anchovy_tac_initial": Variable(_YEAR, KT, "Anchovy TAC awarded in January"),
    "anchovy_tac": Variable(_YEAR, KT, "Final anchovy TAC"),
    "anchovy_catch": Variable(_YEAR, KT, "Anchovy catch, its fixed TAB included"),
    "anchovy_closed": Variable(_YEAR, "1", "The anchovy fishery closed on reaching its sardine TAB", bool),
    "anchovy_catch_lost": Variable(_YEAR, KT, "Anchovy catch lost to that closure"),
    "anchovy_shortfall": Variable(_YEAR, KT, "Anchovy TAC and TAB left uncaught, by closure or the 95% cap"),
    "initial_biomass": Variable(("component",), KT, "Sardine biomass in the starting November"),
    "initial_adult_biomass": Variable((), KT, "Total sardine biomass of ages 1+ in the starting November"),
    "initial_effective_ssb": Variable(("component",), KT, "Effective spawner biomass in the starting November"),
    "initial_survey_biomass": Variable(("component",), KT, "Survey of sardine in the starting November"),
    "initial_anchovy_biomass": Variable((), KT, "Anchovy biomass in the starting November"),
    "initial_anchovy_adult_biomass": Variable((), KT, "Anchovy biomass of ages 1+ in the starting November"),
    "initial_anchovy_survey_biomass": Variable((), KT, "Survey of anchovy in the starting November"),
    "risk_threshold": Variable((), KT, "West effective spawner biomass in November 2007, or a single stock's"),
    "biomass_threshold": Variable((), KT, "Mean total sardine biomass of ages 1+ in 1991–94"),
    "anchovy_threshold": Variable((), KT, "10% of the mean anchovy biomass of ages 1+ in 1984–99"),
    "carrying_capacity": Variable((), KT, "Unfished sardine biomass of ages 1+ at mean recruitment"),
    "anchovy_carrying_capacity": Variable((), KT, "Unfished anchovy biomass of ages 1+ at mean recruitment"),
    "survey_bias": Variable((), "1", "Bias of the November sardine survey, before any drift"),
    "anchovy_survey_bias": Variable((), "1", "Bias of the November anchovy survey"),
}

SURVEY_OF = {
    "survey_biomass": "november",
    "anchovy_survey_biomass": "november",
    "survey_recruits": "recruit",
    "anchovy_survey_recruits": "recruit",
}
"""The variables that are estimates only in the years when a survey was held, and which survey that is."""
