"""Reading and revising a model's provenance.

A key is a quantity, one component of it (``numbers.west``), or an ingredient of a bundled model's recipe.
"""

Origin = dict[str, str]
Provenance = dict[str, Origin]


def quantity_of(key: str) -> str:
    """A key without its component."""
    return key.partition(".")[0]


def origin_of(provenance: Provenance, name: str) -> Origin | None:
    """A quantity's status and source, with those of its components joined."""
    parts = [origin for key, origin in provenance.items() if quantity_of(key) == name]
    if not parts:
        return None
    return {field: "; ".join(dict.fromkeys(part[field] for part in parts)) for field in ("status", "source")}


def revised(provenance: Provenance, origins: Provenance) -> Provenance:
    """``provenance`` with ``origins`` in place of all that it said of those quantities."""
    return {key: origin for key, origin in provenance.items() if quantity_of(key) not in origins} | origins
