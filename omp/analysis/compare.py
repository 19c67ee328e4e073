"""Candidates side by side, and their differences from a baseline with paired Monte Carlo errors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from omp.analysis.run_summary import RunSummary
from omp.analysis.tuning import BETA, UnreachableError, tune
from omp.base.errors import InputError, suggestion
from omp.base.progress import Progress, part
from omp.meeting.exhibit import Exhibit
from omp.projection.loop import simulate
from omp.scenario.naming import described as described
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text
from omp.stats.summary import Statistic, Summary, standard_error
from omp.stats.table import statistic, usual_names
from omp.stats.wording import KEY, UNDEFINED, summary_text

DIFFERENCE_KEY = (
    "Differences are of probabilities and means, ± one Monte Carlo standard error, paired on the same futures."
)
_TELLING = (BETA, "rule.preventative.threshold", "rule.sardine.catch")  # worth a row even at their defaults


@dataclass(frozen=True)
class Comparison:
    """Scenarios with distinct names and the same seed and simulations, and the outcome of each."""

    scenarios: Sequence[Scenario]
    outcomes: Sequence[RunSummary]
    baseline: int
    names: Sequence[str]

    @property
    def warnings(self) -> list[str]:
        """Every candidate's, once each."""
        return list(dict.fromkeys(warning for outcome in self.outcomes for warning in outcome.warnings))

    def difference(self, index: int, name: str) -> Summary:
        """A candidate's probability or mean less the baseline's, as ``{"value", "se"}``."""
        own, base, field = self.outcomes[index], self.outcomes[self.baseline], statistic(name).fields[0]
        first, second = own.statistics[name][field], base.statistics[name][field]
        if first is None or second is None:
            return {"value": None, "se": None}
        paired = name in own.influences
        error = standard_error(own.influences[name] - base.influences[name]) if paired else None
        return {"value": first - second, "se": error}

    def to_dict(self) -> dict[str, Any]:
        """The whole comparison as plain data."""
        candidates = [
            {
                "name": scenario.name,
                "scenario": scenario.to_dict(),
                "statistics": {name: outcome.statistics[name] for name in self.names},
                "differences": {name: self.difference(index, name) for name in self.names},
            }
            for index, (scenario, outcome) in enumerate(zip(self.scenarios, self.outcomes, strict=True))
        ]
        return {
            "baseline": self.scenarios[self.baseline].name,
            "settings": differing_settings(self.scenarios),
            "candidates": candidates,
            "warnings": self.warnings,
        }

    def setting_rows(self) -> list[list[str]]:
        """A row of text for each setting that differs: its label, then a cell for each candidate."""
        rows = []
        for key, values in differing_settings(self.scenarios).items():
            user = next(scenario for scenario in self.scenarios if _uses(scenario, key))
            pairs = zip(self.scenarios, values, strict=True)
            cells = [
                value_text(scenario, key, value) if _uses(scenario, key) else UNDEFINED for scenario, value in pairs
            ]
            rows.append([setting_label(user, key), *cells])
        return rows

    def exhibit(self) -> Exhibit:
        """The papers' layout: a column for each candidate, then one for each difference from the baseline."""
        titles = [scenario.name for scenario in self.scenarios]
        others = [index for index in range(len(titles)) if index != self.baseline]
        rows = [[*row, *[""] * len(others)] for row in self.setting_rows()]
        for about in map(statistic, self.names):
            figures = [summary_text(about, outcome.statistics[about.name]) for outcome in self.outcomes]
            differences = [difference_text(about, self.difference(index, about.name)) for index in others]
            rows.append([labelled(about), *figures, *differences])
        first, baseline = self.scenarios[0], titles[self.baseline]
        return Exhibit(
            "comparison",
            "Comparison of candidates",
            f"{first.sims:,} simulations, seed {first.seed}. {KEY} {DIFFERENCE_KEY}",
            ["", *titles, *(f"{titles[index]} − {baseline}" for index in others)],
            rows,
            self.warnings,
            {
                "scenarios": [scenario.to_dict() for scenario in self.scenarios],
                "baseline": baseline,
                "names": list(self.names),
            },
        )


def compare(
    scenarios: Sequence[Scenario],
    baseline: str | None = None,
    names: Iterable[str] | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Project a meeting's candidates. The baseline is the first unless named, and ``names`` the usual statistics."""
    titles = [scenario.name for scenario in scenarios]
    if len({(scenario.seed, scenario.sims) for scenario in scenarios}) != 1:
        raise InputError("A comparison needs candidates that share one seed and one number of simulations.")
    if baseline is not None and baseline not in titles:
        raise InputError(f"The baseline '{baseline}' is not one of the candidates.{suggestion(baseline, titles)}")
    names = shared_names(scenarios) if names is None else list(names)
    outcomes = [
        RunSummary.of(scenario, simulate(scenario, progress=part(progress, index, len(scenarios))), names)
        for index, scenario in enumerate(scenarios)
    ]
    return Comparison(scenarios, outcomes, titles.index(baseline) if baseline else 0, names)


def at_equal_risk(
    scenarios: Sequence[Scenario], baseline: Scenario, risk: float | None = None, progress: Progress | None = None
) -> list[Scenario]:
    """Each scenario with β tuned to ``risk``, or to the baseline's limit, on the baseline's definition of risk.

    One whose rule has no β is left as it is.
    """
    name, risk = baseline.risk.statistic(), baseline.risk.sardine_limit if risk is None else risk
    tuned = []
    for index, scenario in enumerate(scenarios):
        try:
            report = part(progress, index, len(scenarios))
            tuned.append(
                tune(scenario, risk, BETA, name, progress=report).scenario if scenario.applies(BETA) else scenario
            )
        except UnreachableError as error:
            raise UnreachableError(f"{scenario.name}: {error}", error.reach) from error
    return tuned


def shared_names(scenarios: Sequence[Scenario]) -> list[str]:
    """The statistics that are usual for any of the scenarios."""
    return list(dict.fromkeys(name for scenario in scenarios for name in usual_names(scenario.flat())))


def differing_settings(scenarios: Sequence[Scenario]) -> dict[str, list[Any]]:
    """Each setting that sets the scenarios apart, with its value in each: None where it has no effect.

    A setting that only some of them use is listed if those differ, or if one of them departs from its default.
    """
    flats = [scenario.flat() for scenario in scenarios]
    found = {}
    for key in dict.fromkeys(key for flat in flats for key in flat if key not in ("name", "description")):
        users = [scenario for scenario in scenarios if _uses(scenario, key)]
        values = [scenario.get(key) for scenario in users]
        if 0 < len(users) < len(scenarios):
            values += [scenario.parameter(key).default for scenario in users]
            if key in _TELLING:
                values.append(None)
        if any(value != values[0] for value in values):
            found[key] = [scenario.get(key) if scenario in users else None for scenario in scenarios]
    return found


def _uses(scenario: Scenario, key: str) -> bool:
    owned = not key.startswith("rule.sardine.") or key.removeprefix("rule.sardine.") in scenario.rule.sardine.flat()
    return owned and scenario.applies(key)


def labelled(about: Statistic) -> str:
    """A statistic's label with its unit."""
    return f"{about.label} ({about.unit})" if about.unit else about.label


def difference_text(about: Statistic, difference: Summary) -> str:
    """``+1.52 ± 0.21``, a digit finer than the statistic itself, since paired errors are small."""
    value, error = difference["value"], difference["se"]
    if value is None:
        return UNDEFINED
    digits = 4 if about.is_probability else 2 if about.unit else 3
    return f"{value:+z.{digits}f}" + ("" if error is None else f" ± {error:.{digits}f}")
