"""The observation model (A.31–A.40)."""

from math import exp, sqrt

PHI = 0.227

NOVEMBER = {  # A.34, A.35
    "single": lambda b: min(1.1181**2, 0.0486 + 81.0356 / b),
    "west": lambda b: min(1.1267**2, 0.1496 + 29.4655 / b),
    "south": lambda b: min(1.2293**2, 0.3749 + 0.1109 / b),
    "anchovy": lambda b: min(0.4096**2, 0.0215 + 22.2412 / b),
}
RECRUITS = {  # A.39, A.40
    "single": lambda n: min(1.0785**2, 0.1056 + 1.1859 / n),
    "west": lambda n: min(1.0785**2, 0.0209 + 2.2298 / n),
    "south": lambda n: min(1.0184**2, 0.4690 + 0.0334 / n),
    "anchovy": lambda n: min(0.3404**2, 0.0366 + 0.9598 / n),
}


def _survey(sampling, sardine, anchovy, biases, extra_variances, rho, eta, cv_factor):
    def estimate(stock, true, bias, added_variance, error):
        if true <= 0:
            return 0.0
        cv = cv_factor * sqrt(sampling[stock](true))
        return bias * true * exp(error * sqrt(cv**2 + added_variance))

    stocks = ["single"] if len(sardine) == 1 else ["west", "south"]
    seen = [
        estimate(stock, sardine[j], biases[j], PHI**2 + extra_variances[0], eta[j]) for j, stock in enumerate(stocks)
    ]
    error = rho * eta[0] + sqrt(1 - rho**2) * eta[2]  # A.33, A.38
    return seen, estimate("anchovy", anchovy, biases[-1], extra_variances[1], error)


def november_survey(d, eta, drift, sardine, anchovy, cv_factor):
    """Estimates of each sardine component's biomass, and of anchovy's."""
    biases = [d.survey_bias * drift for _ in sardine] + [d.anchovy_survey_bias]
    extra = d.survey_extra_variance, d.anchovy_survey_extra_variance
    return _survey(NOVEMBER, sardine, anchovy, biases, extra, d.survey_correlation, eta, cv_factor)


def recruit_survey(d, eta, drift, sardine, anchovy, cv_factor):
    """Estimates of each sardine component's recruits, and of anchovy's."""
    biases = [bias * drift for bias in d.recruit_survey_bias] + [d.anchovy_recruit_survey_bias]
    extra = d.recruit_extra_variance, d.anchovy_recruit_extra_variance
    return _survey(RECRUITS, sardine, anchovy, biases, extra, d.recruit_survey_correlation, eta, cv_factor)


def is_held(year, uniform, chance, named_years, schedule):
    """Whether a survey that isn't already real happens."""
    for span in filter(None, named_years.split(", ")):
        if int(span[:4]) <= year <= int(span[-4:]):
            return False
    if (schedule, year % 2) in (("even-years", 1), ("odd-years", 0)):
        return False
    return not uniform < chance


def sardine_recruits_from_survey(d, known, j, juvenile_m, drift):
    """Step iv: last November's recruits, and the variance of their logarithm."""
    at_survey = d.known_recruit_factor * known["recruits"][j] / (d.recruit_survey_bias[j] * drift)
    half = exp(0.5 * (6 + known["survey_time"]) * juvenile_m / 12)
    recruits = (at_survey * half + known["catch_before_survey"][j]) * half
    return recruits, known["recruit_cv"][j] ** 2 + PHI**2 + d.recruit_extra_variance + d.known_recruit_variance


def anchovy_recruits_from_survey(d, known, m):
    at_survey = known["recruits"][2] / d.anchovy_recruit_survey_bias
    recruits = (at_survey * exp(known["survey_time"] * m / 12) + known["catch_before_survey"][2]) * exp(0.5 * m)
    return recruits, known["recruit_cv"][2] ** 2 + d.anchovy_recruit_extra_variance
