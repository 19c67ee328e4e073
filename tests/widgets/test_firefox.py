"""The main path in Firefox, driven through Marionette, since Playwright drives only a Firefox of its own."""

import importlib.util
import json
import os
import shutil
import subprocess

import pytest

import omp
from tests.browser import LOCALE, Server, free_port, wait_until

pytestmark = pytest.mark.browser

_PREFERENCES = {
    "intl.accept_languages": LOCALE,
    # Nothing leaves this machine: no name is looked up, and each service that would call home is off.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.startup.page": 0,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}
# Bokeh puts each part in a shadow root. This follows selectors down through them, to the first match with some words.
_FIND = """
const [selectors, words] = arguments
const below = (root) => [...(root.shadowRoot ?? root).querySelectorAll("*")]
  .flatMap((part) => [part, ...(part.shadowRoot ? below(part) : [])])
let found = [document]
for (const selector of selectors.split(" ")) found = found.flatMap(below).filter((part) => part.matches(selector))
return found.find((part) => part.checkVisibility({visibilityProperty: true}) && part.textContent.includes(words))
"""


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if not program or not importlib.util.find_spec("marionette_driver"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("This needs Firefox on the PATH, and marionette_driver.")
    from marionette_driver.marionette import Marionette

    port, profile = free_port(), tmp_path / "profile"
    profile.mkdir()
    preferences = _PREFERENCES | {"marionette.port": port}
    (profile / "user.js").write_text(
        "".join(f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items())
    )
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        driver = Marionette("127.0.0.1", port=port)
        driver.start_session(timeout=180)
        driver.set_window_rect(width=1366, height=850)
        yield driver
        driver.delete_session()
    finally:
        process.terminate()
        process.wait()


def test_the_main_path(firefox, tmp_path):
    from marionette_driver.errors import JavascriptException
    from marionette_driver.keys import Keys

    def look(selectors, words=""):
        try:
            return firefox.execute_script(_FIND, [selectors, words])
        except JavascriptException:  # the page was being loaded again
            return None

    def find(selectors, words=""):
        return wait_until(lambda: look(selectors, words), 120)

    def enter(selectors, text, which=""):
        field = find(f"{selectors} input{which}")
        wait_until(lambda: not look(".connection-lost"))
        firefox.execute_script("arguments[0].focus(); arguments[0].select()", [field])
        field.send_keys(text + Keys.ENTER)

    with Server(tmp_path / "home") as server:
        firefox.navigate(server.url + "?rule.beta=0.1&sims=100&format=1")
        find(".bk-tab", "Advice").click()
        typed = {"sardine_total": "363,2", "anchovy": "2000", "sardine_tac": "40", "anchovy_tac": "300"}
        for name, text in typed.items():
            enter(".advice-table", text, f"[name^='2019'][name$='{name}']")
        find(".bk-tab", "Catch limits").click()
        working = find(".advice-working select")
        wait_until(lambda: look("tr", "Directed sardine TAC"))
        working.send_keys(Keys.ARROW_DOWN)  # the working has the figure before the stable TAC raises it
        find("tr", "36.32")  # a tenth of the survey

        find(".key-rule-beta .noUi-handle").send_keys(Keys.ARROW_RIGHT)
        find("tr", "36.6832")  # 0.101 of it
        enter(".pin-name", "Mine")
        find("h2", "Working under Mine")
        wait_until(lambda: any(b'"Mine"' in file.read_bytes() for file in server.home.rglob("[!.]*.json")))
        wait_until(lambda: "meeting=" in firefox.get_url())

        assert "Traceback" not in server.kill()
        find(".connection-lost", "isn't answering")
        server.start()
        wait_until(lambda: not look(".connection-lost"), 120)
        find("tr", "36.6832")
        find(".bk-tab", "Explore").click()
        find(".pinned div", "Mine")
        table = omp.statistics(omp.project(omp.Scenario().changed({"rule.beta": 0.101, "sims": 100})))
        find(".tile[data-name=catch_total]", f"{table['catch_total']['mean']:.1f}")
        find(".hold-risk *", "Hold risk").click()
        find(".key-rule-beta input:disabled")
