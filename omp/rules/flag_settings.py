"""Settings of spatial management and of the flags (the red-flag paper)."""

from typing import Any

from omp.base.settings import Settings, When, choice, number, switch, whole, year
from omp.base.units import KT


def _mode(*modes: str) -> When:
    return lambda scenario: scenario.rule.spatial.mode in modes


def _measure(*measures: str) -> When:
    return lambda scenario: scenario.rule.preventative.measure in measures


def _trigger(*triggers: str) -> When:
    return lambda scenario: scenario.rule.penalty.enabled and scenario.rule.penalty.trigger in triggers


def _flagging(scenario: Any) -> bool:
    return scenario.rule.preventative.measure != "none"


def _measure_acts(scenario: Any) -> bool:
    measure = scenario.rule.preventative.measure
    return scenario.rule.sardine.uses_beta if measure == "lower-beta" else measure != "none"


def _penalising(scenario: Any) -> bool:
    return scenario.rule.penalty.enabled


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
    west_share = number(
        0.5, (0, 1), "Fixed west share", "Share of the directed catch to be taken in the west.",
        step=0.01, when=_mode("fixed", "fixed-when-critical"),
    )  # fmt: skip
    tolerance = number(
        0.1, (0, 1), "Tolerance about the survey share",
        "How far the west share may lie from its mean in the last two November surveys.",
        step=0.01, slider=(0, 0.5), when=_mode("survey-share"),
    )  # fmt: skip
    south_beta = number(
        0.144, (0, 1), "South harvest share",
        "The control parameter for the south survey. The main β then applies to the west survey alone.",
        symbol="β", step=0.001, slider=(0, 0.4),
        when=lambda s: s.rule.spatial.mode == "two-area" and s.rule.sardine.uses_beta,
    )  # fmt: skip
    constraint_share = number(
        0.5, (0.01, 0.99), "West share of the constraints",
        "The west's share of every tonnage in the rule (minimum, maximum, critical biomass); the south has the rest.",
        step=0.01, when=_mode("two-area"),
    )  # fmt: skip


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
    threshold = number(
        150, (0, 5000), "Red-flag threshold", "Surveyed biomass west of Cape Agulhas that raises the flag.",
        unit=KT, step=5, slider=(0, 400), when=_flagging,
    )  # fmt: skip
    tac_factor = number(
        0.5, (0, 1), "Share of the TAC awarded", "What is left of the TAC under the full measure.",
        step=0.01, when=_measure("scale-tac"),
    )  # fmt: skip
    west_share = number(
        0.4, (0, 1), "West share under the flag", "Share of the catch taken in the west under the full measure.",
        step=0.01, when=_measure("explicit-split"),
    )  # fmt: skip
    beta = number(
        0.129, (0, 1), "Harvest share under the flag", "The control parameter under the full measure.",
        symbol="β", step=0.001, slider=(0, 0.4),
        when=lambda s: s.rule.preventative.measure == "lower-beta" and s.rule.sardine.uses_beta,
    )  # fmt: skip
    smoothing = number(
        0.1, (0, 1), "Smoothing range",
        "The measure starts this share above the threshold and is complete this share below it.",
        step=0.01, slider=(0, 0.5), when=_measure_acts,
    )  # fmt: skip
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
    penalty = number(
        0.10, (0, 1), "Penalty", "Taken off the proportion of the TAC awarded for each red flag.",
        step=0.01, slider=(0, 0.3), when=_penalising,
    )  # fmt: skip
    benefit = number(
        0.03, (0, 1), "Benefit", "Added to that proportion for each green flag.",
        step=0.01, slider=(0, 0.3), when=_penalising,
    )  # fmt: skip
    max_proportion = number(
        1.1, (1, 2), "Highest proportion", "Green flags can't lift the proportion above this.",
        step=0.01, when=_penalising,
    )  # fmt: skip
    readjustment = number(
        0.1, (0, 1), "Yearly readjustment", "How far the proportion returns towards 1 before each year's flag.",
        step=0.05, when=_penalising,
    )  # fmt: skip
    years = whole(1, (1, 2), "Years averaged", "Judge last year, or the mean of the last two.", when=_penalising)
    tolerance = number(
        1.2, (1, 5), "Tolerance about the curve",
        "Red at this multiple of the expected west share; green at the expected share divided by it.",
        step=0.01, slider=(1, 2), when=_trigger("curve"),
    )  # fmt: skip
    curve_max = number(
        0.905035, (0, 1), "Curve's ceiling", "The expected west share at a high biomass:TAC.",
        symbol="g₁", step=0.01, when=_trigger("curve"),
    )  # fmt: skip
    curve_rate = number(
        0.416847, (0, 5), "Curve's rate", "How fast the expected share rises with biomass:TAC.",
        symbol="g₂", step=0.01, slider=(0, 1), when=_trigger("curve"),
    )  # fmt: skip
    survey_bias = number(
        0.70783, (0.1, 2), "Assumed survey bias", "The west survey is divided by this to stand for the biomass.",
        symbol="k", step=0.01, when=_trigger("curve", "share-and-ratio"),
    )  # fmt: skip
    red_share = number(
        0.85, (0, 1), "Red at a west share of", "A red flag needs at least this share of the catch in the west.",
        step=0.01, when=_trigger("share", "share-and-biomass", "share-and-ratio"),
    )  # fmt: skip
    green_share = number(
        0.75, (0, 1), "Green at a west share of", "A green flag needs at most this share of the catch in the west.",
        step=0.01, when=_trigger("share", "share-and-biomass", "share-and-ratio"),
    )  # fmt: skip
    red_ratio = number(
        3, (0, 100), "Red below a biomass:TAC of", "A red flag also needs west biomass:TAC below this.",
        step=0.1, slider=(0, 10), when=_trigger("share-and-ratio"),
    )  # fmt: skip
    green_ratio = number(
        5, (0, 100), "Green above a biomass:TAC of", "A green flag also needs west biomass:TAC above this.",
        step=0.1, slider=(0, 10), when=_trigger("share-and-ratio"),
    )  # fmt: skip
    red_biomass = number(
        200, (0, 5000), "Red below a west survey of", "A red flag also needs the west survey below this.",
        unit=KT, step=5, slider=(0, 600), when=_trigger("share-and-biomass"),
    )  # fmt: skip
    green_biomass = number(
        300, (0, 5000), "Green above a west survey of", "A green flag also needs the west survey above this.",
        unit=KT, step=5, slider=(0, 600), when=_trigger("share-and-biomass"),
    )  # fmt: skip
    survey_lag = whole(
        2, (1, 2), "Survey used", "1: the survey after the catch that is judged. 2: the survey before it.",
        unit="years back", when=_trigger("share-and-biomass"),
    )  # fmt: skip


class Multiplier(Settings):
    """A plain change to every TAC from some year on."""

    factor = number(1, (0, 2), "TAC multiplier", "Multiplies the directed sardine TAC after the flags.", step=0.01)
    start_year = year(2025, "First year", "The first year that it applies.", lambda s: s.rule.multiplier.factor != 1)
