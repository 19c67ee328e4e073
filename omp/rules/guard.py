"""Calling a rule that someone else wrote, and saying where it went wrong."""

import sys
import traceback
from collections.abc import Collection
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.rules.anchovy import AnchovyRule
from omp.rules.method import Method, is_built_in, is_plug_in
from omp.rules.observations import Observations, for_simulations
from omp.rules.watching import watched

_ARGUMENTS = {"tac": ("beta",), "initial": ("tac",), "final": ("tac", "initial", "june")}
_SHOWN = ("sardine_surveys", "west_surveys", "sardine_tacs", "west_shares", "anchovy_biomass", "previous_anchovy_tac")
_YEARS_SHOWN = 3
_FAILURES = (Exception, SystemExit)


def ask(rule: Method, method: str, seen: Observations, *arguments: Any) -> Array:
    """The limit that one of a rule's methods gives. A plug-in works on copies, and its answer is checked."""
    if not is_plug_in(rule):
        return getattr(rule, method)(seen, *arguments)
    call = _Call(rule, method, seen, arguments)
    try:
        answer = call.on(0, call.count)
    except _FAILURES as error:
        raise call.failure(error) from error
    try:
        limit = np.broadcast_to(np.asarray(answer, dtype=float), (call.count,)).copy()
    except (TypeError, ValueError) as error:
        raise call.fault("didn't return one number for each simulation", None) from error
    wrong = np.flatnonzero(~(np.isfinite(limit) & (limit >= 0)))
    if wrong.size:
        value = limit[wrong[0]]
        what = "NaN" if np.isnan(value) else f"a {'negative' if value < 0 else 'boundless'} limit ({value:g})"
        raise call.fault(f"returned {what}", int(wrong[0]))
    is_anchovy = isinstance(rule, AnchovyRule)
    if is_anchovy and method == "final":
        initial = arguments[1]
        if (lowered := np.flatnonzero(limit < initial * (1 - 1e-9))).size:
            cause = ": January's TAC may have been caught by June. Return at least `initial`"
            raise call.fault(f"lowered the TAC to {limit[lowered[0]]:g}", int(lowered[0]), cause)
        limit = np.maximum(limit, initial)
    if method == "tac" or (is_anchovy and method == "final"):
        seen.working.note("", f"The rule '{rule.key}'", limit)
    return limit


def last_line_in(error: BaseException, files: Collection[str]) -> str:
    """The deepest line of some files that an error passed through, with its text. Empty if it passed through none."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    if not frames:
        return ""
    text = f" (`{frames[-1].line}`)" if frames[-1].line else ""
    return f"line {frames[-1].lineno} of {Path(frames[-1].filename).name}{text}"


class _Call:
    """One call of a plug-in's method, which can be repeated on fewer simulations to find the one that fails."""

    def __init__(self, rule: Method, method: str, seen: Observations, arguments: tuple[Any, ...]) -> None:
        self._rule, self._method, self._seen, self._arguments = rule, method, seen, arguments
        self.count = len(seen.sardine_biomass)

    def on(self, start: int, stop: int) -> Any:
        """The method's answer for some of the simulations."""
        seen, *arguments = (for_simulations(value, slice(start, stop)) for value in (self._seen, *self._arguments))
        reads = seen.occasion.reads
        seen.occasion = replace(seen.occasion, skipped=start, for_anchovy=isinstance(self._rule, AnchovyRule))
        if reads is not None:
            seen, *arguments = (watched(value, reads) for value in (seen, *arguments))
        return getattr(self._rule, self._method)(seen, *arguments)

    def failure(self, error: BaseException) -> InputError:
        """The message for an error that the method raised."""
        passes, fails = 0, self.count
        while fails - passes > 1:
            middle = (passes + fails) // 2
            passes, fails = (passes, middle) if self._raises(0, middle, type(error)) else (middle, fails)
        cause = f": {type(error).__name__}: {str(error).rstrip('.')}"
        line = last_line_in(error, self._files())
        if self._raises(passes, fails, type(error)):
            return self.fault("failed", passes, cause, line)
        hint = ". It gets all simulations at once, as arrays: write np.where for `if`, and np.minimum for `min`"
        return self.fault("failed", None, cause + hint, line)

    def fault(self, what: str, index: int | None, cause: str = "", line: str = "") -> InputError:
        """A message that names the rule, the year, the line, and the simulation at ``index`` with its inputs."""
        first, year = self._seen.occasion.first_simulation, self._seen.year
        when = f" in {year}" if year else ""
        if index is not None and first is not None:
            when += f", in simulation {first + index} (counting from 0)"
        code = self._code()
        if line:
            when += f", at {line}"
        elif code:
            when += f", in the method at line {code.co_firstlineno} of {Path(code.co_filename).name}"
        inputs = "" if index is None else f" Its inputs: {self._inputs(index)}."
        culprit = f"The rule '{self._rule.key}' ({type(self._rule).__name__}.{self._method})"
        return InputError(f"{culprit} {what}{when}{cause}.{inputs}")

    def _raises(self, start: int, stop: int, kind: type[BaseException]) -> bool:
        try:
            self.on(start, stop)
        except _FAILURES as error:
            return type(error) is kind
        return False

    def _code(self) -> Any:
        """The method's code, unless it is inherited from a built-in rule."""
        function = getattr(type(self._rule), self._method)
        return None if is_built_in(function) else getattr(function, "__code__", None)

    def _files(self) -> set[str]:
        """The files in which the user wrote the rule and its parents."""
        own = [kind for kind in type(self._rule).__mro__ if issubclass(kind, Method) and not is_built_in(kind)]
        files = {getattr(sys.modules.get(kind.__module__), "__file__", None) for kind in own}
        return {file for file in (*files, getattr(self._code(), "co_filename", None)) if file}

    def _inputs(self, index: int) -> str:
        inputs = {name: getattr(self._seen, name) for name in _SHOWN}
        inputs |= dict(zip(_ARGUMENTS[self._method], self._arguments, strict=True))
        if isinstance(self._rule, AnchovyRule) and "beta" in inputs:
            inputs["alpha"] = inputs.pop("beta")
        if june := inputs.pop("june", None):
            inputs |= {f"june.{item.name}": getattr(june, item.name) for item in fields(june)}
        return "; ".join(f"{name} = {_shown(value, index)}" for name, value in inputs.items())


def _shown(value: Any, index: int) -> str:
    if not isinstance(value, tuple):
        return f"{value[index] if np.ndim(value) else value:.6g}"
    latest = [_shown(item, index) for item in value[-_YEARS_SHOWN:]]
    earlier = [f"{len(value) - len(latest)} earlier"] if len(value) > len(latest) else []
    return f"[{', '.join(earlier + latest)}]"
