"""Serving the dashboard: to this machine alone, or to the room behind a password."""

import errno
import hashlib
import hmac
import ipaddress
import os
import socket
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import panel as pn
import psutil
from panel.auth import BasicLoginHandler

from omp.base.errors import InputError
from omp.meeting.home import home_folder

from .dashboard import TITLE, Dashboard
from .parts.connection import LARGEST_MESSAGE
from .state.access import Access

# A page that connects after its session has expired gets a new one, which asks a CDN for its styles.
# Bokeh's 15 s is too short for a roomful of laptops loading at once.
_PATIENCE_MS = 90_000
_USER = "room"


class _Login(BasicLoginHandler):
    """The form is posted to its own address, which holds the link followed, however often the password is wrong."""

    def initialize(self, password: str) -> None:
        self._password = password

    def get(self, errormessage: str = "") -> None:
        self.write(self._login_template.render(errormessage=errormessage))

    def post(self) -> None:
        if not hmac.compare_digest(
            self.get_body_argument("password", "", strip=False).encode(), self._password.encode()
        ):
            self.get("That isn't the password.")
            return
        self.set_current_user(_USER)
        query = self.get_query_argument("next", "").partition("?")[2]  # only the query, so it can't lead elsewhere
        self.redirect(f"/?{query}" if query else "/", status=303)


def room_addresses(port: int) -> list[str]:
    """This machine's addresses on its networks, read from its own interfaces. Nothing is sent to find them."""
    working = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = [
        ipaddress.ip_address(address.address)
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if name in working and address.family == socket.AF_INET
    ]
    found.sort(key=lambda address: address.is_link_local)
    return [f"http://{address}:{port}/" for address in found if not address.is_loopback]


def is_host(remote_ip: str, host_name: str) -> bool:
    """Whether a request came from this machine and asked for localhost. One that a proxy passes on asks for another."""
    return host_name == "localhost" and ipaddress.ip_address(remote_ip).is_loopback


def _shared_dashboard() -> Dashboard:
    request: Any = pn.state.curdoc.session_context.request  # type: ignore[union-attr]
    return Dashboard(access=Access(visitor=not is_host(request.remote_ip, request.host_name)))


def _sharing(password: str) -> dict[str, Any]:
    # The cookie's secret follows from the password, so a restart logs nobody out, and a new password logs everyone out.
    secret = hashlib.pbkdf2_hmac(
        "sha256", password.encode(), f"{socket.gethostname()} {home_folder()}".encode(), 200_000
    )
    # The room reaches this machine by whatever name it has there. The login cookie guards the socket.
    return {
        "address": "0.0.0.0",
        "websocket_origin": ["*"],
        "basic_auth": {_USER: password},
        "cookie_secret": secret.hex(),
        "login_template": str(Path(__file__).with_name("login.html")),
        "extra_patterns": [("/login", _Login, {"password": password})],
    }


def _work_in_home_folder() -> None:
    """Visitors' scenarios name uploaded models from there. If it can't be made, nothing can be uploaded anyway."""
    os.environ["OMP_HOME"] = str(home_folder())  # it may have been relative
    with suppress(OSError):
        home_folder().mkdir(parents=True, exist_ok=True)
        os.chdir(home_folder())


def serve(port: int, open_browser: bool, password: str | None = None) -> None:
    """Serve until interrupted. With a password it listens on every network interface, and otherwise on loopback."""
    alone: dict[str, Any] = {"address": "127.0.0.1", "websocket_origin": [f"localhost:{port}", f"127.0.0.1:{port}"]}
    options = _sharing(password) if password else alone
    options["websocket_max_message_size"] = LARGEST_MESSAGE
    options["unused_session_lifetime_milliseconds"] = _PATIENCE_MS
    page = _shared_dashboard if password else lambda: Dashboard()
    try:
        server: Any = pn.serve({"/": page}, port=port, title=TITLE, show=False, start=False, verbose=False, **options)
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else f"can't be used: {error.strerror}"
        raise InputError(f"Port {port} {cause}. Choose another with --port.") from error
    own_address = f"http://localhost:{port}/"
    print(f"On this machine: {own_address}", flush=True)
    if password:
        _work_in_home_folder()
        print(
            f"For the room: {' or '.join(room_addresses(port)) or 'none, as this machine is on no network'}", flush=True
        )
    if open_browser:
        server.io_loop.run_in_executor(None, webbrowser.open, own_address)
    server.start()
    server.io_loop.start()
