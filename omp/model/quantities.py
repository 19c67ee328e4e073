"""What an operating model holds: each quantity's name, shape, unit, range and default.

The file format, the import template, validation and the reference page all derive from this table.
Any quantity may vary between draws. Equation numbers are those of the 2017 framework paper unless a
paper is named. "West" means the whole stock in a single-stock model.
"""

from dataclasses import dataclass
from math import inf

from omp.base.units import KT

COMPONENTS = ("west", "south")
WEST, SOUTH, ANCHOVY = 0, 1, 2  # the rows of surveys, known facts and noise that cover all three stocks
AGES = (0, 1, 2, 3, 4, 5)
ANCHOVY_AGES = (0, 1, 2, 3, 4)
MONTHS = ("janmay", "may", "jun", "jul", "aug", "sep", "octdec")
CURVES = ("hockey-stick", "beverton-holt", "ricker")
MOVEMENTS = ("random", "biomass-ratio", "density", "fixed")
RECRUITMENTS = (*CURVES, "recent-years")

_POSITIVE = (1e-300, inf)
_SHARE = (0.0, 1.0)
_CORRELATION = (-0.999, 0.999)
_ANY = (-inf, inf)
_SD = (0.0, 10.0)
_RATE = (0.0, 10.0)
_AT_AGE = ("component", "age")


def labels(dim: str, components: int) -> tuple[str | int, ...] | None:
    """The labels along a dimension, or None for a list of past years, which may have any length."""
    if dim == "component":
        return COMPONENTS[:components]
    return MONTHS if dim == "month" else {"age": AGES, "anchovy_age": ANCHOVY_AGES}.get(dim)


@dataclass(frozen=True)
class Quantity:
    """One entry of an operating model.

    ``need`` is ``always``, ``two-component`` (needed only with two components), ``default`` (takes
    ``default`` if absent), or the name of an optional group whose members come all together or not at all.
    """

    name: str
    description: str
    unit: str = ""
    dims: tuple[str, ...] = ()
    bounds: tuple[float, float] = (0.0, inf)
    need: str = "always"
    default: float = 0.0


def _default(name: str, description: str, value: float, bounds: tuple[float, float]) -> Quantity:
    return Quantity(name, description, bounds=bounds, need="default", default=value)


def _curve(curve: str, a: tuple[str, str], b: tuple[str, str]) -> list[Quantity]:
    stem = curve.replace("-", "_")
    return [
        Quantity(f"{stem}_a", *a, bounds=_POSITIVE, need=curve),
        Quantity(f"{stem}_b", *b, need=curve),
        Quantity(f"{stem}_sigma", f"Sd of log recruitment about the {curve} curve", bounds=_SD, need=curve),
    ]


_SARDINE = [
    Quantity("numbers", "Sardine in the starting November; 0 at age 0 has recruits drawn", "billion", _AT_AGE),
    Quantity("weight", "November weight-at-age", "g", _AT_AGE),
    Quantity("catch_weight", "Weight-at-age in the catch", "g", _AT_AGE, _POSITIVE),
    Quantity("maturity", "Share mature at age; age 0 never spawns", "", _AT_AGE, _SHARE),
    Quantity("selectivity", "Selectivity of the directed fishery", "", _AT_AGE, _SHARE),
    Quantity("juvenile_mortality", "Median natural mortality at age 0", "per year", bounds=_RATE),
    Quantity("adult_mortality", "Median natural mortality at ages 1+", "per year", bounds=_RATE),
    _default("juvenile_mortality_sd", "Sd of yearly log juvenile mortality (assessment A9)", 0, (0, 1)),
    _default("adult_mortality_sd", "Sd of yearly log adult mortality (assessment A10)", 0, (0, 1)),
    _default("mortality_correlation", "Serial correlation of log mortality", 0, _CORRELATION),
    _default("juvenile_mortality_residual", "Log juvenile mortality over its median at the start", 0, (-3, 3)),
    _default("adult_mortality_residual", "Log adult mortality over its median at the start", 0, (-3, 3)),
    _default("plus_group", "1 if the oldest age accumulates, 0 if fish die at 6", 1, _SHARE),
    Quantity("risk_threshold", "West effective spawner biomass in November 2007", KT, bounds=_POSITIVE),
    Quantity(
        "spawner_ratio_2007",
        "South over west spawner biomass in November 2007, which lets risk_threshold follow a change of p",
        need="changing-share",
    ),
    Quantity("biomass_threshold", "Mean total 1+ biomass of 1991–94 (OMP-14)", KT, bounds=_POSITIVE),
]

