"""A scenario as a notebook shows it."""

from html import escape
from typing import TYPE_CHECKING

from omp.base.settings import about

if TYPE_CHECKING:
    from omp.scenario.scenario import Scenario


def scenario_html(scenario: "Scenario") -> str:
    """A table of the settings that are in play, by the keys that change them."""
    import pandas as pd

    rows = {}
    for key, value in scenario.flat().items():
        if key not in ("name", "description") and scenario.applies(key):
            parameter = scenario.parameter(key)
            shown = "the model's own" if value is None else str(value)
            rows[key] = [parameter.label, shown, about(parameter, "unit") or ""]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["Setting", "Value", "Unit"])
    return f"<p><b>{escape(scenario.name)}</b> {escape(scenario.description)}</p>{table.to_html(border=0)}"
