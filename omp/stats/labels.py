"""Settings and figures in words, for tables and axes."""

from typing import Any

import param

from omp.base.settings import about
from omp.scenario.scenario import Scenario
from omp.stats.table import figure_path

SPECIES = ("sardine", "anchovy")
_FIELDS = {"mean": "mean", "median": "median", "p05": "5th percentile", "p95": "95th percentile", "se": "error"}
_NAMED_BY_GROUP = ("start_year", "years", "min_tac", "max_tac", "max_decrease", "smoothing", "critical_biomass")


def setting_label(scenario: Scenario, key: str) -> str:
    """A setting's label with its symbol and unit, and its group's where the label alone would be ambiguous."""
    parameter, (*groups, name) = scenario.parameter(key), key.split(".")
    label = " ".join(filter(None, (parameter.label, about(parameter, "symbol"))))
    if len(groups) == 2 and (name in _NAMED_BY_GROUP or groups[1] == "anchovy"):
        label = f"{getattr(scenario, groups[0]).param[groups[1]].label}: {label[:1].lower()}{label[1:]}"
    unit = about(parameter, "unit")
    return f"{label} ({unit})" if unit else label


def value_text(scenario: Scenario, key: str, value: Any) -> str:
    """A setting's value as the dashboard's controls show it."""
    parameter = scenario.parameter(key)
    if isinstance(parameter, param.Selector):
        return next((str(words) for words, option in parameter.get_range().items() if option == value), str(value))
    if isinstance(value, bool):
        return "on" if value else "off"
    if value is None:
        return "The model's own"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def risk_limits(scenario: Scenario) -> dict[str, float]:
    """A scenario's limits, by the name of the one statistic that each was set for. Sardine's is first."""
    return {scenario.risk.statistic(species): scenario.risk.limit(species) for species in SPECIES}


def risk_label(scenario: Scenario, species: str = "sardine") -> str:
    """The name of the risk that a species' limit applies to, in quotes, to stand in a sentence."""
    return f"‘{figure_label(scenario.risk.statistic(species))}’"


def figure_label(path: str) -> str:
    """A figure such as ``catch_total.median`` in words, with its unit."""
    found, field = figure_path(path)
    label = f"{found.label}, {_FIELDS[field]}" if field in _FIELDS else found.label
    return f"{label} ({found.unit})" if found.unit else label
