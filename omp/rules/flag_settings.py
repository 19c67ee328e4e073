"""Settings of spatial management and of the flags (the red-flag paper)."""

from typing import Any

from omp.base.settings import Settings, When, all_of, choice, explained, number, only_if, switch, whole, year
from omp.base.units import KT


def _chosen(group: str, name: str, what: str, *values: str) -> When:
    """The condition that a choice in one of the rule's groups has one of some values."""

    def reason(scenario: Any) -> str:
        settings = getattr(scenario.rule, group)
        value = getattr(settings, name)
        if value in values:
            return ""
        words = {option: text for text, option in type(settings).param[name].names.items()}
        return f"{what} is “{words[value]}”"

    return reason


_flagging = only_if(lambda scenario: scenario.rule.preventative.measure != "none", "the red flag is off")
_penalising = only_if(lambda scenario: scenario.rule.penalty.enabled, "the penalty and benefit flags are off")
_multiplying = only_if(lambda scenario: scenario.rule.multiplier.factor != 1, "the TAC multiplier is 1")
_uses_beta = only_if(lambda scenario: scenario.rule.sardine.uses_beta, "the sardine rule doesn't use β")


def _mode(*modes: str) -> When:
    return _chosen("spatial", "mode", "the west/south split", *modes)


def _measure(*measures: str) -> When:
    return all_of(_flagging, _chosen("preventative", "measure", "the red flag's measure", *measures))


def _trigger(*triggers: str) -> When:
    return all_of(_penalising, _chosen("penalty", "trigger", "the flags' trigger", *triggers))


_by_west_share = _trigger("share", "share-and-biomass", "share-and-ratio")
_by_ratio = _trigger("curve", "share-and-ratio")
_by_survey = _trigger("share-and-biomass")


def _measure_acts(scenario: Any) -> str:
    return _uses_beta(scenario) if scenario.rule.preventative.measure == "lower-beta" else _flagging(scenario)


def harvest_share(default: float, label: str, when: When | None = None) -> Any:
    """A setting for β, which applies only under a rule that uses one."""
    return number(default, (0, 1), label, symbol="β", step=0.001, slider=(0, 0.4), when=all_of(_uses_beta, when))


class Spatial(Settings):
    """How the directed catch is divided at Cape Agulhas."""

    mode = choice(
        {
            "implicit": "Left to the fleet",
            "fixed": "Fixed split",
            "fixed-when-critical": "Fixed split at critical biomass",
            "two-area": "A TAC for each area",
            "survey-share": "Follow the surveys (OMP-14)",
        },
        "West/south split",
        "Whether and how managers divide the directed catch at Cape Agulhas.",
    )
    west_share = explained(
        number(0.5, (0, 1), "Fixed west share", step=0.01, when=_mode("fixed", "fixed-when-critical")),
        "Share of the directed catch to be taken in the west.",
    )
    tolerance = explained(
        number(0.1, (0, 1), "Tolerance about the survey share", step=0.01, slider=(0, 0.5), when=_mode("survey-share")),
        "How far the west share may lie from its mean in the last two November surveys.",
    )
    south_beta = explained(
        harvest_share(0.144, "South harvest share", _mode("two-area")),
        "The control parameter for the south survey. The main β then applies to the west survey alone.",
    )
    constraint_share = explained(
        number(0.5, (0.01, 0.99), "West share of the constraints", step=0.01, when=_mode("two-area")),
        "The west's share of every tonnage in the rule (minimum, maximum, critical biomass); the south has the rest.",
    )


class Preventative(Settings):
    """The red flag raised by a low survey west of Cape Agulhas."""

    measure = choice(
        {
            "none": "No flag",
            "scale-tac": "Cut the TAC",
            "explicit-split": "Impose a west/south split",
            "lower-beta": "Use a lower β",
        },
        "Preventative red flag",
        "What happens in the year after the west survey falls below the threshold.",
    )
    threshold = explained(
        number(150, (0, 5000), "Red-flag threshold", unit=KT, step=5, slider=(0, 400), when=_flagging),
        "A survey west of Cape Agulhas below this raises the flag. With smoothing, half of the measure applies here.",
    )
    tac_factor = explained(
        number(0.5, (0, 1), "Share of the TAC awarded", step=0.01, when=_measure("scale-tac")),
        "What is left of the TAC under the full measure.",
    )
    west_share = explained(
        number(0.4, (0, 1), "West share under the flag", step=0.01, when=_measure("explicit-split")),
        "Share of the catch taken in the west under the full measure.",
    )
    beta = explained(
        harvest_share(0.129, "Harvest share under the flag", _measure("lower-beta")),
        "The control parameter under the full measure.",
    )
    smoothing = explained(
        number(0.1, (0, 1), "Smoothing range", step=0.01, slider=(0, 0.5), when=_measure_acts),
        "The measure starts this share above the threshold and is complete this share below it.",
    )
    years = whole(1, (1, 2), "Surveys averaged", "Use the last survey, or the mean of the last two.", when=_flagging)


