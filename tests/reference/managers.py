"""A year's limits from what has been observed: the control rules, the red-flag paper's flags, and the allowances."""

from math import exp
from types import SimpleNamespace

from tests.reference import control_rules as rules


class Managers:
    """Their records are by calendar year: November's surveys, and each season's limits and west share of the catch."""

    def __init__(self, rule, start_year):
        self.rule, self.start_year = rule, start_year
        self.surveys = {}  # west, south and anchovy, in the years when November's was held
        self.awarded = {}  # each season's final limits
        self.surveyed_in, self.missed = {}, {}  # the year of the survey to hand after each November, and those since
        self.directed = rule.kind not in ("no-directed-catch", "no-catch")
        self.west_survey, self.south_survey, self.anchovy_survey = {}, {}, {}
        self.tac, self.west_tac, self.anchovy_tac, self.west_share, self.proportion = {}, {}, {}, {}, {}

    def read_surveys(self, y):
        """After November of ``y``, take up the latest survey that has been held and has had time to arrive."""
        due = max(y - self.rule.data_lag, self.start_year)
        self.surveyed_in[y] = latest = max(year for year in self.surveys if year <= due)
        self.missed[y] = due - latest
        self.west_survey[y], self.south_survey[y], self.anchovy_survey[y] = self.surveys[latest]

    def share_left(self, y):
        return (1 - self.rule.missed_survey.reduction) ** self.missed[y - 1]

    def rolls_over(self, y):
        return self.missed[y - 1] > 0 and self.rule.missed_survey.fallback == "roll-over"

    def last_sardine(self, y):
        """Last year's TAC, the west's, and that before flags: uncut if they were set on the survey still in use."""
        last = self.awarded.get(y - 1)
        if last is None:
            return self.tac[y - 1], None, self.tac[y - 1]
        if last.uncut is not None and self.surveyed_in[last.set_in - 1] == self.surveyed_in[y - 1]:
            return last.uncut
        return last.tac, last.west_tac, last.before_flags

    def last_anchovy(self, y):
        last = self.awarded.get(y - 1)
        if last and last.uncut_anchovy is not None and self.surveyed_in[y - 2] == self.surveyed_in[y - 1]:
            return last.uncut_anchovy
        return self.anchovy_tac[y - 1]

    def total_survey(self, year):
        return self.west_survey[year] + self.south_survey[year]

    def limits(self, y, june=None):
        """January's limits for year ``y``, or June's."""
        limits = SimpleNamespace(
            tac=0.0,
            before_flags=0.0,
            west_tac=None,
            small_tab=0.0,
            allowed_share=(0.0, 1.0),
            imposed=0.0,
            preventative=False,
            red=False,
            green=False,
            proportion=1.0,
            anchovy=0.0,
            with_anchovy=0.0,
            large_tab=0.0,
            round_herring_tab=0.0,
            anchovy_tab=0.0,
            stood=False,
            set_in=None,
            uncut=None,
            uncut_anchovy=None,
        )
        if self.directed:
            self.set_sardine(limits, y, june.sardine_recruits if june else None)
        if self.rule.kind != "no-catch":
            self.set_anchovy(limits, y, june)
        return limits

    def set_anchovy(self, limits, y, june):
        rule, survey, previous = self.rule, self.anchovy_survey[y - 1], self.last_anchovy(y)
        limits.large_tab, limits.round_herring_tab = rule.bycatch.large_sardine, rule.bycatch.small_sardine
        limits.anchovy_tab = rule.bycatch.anchovy
        initial = rules.initial_anchovy(rule.anchovy, rule.alpha, survey, previous)
        gamma = rules.gamma(rule.bycatch, self.total_survey(y - 1))
        final = initial
        if self.rolls_over(y):
            initial = final = previous
        elif june:
            final = rules.final_anchovy(rule.anchovy, rule.alpha, survey, previous, initial, limits.anchovy_tab, june)
        limits.uncut_anchovy = final
        initial, final = initial * self.share_left(y), final * self.share_left(y)
        limits.anchovy = final
        if june is None:
            limits.with_anchovy = gamma * initial  # OMP.6
        else:
            limits.with_anchovy = max(gamma, june.ratio) * initial + june.ratio * (final - initial)  # OMP.14

    def set_sardine(self, limits, y, recruits):
        rule, last = self.rule, self.awarded.get(y - 1)
        limits.stood = bool(last and last.set_in and y < last.set_in + rule.interval)
        if limits.stood or self.rolls_over(y):
            if rule.preventative.measure == "explicit-split":
                limits.preventative, limits.imposed = self.preventative_flag(y)
            if rule.penalty.enabled:
                limits.proportion = self.proportion.get(y - 1, 1.0)
        if limits.stood:
            limits.set_in, limits.uncut = last.set_in, last.uncut
            tac, west, limits.before_flags = last.tac, last.west_tac, last.before_flags
        else:
            tac, west, before_flags = self.last_sardine(y) if self.rolls_over(y) else self.by_rule(limits, y, recruits)
            if west is None:
                west = rule.spatial.constraint_share * tac
            limits.set_in, limits.uncut = y, (tac, west, before_flags)
            tac, west, limits.before_flags = (self.share_left(y) * tonnes for tonnes in limits.uncut)
        self.set_areas(limits, y, tac, west)

    def by_rule(self, limits, y, recruits):
        """The TAC after the flags, the west's part of it if it has one, and the TAC before the flags."""
        rule, flag = self.rule, self.rule.preventative
        measure = 0.0
        if flag.measure != "none":
            limits.preventative, measure = self.preventative_flag(y)
        before_flags = sum(self.area_tacs(y, recruits, 0.0))
        areas = self.area_tacs(y, recruits, measure if flag.measure == "lower-beta" else 0.0)
        tac = sum(areas)
        if flag.measure == "scale-tac":
            tac = (1 - measure) * tac + measure * flag.tac_factor * tac
        elif flag.measure == "explicit-split":
            limits.imposed = measure
        if rule.penalty.enabled and y >= rule.penalty.start_year:
            limits.red, limits.green = self.penalty_flags(y)
            limits.proportion = self.next_proportion(y, limits.red, limits.green)
            tac *= limits.proportion
        if y >= rule.multiplier.start_year:
            tac *= rule.multiplier.factor
        # Gap: the flags change both areas' TACs in proportion.
        return tac, tac * areas[0] / sum(areas) if sum(areas) > 0 else 0.0, before_flags

    def set_areas(self, limits, y, tac, west):
        rule, spatial = self.rule, self.rule.spatial
        limits.tac, limits.small_tab = tac, rule.bycatch.small_share * tac  # OMP.5
        critical = self.total_survey(y - 1) < rule.sardine.critical_biomass
        if spatial.mode == "fixed" or (spatial.mode == "fixed-when-critical" and critical):
            limits.allowed_share = spatial.west_share, spatial.west_share
        elif spatial.mode == "survey-share":
            years = [year for year in (y - 1, y - 2) if year in self.west_survey]
            share = mean([self.west_survey[year] / self.total_survey(year) for year in years])
            limits.allowed_share = share - spatial.tolerance, share + spatial.tolerance
        elif spatial.mode == "two-area":
            share = west / tac if tac > 0 else 0.0
            limits.west_tac, limits.allowed_share = share * tac, (share, share)
            limits.small_tab = (rule.bycatch.small_share * share + rule.bycatch.south_small_share * (1 - share)) * tac

    def area_tacs(self, y, recruits, towards_lower_beta):
        """One TAC, or one for each area. Gap: each area has its share of every tonnage in the rule."""
        rule, spatial = self.rule, self.rule.spatial
        previous, west, _ = self.last_sardine(y)

        def tac(beta, survey, last, share):
            beta = (1 - towards_lower_beta) * beta + towards_lower_beta * rule.preventative.beta
            c = SimpleNamespace(**vars(rule.sardine))
            for name in ("critical_biomass", "smoothing", "min_tac", "max_tac", "stable_tac", "tier", "catch"):
                if share != 1 and hasattr(c, name):
                    setattr(c, name, share * getattr(c, name))
            if rule.kind == "cmp1":
                return rules.cmp1_sardine(c, beta, survey, last)
            if rule.kind == "omp-14":
                return rules.omp14_sardine(c, beta, survey, last, recruits)
            return c.catch

        if spatial.mode != "two-area":
            return [tac(rule.beta, self.total_survey(y - 1), previous, 1)]
        share = spatial.constraint_share
        if west is None:
            west = share * previous
        return [
            tac(rule.beta, self.west_survey[y - 1], west, share),
            tac(spatial.south_beta, self.south_survey[y - 1], previous - west, 1 - share),
        ]

    def preventative_flag(self, y):
        """Whether it is raised, and how much of the measure applies: none at +10% of the threshold, all at −10%."""
        flag = self.rule.preventative
        survey = mean([self.west_survey[year] for year in range(y - flag.years, y) if year in self.west_survey])
        high, low = flag.threshold * (1 + flag.smoothing), flag.threshold * (1 - flag.smoothing)
        if survey >= high:
            measure = 0.0
        elif survey <= low:
            measure = 1.0
        else:
            measure = (high - survey) / (high - low)
        return survey < flag.threshold, measure

    def penalty_flags(self, y):
        """Red and green. Gaps: seasons without a TAC aren't judged, each term is averaged, and red beats green."""
        c = self.rule.penalty
        seasons = [year for year in range(y - c.years, y) if year in self.west_share and self.tac[year] > 0]
        if not seasons:
            return False, False
        share = mean([self.west_share[year] for year in seasons])
        ratios = [self.west_survey[year - 1] / c.survey_bias / self.tac[year] for year in seasons]
        if c.trigger == "curve":
            expected = mean([c.curve_max * (1 - exp(-c.curve_rate * ratio)) for ratio in ratios])
            red, green = share >= c.tolerance * expected, share <= expected / c.tolerance
        else:
            red, green = share >= c.red_share, share <= c.green_share
        if c.trigger == "share-and-ratio":
            red, green = red and mean(ratios) < c.red_ratio, green and mean(ratios) > c.green_ratio
        elif c.trigger == "share-and-biomass":
            survey = mean([self.west_survey[year + 1 - c.survey_lag] for year in seasons])
            red, green = red and survey < c.red_biomass, green and survey > c.green_biomass
        return red, green and not red

    def next_proportion(self, y, red, green):
        c = self.rule.penalty
        proportion = c.readjustment * 1 + (1 - c.readjustment) * self.proportion.get(y - 1, 1.0)
        if red:
            proportion -= c.penalty
        if green:
            proportion += c.benefit
        return rules.within(proportion, 0.0, c.max_proportion)


def mean(values):
    return sum(values) / len(values)
