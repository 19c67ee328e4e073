"""A served dashboard and a Chromium to drive it, for the tests and the benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).parent.parent
LOCALE = "en-ZA"

# Chromium heeds only the last --disable-features, so ours repeats those of Playwright's that matter here.
_FEATURES_OFF = (
    # Every new window would draw the address bar's pop-ups, which costs most of a second.
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI",
    # These call on the network.
    "AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch,Translate",
    "msEdgeUpdateLaunchServicesPreferredVersion,msForceBrowserSignIn",
    # These get in the way of driving a page.
    "AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose",
    "HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,PaintHolding,SuppressFullscreenFromUnfocusedView",
    "TcpPortRandomizationWin,ThirdPartyStoragePartitioning",
)
_FLAGS = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    # Nothing else can be reached. Playwright's routes could see to that, but they turn off the browser's cache.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    f"--disable-features={','.join(_FEATURES_OFF)}",
]


def find_chromium():
    """The browser named by OMP_CHROMIUM, or the first on the PATH."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("OMP_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """A dashboard in its own process. ``command`` follows ``python -m``, and gets ``--port`` added."""

    def __init__(self, home, command=("omp", "serve", "--no-browser"), path=""):
        self.home, self.command, self.port = Path(home), command, free_port()
        self.url = f"http://127.0.0.1:{self.port}/{path}"

    def start(self):
        self.log = tempfile.TemporaryFile("a+", encoding="utf-8")  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-m", *self.command, "--port", str(self.port)],
            cwd=ROOT,
            env=os.environ | {"OMP_HOME": str(self.home)},
            stdout=self.log,
            stderr=subprocess.STDOUT,
        )
        deadline = time.monotonic() + 120
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", self.port), 1).close()
            except OSError:
                time.sleep(0.02)
            else:
                return self
        raise RuntimeError(f"The server didn't start:\n{self.kill()}")

    def printed(self):
        self.log.seek(0)
        return self.log.read()

    def kill(self):
        """Stop it without warning, and return what it printed."""
        self.process.kill()
        self.process.wait()
        with self.log:
            return self.printed()

    __enter__ = start

    def __exit__(self, *error):
        if not self.log.closed:
            printed = self.kill()
            # Tornado logs a page that closes in mid-message, which is no fault.
            errors = re.findall(r"^Traceback.*\n(?:[ \t].*\n)+(.*)", printed, re.MULTILINE)
            assert all(re.search("(WebSocket|Stream)ClosedError", error) for error in errors), printed


def watched_page(browser, width=1366, height=768, touch=False):
    """A page in a context of its own. ``page.problems`` lists console errors and requests to anywhere else.

    With ``touch``, it is a phone's or a tablet's.
    """
    size = {"width": width, "height": height}
    page = browser.new_context(viewport=size, locale=LOCALE, is_mobile=touch, has_touch=touch).new_page()
    page.set_default_timeout(60_000)
    page.problems = []

    def note_request(request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1", "localhost"):
            page.problems.append(f"outside request: {request.url}")

    def note(message):
        # A page whose server has gone keeps asking for /metadata, to learn when it is back.
        if message.type == "error" and not message.location["url"].endswith("/metadata"):
            page.problems.append(message.text)

    page.on("request", note_request)
    page.on("console", note)
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    return page


def open_dashboard(page, url):
    page.goto(url)
    page.locator(".tile").first.wait_for()
    page.wait_for_function("Bokeh.documents[0].is_idle")


def let_finish(page, milliseconds=1000):
    """Wait until the page has been still for a while, but for its heartbeat."""
    page.evaluate(
        """(milliseconds) => new Promise(resolve => {
        let timer = setTimeout(resolve, milliseconds)
        Bokeh.documents[0].on_change((event) => {
            if (["ping", "pong"].includes(event.model?.name)) return
            clearTimeout(timer)
            timer = setTimeout(resolve, milliseconds)
        })
    })""",
        milliseconds,
    )


def wait_until(condition, seconds=60):
    """What ``condition`` returns, once that is true."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found


def control(page, key):
    return page.locator(f".key-{key.replace('.', '-')}")


def type_value(page, key, value):
    field = control(page, key).locator("input[type=text]")
    field.fill(str(value))
    field.press("Enter")


def choose(page, key, label):
    page.locator(f".key-{key.replace('.', '-')} select").select_option(label=label)


def open_tab(page, title):
    page.locator(".bk-tab").get_by_text(title, exact=True).first.click()


def open_fold(page, title):
    page.get_by_role("button", name=f"▸ {title}").click()


def shown_texts(locator):
    """The text of each match, once it shows. Panel hides a new pane until its styles load, and hidden text is empty."""
    locator.last.wait_for(state="visible")
    return locator.all_inner_texts()


def tile(page, name):
    return page.locator(f'.tile[data-name="{name}"] .figure')
