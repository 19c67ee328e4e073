"""Calling a rule that someone else wrote."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.rules.observations import Observations
from omp.rules.sardine import BUILT_IN, SardineRule


def ask(rule: SardineRule, method: str, seen: Observations, *arguments: Any) -> Array:
    """The limit that one of a rule's methods gives. A plug-in works on copies, and its answer is checked."""
    if not isinstance(rule, SardineRule) or type(rule) in BUILT_IN:  # a built-in rule, or its snapshot
        return getattr(rule, method)(seen, *arguments)
    culprit = f"The rule '{rule.key}' ({type(rule).__name__}.{method})"
    try:
        answer = getattr(rule, method)(_copied(seen), *map(_copied, arguments))
    except Exception as error:
        raise InputError(f"{culprit} failed in {seen.year}: {type(error).__name__}: {error}") from error
    try:
        limit = np.broadcast_to(np.asarray(answer, dtype=float), seen.sardine_biomass.shape).copy()
    except (TypeError, ValueError) as error:
        raise InputError(f"{culprit} didn't return one number for each simulation in {seen.year}.") from error
    wrong = ~(np.isfinite(limit) & (limit >= 0))
    if wrong.any():
        value = limit[wrong][0]
        what = "NaN" if np.isnan(value) else f"a {'negative' if value < 0 else 'boundless'} limit ({value:g})"
        raise InputError(f"{culprit} returned {what} in {seen.year}.")
    if method == "tac":
        seen.working.note("", f"The rule '{rule.key}'", limit)
    return limit


def _copied(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, tuple):
        return tuple(map(_copied, value))
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{item.name: _copied(getattr(value, item.name)) for item in fields(value)})
    return value
