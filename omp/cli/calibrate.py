"""``omp calibrate``: rebuilding the bundled models' numbers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from omp.cli.options import default_option
from omp.cli.output import emit, format_option
from omp.cli.progress import progress_bar
from omp.files.bundled import bundled_path

Numbers = dict[Path, dict[str, Any]]


def _options(function: Callable[..., None]) -> Callable[..., None]:
    write = click.option("--write", is_flag=True, help="Put the rebuilt numbers into the bundled files.")
    seed = default_option("--seed", click.IntRange(0), 2018)
    return write(seed(format_option(function)))


_sims_option = default_option("--sims", click.IntRange(100), 4000)


def _report(numbers: Numbers, write: bool, style: str) -> None:
    from omp.fitting.calibration.preset_edits import rewrite, rounded, stored

    header = ("file", "number", "bundled", "rebuilt")
    rows = [
        (file.name, path, stored(file, path), rounded(value))
        for file, values in numbers.items()
        for path, value in values.items()
    ]
    emit(style, {"numbers": [dict(zip(header, row, strict=True)) for row in rows]}, header, rows)
    if write:
        for file, values in numbers.items():
            rewrite(file, values)


def _calibrated(plan_name: str, preset: str, sims: int, seed: int) -> Numbers:
    from omp.fitting.calibration import plans
    from omp.fitting.calibration.fit import calibrate, with_values
    from omp.model.files.finding import read_recipe
    from omp.model.recipe import flat_entries

    plan = getattr(plans, plan_name)
    with progress_bar("Calibrating") as progress:
        values = calibrate(plan, sims, seed, progress=progress)
    entries = flat_entries(with_values(read_recipe(plan.model), values))
    in_model = {
        f"quantities.{free.entry}.{free.field}": entries[free.entry][free.field] for free in values if free.field
    }
    in_preset = {free.entry: value for free, value in values.items() if not free.field}
    return {
        bundled_path("models", f"{plan.model}.toml"): in_model,
        bundled_path("scenarios", f"{preset}.toml"): in_preset,
    }


@click.group()
def command() -> None:
    """Rebuild the bundled operating models. The models rest on each other in the order series, om1, omp-14."""


@command.command()
@click.argument("file")
@_options
def series(file: str, seed: int, write: bool, style: str) -> None:
    """The 2015 anchovy and single-stock models, from the 2016 assessments' series in FILE."""
    from omp.fitting.calibration.assessed_series import rebuild_from_series

    numbers: Numbers = {}
    for recipe, updates in rebuild_from_series(file, seed).items():
        numbers[bundled_path("models", f"{recipe}.toml")] = {
            f"quantities.{entry}.{field}": value for entry, fields in updates.items() for field, value in fields.items()
        }
    _report(numbers, write, style)


@command.command()
@click.option("--sims", type=click.IntRange(100), default=12000, show_default=True)
@_options
def om1(sims: int, seed: int, write: bool, style: str) -> None:
    """om1 and CMP1's metarule, from the red-flag paper's fitted figures. Takes several minutes."""
    _report(_calibrated("OM1", "cmp1", sims, seed), write, style)


@command.command("omp-14")
@_sims_option
@_options
def omp_14(sims: int, seed: int, write: bool, style: str) -> None:
    """single-stock-2011, from the fitted figures of OMP-14's Table 3."""
    _report(_calibrated("OMP14", "omp-14", sims, seed), write, style)


@command.command("short-term")
@_sims_option
@_options
def short_term(sims: int, seed: int, write: bool, style: str) -> None:
    """The November 2018 starting states, from the first two rows of each block of Table E1."""
    from omp.advice.short_term.data import PARAMETER_FILE
    from omp.fitting.calibration.short_term import calibrate_short_term

    with progress_bar("Calibrating") as progress:
        states = calibrate_short_term(sims, seed, progress)
    values = {f"states.{name}.{key}.value": value for name, state in states.items() for key, value in state.items()}
    _report({bundled_path(*PARAMETER_FILE): values}, write, style)
