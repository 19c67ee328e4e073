"""The base of every group of settings, and the ways to declare one."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from numbers import Integral, Real
from typing import Any, Self

import param

from omp.base.errors import InputError, suggestion
from omp.base.numerals import EITHER, tidied, typed_number
from omp.base.year_lists import EARLIEST, LATEST, listed_years, year_spans

When = Callable[[Any], str]
"""The condition under which a setting acts. Given a scenario, it says why it isn't met, or nothing if it is."""


def only_if(test: Callable[[Any], bool], otherwise: str) -> When:
    """A condition, from a test of the scenario and the reason to give when that fails."""
    return lambda scenario: "" if test(scenario) else otherwise


def all_of(*conditions: When | None) -> When:
    """Several conditions. The first that isn't met gives the reason."""

    def first_reason(scenario: Any) -> str:
        reasons = (condition(scenario) for condition in conditions if condition)
        return next(filter(None, reasons), "")

    return first_reason


class SettingError(InputError):
    """A setting can't take a value. The message names it by its key, and ``by_label`` by its label."""

    def __init__(self, key: str, label: str | None, problem: str) -> None:
        super().__init__(key, label, problem)
        self.key, self.label, self.problem = key, label or key, problem

    def __str__(self) -> str:
        return f"{self.key}{self.problem}"


def by_label(error: BaseException) -> str:
    """An error's message for someone who sees controls and not keys."""
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, SettingError):
        cause = cause.__cause__
    return str(error) if cause is None else str(error).replace(str(cause), f"“{cause.label}”{cause.problem}")


class YearList(param.String):
    """Calendar years, held as text such as ``2021, 2024-2026``. A year or a list of years may be given instead."""


class Settings(param.Parameterized):
    """A group of settings. A misspelt name or a value out of range raises ``InputError``."""

    _remembered_values: dict[str, Any] | None = None

    def __setattr__(self, key: str, value: Any) -> None:
        if not key.startswith("_"):
            parameters = declared(type(self))
            if key not in parameters:
                raise InputError(f"'{key}' is not a setting.{suggestion(key, parameters)}")
            if key != "name":
                value = checked(parameters[key], key, value)
            vars(self).pop("_remembered_values", None)
        super().__setattr__(key, value)

    def _values(self) -> dict[str, Any]:
        """This group's settings and inner groups by name. Params are slow to read, so these are kept until a change."""
        if (values := self._remembered_values) is None:
            values = self._remembered_values = {name: getattr(self, name) for name, _ in _members(type(self))}
        return values

    def walk(self, prefix: str = "") -> Iterator[tuple[str, "Settings", str]]:
        """Each setting here and below, as its dotted key, the group that owns it and its own name."""
        for name, is_group in _members(type(self)):
            if is_group:
                yield from getattr(self, name).walk(f"{prefix}{name}.")
            else:
                yield prefix + name, self, name

    def flat(self) -> dict[str, Any]:
        """Every setting's value by dotted key."""
        return self._flattened("", {})

    def _flattened(self, prefix: str, found: dict[str, Any]) -> dict[str, Any]:
        values = self._values()
        for key, name, is_group in _keyed_members(type(self), prefix):
            if is_group:
                values[name]._flattened(f"{key}.", found)
            else:
                found[key] = values[name]
        return found

    def _take(self, values: Iterable[Any]) -> None:
        """Set every setting, from values in the order of ``flat``."""
        for (_, owner, name), value in zip(self.walk(), values, strict=True):
            if owner._values()[name] != value:  # read now, since one setting may bring another with it
                setattr(owner, name, value)

    def snapshot(self) -> Self:
        """A stand-in with these values as plain attributes, and the same methods, for the year loop to read.

        Reading a param costs as much as multiplying a thousand numbers, and a projection does it thousands of times.
        """
        twin, values = _plain_class(type(self))(), self._values()
        for name, is_group in _members(type(self)):
            setattr(twin, name, values[name].snapshot() if is_group else values[name])
        return twin


@cache
def declared(kind: type[Settings]) -> Mapping[str, param.Parameter]:
    """A group's parameters by name."""
    return kind.param.objects(instance=False)


@cache
def _members(kind: type[Settings]) -> list[tuple[str, bool]]:
    """Each parameter's name, and whether it holds a group."""
    parameters = kind.param.objects(instance=False)
    held = {name: getattr(parameter, "class_", None) for name, parameter in parameters.items() if name != "name"}
    return [(name, isinstance(inner, type) and issubclass(inner, Settings)) for name, inner in held.items()]


@cache
def _keyed_members(kind: type[Settings], prefix: str) -> list[tuple[str, str, bool]]:
    return [(prefix + name, name, is_group) for name, is_group in _members(kind)]


@cache
def _plain_class(kind: type[Settings]) -> type:
    own = [vars(base) for base in reversed(kind.__mro__) if issubclass(base, Settings) and base is not Settings]
    members = {name: member for table in own for name, member in table.items() if not name.startswith("__")}
    methods = {name: member for name, member in members.items() if not isinstance(member, param.Parameter)}
    return type(kind.__name__, (), methods)


