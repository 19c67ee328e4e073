"""The statistics of OMP-14's Table 3, apart from its penguin rows and the two headline risks."""

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.units import KT
from omp.rules.procedure import below_critical
from omp.stats.period import NO_CATCH, Period
from omp.stats.summary import Samples, Statistic, distribution, probability

GROUP = "OMP-14"
EARLY_YEARS = 3


def _average_change(period: Period, catch: Array) -> Samples:
    """Weighted by the earlier year's catch, since a plain mean is ruled by restarts from a few tonnes."""
    catch = catch[max(period.first - 1, 0) :]
    earlier = catch[:-1].sum(0)
    return np.abs(np.diff(catch, axis=0)).sum(0) / np.maximum(earlier, TINY), earlier > NO_CATCH


def _spell_lengths(declared: Array) -> Samples:
    """The length of each unbroken spell in ``declared`` (year, sim), placed at the spell's last year."""
    lengths = declared.astype(np.uint8)
    for t in range(1, len(lengths)):
        lengths[t] = np.where(declared[t], lengths[t - 1] + 1, 0)
    last = declared.copy()
    last[:-1] &= ~declared[1:]
    return lengths[last].astype(float)


def _species(name: str) -> list[Statistic]:
    sardine, title = name == "sardine", name.capitalize()
    prefix = "" if sardine else "anchovy_"
    threshold = "biomass_threshold" if sardine else "anchovy_threshold"
    threshold_words = "its 1991–94 mean" if sardine else "10% of its 1984–99 mean"
    catch_words = "directed sardine catch" if sardine else "anchovy catch"

    def catch(period: Period) -> Array:
        return period.whole_catch if sardine else period.whole("anchovy_catch")

    def declared(period: Period) -> Array:
        if sardine:
            return period.critical
        return period.survey_used("anchovy_survey_biomass") < period.settings["rule.anchovy.critical_biomass"]

    def truly_low(period: Period) -> Array:
        on_survey_scale = period.before(f"{prefix}biomass") * period.fixed(f"{prefix}survey_bias")
        if sardine:
            return below_critical(period.settings, on_survey_scale[:, 0], on_survey_scale[:, 1])
        return on_survey_scale < period.settings["rule.anchovy.critical_biomass"]

    def below_minimum(period: Period) -> Array:
        tac = period["tac" if sardine else "anchovy_tac"]
        minimum = period.settings.get(f"rule.{name}.min_tac")
        if minimum is None or period.settings["rule.kind"] == "no-catch":
            return np.empty((0, tac.shape[1]), bool)
        return tac < minimum - 1e-9

    def ratio(when: str, base: str, words: str, variable: str) -> Statistic:
        def samples(period: Period) -> Samples:
            biomass = period[f"{prefix}adult_biomass"]
            top = biomass.min(0) if when == "min" else biomass[-1]
            return top / np.maximum(period.fixed(variable), TINY), period.fixed(variable) > 0

        which = "lowest" if when == "min" else "final"
        label = f"{title}: {which} 1+ biomass over {words}"
        definition = f"Each simulation's {which} {name} 1+ biomass, over {words}."
        return distribution(GROUP, f"{name}_{when}_over_{base}", label, f"B_{when}/{base}", "", definition, samples)

    def outcome(key: str, words: str, is_declared: bool, is_low: bool) -> Statistic:
        def samples(period: Period) -> Samples:
            return (declared(period) == is_declared) & (truly_low(period) == is_low)

        label = f"{title}: Exceptional Circumstances {words}"
        definition = (
            f"Share of years with the November survey {'below' if is_declared else 'not below'} the critical "
            f"biomass, and the true biomass on the survey's scale {'below' if is_low else 'not below'} it."
        )
        if sardine:
            definition += " With a TAC for each area, below means in either."
        definition += " It is the survey that the TAC rests on, and under a rule of your own it may trigger nothing."
        return probability(GROUP, f"p_{name}_ec_{key}", label, "p(EC)", definition, samples)

    aav = f"Each simulation's Σ|C(y) − C(y−1)| / ΣC(y−1) for the {catch_words}"
    return [
        ratio("min", "capacity", "carrying capacity", f"{prefix}carrying_capacity"),
        ratio("min", "threshold", threshold_words, threshold),
        ratio("final", "capacity", "carrying capacity", f"{prefix}carrying_capacity"),
        ratio("final", "threshold", threshold_words, threshold),
        ratio("final", "start", "that at the start", f"initial_{prefix}adult_biomass"),
        distribution(GROUP, f"catch_{name}_early", f"{title}: catch in the first three years", "C", KT,
            f"Yearly {catch_words} in the first three statistics years.",
            lambda period: catch(period)[period.first : period.first + EARLY_YEARS]),
        distribution(GROUP, f"aav_{name}", f"{title}: average yearly change in catch", "AAV", "", f"{aav}.",
            lambda period: _average_change(period, catch(period))),
        distribution(GROUP, f"aav_{name}_early", f"{title}: average change in catch, first three years", "AAV", "",
            f"{aav}, in the first three statistics years.",
            lambda period: _average_change(period, catch(period)[: period.first + EARLY_YEARS])),
        outcome("declared", "rightly declared", True, True),
        outcome("false_alarm", "declared needlessly", True, False),
        outcome("missed", "missed", False, True),
        outcome("clear", "rightly not declared", False, False),
        probability(GROUP, f"p_{name}_tac_below_minimum", f"{title}: TAC below its minimum", "p(TAC<c_mntac)",
            f"Share of years with the {name} TAC finally awarded below the rule's minimum.", below_minimum),
        distribution(GROUP, f"{name}_ec_length", f"{title}: length of Exceptional Circumstances", "EC_consec", "years",
            "The length of each unbroken spell of declarations.", lambda period: _spell_lengths(declared(period))),
    ]  # fmt: skip


OMP14 = [
    probability(GROUP, "risk_sardine_total", "Total sardine risk, yearly", "risk*_S",
        "Share of years with total sardine 1+ biomass below its 1991–94 mean.",
        lambda period: period["adult_biomass"] < period.fixed("biomass_threshold")),
    *_species("sardine"),
    distribution(GROUP, "bycatch_small", "Small sardine bycatch", "C_by", KT,
        "Yearly bycatch of juvenile sardine with anchovy, round herring and large sardine.",
        lambda period: period["small_bycatch"]),
    *_species("anchovy"),
    probability(GROUP, "p_anchovy_closed", "Anchovy fishery closed", "p(Close)",
        "Share of years in which the anchovy fishery closed on reaching its final sardine TAB.",
        lambda period: period["anchovy_closed"]),
    distribution(GROUP, "anchovy_catch_lost", "Anchovy catch lost to a closure", "C_lost", KT,
        "Anchovy catch lost in each year with a closure.",
        lambda period: (period["anchovy_catch_lost"], period["anchovy_closed"])),
    distribution(GROUP, "anchovy_tac_when_closed", "Anchovy TAC in years with a closure", "TAC_close", KT,
        "The final anchovy TAC in each year with a closure.",
        lambda period: (period["anchovy_tac"], period["anchovy_closed"])),
]  # fmt: skip