class Penalty(Settings):
    """Red and green flags for fishing further west, or further east, than expected."""

    enabled = switch(False, "Penalty and benefit flags", "Adjust the TAC for where last year's catch was taken.")
    start_year = year(2025, "First year", "The first year whose TAC these flags can change.", _penalising)
    trigger = choice(
        {
            "curve": "Departure from the fitted curve",
            "share": "West share alone",
            "share-and-biomass": "West share and west survey",
            "share-and-ratio": "West share and biomass:TAC",
        },
        "Trigger",
        "What raises a red or a green flag.",
        _penalising,
    )
    penalty = explained(
        number(0.10, (0, 1), "Penalty", step=0.01, slider=(0, 0.3), when=_penalising),
        "Taken off the proportion of the TAC awarded for each red flag.",
    )
    benefit = explained(
        number(0.03, (0, 1), "Benefit", step=0.01, slider=(0, 0.3), when=_penalising),
        "Added to that proportion for each green flag.",
    )
    max_proportion = explained(
        number(1.1, (1, 2), "Highest proportion", step=0.01, when=_penalising),
        "Green flags can't lift the proportion above this.",
    )
    readjustment = explained(
        number(0.1, (0, 1), "Yearly readjustment", step=0.05, when=_penalising),
        "How far the proportion returns towards 1 before each year's flag.",
    )
    years = whole(1, (1, 2), "Years averaged", "Judge last year, or the mean of the last two.", when=_penalising)
    tolerance = explained(
        number(1.2, (1, 5), "Tolerance about the curve", step=0.01, slider=(1, 2), when=_trigger("curve")),
        "Red at this multiple of the expected west share; green at the expected share divided by it.",
    )
    curve_max = explained(
        number(0.905035, (0, 1), "Curve's ceiling", symbol="g₁", step=0.01, when=_trigger("curve")),
        "The expected west share at a high biomass:TAC.",
    )
    curve_rate = explained(
        number(0.416847, (0, 5), "Curve's rate", symbol="g₂", step=0.01, slider=(0, 1), when=_trigger("curve")),
        "How fast the expected share rises with biomass:TAC.",
    )
    survey_bias = explained(
        number(0.70783, (0.1, 2), "Assumed survey bias", symbol="k", step=0.01, when=_by_ratio),
        "The west survey is divided by this to stand for the biomass.",
    )
    red_share = explained(
        number(0.85, (0, 1), "Red at a west share of", step=0.01, when=_by_west_share),
        "A red flag needs at least this share of the catch in the west.",
    )
    green_share = explained(
        number(0.75, (0, 1), "Green at a west share of", step=0.01, when=_by_west_share),
        "A green flag needs at most this share of the catch in the west.",
    )
    red_ratio = explained(
        number(3, (0, 100), "Red below a biomass:TAC of", step=0.1, slider=(0, 10), when=_trigger("share-and-ratio")),
        "A red flag also needs west biomass:TAC below this.",
    )
    green_ratio = explained(
        number(5, (0, 100), "Green above a biomass:TAC of", step=0.1, slider=(0, 10), when=_trigger("share-and-ratio")),
        "A green flag also needs west biomass:TAC above this.",
    )
    red_biomass = explained(
        number(200, (0, 5000), "Red below a west survey of", unit=KT, step=5, slider=(0, 600), when=_by_survey),
        "A red flag also needs the west survey below this.",
    )
    green_biomass = explained(
        number(300, (0, 5000), "Green above a west survey of", unit=KT, step=5, slider=(0, 600), when=_by_survey),
        "A green flag also needs the west survey above this.",
    )
    survey_lag = explained(
        whole(2, (1, 2), "Survey used", unit="years back", when=_by_survey),
        "1: the survey after the catch that is judged. 2: the survey before it.",
    )


class Multiplier(Settings):
    """A plain change to every TAC from some year on."""

    factor = number(1, (0, 2), "TAC multiplier", "Multiplies the directed sardine TAC after the flags.", step=0.01)
    start_year = year(2025, "First year", "The first year that it applies.", _multiplying)
