"""The sardine and anchovy rules on offer: built in, installed as entry points, or loaded from a file on request.

Only an entry point or the command line brings in code. A scenario, a URL or an upload can name a
rule's key and nothing more.
"""

import hashlib
import importlib.util
import sys
from collections.abc import Mapping
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, TypeVar

from omp.base.errors import InputError, suggestion
from omp.base.settings import declared
from omp.files.text import read_bytes, require_file
from omp.rules.guard import last_line_in
from omp.rules.method import Method, is_built_in
from omp.rules.slots import ANCHOVY, SARDINE, SLOTS, Slot, slot_of

ENTRY_POINT_GROUP = "omp.rules"

Place = tuple[str, str]
"""A species and a key. A sardine rule and an anchovy rule may share a key."""
AnyRule = TypeVar("AnyRule", bound=Method)

_rules: dict[Place, type[Method]] = {(slot.species, rule.key): rule for slot in SLOTS for rule in slot.built_in}
_files: list[Path] = []


def register_rule(rule: type[AnyRule]) -> type[AnyRule]:
    """Offer a sardine or anchovy rule under its ``key``. Works as a class decorator."""
    _rules[_own_place(rule, _rules)] = rule
    return rule


def _own_place(rule: type[Method], others: Mapping[Place, type[Method]]) -> Place:
    """Refuse a class that isn't a rule, or whose key is taken. A class may replace itself, as in a notebook."""
    if (slot := slot_of(rule)) is None:
        raise InputError(f"{rule!r} is not a subclass of omp.SardineRule or omp.AnchovyRule.")
    if not isinstance(rule.key, str) or not rule.key:
        raise InputError(f"The rule {_named(rule)} needs a `key` of its own, not {rule.key!r}.")
    other = others.get((slot.species, rule.key), rule)
    if (other.__module__, other.__qualname__) != (rule.__module__, rule.__qualname__):
        raise InputError(
            f"The rules {_named(other)} and {_named(rule)} both have the key '{rule.key}'. "
            "Each needs a `key` of its own."
        )
    return slot.species, rule.key


def _named(rule: type[Method]) -> str:
    file = getattr(sys.modules.get(rule.__module__), "__file__", None)
    place = "built in" if is_built_in(rule) else Path(file).name if file else rule.__module__
    return f"{rule.__name__} ({place})"


def replace_rule(rule: type[Method]) -> None:
    """Offer a rule in place of whichever has its key."""
    _rules[_own_place(rule, {})] = rule


def load_rule_file(path: str | Path, replace: bool = False) -> None:
    """Run a Python file, once, and offer each rule that it defines. With ``replace`` they may take others' keys."""
    file = require_file(path).resolve()
    if file in _files:
        return
    name = f"omp_rules_{hashlib.sha256(str(file).encode()).hexdigest()[:12]}"
    specification = importlib.util.spec_from_file_location(name, file)
    if specification is None or specification.loader is None:
        raise InputError(f"{path}: a rule file must be a Python file ending in .py.")
    if b"\0" in read_bytes(file):  # as PowerShell's > and Notepad's "Unicode" write it
        raise InputError(f"{path}: is in UTF-16 or isn't text, and Python can't read it. Save it as UTF-8.")
    module = sys.modules[name] = importlib.util.module_from_spec(specification)
    try:
        specification.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        line = last_line_in(error, [str(file)])
        place = f", at {line}" if line else ""
        raise InputError(f"{path}: can't be loaded{place}: {type(error).__name__}: {error}") from error
    classes = [item for item in vars(module).values() if isinstance(item, type) and item.__module__ == name]
    rules = [item for item in classes if slot_of(item) and not item.__name__.startswith("_")]
    if not rules:
        raise InputError(f"{path}: defines no subclass of omp.SardineRule or omp.AnchovyRule.")
    offered = {} if replace else dict(_rules)  # a file that is refused leaves none of its rules behind
    for rule in rules:
        offered[_own_place(rule, offered)] = rule
    _rules.update(offered)
    _files.append(file)


def loaded_rule_files() -> list[Path]:
    """The files loaded so far, which a worker process must load too."""
    return list(_files)


def rule_classes(slot: Slot = SARDINE) -> dict[str, Any]:
    """Every rule that fits a slot, by key."""
    _load_entry_points()
    return {key: rule for (species, key), rule in _rules.items() if species == slot.species}


def rule_class(key: object, slot: Slot = SARDINE) -> Any:
    """The rule with a key."""
    if isinstance(key, str) and (slot.species, key) in _rules:  # entry points are slow to find
        return _rules[slot.species, key]
    rules = rule_classes(slot)
    if isinstance(key, str) and key in rules:
        return rules[key]
    other = ANCHOVY if slot is SARDINE else SARDINE
    if isinstance(key, str) and key in rule_classes(other):
        hint = f" That is a rule for {other.species}: choose it with {other.kind_key}."
    else:
        hint = suggestion(str(key), rules) or " Name the file of a rule of your own with --rules."
    raise InputError(f"{slot.kind_key} must be one of {', '.join(rules)}, not {key!r}.{hint}")


def whose_setting(key: str) -> str:
    """A sentence that names a rule which has a setting, for when the chosen rule lacks it. Empty if none has."""
    for slot in SLOTS:
        for kind, rule in rule_classes(slot).items():
            if key.startswith(slot.prefix) and key.removeprefix(slot.prefix) in declared(rule).keys() - {"name"}:
                return f" The rule '{kind}' has it: choose it with {slot.kind_key}={kind}."
    return ""


@cache
def _load_entry_points() -> None:
    for point in entry_points(group=ENTRY_POINT_GROUP):
        try:
            register_rule(point.load())
        except Exception as error:  # one broken package mustn't take the other rules with it
            print(f"Note: the installed rule '{point.name}' can't be loaded: {error}", file=sys.stderr)