_RECRUITMENT = [
    *_curve("hockey-stick", ("Maximum median west recruitment", "billion"), ("Hinge point", KT)),
    *_curve("beverton-holt", ("Asymptotic median west recruitment", "billion"), ("Spawners at half of it", KT)),
    *_curve("ricker", ("Recruits per spawner at the origin", "billion per thousand t"),
            ("Density dependence", "per thousand t")),
    Quantity("recent_recruits", "Recruitments to resample", "billion", ("component", "recent_year"),
             _POSITIVE, "recent-years"),
    _default("recruitment_correlation", "Serial correlation of west recruitment (A.6)", 0, _CORRELATION),
    _default("recruitment_residual", "Standardised west residual a year before the start", 0, (-10, 10)),
    _default("south_spawner_share", "Share of south spawners counted in the west, p", 0.08, _SHARE),
    Quantity("south_recruits", "Maximum median south recruitment", "billion", (), _POSITIVE, "south-curve"),
    Quantity("south_hinge", "Hinge point of south recruitment", KT, need="south-curve"),
    Quantity("south_sigma", "Sd of log south recruitment", bounds=_SD, need="south-curve"),
    _default("south_correlation", "Serial correlation of south recruitment", 0, _CORRELATION),
    Quantity("two_step_p", "Chance of the low south step (assessment C3)", bounds=_SHARE, need="two-step"),
    Quantity("two_step_low", "Median of the low step, exp(R₁)", "billion", (), _POSITIVE, "two-step"),
    Quantity("two_step_high", "Median of the high step, exp(R₂)", "billion", (), _POSITIVE, "two-step"),
    Quantity("two_step_low_sigma", "Sd of logs on the low step", bounds=(0, 30), need="two-step"),
    Quantity("two_step_high_sigma", "Sd of logs on the high step", bounds=_SD, need="two-step"),
    Quantity("two_step_min", "Lowest historical south recruitment", "billion", need="two-step"),
    Quantity("two_step_max", "Highest historical south recruitment", "billion", (), _POSITIVE, "two-step"),
]  # fmt: skip

_MOVEMENT = [
    Quantity("movement_history", "Past shares of west 1-year-olds moving south, to resample (MoveR)", "",
             ("movement_year",), _SHARE, "two-component"),
    Quantity("older_movement_ratio", "Movement of ages 2+ over that of age 1, φ", "", (), _SHARE,
             "two-component"),
    _default("movement_ratio_max", "Ceiling of MoveB (A.3a)", 0.4992, _SHARE),
    _default("movement_ratio_rate", "Rate of MoveB (A.3a)", 1.3128, (0, inf)),
    _default("movement_ratio_sd", "Logit sd about MoveB (A.3b)", 1.208, _SD),
    _default("movement_slope", "Logit slope of MoveD per thousand t (assessment E)", 0.00136, _ANY),
    _default("movement_intercept", "Logit intercept of MoveD", -1.5108, _ANY),
    _default("movement_sd", "Logit sd about MoveD", 1.521, _SD),
    _default("west_fraction", "Single stock only: median share lying west of Cape Agulhas", 0.43, (0.01, 0.99)),
    _default("west_fraction_sd", "Single stock only: its logit sd between years", 0.85, _SD),
]  # fmt: skip

