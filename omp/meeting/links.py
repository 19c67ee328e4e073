"""A scenario as the query of a URL: the settings that differ from their defaults, then the format version."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import urlencode

from omp.base.errors import InputError
from omp.meeting.home import portable
from omp.rules.method import Method
from omp.rules.slots import ANCHOVY, SARDINE
from omp.scenario.risk import with_anchovy_measure
from omp.scenario.scenario import Scenario

FORMAT = 1
TOKEN = "meeting"
UNNAMED = "Rule from a link"
"""The name of a scenario whose address gives none."""
_HOLDS = ("hold_risk", "hold_anchovy_risk")
_FOREIGN = ("bokeh-", "utm_", "fbclid")  # added by the server, or by mail and chat programs


@dataclass(frozen=True)
class Link:
    """What an address asks for."""

    scenario: Scenario
    hold_risk: bool = False
    hold_anchovy_risk: bool = False


@cache
def _defaults(sardine: type[Method], anchovy: type[Method]) -> dict[str, Any]:
    """The settings that an address leaves out under two rules."""
    kinds = {SARDINE.kind_key: sardine.key, ANCHOVY.kind_key: anchovy.key}
    return Scenario().changed(kinds).flat() | Scenario().rule.kinds() | {"name": UNNAMED}


def link_query(link: Link, token: str | None = None) -> str:
    """The part after the ``?``. ``token`` names an autosave. The version goes last, to show a link cut short."""
    defaults = _defaults(*link.scenario.rule.classes())
    settings = link.scenario.flat() | {"model.base": portable(link.scenario.model.base)}
    values = {key: value for key, value in settings.items() if value != defaults[key]}
    if any(key.startswith("risk.") for key in values):  # a definition of risk by itself would bring its own limit
        values |= {key: value for key, value in settings.items() if key.startswith("risk.")}
    values.pop("description", None)
    head = ({TOKEN: token} if token else {}) | {switch: True for switch in _HOLDS if getattr(link, switch)}
    pairs = (head | values | {"format": FORMAT}).items()
    return urlencode([(key, value if isinstance(value, str) else str(value).lower()) for key, value in pairs])


def parse_link(arguments: Mapping[str, Sequence[str]]) -> Link | None:
    """The link in a query, as ``urllib.parse.parse_qs`` gives it; None if it names no scenario. No file is opened."""
    values = {}
    for key, given in arguments.items():
        if key != TOKEN and not key.startswith(_FOREIGN):
            if len(given) != 1:
                raise InputError(f"it gives {key} more than once.")
            values[key] = given[0]
    if not values:
        return None
    version = values.pop("format", "")
    holds = {switch: values.pop(switch, "false") for switch in _HOLDS}
    if not version:
        raise InputError(f"it seems cut short: it should end in format={FORMAT}.")
    if version != str(FORMAT):
        raise InputError(f"it has format {version}, but this version of OMP Explorer reads format {FORMAT}.")
    for switch, hold in holds.items():
        if hold not in ("true", "false"):
            raise InputError(f"{switch} must be true or false, not '{hold}'.")
    if any(key.startswith("risk.") for key in values):  # what is left out is the default, whatever the definition
        risk = Scenario().risk
        values = {"risk.measure": risk.measure, "risk.sardine_limit": str(risk.sardine_limit)} | values
    scenario = Scenario().changed({"name": UNNAMED} | with_anchovy_measure(values))
    return Link(scenario, **{switch: hold == "true" for switch, hold in holds.items()})
