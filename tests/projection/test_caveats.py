"""What the dashboard says of a model and a rule, without a browser."""

from dataclasses import replace

import omp
from omp.model.files.finding import load_model
from omp_widgets.dashboard import footnote
from omp_widgets.state.store import Store
from omp_widgets.tabs.explore.headlines import headlines_html
from omp_widgets.tabs.model.tab import Provenance


def store_of(preset):
    return Store(omp.load(preset).changed({"sims": 20}))


def test_the_footnote_keeps_the_gravest_warnings_and_the_verdict_of_a_fit(monkeypatch):
    model = load_model("om1")
    warnings = ["Don't use.", "SIMULATED.", "Third.", "Fourth."]
    info = replace(model.info, warnings=warnings, convergence={"summary": "It failed."})
    monkeypatch.setitem(vars(model), "info", info)
    text = footnote(store_of("cmp1").run)
    for kept in ("'om1' is a reconstruction", "Don't use. SIMULATED.", "It failed.", "CMP1 is a reconstruction"):
        assert kept in text
    assert "Third" not in text
    assert text.endswith("More warnings: 2, in the Model tab.")


def test_the_provenance_page_drops_the_warning_of_a_rule_no_longer_in_use():
    store = store_of("cmp1")
    page = Provenance(store)
    page.active = True
    assert "CMP1 is a reconstruction" in page.__panel__().object
    store.change({"rule.kind": "omp-14"})
    assert "CMP1 is a reconstruction" not in page.__panel__().object


def test_only_cmp1_is_said_to_have_a_metarule():
    assert "Metarule acts" in headlines_html(store_of("cmp1").run)
    assert "metarule" not in headlines_html(store_of("no-catch").run).lower()


def test_a_single_stocks_spawners_are_said_to_be_the_whole_coasts():
    assert "whole coast" in footnote(store_of("omp-14").run)
    assert "whole coast" not in footnote(store_of("cmp1").run)
