"""A scenario: a rule, a model, and how many futures to simulate."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import param

from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_SIMS
from omp.base.settings import SettingError, Settings, about, checked, declared, group, parsed, whole
from omp.files.bundled import bundled_names, bundled_path
from omp.files.text import read_toml
from omp.model.operating import OperatingModel
from omp.model.settings import ModelSettings
from omp.rules.registry import whose_setting
from omp.rules.settings import Rule
from omp.rules.slots import KIND_KEYS
from omp.scenario.display import scenario_html
from omp.scenario.risk import Risk, with_anchovy_measure
from omp.scenario.timing import FIRST_YEARS, POOR_RUN, cut_short, why_never, why_settled

FORMAT = 1
STORED_STRESS_YEAR = 2021
"""Scenarios stored by the first release hold this year for every stress test, chosen or not."""

# The kinds of rule decide which other keys exist, and a definition of risk brings its limit.
_SET_FIRST = (*KIND_KEYS, "risk.measure")
_DEFAULTS: dict[tuple[type, type], dict[str, Any]] = {}  # by the rules' classes, and then by key


class Scenario(Settings):
    """Everything that determines a projection. A key is the same in a file, in ``--set`` and as an attribute."""

    name = param.String(
        "scenario", constant=False, label="Name", doc="What the scenario is called in tables and reports."
    )
    description = param.String("", label="Description", doc="A line that says what the scenario is.")
    rule = group(Rule, "Rule")
    model = group(ModelSettings, "Nature")
    risk = group(Risk, "Risk limits")
    sims = whole(1000, (1, MAX_SIMS), "Simulations", "How many futures to simulate.", slider=(100, 10000))
    seed = whole(1, (0, 2**32 - 1), "Seed", "The same seed gives the same futures under every rule.", slider=(0, 100))

    _inherited: Mapping[str, Any] | None = {}
    """By key, the values that came from a preset. None if, as in a stored scenario, any preset may have given them."""

    def flat(self) -> dict[str, Any]:
        """Every setting's value by dotted key, the name included."""
        return {"name": self.name} | super().flat()

    def get(self, key: str) -> Any:
        """The value at a dotted key."""
        return getattr(*self._locate(key))

    def parameter(self, key: str) -> param.Parameter:
        """The declaration (label, help, bounds) behind a dotted key."""
        owner, name = self._locate(key)
        return declared(type(owner))[name]

    def applies(self, key: str) -> bool:
        """Whether a setting is in play, given the others. The dashboard shows the controls of those that are."""
        return not self._unmet_condition(key)

    def why_idle(self, key: str) -> str:
        """Why a setting can't change the result, as a clause such as "the red flag is off". Empty if it can."""
        if reason := self._unmet_condition(key) or why_settled(self, key):
            return reason
        for year_key, waiting in FIRST_YEARS.items():
            if key.startswith(waiting):
                return why_never(self, year_key, self.model.operating())
        return ""

    def idle_warnings(self, labels: bool = False, model: OperatingModel | None = None) -> list[str]:
        """A sentence for each setting that was chosen and can't act as asked. It is named by its key, or its label.

        ``model`` stands in for the operating model that the scenario names.
        """

        def named(key: str) -> str:
            return f"“{self.parameter(key).label}”" if labels else key

        by_reason: dict[str, list[str]] = {}
        chosen = self.chosen_keys()
        for key in chosen:
            is_old_default = key.startswith("model.stress.") and self.get(key) == STORED_STRESS_YEAR
            if not is_old_default and (reason := self._unmet_condition(key) or why_settled(self, key)):
                by_reason.setdefault(reason, []).append(named(key))
        warnings = [
            f"{', '.join(keys)} {'has' if len(keys) == 1 else 'have'} no effect: {reason}."
            for reason, keys in by_reason.items()
        ]
        # A test or a flag that falls outside the run misleads whoever chose it, so a preset's is reported too.
        for key in filter(self.applies, FIRST_YEARS):
            model = model or self.model.operating()
            if reason := why_never(self, key, model):
                warnings.append(f"What begins at {named(key)} has no effect: {reason}.")
            elif (key in chosen or key == POOR_RUN) and (outcome := cut_short(self, key, model)):
                warnings.append(f"{named(key)}: {outcome}.")
        return warnings + self.risk.warnings()

    def chosen_keys(self) -> list[str]:
        """The keys whose values are neither their defaults nor left over from a preset."""
        presets = _preset_values()
        stem = self.name.partition(", ")[0]
        if stem in presets:  # as in an address, which keeps the preset's name
            origins = [presets[stem], self._inherited or {}]
        else:
            origins = list(presets.values()) if self._inherited is None else [self._inherited]
        values = super().flat()
        classes = self.rule.classes()
        if classes not in _DEFAULTS:
            _DEFAULTS[classes] = {key: declared(type(owner))[name].default for key, owner, name in self.walk()}
        return [
            key
            for key, default in _DEFAULTS[classes].items()
            if values[key] != default and not any(key in origin and origin[key] == values[key] for origin in origins)
        ]

    def mark_as_preset(self) -> None:
        """Take the present values to be a preset's, and so not chosen by the user."""
        self._inherited = self.flat()

    def _unmet_condition(self, key: str) -> str:
        owner: Any = self
        for name in key.split("."):
            kind: Any = type(owner)
            when = about(declared(kind)[name], "when")
            if when and (reason := when(self)):
                return reason
            owner = getattr(owner, name)
        return ""

    def changed(self, values: Mapping[str, Any] | None = None) -> "Scenario":
        """A copy with some dotted keys set. Text is read as the setting's own type. The original never changes."""
        copy = Scenario()
        copy.rule.kind, copy.rule.anchovy_kind = self.rule.kind, self.rule.anchovy_kind
        copy._take(super().flat().values())
        copy.name, copy._inherited = self.name, self._inherited
        for key, value in sorted((values or {}).items(), key=lambda item: item[0] not in _SET_FIRST):
            owner, name = copy._locate(key)
            parameter = declared(type(owner))[name]
            typed = checked(parameter, key, parsed(parameter, value, key) if isinstance(value, str) else value)
            try:
                setattr(owner, name, typed)
            except InputError:
                raise
            except ValueError as error:  # a plug-in's own kind of parameter
                raise SettingError(key, parameter.label, f": {error}") from error
        copy.risk.leave_limits_behind(self.risk, values or {})
        return copy

    def sharing_rule(self, model: ModelSettings) -> "Scenario":
        """This scenario on other model settings. It is quick because nothing is copied, so it is only for reading."""
        own = {"name": self.name, "description": self.description, "sims": self.sims, "seed": self.seed}
        twin = Scenario(rule=self.rule, risk=self.risk, model=model, **own)
        twin._inherited = self._inherited
        return twin

    def to_dict(self) -> dict[str, Any]:
        """Every setting as nested plain data, laid out like a scenario file."""
        return as_document(self.flat())

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Scenario":
        """The inverse of ``to_dict``. Settings left out take their defaults."""
        scenario = cls().changed(document_values(document))
        scenario._inherited = None
        return scenario

    def _repr_html_(self) -> str:
        return scenario_html(self)

    def _locate(self, key: str) -> tuple[Settings, str]:
        *path, name = key.split(".")
        owner: Any = self
        for part in path:
            owner = getattr(owner, part, None) if isinstance(owner, Settings) else None
        known = isinstance(owner, Settings) and name in declared(type(owner)) and (name != "name" or not path)
        if not known or isinstance(getattr(owner, name), Settings):
            keys = list(self.flat())
            ending = [other for other in keys if other.endswith(f".{key.lower()}")]
            hint = f" Did you mean '{ending[0]}'?" if ending else whose_setting(key) or suggestion(key, keys)
            raise InputError(f"'{key}' is not a setting.{hint}")
        return owner, name


