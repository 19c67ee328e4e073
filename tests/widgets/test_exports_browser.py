import numpy as np
import pytest
from playwright.sync_api import expect

import omp
from tests.browser import open_dashboard, open_fold, open_tab, type_value
from tests.r import read_slick

pytestmark = pytest.mark.browser


def test_the_slick_button_saves_what_is_on_screen_beside_its_caveats(page, server, tmp_path):
    open_dashboard(page, server.url)
    type_value(page, "rule.beta", 0.2)
    open_fold(page, "Risk limits and simulations")
    type_value(page, "sims", 20)
    open_tab(page, "Report")
    open_tab(page, "Export")
    for words in ("Slick ignores weights", "reconstructions"):
        expect(page.locator(".about-slick p")).to_contain_text(words)
    expect(page.locator(".about-mseviz p")).to_contain_text("understate risk")

    with page.expect_download() as download:
        page.get_by_role("button", name="Slick file", exact=True).click()
    assert download.value.suggested_filename == "omp-results.slick"
    download.value.save_as(tmp_path / "a.slick")
    slick = read_slick(tmp_path / "a.slick")
    result = omp.project(omp.load("red-flag-150").changed({"sims": 20, "rule.beta": 0.2}))
    np.testing.assert_allclose(slick["Timeseries"]["Value"][:, 0, 0, 3, 1:], result.tac.transpose("sim", "year"))