def checked(parameter: param.Parameter, key: str, value: Any) -> Any:
    """``value`` as the parameter's own type, or an ``InputError`` that says what is allowed."""
    if value is None and parameter.allow_None:
        return None
    if isinstance(parameter, param.Boolean):
        wanted, fits = "true or false", isinstance(value, bool)
    elif isinstance(parameter, param.Number):
        return _number(parameter, key, value)
    elif isinstance(parameter, param.Selector):
        if value in parameter.objects:
            return value
        options = [str(option) for option in parameter.objects]
        hint = suggestion(str(value), options)
        raise SettingError(key, parameter.label, f" must be one of {', '.join(options)}, not {value!r}.{hint}")
    elif isinstance(parameter, YearList):
        return _years(parameter, key, value)
    elif isinstance(parameter, param.String):
        wanted, fits = "text", isinstance(value, str)
    elif isinstance(parameter, param.ClassSelector):
        wanted, fits = "a group of settings", isinstance(value, parameter.class_)
    else:
        return value
    if not fits:
        raise SettingError(key, parameter.label, f" must be {wanted}, not {value!r}.")
    return value


def _number(parameter: param.Number, key: str, value: Any) -> float:
    whole = isinstance(parameter, param.Integer)
    low, high = parameter.bounds or (None, None)
    low, high = -math.inf if low is None else low, math.inf if high is None else high
    numeric = isinstance(value, Real) and not isinstance(value, bool)
    if numeric and not isinstance(value, Integral):
        value = float(value)  # NumPy's single precision would overflow in the comparison below
    fits = numeric and low <= value <= high and abs(value) < 1e300
    if not fits or (whole and not isinstance(value, Integral) and not float(value).is_integer()):
        span = f" from {low:.10g} to {high:.10g}" if parameter.bounds else ""
        wanted = "whole number" if whole else "number"
        raise SettingError(key, parameter.label, f" must be a {wanted}{span}, not {value!r}.")
    return int(value) if whole else float(value)


def _years(parameter: YearList, key: str, value: Any) -> str:
    items = value if isinstance(value, Iterable) and not isinstance(value, str | Mapping) else [value]
    texts = [str(item).removesuffix(".0") if isinstance(item, Real) else str(item) for item in items]
    if (years := listed_years(" ".join(texts))) is None:
        wanted = f"years from {EARLIEST} to {LATEST}, such as 2021, 2024-2026"
        raise SettingError(key, parameter.label, f" must be {wanted}, not {value!r:.60}.")
    return year_spans(years, dash="-")


def parsed(parameter: param.Parameter, text: str, key: str = "") -> Any:
    """Typed text as the parameter's type where it reads as that; otherwise the text, for ``checked`` to refuse.

    A number that could be read in two ways is refused here, with the spellings to choose from.
    """
    word = text.strip().lower()
    if isinstance(parameter, param.Boolean):
        return {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}.get(word, text)
    if isinstance(parameter, param.Number):
        if parameter.allow_None and word in ("", "none", "as-model"):
            return None
        try:
            value = typed_number(word, whole=isinstance(parameter, param.Integer))
        except InputError as error:
            if EITHER.fullmatch(tidied(word)):
                raise SettingError(key or str(parameter.name), parameter.label, f": {error}") from error
            return text
        if value is not None:
            return int(value) if word.lstrip("+-").isdecimal() and abs(value) < 2**53 else value
    if isinstance(parameter, param.Selector):
        return next((option for option in parameter.objects if str(option).lower() == word), text)
    return text


def number(
    default: float | None,
    bounds: tuple[float, float],
    label: str,
    doc: str = "",
    *,
    unit: str = "",
    symbol: str = "",
    step: float | None = None,
    slider: tuple[float, float] | None = None,
    when: When | None = None,
) -> Any:
    """A numeric setting. ``slider`` is the part of ``bounds`` that is worth dragging over."""
    about = {"unit": unit, "symbol": symbol, "when": when}
    start = None if default is None else float(default)
    return param.Number(start, bounds=bounds, softbounds=slider, step=step, label=label, doc=doc, metadata=about)


def whole(
    default: int | None,
    bounds: tuple[int, int],
    label: str,
    doc: str = "",
    *,
    unit: str = "",
    slider: tuple[int, int] | None = None,
    when: When | None = None,
) -> Any:
    """A setting that counts something."""
    about = {"unit": unit, "when": when}
    return param.Integer(default, bounds=bounds, softbounds=slider, label=label, doc=doc, metadata=about)


def year(default: int | None, label: str, doc: str = "", when: When | None = None) -> Any:
    """A calendar year."""
    return whole(default, (EARLIEST, LATEST), label, doc, slider=(2016, 2040), when=when)


def year_list(label: str, doc: str, when: When | None = None) -> Any:
    """Any number of calendar years, and by default none."""
    return YearList("", label=label, doc=doc, metadata={"when": when})


def choice(options: Mapping[str, str], label: str, doc: str, when: When | None = None) -> Any:
    """One of several values, given as ``{value: words}``. The first is the default."""
    objects = {words: value for value, words in options.items()}
    return param.Selector(objects=objects, label=label, doc=doc, metadata={"when": when})


def switch(default: bool, label: str, doc: str = "", when: When | None = None) -> Any:
    """Something that is on or off."""
    return param.Boolean(default, label=label, doc=doc, metadata={"when": when})


def group(kind: type[Settings], label: str, when: When | None = None) -> Any:
    """A nested group, of which each scenario has its own."""
    about = {"when": when}
    # The declaration itself is shared, since copying it would be most of the cost of making a scenario.
    return param.ClassSelector(class_=kind, default_factory=kind, label=label, metadata=about, per_instance=False)


def explained(setting: param.Parameter, doc: str) -> Any:
    """A setting and its help, for help too long to share the line that declares it."""
    setting.doc = doc
    return setting


def about(parameter: param.Parameter, item: str) -> Any:
    """A setting's ``unit``, ``symbol`` or ``when``; None if it declares none."""
    return (parameter.metadata or {}).get(item) or None
