"""The correlation between the survey errors of sardine and anchovy (2017 framework, A.42–A.47)."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import Array
from omp.fitting.relationships.series import by_draw, correlation, require_all, require_years


@dataclass(frozen=True)
class SurveyCorrelationFit:
    """ρ and each species' σ for each draw, and the log residuals (year, draw) of the years that were used."""

    correlation: Array
    sardine_sd: Array
    anchovy_sd: Array
    sardine_residuals: Array
    anchovy_residuals: Array


def fit_survey_correlation(
    sardine_observed: Array, sardine_expected: Array, anchovy_observed: Array, anchovy_expected: Array
) -> SurveyCorrelationFit:
    """Correlate the residuals of the November surveys (A.44) or the recruit surveys (A.47).

    All are (year, draw) or (year). What is expected is the model's value times the survey's bias. A year in
    which either survey is NaN is left out. Residuals aren't centred, and the anchovy's enters the product
    once, though the paper prints it twice.
    """
    series = by_draw(sardine_observed, sardine_expected, anchovy_observed, anchovy_expected)
    surveyed = ~np.isnan(series[0] + series[2]).any(axis=1)
    require_years(int(surveyed.sum()), 3, "With both species surveyed, a survey correlation")
    for values in series:
        used = np.where(surveyed[:, None], values, 1.0)
        require_all(used > 0, used, "Survey estimates and the model's values must be above 0")
    sardine, anchovy = (np.log(series[i][surveyed] / series[i + 1][surveyed]) for i in (0, 2))
    sardine_sd, anchovy_sd = (np.sqrt((residuals**2).mean(axis=0)) for residuals in (sardine, anchovy))
    rho = correlation((sardine * anchovy).mean(axis=0), sardine_sd, anchovy_sd)
    return SurveyCorrelationFit(rho, sardine_sd, anchovy_sd, sardine, anchovy)