_FLEET = [
    _default("split_max", "Ceiling of the west share of the catch, g₁ (A.8a)", 0.905035, (0, 2)),
    _default("split_rate", "Its rate of rise with west biomass:TAC, g₂", 0.416847, (0, inf)),
    _default("split_sd", "Logit sd about the split (A.8b); unused with split_sample_size", 0.976, _SD),
    Quantity(
        "split_sample_size",
        "N of a binomial error about the split, in place of the logit one (assessment D)",
        bounds=_POSITIVE,
        need="binomial-split",
    ),
    Quantity("bycatch_scale", "Sardine:anchovy ratio in catches over that in the sea, k (A.48, A.51)", "",
             ("month",)),
    Quantity("bycatch_sd", "Sd of the log of that ratio (A.50, A.53)", "", ("month",), _SD),
    Quantity("bycatch_correlation", "Its correlation with the month before (A.54); unused for janmay", "",
             ("month",), _CORRELATION),
    Quantity("previous_sardine_tac", "Directed sardine TAC of the starting year", KT),
    Quantity("previous_anchovy_tac", "Final anchovy TAC of the starting year", KT),
]  # fmt: skip

_SURVEYS = [
    Quantity("survey_bias", "Bias of the November sardine survey, k_N", bounds=_POSITIVE),
    Quantity("recruit_survey_bias", "Bias of the sardine recruit survey, k_r", "", ("component",), _POSITIVE),
    _default("survey_extra_variance", "Additional variance of the November sardine survey, λ²", 0, (0, 10)),
    _default("recruit_extra_variance", "Additional variance of the sardine recruit survey", 0, (0, 10)),
    _default("known_recruit_factor", "Multiplies the sardine that a known recruit survey implies", 1, (0.01, 100)),
    _default("known_recruit_variance", "Further variance of a known sardine recruit survey", 0, (0, 10)),
    _default("survey_correlation", "Correlation of the species' November errors (A.44)", 0, _CORRELATION),
    _default("recruit_survey_correlation", "Correlation of their recruit survey errors (A.47)", 0, _CORRELATION),
]

_ANCHOVY = [
    Quantity("anchovy_numbers", "Anchovy in the starting November; 0 at age 0 has recruits drawn", "billion",
             ("anchovy_age",)),
    Quantity("anchovy_weight", "November weight-at-age", "g", ("anchovy_age",)),
    Quantity("anchovy_maturity", "Share mature at age", "", ("anchovy_age",), _SHARE),
    Quantity("anchovy_juvenile_mortality", "Natural mortality at age 0", "per year", bounds=_RATE),
    Quantity("anchovy_adult_mortality", "Natural mortality at ages 1+", "per year", bounds=_RATE),
    Quantity("anchovy_a", "Beverton–Holt asymptotic median recruitment", "billion", bounds=_POSITIVE),
    Quantity("anchovy_b", "Beverton–Holt spawners at half of it", KT),
    Quantity("anchovy_sigma", "Sd of log recruitment", bounds=_SD),
    _default("anchovy_correlation", "Serial correlation of anchovy recruitment", 0, _CORRELATION),
    _default("anchovy_residual", "Standardised anchovy residual a year before the start", 0, (-10, 10)),
    Quantity("anchovy_survey_bias", "Bias of the November anchovy survey", bounds=_POSITIVE),
    Quantity("anchovy_recruit_survey_bias", "Bias of the anchovy recruit survey", bounds=_POSITIVE),
    _default("anchovy_survey_extra_variance", "Additional variance of the November anchovy survey", 0, (0, 10)),
    _default("anchovy_recruit_extra_variance", "Additional variance of the anchovy recruit survey", 0, (0, 10)),
    Quantity("anchovy_threshold", "10% of mean anchovy 1+ biomass of 1984–99 (OMP-14)", KT, bounds=_POSITIVE),
]  # fmt: skip

QUANTITIES: dict[str, Quantity] = {
    quantity.name: quantity for quantity in (*_SARDINE, *_RECRUITMENT, *_MOVEMENT, *_FLEET, *_SURVEYS, *_ANCHOVY)
}
