"""A report that is made while the dashboard runs takes nothing of the dashboard's page with it."""

from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.models import CustomJS, Spacer

import omp


def test_the_scripts_and_memory_of_a_browser_tab_stay_out_of_a_report(tmp_path):
    tab = Document()
    tab.js_on_event("document_ready", CustomJS(args={"held": Spacer(tags=["meeting=private"])}, code="heartbeat()"))
    with patch_curdoc(tab):
        omp.report([omp.load("cmp1-40").changed({"sims": 20})], tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert '"root_id"' in text  # it has a chart
    assert "heartbeat()" not in text
    assert "meeting=private" not in text
