"""Population dynamics (A.1–A.6). Numbers are lists by age."""

from math import exp, log, sqrt


def with_logit_error(share, error):
    """A.3b, A.8b."""
    if share == 0:
        return 0.0
    odds = exp(log(share / (1 - share)) + error)
    return odds / (1 + odds)


def weigh(numbers, weights, first_age=0):
    return sum(n * w for n, w in zip(numbers[first_age:], weights[first_age:], strict=True))


def spawners(numbers, weights, maturity):
    return sum(maturity[a] * numbers[a] * weights[a] for a in range(1, len(numbers)))


def age_sardine(n, catch, juvenile_m, adult_m, plus_group):
    """A.1, with the plus group as a sum. Age 0 is left for recruitment."""
    new = [0.0, (n[0] * exp(-juvenile_m / 2) - catch[0]) * exp(-juvenile_m / 2)]
    for a in range(2, 6):
        new.append((n[a - 1] * exp(-adult_m / 2) - catch[a - 1]) * exp(-adult_m / 2))
    new[5] += plus_group * (n[5] * exp(-adult_m / 2) - catch[5]) * exp(-adult_m / 2)
    return new


def age_anchovy(n, catch, juvenile_m, adult_m):
    """A.2."""
    return [
        0.0,
        (n[0] * exp(-8 * juvenile_m / 12) - catch[0]) * exp(-4 * juvenile_m / 12),
        (n[1] * exp(-5 * adult_m / 12) - catch[1]) * exp(-7 * adult_m / 12),
        n[2] * exp(-adult_m),
        n[3] * exp(-adult_m) + n[4] * exp(-adult_m),
    ]


def pick(values, uniform):
    return values[int(uniform * len(values))]


def movement(kind, fixed, d, noise, t, west, south):
    """The share of west 1-year-olds that moves, given last November's biomasses."""
    normal = noise.movement[t][0]
    if kind == "random":
        return pick(d.movement_history, noise.movement_year[t][0])
    if kind == "biomass-ratio":  # A.3
        mean = d.movement_ratio_max * (1 - exp(-d.movement_ratio_rate * south / west))
        return with_logit_error(mean, d.movement_ratio_sd * normal)
    if kind == "density":  # 2020 assessment, Appendix E
        return 1 / (1 + exp(-(d.movement_slope * west + d.movement_intercept + d.movement_sd * normal)))
    return fixed


def move(west, south, share, phi):
    """A.4, in place."""
    for a in range(1, 6):
        moving = share if a == 1 else phi * share
        west[a], south[a] = (1 - moving) * west[a], south[a] + moving * west[a]


class Recruitment:
    """One stock's recruitment. With no curve, ``a`` is the median and ``series`` holds each year's recruits."""

    def __init__(self, curve, a, b, sigma, correlation=0.0, epsilon=0.0, series=None):
        self.curve, self.a, self.b, self.sigma, self.correlation = curve, a, b, sigma, correlation
        self.epsilon, self.series = epsilon, series

    def median(self, ssb):
        if self.curve == "hockey-stick":
            return self.a if ssb >= self.b else self.a * ssb / self.b
        if self.curve == "beverton-holt":
            return self.a * ssb / (self.b + ssb)
        if self.curve == "ricker":
            return self.a * ssb * exp(-self.b * ssb)
        return self.a

    def draw(self, t, ssb, omega, bias_correction):
        if self.curve is None:
            return self.series[t]
        self.epsilon = self.correlation * self.epsilon + omega * sqrt(1 - self.correlation**2)  # A.6
        correction = 0.5 * self.sigma**2 if bias_correction else 0.0
        return self.median(ssb) * exp(self.epsilon * self.sigma - correction)  # A.5

    def shrink(self, ssb, from_survey, survey_variance):
        """Steps v and vi."""
        from_curve = self.median(ssb) * exp(self.correlation * self.epsilon * self.sigma)
        curve_variance = (1 - self.correlation**2) * self.sigma**2
        weighted = log(from_survey) / survey_variance + log(from_curve) / curve_variance
        return self.observe(ssb, exp(weighted / (1 / survey_variance + 1 / curve_variance)))

    def observe(self, ssb, recruits):
        """Step vii."""
        self.epsilon = log(recruits / self.median(ssb)) / self.sigma
        return recruits

    def unfished_biomass(self, bias_correction, weights, maturity, juvenile_m, adult_m, plus_group=1.0):
        """1+ biomass at the carrying capacity of the 2020 assessment's Appendix B, at mean recruitment."""
        lift = 1.0 if bias_correction and self.curve else exp(self.sigma**2 / 2)
        per_recruit = [exp(-juvenile_m - (a - 1) * adult_m) for a in range(len(weights))]
        per_recruit[-1] /= 1 - plus_group * exp(-adult_m)
        most = lift * self.a * spawners(per_recruit, weights, maturity)
        if self.curve == "beverton-holt":
            capacity = max(most - self.b, 0.0)
        elif self.curve == "ricker":
            capacity = log(most) / self.b if most > 1 else 0.0
        else:
            capacity = most
        return lift * self.median(capacity) * weigh(per_recruit, weights, 1)


def sardine_recruitment(kind, j, d, noise):
    if kind == "recent-years":  # gap: both components take the same past year
        past = d.recent_recruits[j]
        centre = sum(map(log, past)) / len(past)
        sigma = sqrt(sum((log(recruits) - centre) ** 2 for recruits in past) / len(past))
        return Recruitment(None, exp(centre), 0, sigma, series=[pick(past, u) for (u,) in noise.recent_year])
    if j == 0:
        a, b, sigma = (getattr(d, f"{kind.replace('-', '_')}_{part}") for part in ("a", "b", "sigma"))
        return Recruitment(kind, a, b, sigma, d.recruitment_correlation, d.recruitment_residual)
    if not hasattr(d, "two_step_p"):
        return Recruitment("hockey-stick", d.south_recruits, d.south_hinge, d.south_sigma, d.south_correlation)
    series = []  # 2020 assessment, Appendix C. Gap: a known survey is shrunk towards the high step.
    for (uniform,), normal in zip(noise.two_step, noise.recruitment, strict=True):
        if uniform < d.two_step_p:
            recruits = exp(log(d.two_step_low) + d.two_step_low_sigma * normal[1])
        else:
            recruits = exp(log(d.two_step_high) + d.two_step_high_sigma * normal[1])
        series.append(min(max(recruits, d.two_step_min), d.two_step_max))
    return Recruitment(None, d.two_step_high, 0, d.two_step_high_sigma, series=series)


def mortality_by_year(median, sd, rho, start, normals):
    """2020 assessment, A9 and A10."""
    residuals = [start]
    for normal in normals[1:]:
        residuals.append(rho * residuals[-1] + sqrt(1 - rho**2) * sd * normal)
    return [median * exp(residual) for residual in residuals]
