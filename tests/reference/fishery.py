"""The implementation model (A.8–A.30, A.41): one season of one simulation."""

from math import exp, log, sqrt
from types import SimpleNamespace

from tests.reference.population import with_logit_error

W0C, W1C = 5.48, 12.70  # anchovy, Table A2
CAP = 0.95


def ratio(sardine, anchovy):
    """Sardine per anchovy. With no anchovy it is larger than any limit put on it."""
    return sardine / anchovy if anchovy > 0 else 1e12 * sardine


class Season:
    """Fishing in row ``t``, on the fish that ``future`` holds for the November before."""

    def __init__(self, future, t):
        self.future, self.t, self.d, self.noise = future, t, future.d, future.noise
        self.year, self.known = future.start_year + t, future.known(t)
        self.fleet = future.settings.model.fleet
        self.juvenile_m, self.adult_m = future.juvenile_m[t], future.adult_m[t]
        self.anchovy_juvenile_m, self.anchovy_adult_m = future.anchovy_mortality(t)
        sigma = sqrt(log(1 + self.fleet.tac_use_cv**2))
        median = self.fleet.tac_use / sqrt(1 + self.fleet.tac_use_cv**2)
        self.tac_use = 1.0 if "sardine_tac" in self.known else median * exp(sigma * self.noise.tac_use[t])

    def west_share(self, limits):
        d, fleet = self.d, self.fleet
        behaviour = fleet.behaviour if self.year >= fleet.start_year else "past"
        if behaviour == "om-70":
            share = 0.7
        else:
            factor = 1.2 if behaviour == "om-ul" else 1.0
            mean = factor * d.split_max
            if limits.tac > 0:  # A.8a, with the ratio as the red-flag paper has it
                mean *= 1 - exp(-factor * d.split_rate * self.future.west_biomass / limits.tac)
            mean, normal = min(max(mean, 1e-6), 1 - 1e-6), self.noise.split[self.t][0]
            if hasattr(d, "split_sample_size"):  # the variance of the assessment's Appendix D; gap: a normal error
                share = min(max(mean + normal * sqrt(mean * (1 - mean) / d.split_sample_size), 0.0), 1.0)
            else:
                share = with_logit_error(mean, d.split_sd * normal)
        if behaviour == "om-60":
            share = max(share, 0.6)
        share = max(share, fleet.min_west_share)
        lowest, highest = limits.allowed_share
        if share < lowest:
            share = lowest
        elif share > highest:
            share = highest
        if limits.imposed:
            share = (1 - limits.imposed) * share + limits.imposed * self.future.settings.rule.preventative.west_share
        return share

    def by_component(self, limits):
        """The west share, the catch sought from each component, and the small sardine that come with it."""
        share, bycatch = self.west_share(limits), self.future.settings.rule.bycatch
        # Gap: Figure A2's distribution isn't printed. A power of a uniform number has the chosen mean.
        use = [u ** (1 / self.fleet.small_bycatch_use - 1) for u in self.noise.small_bycatch[self.t]]
        if len(self.future.sardine) == 1:
            tacs, small = [limits.tac], [use[0] * limits.small_tab]
        else:
            tacs = [share * limits.tac, (1 - share) * limits.tac]
            omega = (0.07, 0.02) if "sardine_tac" in self.known else (bycatch.small_share, bycatch.south_small_share)
            small = [use[j] * omega[j] * tacs[j] for j in range(2)]
        tacs, small = [self.tac_use * tac for tac in tacs], [self.tac_use * tonnes for tonnes in small]
        if "small_bycatch" in self.known:
            small = [self.known["small_bycatch"], 0.0][: len(tacs)]
        return share, tacs, small

    def until_survey(self, initial):
        """Recruits in the sea at the survey: of each sardine component, and of anchovy."""
        d, sardine, anchovy = self.d, self.future.sardine, self.future.anchovy
        self.initial = initial
        to_june = initial.anchovy + 0.5 * initial.anchovy_tab
        adults = anchovy[1] * exp(-5 * self.anchovy_adult_m / 12)
        self.adult_anchovy = min(0.38 * to_june / W1C, CAP * adults)  # A.11
        on_1_may = anchovy[0] * exp(-0.5 * self.anchovy_juvenile_m)
        self.early_anchovy = min(0.29 * to_june / W0C, CAP * on_1_may)  # A.12
        anchovy_at_survey = (on_1_may - self.early_anchovy) * exp(-0.5 * self.anchovy_juvenile_m / 12)  # A.41

        eta = self.noise.bycatch_ratio[self.t]
        early = min(d.bycatch_scale[0] * ratio(sardine[0][0], anchovy[0]) * exp(d.bycatch_sd[0] * eta[0]), 0.5)
        self.early_with_anchovy = early * self.fleet.early_anchovy_share * initial.anchovy
        at_survey = []
        for j, small in enumerate(self.by_component(initial)[2]):
            tonnes = 0.6 * small  # A.14
            if j == 0:
                tonnes += 0.5 * initial.round_herring_tab + self.early_with_anchovy
            halfway = sardine[j][0] * exp(-3.25 * self.juvenile_m / 12)
            caught = min(tonnes / d.catch_weight[j][0], CAP * halfway)
            at_survey.append((halfway - caught) * exp(-3.25 * self.juvenile_m / 12))  # A.41

        self.monthly, epsilon = [], eta[0]  # May, June, July, August, September, October–December
        for m in range(1, 7):
            rho = d.bycatch_correlation[m]
            epsilon = rho * epsilon + sqrt(1 - rho**2) * eta[m]  # A.20, A.23
            in_sea = ratio(at_survey[0], anchovy_at_survey)
            self.monthly.append(d.bycatch_scale[m] * in_sea * exp(d.bycatch_sd[m] * epsilon))  # A.19, A.22
        return at_survey, anchovy_at_survey

    def june_report(self, sardine_recruits, anchovy_recruits):
        """OMP-14's Table 2."""
        return SimpleNamespace(
            sardine_recruits=sardine_recruits,
            anchovy_recruits=anchovy_recruits,
            time=self.known.get("survey_time", 0.5),
            juvenile_catch=self.early_anchovy,
            adult_catch=self.adult_anchovy,
            ratio=min(0.5 * (ratio(sardine_recruits, anchovy_recruits) + self.monthly[0]), 0.5),  # A.17, A.18
        )

    def whole_year(self, final):
        """Catches at age of each sardine component and of anchovy, and the figures to record."""
        if "anchovy_bycatch" in self.known:
            bycatch, closed = self.known["anchovy_bycatch"], False
        else:
            increase = final.anchovy - self.initial.anchovy
            by_month = [0.24 * self.initial.anchovy]  # A.24–A.28
            by_month += [p * increase for p in (0.42, 0.26, 0.20, 1 - 0.42 - 0.26 - 0.20)]
            later = sum(min(r, 0.5) * catch for r, catch in zip(self.monthly[1:], by_month, strict=True))
            bycatch = 1.327 * self.early_with_anchovy + later  # A.21
            closed = bycatch > final.with_anchovy * (1 + 1e-12)  # they are equal when every ratio is 0.5

        adults = W1C * self.adult_anchovy
        most = CAP * self.future.anchovy[0] * exp(-8 * self.anchovy_juvenile_m / 12)
        juveniles = if_open = min(max(0.0, (final.anchovy + final.anchovy_tab - adults) / W0C), most)  # A.13
        if closed:
            allowed = final.anchovy_tab - adults + final.anchovy * final.with_anchovy / bycatch
            juveniles = min(juveniles, max(0.0, allowed / W0C))  # A.30
            bycatch = final.with_anchovy  # A.29
        landed = W0C * juveniles + adults

        sardine, figures = self.sardine_catches(final, bycatch)
        figures |= {
            "anchovy_catch": landed,
            "anchovy_closed": closed,
            "anchovy_catch_lost": W0C * (if_open - juveniles),
            "anchovy_shortfall": max(final.anchovy + final.anchovy_tab - landed, 0.0),
        }
        return sardine, [juveniles, self.adult_anchovy], figures

    def sardine_catches(self, final, with_anchovy):
        d = self.d
        self.share, tacs, small = self.by_component(final)
        large = final.large_tab * self.noise.large_bycatch[self.t][0] ** (1 / self.fleet.large_bycatch_use - 1)
        at_age, achieved, small_landed = [], [], 0.0
        for j, numbers in enumerate(self.future.sardine):
            n = [numbers[a] * exp(-(self.juvenile_m if a == 0 else self.adult_m) / 2) for a in range(6)]
            wanted = tacs[j] + (large if j == 0 else 0.0)
            available = sum(n[a] * d.selectivity[j][a] * d.catch_weight[j][a] for a in range(6))
            if wanted > CAP * available:  # gap: the directed catch and the large bycatch fall short alike
                f = CAP
                achieved.append(CAP * available / wanted)
            else:
                f = wanted / available if wanted > 0 else 0.0  # A.10
                achieved.append(1.0)
            catch = [n[a] * d.selectivity[j][a] * f for a in range(6)]  # A.9
            tonnes = small[j] + (final.round_herring_tab + with_anchovy if j == 0 else 0.0)  # A.15, A.21
            juveniles = min(tonnes / d.catch_weight[j][0], max(CAP * n[0] - catch[0], 0.0))
            catch[0] += juveniles
            if j == 0:  # gap: the pools of small sardine fall short alike
                landed_with_anchovy = with_anchovy * juveniles * d.catch_weight[j][0] / tonnes if tonnes > 0 else 0.0
            small_landed += juveniles * d.catch_weight[j][0]
            at_age.append(catch)
        directed = [tac * part for tac, part in zip(tacs, achieved, strict=True)]
        self.fell_short = min(achieved) < 1
        if len(directed) == 1:
            directed = [self.share * directed[0], (1 - self.share) * directed[0]]
        return at_age, {
            "catch": directed,
            "catch_shortfall": max(min(final.tac, sum(tacs)) - sum(directed), 0.0),
            "large_bycatch": large * achieved[0],
            "small_bycatch": small_landed,
            "bycatch_with_anchovy": landed_with_anchovy,
        }
