"""Controls and uploads, without a browser."""

import panel as pn
import pytest

import omp
from omp_widgets.sidebar.controls import Control
from omp_widgets.state.store import Store
from omp_widgets.tabs.model.upload import ModelUpload


@pytest.fixture
def store():
    return Store(omp.load("red-flag-150").changed({"sims": 20}))


def use(page, **files):
    page._draws._input.param.update(value=list(files.values()), filename=[f"{name}.csv" for name in files])
    page._fill.value = "om1"
    page._use.clicks += 1
    model = page.store.run.scenario.model.operating()
    return sorted(model.draws(0, model.size)["survey_bias"].ravel())


def test_several_files_are_one_model_and_an_edited_one_replaces_it(store):
    page = ModelUpload(store)
    assert use(page, a=b"survey_bias\n0.6\n", b=b"survey_bias\n0.7\n") == [0.6, 0.7]
    assert use(page, a=b"survey_bias\n0.8\n", b=b"survey_bias\n0.7\n") == [0.7, 0.8]


def test_a_control_that_the_model_cannot_support_is_disabled_with_the_reason(store):
    key = "model.south_spawner_share"
    control = Control(store, key)
    assert not control._field.disabled
    use(ModelUpload(store), a=b"risk_threshold\n30\n40\n")
    control.reflect(store.scenario)
    layout = pn.panel(control)
    assert (layout.visible, control._field.disabled) == (True, True)
    assert "No effect: " in layout[-1].object
    control.reflect(store.scenario.changed({"model.base": "single-stock"}))
    assert not layout.visible
