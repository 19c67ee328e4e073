"""The data inside a report are measured before they are parsed."""

import pytest

import omp
from omp.meeting.report_data import report_document


def test_a_report_with_too_many_values_is_refused():
    page = f'<html><script type="application/json" id="omp-report">[{"[]," * 1_000_001}[]]</script>'
    with pytest.raises(omp.InputError, match=r"big\.html: holds more than the limit of 2,000,000 values"):
        report_document(page, "big.html")


def test_the_data_are_found_among_other_scripts():
    data = '<script id="omp-report" type="application/json">{"kind":"omp-report","format":1}</script>'
    assert report_document(f"<script defer>1</script>{data}", "r.html") == {"kind": "omp-report", "format": 1}
