"""Rebuilding draws from summaries: how a bundled operating model's TOML becomes an operating model.

An entry gives a ``value`` (the median), and may give one spread: ``log_sd``, ``logit_sd``, ``sd`` or a
95% ``interval``. ``follows = [entry, correlation]`` ties its draws to another entry's, ``times = entry``
multiplies them by another's, and ``range`` clips them. ``status`` says of the entry, or of each of its
numbers, whether it is published, derived, calibrated or assumed.
"""

from dataclasses import fields
from functools import cache, lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.derived import DERIVATIONS, derive_quantities, normal_quantiles
from omp.model.noise import BLOCK, generator
from omp.model.operating import Draws, ModelInfo, OperatingModel
from omp.model.quantities import COMPONENTS, QUANTITIES

Entry = dict[str, Any]
_Z_975 = NormalDist().inv_cdf(0.975)


def build_model(name: str, recipe: dict[str, Any]) -> OperatingModel:
    """The operating model that a recipe describes. Its draws are fixed, like a posterior sample."""
    entries = flat_entries(recipe)

    @lru_cache(maxsize=12)
    def block(index: int) -> Draws:
        values = derive_quantities(_stacked(_sample(entries, index), recipe["components"]))
        return {key: value for key, value in values.items() if key in QUANTITIES}

    def take(start: int, stop: int) -> Draws:
        first = start // BLOCK
        blocks = [block(index) for index in range(first, (stop - 1) // BLOCK + 1)]
        wanted = slice(start - first * BLOCK, stop - first * BLOCK)
        return {key: np.concatenate([draws[key] for draws in blocks], axis=-1)[..., wanted] for key in blocks[0]}

    provenance = {key: {"status": _status(entry), "source": entry["source"]} for key, entry in entries.items()}
    for key in sorted(block(0).keys() - recipe["quantities"].keys()):
        provenance[key] = {"status": "derived", "source": DERIVATIONS[key]}
    described: dict[str, Any] = {item.name: recipe[item.name] for item in fields(ModelInfo) if item.name in recipe}
    info = ModelInfo(name=name, reconstruction=True, provenance=provenance, **described)
    return OperatingModel(info, frozenset(block(0)), None, take)


def flat_entries(recipe: dict[str, Any]) -> dict[str, Entry]:
    """A recipe's entries, with those that have a table for each component as ``name.west`` and ``name.south``."""
    entries: dict[str, Entry] = {}
    for name, entry in recipe["quantities"].items():
        entries |= {name: entry} if "value" in entry else {f"{name}.{part}": entry[part] for part in entry}
    return entries


def _status(entry: Entry) -> str:
    status = entry["status"]
    return status if isinstance(status, str) else ", ".join(f"{key} {word}" for key, word in status.items())


def _sample(entries: dict[str, Entry], block: int) -> Draws:
    """One block of every entry. Scores are stratified, so a block has each entry's median and interval exactly."""

    @cache
    def scores(key: str) -> Array:
        own = generator(0, key, block).permutation(normal_quantiles(BLOCK))
        if "follows" not in entries[key]:
            return own
        leader, correlation = entries[key]["follows"]
        mixed = correlation * scores(leader) + np.sqrt(1 - correlation**2) * own
        return normal_quantiles(BLOCK)[mixed.argsort().argsort()]

    @cache
    def values(key: str) -> Array:
        entry = entries[key]
        median = np.asarray(entry["value"], dtype=float)[..., None]
        if "log_sd" in entry:
            drawn = median * np.exp(entry["log_sd"] * scores(key))
        elif "logit_sd" in entry:
            odds = median * np.exp(entry["logit_sd"] * scores(key))
            drawn = odds / (odds + 1 - median)
        elif "sd" in entry:
            drawn = median + entry["sd"] * scores(key)
        elif "interval" in entry:
            low, high = entry["interval"]
            drawn = _split_normal(float(median[0]), low, high, scores(key))
        else:
            drawn = median * np.ones(BLOCK)
        if "times" in entry:
            drawn = drawn * values(entry["times"])
        return drawn.clip(*entry["range"]) if "range" in entry else drawn

    return {key: values(key) for key in entries}


def _split_normal(median: float, low: float, high: float, scores: Array) -> Array:
    """Draws with a given median and 95% interval: a normal on each side, in logs where all are positive."""
    end, distance = np.where(scores < 0, low, high), np.abs(scores) / _Z_975
    return median * (end / median) ** distance if low > 0 else median + (end - median) * distance


def _stacked(values: Draws, components: int) -> Draws:
    whole = {key: value for key, value in values.items() if "." not in key}
    for name in {key.split(".")[0] for key in values if "." in key}:
        whole[name] = np.stack([values[f"{name}.{part}"] for part in COMPONENTS[:components]])
    return whole
