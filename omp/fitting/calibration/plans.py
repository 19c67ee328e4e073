"""Which numbers of the bundled models are calibrated, within what bounds, and how closely each figure is held."""

from omp.fitting.calibration.fit import Free, Plan


def _red_flag_tolerance(path: str, value: float) -> float:
    """About the paper's own Monte Carlo and rounding error. Risk and mean catch are held closest."""
    name, _, field = path.partition(".")
    if name == "risk_sardine":
        # 0.20 is the level that CMP1 was tuned to and 0.096 has three decimals; the others are rounded to two.
        return 0.001 if value in (0.2, 0.096) else 0.003
    if name.startswith("p_"):
        return 0.004 + 0.02 * value
    if name.startswith("mav"):
        return 0.05
    if "share" in name:
        return 0.02
    if field == "mean":
        return 0.5 + 0.005 * value if name.startswith("catch") else 0.02 * value
    return (2 if name.startswith("catch") else 1) + 0.04 * value


OM1 = Plan(
    "om1",
    (
        Free("hockey_stick_a", "value", 23, 12, 50),
        Free("hockey_stick_a", "log_sd", 0.18, 0.05, 0.5),
        Free("hockey_stick_a", "follows", 0.5, 0, 0.95, index=1),
        Free("hockey_stick_b", "range", 150, 50, 250, index=1),
        Free("hockey_stick_sigma", "value", 0.73, 0.4, 1.1),
        Free("recruitment_correlation", "value", 0.2, 0, 0.7),
        Free("south_recruits", "value", 0.5, 0.1, 3),
        Free("south_recruits", "log_sd", 0.3, 0.1, 0.8),
        Free("south_sigma", "value", 1.5, 0.4, 2.5),
        Free("south_correlation", "value", 0.2, 0, 0.7),
        Free("movement_median", "value", 0.3, 0.1, 0.6),
        Free("movement_median", "logit_sd", 0.2, 0.05, 0.8),
        Free("movement_year_sd", "value", 1.2, 0.4, 2.2),
        Free("older_movement_ratio", "value", 0.9, 0.2, 0.98),
        Free("risk_threshold", "value", 43, 20, 70),
        Free("risk_threshold", "log_sd", 0.26, 0.1, 0.7),
        Free("risk_threshold", "follows", 0, -0.9, 0.9, index=1),
        Free("selectivity_age_0", "value", 0.05, 0, 0.5),
        Free("split_sample_size", "value", 20, 3, 50),
        Free("weight.west", "value", 0.09, 0, 4, index=0),
        Free("weight_scale.west", "value", 1, 0.6, 1.4),
        Free("weight_scale.south", "value", 1, 0.6, 1.4),
        Free("maturity.west", "value", 0.057, 0, 0.2, index=1),
        Free("maturity_scale.south", "value", 1, 0.6, 1.3),
        Free("known_recruit_variance", "value", 0.2, 0, 1.2),
        Free("start_biomass.south", "log_sd", 0.25, 0.1, 0.6),
        Free("rule.sardine.power", "", 2, 1, 3),
        Free("rule.sardine.critical_biomass", "", 350, 250, 450),
    ),
    _red_flag_tolerance,
    rough_sims=2000,
)


def _omp14_tolerance(path: str, value: float) -> float:
    if path.startswith(("risk", "p_")):
        return 0.004 + 0.02 * min(value, 1 - value)
    return 1 + 0.01 * value if path.startswith(("catch", "bycatch")) else 0.04 * value


OMP14 = Plan(
    "single-stock-2011",
    (
        Free("start_biomass.west", "value", 1000, 500, 2000),
        Free("hockey_stick_a", "value", 60, 20, 120),
        Free("hockey_stick_a", "log_sd", 0.25, 0.05, 0.6),
        Free("hockey_stick_b", "value", 300, 50, 900),
        Free("hockey_stick_b", "log_sd", 0.4, 0.1, 0.9),
        Free("hockey_stick_sigma", "value", 0.45, 0.3, 1),
        Free("recruitment_correlation", "value", 0.3, 0, 0.7),
        Free("survey_bias", "value", 0.73, 0.55, 0.95),
        Free("biomass_threshold", "value", 650, 400, 850),
        Free("biomass_threshold", "log_sd", 0.15, 0.05, 0.5),
        Free("anchovy_start_biomass", "value", 1100, 500, 2500),
        Free("anchovy_a", "value", 1000, 400, 3000),
        Free("anchovy_a", "log_sd", 0.3, 0.1, 1),
        Free("anchovy_b", "value", 1300, 400, 4000),
        Free("anchovy_b", "log_sd", 0.3, 0.1, 1.2),
        Free("anchovy_sigma", "value", 0.69, 0.4, 1.1),
        Free("anchovy_correlation", "value", 0.13, 0, 0.6),
        Free("anchovy_survey_bias", "value", 0.9, 0.5, 1.4),
        Free("anchovy_recruit_survey_bias", "value", 0.7, 0.3, 1.2),
        Free("anchovy_threshold", "value", 138, 80, 250),
    ),
    _omp14_tolerance,
)
