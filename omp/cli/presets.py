"""``omp presets``: what is bundled."""

import click

from omp.cli.output import emit, format_option, warn
from omp.meeting.terms_file import read_terms, terms_names
from omp.model.files.finding import model_names, read_recipe
from omp.scenario.loading import load, preset_names
from omp.scenario.menus import Menu, listing, model_menu, preset_menu


@click.command()
@format_option
def command(style: str) -> None:
    """List the presets, the operating models and the ready terms."""
    listed = {
        "presets": [_entry(name, load(name).description, preset_menu()) for name in preset_names()],
        "models": [_entry(name, read_recipe(name)["title"], model_menu()) for name in model_names()],
        "terms": [{"name": name, "description": read_terms(name).name} for name in terms_names()],
    }
    kinds = {"presets": "preset", "models": "model", "terms": "terms"}
    rows = [(kinds[kind], entry["name"], entry["description"]) for kind in listed for entry in listed[kind]]
    emit(style, listed, ("kind", "name", "description"), rows)
    warn(["The bundled operating models are reconstructions from published summaries."])


def _entry(name: str, description: str, menu: Menu) -> dict[str, str]:
    group, title = listing(menu, name)
    return {"name": name, "description": description, "title": title, "group": group}
