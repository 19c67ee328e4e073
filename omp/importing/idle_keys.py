"""What a mapping file gives that has no bearing on the job in hand, and why."""

from collections.abc import Collection

from omp.importing.mapping import DrawMapping, Entry
from omp.model.operating import Draws, ModelInfo
from omp.model.provenance import quantity_of
from omp.model.quantities import QUANTITIES

_READING_KEYS = {
    "columns": "every file names its own columns",
    "sheet": "no file is a workbook",
    "decimal": "no number that is used can be read two ways",
    "burn_in": "no file holds a chain",
    "thin": "no file holds a chain",
}
_SINGLE_STOCK_ONLY = ("west_fraction", "west_fraction_sd")
_SOUTH_GROUPS = ("two-component", "south-curve", "two-step")


def idle_in_reading(mapping: DrawMapping, used_keys: Collection[str]) -> list[str]:
    """The keys on how to read a file that no file called for."""
    idle = [key for key in _READING_KEYS if key in mapping.keys and key not in used_keys]
    return [_idle(mapping.source, key, _READING_KEYS[key]) for key in idle]


def idle_in_import(mapping: DrawMapping, info: ModelInfo, values: Draws) -> list[str]:
    """The other keys that an import has no use for."""
    notes = []
    if mapping.series:
        notes.append(_idle(mapping.source, "[series]", "it is for `omp fit`"))
    for entry in mapping.quantities.values():
        notes += _idle_selection(entry)
        if entry.first_year is not None:
            notes.append(_idle(entry.where, "first_year", "only a series has years"))
    absent = [key for key in mapping.info.get("provenance", {}) if quantity_of(key) not in values]
    if absent and not mapping.checksums:  # an export also records the ingredients of a bundled model
        notes.append(_idle(mapping.source, f"the provenance of {', '.join(absent):.200}", "it wasn't imported"))
    if absent := [name for name in mapping.checksums if name not in values]:
        notes.append(_idle(mapping.source, f"the checksum of {', '.join(absent):.200}", "it wasn't imported"))
    if info.components == 1 and mapping.info.get("movement", ModelInfo.movement) != ModelInfo.movement:
        notes.append(_idle(mapping.source, "movement", "a single stock has nowhere to move"))
    return notes


def idle_in_fit(mapping: DrawMapping) -> list[str]:
    """The other keys that a fit has no use for."""
    notes = [note for entry in mapping.series.values() for note in _idle_selection(entry)]
    if keys := [key for key in mapping.keys if key not in (*_READING_KEYS, "format", "series")]:
        notes.append(f"{mapping.source}: a fit makes no use of {', '.join(keys)}: that is for `omp model import`.")
    return notes


def idle_quantities(info: ModelInfo, given: Collection[str], values: Draws) -> list[str]:
    """Of the quantities ``given``, those that a model of this structure never uses."""
    reasons: dict[str, list[str]] = {}
    has_two_step = any(QUANTITIES[name].need == "two-step" for name in values)
    for name in given:
        need = QUANTITIES[name].need
        if info.components == 1 and (need in _SOUTH_GROUPS or name.startswith(("south_", "movement_"))):
            reasons.setdefault("the model has a single stock", []).append(name)
        elif info.components == 2 and name in _SINGLE_STOCK_ONLY:
            reasons.setdefault("the model has two components", []).append(name)
        elif has_two_step and (need == "south-curve" or name == "south_correlation"):
            reasons.setdefault("two-step recruitment takes the place of the south curve", []).append(name)
        elif name == "split_sd" and "split_sample_size" in values:
            reasons.setdefault("the binomial error of split_sample_size takes its place", []).append(name)
        elif name.startswith("known_recruit") and not any("recruits" in facts for facts in info.known.values()):
            reasons.setdefault("no known year has a recruit survey", []).append(name)
    return [f"Projections make no use of {', '.join(names)}, since {reason}." for reason, names in reasons.items()]


def _idle_selection(entry: Entry) -> list[str]:
    return [_idle(entry.where, "select", "the entry names no variable")] if entry.select and not entry.names else []


def _idle(where: str, key: str, reason: str) -> str:
    return f"{where}: {key} changes nothing here, since {reason}."