@cache
def _preset_values() -> dict[str, dict[str, Any]]:
    """What each preset gives, or inherits, by dotted key."""
    own = {name: dotted(read_toml(bundled_path("scenarios", f"{name}.toml"))) for name in bundled_names("scenarios")}

    def with_inherited(name: str) -> dict[str, Any]:
        parent = own[name].get("extends")
        return (with_inherited(parent) if parent else {}) | own[name]

    return {name: with_inherited(name) for name in own}


def as_document(values: Mapping[str, Any]) -> dict[str, Any]:
    """Settings by dotted key as a scenario document: nested tables, with a format version."""
    document: dict[str, Any] = {"format": FORMAT}
    for key, value in values.items():
        *path, name = key.split(".")
        table = document
        for part in path:
            table = table.setdefault(part, {})
        table[name] = value
    return document


def document_values(document: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario document's settings by dotted key, after checking its format version."""
    values = dotted(document)
    version = values.pop("format", None)
    if version is None:
        raise InputError(f"has no format version. Add the line `format = {FORMAT}` at the top.")
    if type(version) is not int or version != FORMAT:
        raise InputError(f"has format {version!r}, but this version of OMP Explorer reads format {FORMAT}.")
    return with_anchovy_measure(values)


def dotted(document: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as one mapping with dotted keys."""
    values: dict[str, Any] = {}
    for key, value in document.items():
        if isinstance(value, Mapping):
            values |= dotted(value, f"{prefix}{key}.")
        else:
            values[f"{prefix}{key}"] = value
    return values
