"""``omp presets``: what is bundled."""

import click

from omp.cli.output import emit, format_option, warn
from omp.model.files.finding import model_names, read_recipe
from omp.scenario.loading import load, preset_names


@click.command()
@format_option
def command(style: str) -> None:
    """List the presets and the operating models."""
    listed = {
        "presets": [{"name": name, "description": load(name).description} for name in preset_names()],
        "models": [{"name": name, "description": read_recipe(name)["title"]} for name in model_names()],
    }
    rows = [(kind[:-1], *item.values()) for kind, items in listed.items() for item in items]
    emit(style, listed, ("kind", "name", "description"), rows)
    warn(["The bundled operating models are reconstructions from published summaries."])
