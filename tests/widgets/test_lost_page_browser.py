"""What a page that has lost its server looks like, judged by its pixels and not by its styles."""

import io

import numpy as np
import pytest
from matplotlib.image import imread

from tests.browser import Server, open_dashboard, watched_page

pytestmark = pytest.mark.browser
BELOW_THE_NOTICE = {"x": 0, "y": 60, "width": 1366, "height": 700}


def strongest_colour(page):
    """The widest gap between red, green and blue in any pixel, which is 0 for greys."""
    pixels = imread(io.BytesIO(page.screenshot(clip=BELOW_THE_NOTICE)))
    return np.ptp(pixels[..., :3], axis=-1).max()


def test_a_page_without_its_server_turns_grey(browser, tmp_path):
    page = watched_page(browser)
    with Server(tmp_path) as server:
        open_dashboard(page, server.url + "?sims=20&format=1")
        assert strongest_colour(page) > 0.5
        server.kill()
        page.locator(".connection-lost").wait_for()
        assert strongest_colour(page) < 0.05
    page.context.close()
