"""The bundled presets and operating models by title, in groups."""

from functools import cache
from typing import Any

from omp.files.bundled import bundled_path
from omp.files.text import read_toml

Menu = dict[str, dict[str, str]]
"""By group, each name by its title."""


@cache
def _menus() -> dict[str, Any]:
    return read_toml(bundled_path("menus.toml"))


def _menu(kind: str) -> Menu:
    return {group: {title: name for name, title in titles.items()} for group, titles in _menus()[kind].items()}


def preset_menu() -> Menu:
    """The bundled scenarios."""
    return _menu("scenarios")


def model_menu() -> Menu:
    """The bundled operating models."""
    return _menu("models")


def listing(menu: Menu, name: str) -> tuple[str, str]:
    """The group and title of a name in a menu. One that isn't there has no group, and is its own title."""
    places = ((group, title) for group, names in menu.items() for title, listed in names.items() if listed == name)
    return next(places, ("", name))
