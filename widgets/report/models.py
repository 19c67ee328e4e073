"""The section on the operating models: what they are, and where their numbers came from."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from omp.base.errors import InputError
from omp.model.files.finding import load_model, model_names
from omp.model.operating import OperatingModel
from omp.reporting.reproduction import checksum

from .paper import Paper


def opened(bases: Sequence[str], files: Sequence[str]) -> dict[str, OperatingModel | None]:
    """Each model, if it is bundled or among ``files``, and can be read."""
    models: dict[str, OperatingModel | None] = dict.fromkeys(bases)
    for base in bases:
        with suppress(InputError):
            models[base] = load_model(base) if base in files or base in model_names() else None
    return models


def section(paper: Paper, models: Mapping[str, OperatingModel | None]) -> None:
    """Describe each model. Provenance shared with an earlier one isn't repeated."""
    paper.section("Operating models" if len(models) > 1 else "Operating model", "models")
    described: list[OperatingModel] = []
    for base, model in models.items():
        if model is None:
            paper.add("heading", text=base)
            paper.text("A kept result used this model, but it can't be opened to describe it.")
            continue
        info = model.info
        paper.add("heading", text=f"{info.name}: {info.title}" if info.title else info.name)
        paper.text(f"{info.description} {_facts(base, model)}".strip())
        if diagnostics := list(_diagnostics({k: v for k, v in info.convergence.items() if k != "summary"})):
            paper.table(f"Convergence of the fit of {info.name}.", ["Diagnostic", "Value"], diagnostics, "small")
        _provenance(paper, model, described)
        described.append(model)


def _facts(base: str, model: OperatingModel) -> str:
    info = model.info
    start = f"starts from November {info.start_year}."
    if not info.convergence:
        start += " It has no convergence diagnostics."
    if base in model_names():
        return f"It comes with OMP Explorer and {start}"
    stock = "two sardine components" if info.components == 2 else "one sardine stock"
    return (
        f"It has {stock} and {start} "
        f"Its {model.size:,} draws are in the file {base}, and their checksum is {checksum(base)}."
    )


def _diagnostics(value: Any, label: str = "") -> Iterator[list[str]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _diagnostics(item, ": ".join(filter(None, (label, str(key).replace("_", " ")))))
    else:
        items = value if isinstance(value, list) else [value]
        yield [label, ", ".join(f"{item:.5g}" if isinstance(item, float) else str(item) for item in items)]


def _provenance(paper: Paper, model: OperatingModel, described: Sequence[OperatingModel]) -> None:
    own = model.info.provenance

    def shared(other: OperatingModel) -> int:
        return sum(other.info.provenance.get(name) == origin for name, origin in own.items())

    like = max(described, key=shared, default=None)
    told = like.info.provenance if like else {}
    if not own:
        paper.text("It doesn't say where its quantities came from.")
        return
    origins: dict[tuple[str, str], list[str]] = {}
    for name, origin in own.items():
        if told.get(name) != origin:
            origins.setdefault((origin["status"], origin["source"]), []).append(name)
    if not origins and like:
        paper.text(f"Its quantities have the same sources as {like.info.name}'s.")
        return
    rows = [[", ".join(names), *origin] for origin, names in origins.items()]
    caption = f"Provenance of {model.info.name}."
    if like and sum(map(len, origins.values())) < len(own):
        caption += f" Its other quantities have the same sources as {like.info.name}'s."
    paper.table(caption, ["Quantities", "Status", "Source"], rows, "small provenance")
