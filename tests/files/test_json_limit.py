"""JSON is refused for what it would expand to, before it is parsed."""

import json

import pytest

from omp.base.errors import InputError
from omp.base.limits import MAX_TEXT_BYTES
from omp.files.text import require_few_values


def test_a_small_text_of_millions_of_lists_is_refused():
    with pytest.raises(InputError, match=r"big\.json: holds more than the limit of 2,000,000 values"):
        require_few_values("[" + "[]," * 1_000_000 + "[]]", "big.json")


def test_the_densest_meeting_that_can_be_saved_passes():
    text = json.dumps({"exhibits": [{"data": {"x": [0] * 1_250_000}}]}, indent=1)
    assert len(text) > MAX_TEXT_BYTES
    require_few_values(text, "full.json")
