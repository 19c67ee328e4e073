"""Terms as a TOML file, and as the same plain data inside a meeting's file. docs/deciding.md defines it."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_TEXT_BYTES, require_within
from omp.files.atomic import write_text
from omp.files.bundled import bundled_names, bundled_path
from omp.files.text import decode, parse_toml, read_bytes, require_size
from omp.meeting.objectives import MAX_NAME_LENGTH, Objective
from omp.meeting.terms import MAX_MODELS, MAX_OBJECTIVES, Terms, WeightedModel, placed
from omp.model.files.finding import model_names
from omp.scenario.scenario import Scenario, dotted
from omp.stats.labels import figure_label
from omp.stats.questions import Question

FORMAT = 1

_AIMS = ("at_most", "at_least", "goal")
_QUESTION_KEYS = tuple(entry.name for entry in fields(Question))
_UNSET = "as-model"  # TOML has no null, and a setting reads this word as one


def terms_names() -> list[str]:
    """The bundled terms."""
    return bundled_names("terms")


@cache
def _bundled(name: str) -> Terms:
    return read_terms(bundled_path("terms", f"{name}.toml"))


def read_terms(source: str | Path, scenario: Scenario | None = None) -> Terms:
    """Bundled terms by name, or a file's. Given a scenario, they are also checked against its nature."""
    file = Path(source)
    if str(source) in terms_names():
        terms = _bundled(str(source))
    elif not file.suffix and not file.is_file():
        hint = suggestion(str(source), terms_names()) or " `omp presets` lists the bundled ones."
        raise InputError(f"'{source}' is neither bundled terms nor a file.{hint}")
    else:
        terms = parse_terms(read_bytes(file, MAX_TEXT_BYTES), str(file))
        terms = terms.with_bases(lambda base: str(file.parent / base) if _is_file(base) else base)
    if scenario is not None:
        with placed(str(source)):
            terms.check(scenario)
    return terms


def parse_terms(text: str | bytes, source: str = "The terms") -> Terms:
    """Terms from their file's text or bytes. No other file is opened, not even an operating model."""
    require_size(len(text), source, MAX_TEXT_BYTES)
    document = parse_toml(decode(text, source) if isinstance(text, bytes) else text, source)
    with placed(source):
        return terms_from(document)


def write_terms(terms: Terms, path: str | Path) -> None:
    """Save terms, whole or not at all. Model files are named relative to the file."""

    def relative(base: str) -> str:
        if _is_file(base):
            with suppress(ValueError):  # on another drive
                return Path(os.path.relpath(base, Path(path).absolute().parent)).as_posix()
        return base

    write_text(path, terms_text(terms.with_bases(relative)))


def terms_text(terms: Terms) -> str:
    """Terms as the text of their file."""
    import tomlkit

    def lines(table: Mapping[str, Any]) -> list[str]:
        return [f"{key} = {tomlkit.item(value).as_string()}" for key, value in table.items()]

    document = terms_document(terms)
    blocks = [lines({"format": FORMAT, "name": terms.name})]
    for kind in ("model", "objective"):
        blocks += [[f"[[{kind}]]", *lines(table)] for table in document[kind]]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def terms_document(terms: Terms) -> dict[str, Any]:
    """Terms as plain data, laid out as their file is."""
    return {
        "format": FORMAT,
        "name": terms.name,
        "model": [_model_table(model) for model in terms.models],
        "objective": [_objective_table(objective) for objective in terms.objectives],
    }


def terms_from(document: Mapping[str, Any]) -> Terms:
    """The inverse of ``terms_document``."""
    version = document.get("format")
    if version is None:
        raise InputError(f"has no format version. Add the line `format = {FORMAT}` at the top.")
    if type(version) is not int or version != FORMAT:
        raise InputError(f"has format {version!r:.20}, but this version of OMP Explorer reads format {FORMAT}.")
    _require_known(document, ("format", "name", "model", "objective"))
    models = _tables(document, "model", MAX_MODELS, _model)
    objectives = _tables(document, "objective", MAX_OBJECTIVES, _objective)
    return Terms(document.get("name", ""), models, objectives)


def _is_file(base: str) -> bool:
    return base not in model_names() and bool(Path(base).suffix)


def _model_table(model: WeightedModel) -> dict[str, Any]:
    settings = {key.removeprefix("model."): _UNSET if value is None else value for key, value in model.settings.items()}
    return {"name": model.name, "weight": model.weight, **settings}


def _objective_table(objective: Objective) -> dict[str, Any]:
    question = objective.question
    figure = {key: getattr(question, key) for key in _QUESTION_KEYS} if question else {"statistic": objective.figure}
    table = {"name": objective.name, **figure, **{key: getattr(objective, key) for key in _AIMS}}
    return {key: list(value) if key == "years" else value for key, value in table.items() if value is not None}


def _tables(document: Mapping[str, Any], kind: str, most: int, read: Callable[[dict[str, Any]], Any]) -> tuple:
    tables = document.get(kind, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(f"each {kind} must begin with the line [[{kind}]], in double brackets.")
    require_within(len(tables), most, f"{kind}s")
    members = []
    for number, table in enumerate(tables, 1):
        name = table.get("name")
        with placed(f"{kind} '{name:.60}'" if name and isinstance(name, str) else f"{kind} {number}"):
            members.append(read(table))
    return tuple(members)


def _model(table: dict[str, Any]) -> WeightedModel:
    values = {key.removeprefix("model."): value for key, value in dotted(table).items()}
    _require_known(values, ("name", "weight", *Scenario().model.flat()))
    name, weight = values.pop("name", values.get("base")), values.pop("weight", 1)
    if name is None:
        raise InputError("It needs a `name`.")
    return WeightedModel(name, weight, {f"model.{key}": value for key, value in values.items()})


def _objective(table: dict[str, Any]) -> Objective:
    _require_known(table, ("name", "statistic", *_QUESTION_KEYS, *_AIMS))
    asked = {key: table[key] for key in _QUESTION_KEYS if key in table}
    if "statistic" in table:
        for key in asked:
            raise InputError(f"`{key}` belongs with `variable`, and would do nothing beside `statistic`.")
        figure = table["statistic"]
    elif "variable" in asked and "summary" in asked:
        figure = Question(**asked).name
    else:
        raise InputError("It needs a `statistic`, or a `variable` and a `summary`.")
    name = table["name"] if "name" in table else figure_label(str(figure))[:MAX_NAME_LENGTH]
    return Objective(name, figure, **{key: table[key] for key in _AIMS if key in table})


def _require_known(table: Iterable[str], keys: tuple[str, ...]) -> None:
    for key in table:
        if key not in keys:
            ending = [known for known in keys if known.endswith(f".{key}")]
            hint = f" Did you mean '{ending[0]}'?" if ending else suggestion(key[:60], keys)
            raise InputError(f"has the unknown key '{key:.60}'.{hint}")
