"""Every command reads numbers as people write them."""

import click
import numpy as np
import pytest

import omp
from omp.analysis.grid import parse_axis, spelling_notes
from omp.base.errors import InputError
from tests.cli.commands import every_command


def _numeric_types():
    for path, command in every_command():
        for option in command.params:
            for kind in getattr(option.type, "types", [option.type]):
                if isinstance(kind, click.types.IntParamType | click.types.FloatParamType):
                    yield f"{' '.join(path)} {option.opts[0]}", kind


def test_every_numeric_option_reads_as_tables_do():
    found = list(_numeric_types())
    assert len(found) > 60
    for name, kind in found:
        if isinstance(kind, click.types.FloatParamType):
            assert kind.convert("0,75", None, None) == kind.convert("0.75", None, None) == 0.75, name
        elif (getattr(kind, "max", None) or 1000) >= 1000:
            assert kind.convert("1 000", None, None) == kind.convert("1000", None, None) == 1000, name
        with pytest.raises(click.BadParameter, match=r"could be 1\.5 or 1500"):
            kind.convert("1,500", None, None)
        for text in ("nan", "inf", "", "1,2,3"):
            with pytest.raises(click.BadParameter):
                kind.convert(text, None, None)


def test_no_option_that_is_shown_as_a_number_is_read_as_text():
    for path, command in every_command():
        for option in command.params:
            if option.metavar in ("N", "X", "P", "R", "PERCENT"):
                assert option.type.name != "text", (path, option.name)


def test_a_survey_with_a_decimal_comma_gives_the_same_limits(omp_line):
    line = "tac cmp1-40 --previous-sardine-tac 70 --anchovy-biomass 2000 --previous-anchovy-tac 300 --sardine-biomass"
    with_comma = omp_line(f"{line} 363,2")
    assert with_comma[0] == 0
    assert with_comma == omp_line(f"{line} 363.2")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("rule.beta=0,1:0,3:3", (0.1, 0.2, 0.3)),
        ("rule.beta=0,1;0,25", (0.1, 0.25)),
        ("rule.beta=0,1;", (0.1,)),
        ("rule.beta=0.1, 0.2", (0.1, 0.2)),
        ("rule.beta=0,0.05", (0, 0.05)),
        ("rule.sardine.max_tac=100,150", (100, 150)),
        ("sims=1 000:3 000:3", (1000, 2000, 3000)),
    ],
)
def test_lists_and_ranges(text, values):
    scenario = omp.load("cmp1-40")
    assert parse_axis(text, scenario).values == values
    assert not spelling_notes([text], scenario)


@pytest.mark.parametrize("values", ["0,1,0,2", "0,15", "0,05", "0,1, 0,2", "1,000"])
def test_a_list_with_decimal_commas_is_refused_with_the_spelling(values):
    with pytest.raises(InputError, match='"0,1;0,2"'):
        parse_axis(f"rule.beta={values}", omp.load("cmp1-40"))


@pytest.mark.parametrize(("values", "said"), [("80,5", "80 and 5"), ("80,5,90,6", "80 and 5 and 90 and 6")])
def test_a_list_that_may_have_decimal_commas_says_how_it_was_read(values, said):
    (note,) = spelling_notes([f"rule.sardine.max_tac={values}"], omp.load("cmp1-40"))
    assert f"takes the values {said}." in note


@pytest.mark.filterwarnings("error")
def test_a_single_precision_number_is_taken_without_a_warning():
    assert omp.load("cmp1-40").changed({"rule.beta": np.float32(0.25)}).rule.beta == 0.25
