"""The result's variables as they read inside a sentence."""

from omp.projection.variables import VARIABLES

# {area} becomes west, south or total. A variable that is true or false reads as a clause.
_WORDS = {
    "tac": "the directed sardine TAC",
    "tac_initial": "January's directed sardine TAC",
    "tac_before_flags": "the directed sardine TAC before flags",
    "tac_proportion": "the proportion of the TAC awarded",
    "catch": "the {area} directed sardine catch",
    "catch_shortfall": "the sardine TAC left uncaught for want of fish",
    "biomass": "{area} sardine biomass in November",
    "adult_biomass": "sardine 1+ biomass in November",
    "ssb": "{area} spawner biomass in November",
    "effective_ssb": "{area} effective spawner biomass in November",
    "numbers": "the {area} number of sardine in November",
    "movement": "the share of west 1-year-olds moving south",
    "survey_biomass": "the {area} November survey of sardine",
    "survey_recruits": "the {area} recruit survey of sardine",
    "november_survey_held": "the November survey is held",
    "recruit_survey_held": "the recruit survey is held",
    "tac_stood": "the directed sardine TAC stands from an earlier year",
    "preventative_flag": "the preventative red flag is raised",
    "penalty_flag": "the penalty red flag is raised",
    "green_flag": "the green flag is raised",
    "large_bycatch": "the bycatch of large sardine",
    "small_bycatch": "the bycatch of small sardine",
    "bycatch_with_anchovy": "the bycatch of small sardine with anchovy",
    "sardine_tab_with_anchovy": "the sardine TAB that goes with anchovy",
    "anchovy_tac": "the anchovy TAC",
    "anchovy_tac_initial": "January's anchovy TAC",
    "anchovy_catch": "the anchovy catch",
    "anchovy_closed": "the anchovy fishery closes on its sardine TAB",
    "anchovy_catch_lost": "the anchovy catch lost to a closure",
    "anchovy_shortfall": "the anchovy allowance left uncaught",
    "anchovy_biomass": "anchovy biomass in November",
    "anchovy_adult_biomass": "anchovy 1+ biomass in November",
    "anchovy_ssb": "anchovy spawner biomass in November",
    "anchovy_recruits": "the number of anchovy recruits in November",
    "anchovy_survey_biomass": "the November survey of anchovy",
    "anchovy_survey_recruits": "the recruit survey of anchovy",
    "risk_threshold": "the west's 2007 effective spawner biomass",
    "biomass_threshold": "the 1991–94 mean of sardine 1+ biomass",
    "anchovy_threshold": "10% of the 1984–99 mean of anchovy 1+ biomass",
    "carrying_capacity": "sardine's carrying capacity",
    "anchovy_carrying_capacity": "anchovy's carrying capacity",
    "initial_biomass": "{area} sardine biomass at the start",
    "initial_effective_ssb": "{area} effective spawner biomass at the start",
    "initial_survey_biomass": "the {area} survey of sardine at the start",
}


def variable_words(variable: str, component: str | None = None) -> str:
    """A variable in words. One that has none of its own here takes its description."""
    meaning = VARIABLES[variable].meaning
    return _WORDS.get(variable, meaning[:1].lower() + meaning[1:]).format(area=component or "total")


def variable_menu() -> dict[str, str]:
    """The yearly variables' names by their words with no area, those most often asked about first."""
    ordered = dict.fromkeys([*_WORDS, *VARIABLES])
    yearly = [name for name in ordered if "year" in VARIABLES[name].dims]
    return {variable_words(name).replace("total ", ""): name for name in yearly}
