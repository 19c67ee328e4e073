"""The performance statistics that users' scripts rely on."""

from math import floor, sqrt
from statistics import fmean, median

NO_CATCH = 1e-6  # gap: a kilogram or less counts as no catch


def probability(cases_by_sim):
    """The share of all cases, with the standard error of the mean of the simulations' own shares."""
    shares = [sum(cases) / len(cases) for cases in cases_by_sim if cases]
    if not shares:
        return {"value": None, "se": None}
    value, n = fmean(shares), len(shares)
    return {"value": value, "se": sqrt(sum((s - value) ** 2 for s in shares) / (n - 1) / n) if n > 1 else None}


def distribution(values):
    ordered = sorted(values)
    if not ordered:
        return dict.fromkeys(("mean", "median", "p05", "p95"))

    def percentile(level):
        position = level * (len(ordered) - 1)
        low, high = ordered[floor(position)], ordered[min(floor(position) + 1, len(ordered) - 1)]
        return low + (position - floor(position)) * (high - low)

    return {"mean": fmean(ordered), "median": percentile(0.5), "p05": percentile(0.05), "p95": percentile(0.95)}


def change(before, after):
    """Gap: a restart from no catch counts as 100%."""
    if before <= NO_CATCH:
        return 1.0 if after > NO_CATCH else 0.0
    return abs(after - before) / before


def statistics(futures, first_year, penalty_start):
    def yearly(value, since=first_year):
        since = max(since, first_year)
        return [[value(year, f.start) for y, year in f.years.items() if y >= since] for f in futures]

    def pooled(value):
        return distribution(x for values in yearly(value) for x in values if x is not None)

    def mav(catch):
        def changes(years):
            return [change(catch(years[y - 1]), catch(years[y])) for y in years if y >= first_year and y - 1 in years]

        return distribution(median(changes(f.years)) for f in futures)

    def total_catch(year, _=None):
        return sum(year["catch"])

    anchovy_low = yearly(lambda y, start: y["anchovy_adult_biomass"] < start["anchovy_threshold"])
    sardine_low = yearly(lambda y, start: y["adult_biomass"] < start["biomass_threshold"])
    ssb = yearly(lambda y, _: sum(y["ssb"]))
    return {
        "risk_sardine": probability(yearly(lambda y, start: y["effective_ssb"][0] < start["risk_threshold"])),
        "risk_anchovy": probability(anchovy_low),
        "risk_sardine_ever": probability([any(low)] for low in sardine_low),
        "risk_anchovy_ever": probability([any(low)] for low in anchovy_low),
        "p_west_below_150": probability(yearly(lambda y, _: y["biomass"][0] < 150)),
        "p_tac_below_20": probability(yearly(lambda y, _: y["tac_before_flags"] < 20)),
        "p_awarded_below_20": probability(yearly(lambda y, _: y["tac"] < 20)),
        "ssb_final": distribution(values[-1] for values in ssb),
        "ssb_min": distribution(map(min, ssb)),
        "ssb_west_min": distribution(map(min, yearly(lambda y, _: y["ssb"][0]))),
        "catch_total": pooled(total_catch),
        "catch_west": pooled(lambda y, _: y["catch"][0]),
        "catch_south": pooled(lambda y, _: y["catch"][1]),
        "west_share": pooled(lambda y, _: y["catch"][0] / total_catch(y) if total_catch(y) > NO_CATCH else None),
        "catch_anchovy": pooled(lambda y, _: y["anchovy_catch"]),
        "mav_total": mav(total_catch),
        "mav_west": mav(lambda y: y["catch"][0]),
        "mav_south": mav(lambda y: y["catch"][1]),
        "p_preventative_flag": probability(yearly(lambda y, _: y["preventative_flag"])),
        "p_penalty_flag": probability(yearly(lambda y, _: y["penalty_flag"], penalty_start)),
        "p_green_flag": probability(yearly(lambda y, _: y["green_flag"], penalty_start)),
    }
