"""The tests that a review panel asks of a fit (Carvalho et al. 2021): runs, Mohn's ρ and hindcast skill."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np

from omp.base.arrays import TINY, Array
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.summary import component_names

RUNS_LEVEL = 0.05
MOHN_RANGE = (-0.22, 0.30)
"""What Hurtado-Ferro et al. (2015) would accept for a short-lived species."""

SURVEYS = {"biomass": "November survey", "recruits": "Recruit survey"}
RETROSPECTIVE = {"biomass": "Biomass", "spawners": "Spawners"}


@dataclass(frozen=True)
class Diagnostic:
    """One test of one series. ``value`` and ``passed`` are None where the data can't give them."""

    test: str
    series: str
    component: str
    value: float | None
    count: int
    passed: bool | None

    @property
    def subject(self) -> str:
        """The series in words, as in "November survey, west"."""
        return self.series if self.component == "total" else f"{self.series}, {self.component}"


def runs_p(residuals: Array) -> float | None:
    """The exact chance of so few runs of one sign, were the signs in random order. None if all have one sign."""
    positive = residuals > 0
    above, below = int(positive.sum()), int((~positive).sum())
    if not above or not below:
        return None
    runs = 1 + np.count_nonzero(positive[1:] != positive[:-1])
    orders = 0
    for count in range(2, runs + 1):
        fewer, more = count // 2, (count + 1) // 2  # runs of the two signs, either of which may come first
        orders += comb(above - 1, more - 1) * comb(below - 1, fewer - 1)
        orders += comb(above - 1, fewer - 1) * comb(below - 1, more - 1)
    return orders / comb(above + below, above)


def mohn_rho(fit: Fit, name: str, component: int) -> float:
    """The mean relative difference of each peel's last estimate from the whole fit's for that year, at the modes."""
    ratios = [peel.state[name][peel.last, component] / fit.mode[name][peel.last, component] for peel in fit.peels]
    return float(np.mean(ratios) - 1)


def hindcasts(fit: Fit, name: str, component: int) -> Array:
    """A row for each peel whose next year has a survey: that year, the survey, its forecast, and the survey before."""
    observed = getattr(fit.data.observed, name)[:, component]
    rows = []
    for peel in fit.peels:
        following, earlier = peel.last + 1, np.flatnonzero(observed[: peel.last + 1])
        if observed[following] and earlier.size:
            forecast = peel.state[f"survey_{name}"][following, component]
            rows.append([fit.data.years[following], observed[following], forecast, observed[earlier[-1]]])
    return np.reshape(rows, (-1, 4))


def mase(observed: Array, forecast: Array, previous: Array) -> float | None:
    """The mean absolute log error of forecasts, over that of repeating the previous survey."""
    naive = np.abs(np.log(observed / previous)).sum()
    return float(np.abs(np.log(observed / (forecast + TINY))).sum() / naive) if naive else None


def diagnostics(fit: Fit) -> list[Diagnostic]:
    """Runs tests of each survey and, if years were peeled, Mohn's ρ and MASE."""
    return [*_runs_tests(fit), *_retrospective_tests(fit), *_hindcast_tests(fit)]


def document(fit: Fit) -> list[dict[str, Any]]:
    """The diagnostics as plain data."""
    return [vars(diagnostic) for diagnostic in diagnostics(fit)]


def surveyed(fit: Fit) -> Iterator[tuple[str, int, str]]:
    """Each survey series that has data: its name in ``Observed``, and its component's row and name."""
    for name in SURVEYS:
        for component, label in enumerate(component_names(fit)):
            if getattr(fit.data.observed, name)[:, component].any():
                yield name, component, label


def _runs_tests(fit: Fit) -> Iterator[Diagnostic]:
    for name, component, label in surveyed(fit):
        observed = getattr(fit.data.observed, name)[:, component]
        residuals = (observed - fit.mode[f"survey_{name}"][:, component])[observed > 0]
        chance = runs_p(residuals)
        passed = None if chance is None else chance >= RUNS_LEVEL
        yield Diagnostic("runs", SURVEYS[name], label, chance, len(residuals), passed)


def _retrospective_tests(fit: Fit) -> Iterator[Diagnostic]:
    if not fit.peels:
        return
    low, high = MOHN_RANGE
    for name, series in RETROSPECTIVE.items():
        for component, label in enumerate(component_names(fit)):
            rho = mohn_rho(fit, name, component)
            yield Diagnostic("mohn_rho", series, label, rho, len(fit.peels), low <= rho <= high)


def _hindcast_tests(fit: Fit) -> Iterator[Diagnostic]:
    if not fit.peels:
        return
    for name, component, label in surveyed(fit):
        rows = hindcasts(fit, name, component)
        skill = mase(*rows.T[1:])
        yield Diagnostic("mase", SURVEYS[name], label, skill, len(rows), None if skill is None else skill < 1)
