"""The project's own files agree with each other."""

import re
import tomllib

import yaml

from docs.generate import TARGET, reference
from tests.browser import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def test_the_conda_environment_matches_the_package():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    wanted = {f"python{PROJECT['project']['requires-python']}", *PROJECT["project"]["dependencies"], "pip"}
    *from_conda, from_pip = listed
    assert {*from_conda, *from_pip["pip"]} == {*wanted, "-e ."}


def test_every_package_is_shipped():
    setup = PROJECT["tool"]["setuptools"]
    found = {
        ".".join((name, *file.parent.relative_to(ROOT / folder).parts))
        for name, folder in setup["package-dir"].items()
        for file in (ROOT / folder).rglob("*.py")
    }
    assert found == set(setup["packages"])


def test_the_reference_page_is_current():
    assert TARGET.read_text(encoding="utf-8") == reference(), "Run `make docs`."


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
