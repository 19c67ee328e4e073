"""Serving the dashboard: to this machine alone, or to the room behind a password."""

import errno
import secrets
from pathlib import Path
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.base.limits import MAX_UPLOAD_BYTES

from .dashboard import TITLE, Dashboard

# A page that connects after its session has expired gets a new one, which asks a CDN for its styles.
# Bokeh's 15 s is too short for a roomful of laptops loading at once.
_PATIENCE_MS = 90_000


def serve(port: int, open_browser: bool, password: str | None = None) -> None:
    """Serve until interrupted. With a password it listens on every network interface, and otherwise on loopback."""
    options: dict[str, Any] = {"address": "127.0.0.1", "websocket_origin": [f"localhost:{port}", f"127.0.0.1:{port}"]}
    if password:
        # The room reaches this machine by whatever name it has there. The login cookie guards the socket.
        options = {
            "address": "0.0.0.0",
            "websocket_origin": ["*"],
            "basic_auth": password,
            "cookie_secret": secrets.token_urlsafe(32),
            "login_template": str(Path(__file__).with_name("login.html")),
        }
    options["websocket_max_message_size"] = 2 * MAX_UPLOAD_BYTES
    options["unused_session_lifetime_milliseconds"] = _PATIENCE_MS
    try:
        pn.serve({"/": lambda: Dashboard()}, port=port, title=TITLE, show=open_browser, **options)
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else f"can't be used: {error.strerror}"
        raise InputError(f"Port {port} {cause}. Choose another with --port.") from error
