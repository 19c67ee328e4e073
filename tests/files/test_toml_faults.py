"""A slip in a TOML file gives one message that says what to write."""

import pytest
import tomlkit

from omp.base.errors import InputError
from omp.files.text import parse_toml


@pytest.mark.parametrize(
    "path",
    [
        r"C:\Users\me\draws.nc",
        r"C:\temp\new.nc",
        r"D:\data\m.nc",
        r"runs\new.nc",
        r"..\runs\t",
        r"\\nas\temp\b.nc",
        "C:\\temp\\",
    ],
)
def test_a_windows_path_in_double_quotes(path):
    with pytest.raises(InputError, match=r"^a\.toml.*single quotes, or write /"):
        parse_toml(f'[model]\nbase = "{path}"\n', "a.toml")
    assert parse_toml(f"base = '{path}'", "a.toml") == {"base": path}
    assert parse_toml(tomlkit.dumps({"base": path}), "a.toml") == {"base": path}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("beta = 0,15", "Write 0.15 for 0,15"),
        ('k = { from = "a1,2", scale = -2,5 }', "Write -2.5 for -2,5"),
        ("tac = 1 733,5  # thousand t", "Write 1733.5 for"),
        ("tac = 1,733", "or 1733 if the comma marks thousands"),
        ("bias = [0,7, 0,5]", "Write 0.7 for 0,7"),
        ("november = [183,4, 75, 1733]", "Write 183.4 for"),
    ],
)
def test_a_decimal_comma(line, advice):
    with pytest.raises(InputError, match=f"a.toml, line 2: .*{advice}"):
        parse_toml(f"format = 1\n{line}\n", "a.toml")


@pytest.mark.parametrize(
    "text",
    [
        "a." * 3000 + "b = 1",
        "[" + '"a" . ' * 3000 + "b]",
        "a = " + "[" * 3000 + "]" * 3000,
        "a = " + "[" * 100 + "]" * 100,
        "a = " + "{ a = " * 100 + "1" + " }" * 100,
        "a = 0x" + "f" * 5000,
        "a = " + "9" * 5000,
    ],
    ids=range(7),
)
def test_extremes_give_one_short_message(text):
    with pytest.raises(InputError, match=r"^a\.toml") as refusal:
        parse_toml(text, "a.toml")
    assert len(str(refusal.value)) < 250


def test_prose_comments_and_tight_lists_are_left_alone():
    text = (
        f'description = "A:\\nsee file.csv" # [0,5, 1,5] {"a." * 50}\nx = [1,2,3]\ny = [0,1,1, 0,1,1]\nz = "[0,5, 1]"'
    )
    expected = {"description": "A:\nsee file.csv", "x": [1, 2, 3], "y": [0, 1, 1, 0, 1, 1], "z": "[0,5, 1]"}
    assert parse_toml(text, "a.toml") == expected
