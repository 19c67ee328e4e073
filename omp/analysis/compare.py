"""Candidates side by side, and their differences from a baseline with paired Monte Carlo errors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from omp.analysis.run_summary import RunSummary
from omp.analysis.tuning import BETA, UnreachableError, tune
from omp.base.errors import InputError, suggestion
from omp.base.progress import Progress, part
from omp.meeting.exhibit import Exhibit
from omp.meeting.shared_model import CANDIDATES_OWN
from omp.projection.loop import simulate
from omp.rules.slots import OWN_PREFIXES
from omp.scenario.loading import preset_names
from omp.scenario.naming import described as described
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text
from omp.stats.summary import Statistic, Summary, standard_error
from omp.stats.table import statistic, usual_names
from omp.stats.wording import KEY, UNDEFINED, difference_text, summary_text, years_text

_TELLING = (BETA, "rule.preventative.threshold", "rule.sardine.catch")  # worth a row even at their defaults
_PREVENTATIVE, _PENALTY = "rule.preventative.threshold", "rule.penalty.start_year"
_FLAG_SETTINGS = {  # a flag's statistics mean something only while these settings are in play
    "p_preventative_flag": (_PREVENTATIVE,),
    "p_penalty_flag": (_PENALTY,),
    "p_green_flag": (_PENALTY,),
    "p_both_red_flags": (_PREVENTATIVE, _PENALTY),
    "p_tac_below_rule": (_PENALTY,),
    "p_tac_above_rule": (_PENALTY,),
    "tac_proportion_min": (_PENALTY,),
}


@dataclass(frozen=True)
class Comparison:
    """Scenarios with distinct names and the same seed and simulations, and the outcome of each."""

    scenarios: Sequence[Scenario]
    outcomes: Sequence[RunSummary]
    baseline: int
    names: Sequence[str]

    @property
    def warnings(self) -> list[str]:
        """Any ``mismatch``, and then every candidate's warnings, once each."""
        own = (warning for outcome in self.outcomes for warning in outcome.warnings)
        return list(dict.fromkeys(filter(None, [self.mismatch, *own])))

    @property
    def spans(self) -> list[str]:
        """The years that each candidate's statistics cover."""
        return [years_text(outcome.years) for outcome in self.outcomes]

    @cached_property
    def mismatch(self) -> str:
        """What a reader must be told first if the candidates meet different futures; otherwise empty."""
        found = {}
        for key in (*differing_nature(self.scenarios), "seed", "sims"):
            users = [scenario for scenario in self.scenarios if _uses(scenario, key)]
            label = setting_label(users[0], key)
            found[label[:1].lower() + label[1:]] = [value_text(user, key, user.get(key)) for user in users]
        found["the years of their statistics"] = self.spans
        parts = [f"{what} ({'; '.join(dict.fromkeys(texts))})" for what, texts in found.items() if len(set(texts)) > 1]
        if not parts:
            return ""
        return (
            f"These candidates don't meet the same futures: they differ in {' and in '.join(parts)}. "
            "The differences in their results aren't due to their rules alone."
        )

    @property
    def difference_key(self) -> str:
        """What the differences are."""
        key = "Differences are of probabilities and means, ± one Monte Carlo standard error"
        return f"{key}." if self.mismatch else f"{key}, paired on the same futures."

    def difference(self, index: int, name: str) -> Summary:
        """A candidate's probability or mean less the baseline's, as ``{"value", "se"}``."""
        own, base, field = self.outcomes[index], self.outcomes[self.baseline], statistic(name).fields[0]
        first, second = own.statistics[name][field], base.statistics[name][field]
        if first is None or second is None:
            return {"value": None, "se": None}
        paired = name in own.influences and name in base.influences
        error = standard_error(own.influences[name] - base.influences[name]) if paired else None
        return {"value": first - second, "se": error}

    def to_dict(self) -> dict[str, Any]:
        """The whole comparison as plain data."""
        candidates = [
            {
                "name": scenario.name,
                "scenario": scenario.to_dict(),
                "years": list(outcome.years),
                "statistics": {name: outcome.statistics[name] for name in self.names},
                "differences": {name: self.difference(index, name) for name in self.names},
            }
            for index, (scenario, outcome) in enumerate(zip(self.scenarios, self.outcomes, strict=True))
        ]
        return {
            "baseline": self.scenarios[self.baseline].name,
            "same_futures": not self.mismatch,
            "settings": differing_settings(self.scenarios),
            "candidates": candidates,
            "warnings": self.warnings,
        }

    def figure_rows(self) -> list[list[Any]]:
        """A statistic's name, a field and the unit, then each candidate's number. Differences are fields too."""
        rows = []
        for about in map(statistic, self.names):
            for field in about.fields:
                figures = [outcome.statistics[about.name][field] for outcome in self.outcomes]
                rows.append([about.name, field, about.unit, *figures])
            differences = [self.difference(index, about.name) for index in range(len(self.outcomes))]
            for label, field in (("difference", "value"), ("difference_se", "se")):
                rows.append([about.name, label, about.unit, *(difference[field] for difference in differences)])
        return rows

    def applicable_names(self) -> list[str]:
        """Its statistics, less those that are undefined or of a flag that is off for every candidate."""

        def applies(name: str, outcome: RunSummary) -> bool:
            is_defined = any(value is not None for value in outcome.statistics[name].values())
            return is_defined and all(map(outcome.scenario.applies, _FLAG_SETTINGS.get(name, ())))

        return [name for name in self.names if any(applies(name, outcome) for outcome in self.outcomes)]

    def setting_rows(self) -> list[list[str]]:
        """A row of text for each thing that differs, the years and nature first: a label, then a cell for each."""
        rows = [["Years of the statistics", *self.spans]] if len(set(self.spans)) > 1 else []
        nature = differing_nature(self.scenarios)
        for key, values in sorted(differing_settings(self.scenarios).items(), key=lambda item: item[0] not in nature):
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
        spans = " or ".join(dict.fromkeys(self.spans))
        caption = f"{first.sims:,} simulations, {spans}, seed {first.seed}. {KEY} {self.difference_key}"
        return Exhibit(
            "comparison",
            "Comparison of candidates",
            f"{self.mismatch} {caption}".strip(),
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
    names = shared_names(scenarios) if names is None else list(dict.fromkeys(statistic(name).name for name in names))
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


def differing_nature(scenarios: Sequence[Scenario]) -> list[str]:
    """The keys of the model's settings that give the scenarios different futures to meet."""
    return [
        key
        for key in scenarios[0].flat()
        if key.startswith("model.")
        and key != CANDIDATES_OWN
        and len({scenario.get(key) for scenario in scenarios if scenario.applies(key)}) > 1
    ]


def named_for_tuning(before: Scenario, tuned: Scenario) -> Scenario:
    """A retuned candidate, named for its new β if it bears a preset's name or one that quotes its old β."""
    stem = before.name.partition(", ")[0]
    if stem in preset_names() or described(before, [before], [BETA]).name != before.name:
        return described(tuned, [before])
    return tuned


def _uses(scenario: Scenario, key: str) -> bool:
    owned = not key.startswith(OWN_PREFIXES) or key.removeprefix("rule.") in scenario.rule.flat()
    return owned and scenario.applies(key)


def labelled(about: Statistic) -> str:
    """A statistic's label with its unit."""
    return f"{about.label} ({about.unit})" if about.unit else about.label
