"""OMP-14's control rules, and CMP1. Each ``c`` holds one rule's constants."""

from math import exp, log


def within(value, lowest, highest):
    """Gap: where the bounds cross, the maximum wins."""
    return min(max(value, lowest), highest)


def after_largest_decrease(c, previous):
    if previous <= c.tier:
        return (1 - c.max_decrease) * previous
    return (1 - c.max_decrease) * c.tier


def reduction(ratio, x, power=2):
    if ratio < x:
        return 0.0
    return ((ratio - x) / (1 - x)) ** power


def smoothed(c, biomass, at_threshold, at_top):
    """OMP.8, OMP.9 and OMP.15."""
    fraction = (biomass - c.critical_biomass) / c.smoothing
    return (1 - fraction) * at_threshold + fraction * at_top


def with_exceptional_circumstances(c, survey, previous, formula):
    """A January TAC of either species, whose unconstrained value at a survey is ``formula``."""

    def usual(biomass):  # OMP.2, OMP.4
        return within(formula(biomass), max(after_largest_decrease(c, previous), c.min_tac), c.max_tac)

    def exceptional(biomass):  # OMP.17 before it is halved, OMP.19
        before = within(formula(biomass), c.min_tac, c.max_tac)
        return before * reduction(biomass / c.critical_biomass, c.zero_below)

    top = c.critical_biomass + c.smoothing
    if survey < c.critical_biomass:
        return exceptional(survey)
    if survey < top:
        return smoothed(c, survey, exceptional(c.critical_biomass), usual(top))
    return usual(survey)


def omp14_sardine(c, beta, survey, previous, recruits):
    """The January TAC, or the June TAC once ``recruits`` is known."""
    tac = with_exceptional_circumstances(c, survey, previous, lambda biomass: beta * biomass)  # OMP.1
    threshold = c.critical_biomass
    if survey < threshold:
        initial = 0.5 * tac  # OMP.17
        if recruits is None:
            return initial
        if recruits <= 1.2 * c.average_recruits:  # OMP.18
            return initial + recruits / c.average_recruits * initial
        return initial + 1.2 * initial
    if survey < 2 * threshold:
        initial = tac / 2 + tac / 2 * ((survey - threshold) / threshold) ** 0.535  # OMP.10
        if recruits is None:
            return initial
        final = initial + (recruits / c.average_recruits) ** 1.5 * (tac - initial)  # OMP.11
        return min(final, (1.1 + 0.1 / (1 - 2**-1.66099) * ((survey / threshold) ** -1.66099 - 1)) * tac)
    return tac


def cmp1_sardine(c, beta, survey, previous):
    """Gap: the red-flag paper doesn't print this rule."""
    least = (1 - c.max_decrease) * previous

    def usual(biomass):
        return within(beta * biomass, max(c.stable_tac, least), c.max_tac)

    def metarule(biomass):
        tac = c.stable_tac * reduction(biomass / c.critical_biomass, c.zero_below, c.power)
        return within(tac, max(c.min_tac, least), c.max_tac)

    top = c.critical_biomass + c.smoothing
    if survey < c.critical_biomass:
        return metarule(survey)
    if survey < top:
        return smoothed(c, survey, metarule(c.critical_biomass), usual(top))
    return usual(survey)


def initial_anchovy(c, alpha, survey, previous):
    def formula(biomass):  # OMP.3
        p = c.recruit_weight
        return alpha * c.scale_down * c.average_tac * (p + (1 - p) * biomass / c.mean_survey)

    return with_exceptional_circumstances(c, survey, previous, formula)


def final_anchovy(c, alpha, survey, previous, initial, tab, june):
    p, t, m = c.recruit_weight, june.time, c.mortality

    def index(recruits):
        in_november = (recruits * exp(t * m / 12) + june.juvenile_catch) * exp(0.5 * m)  # OMP.16, OMP.23
        return p * in_november / c.mean_recruits + (1 - p) * survey / c.mean_survey

    def usual(recruits):  # OMP.12, OMP.13
        lowest = max(initial, after_largest_decrease(c, previous))
        return within(alpha * c.average_tac * index(recruits), lowest, c.max_tac)

    def before(recruits):
        return within(alpha * c.average_tac * index(recruits), max(initial, c.min_tac), c.max_tac)

    still_to_catch = (
        before(june.anchovy_recruits) + tab - c.catch_weight_1 * june.adult_catch
    ) / c.catch_weight_0 - june.juvenile_catch
    from_recruits = max(0, (june.anchovy_recruits - still_to_catch) * exp(-(6 - t) * m / 12) * c.weight_1)  # OMP.20
    from_adults = (survey / c.weight_1 * exp(-5 * m / 12) - june.adult_catch) * exp(-7 * m / 12) * c.weight_2
    projected = from_adults + from_recruits  # OMP.21

    def theta(biomass):  # OMP.22
        return (biomass - from_adults) / c.weight_1 * exp((6 - t) * m / 12) + still_to_catch

    threshold, top = c.critical_biomass, c.critical_biomass + c.smoothing
    if projected < threshold:  # OMP.24
        ratio = index(june.anchovy_recruits) / index(theta(threshold))
        return max(initial, before(june.anchovy_recruits) * reduction(ratio, c.zero_below))
    if projected < top:
        return smoothed(c, projected, max(initial, before(theta(threshold))), usual(theta(top)))
    return usual(june.anchovy_recruits)


def gamma(c, sardine_survey):
    """OMP.7."""
    return c.ratio_min + c.ratio_rise / (1 + exp(-log(19) * (sardine_survey - c.half_biomass) / c.rise_width))
