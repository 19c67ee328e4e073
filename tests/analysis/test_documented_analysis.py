"""The analysis that docs/architecture.md gives as an example runs as it is printed."""

import re
import textwrap
from pathlib import Path

from numpy.testing import assert_allclose

import omp
from omp.meeting import exhibit as exhibits

PAGE = Path(__file__).parents[2] / "docs" / "architecture.md"


def test_the_example_gives_the_mean_tac_and_its_figure(monkeypatch):
    monkeypatch.setattr(exhibits, "_KINDS", dict(exhibits._KINDS))
    section = PAGE.read_text(encoding="utf-8").split("## Adding an analysis")[1]
    example = {}
    exec(textwrap.dedent(re.search(r"```python\n(.*?) *```", section, re.DOTALL)[1]), example)
    scenario = omp.load("cmp1-40").changed({"sims": 20})
    exhibit = example["mean_tac"](scenario)
    expected = omp.project(scenario)["tac"].mean("sim")
    assert [year for year, _ in exhibit.rows] == expected.year.values.tolist()
    assert_allclose([tac for _, tac in exhibit.rows], expected, atol=0.05)
    assert len(exhibit.figure().charts) == 1
