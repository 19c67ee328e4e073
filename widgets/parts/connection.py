"""The server's end of ``connection.js``, which notices a lost server and loads the page again when it is back.

Bokeh can reopen a socket, but only to a session that still exists. Loading the page again also outlives a restart.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.models import CustomJS, Row, Spacer

from omp.base.limits import MAX_UPLOAD_BYTES

from ..state.background import Background
from ..state.memory import Memory

LARGEST_MESSAGE = 2 * MAX_UPLOAD_BYTES
"""The server closes the socket on a longer one."""
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_TOO_LARGE = (
    f"That file was too large to send, and wasn't used. An upload is limited to {MAX_UPLOAD_BYTES // 10**6} MB."
)


class Connection(pn.viewable.Viewer):
    """Calls ``connected`` once the browser is listening, with the tab's memory and anything to tell the user."""

    def __init__(self, connected: Callable[[Memory, str], None]) -> None:
        super().__init__()
        self._connected, self._background = connected, Background()
        self._memory: Memory | None = None
        # Each of these unseen models carries one kind of message, in its tags.
        self._carriers = {name: Spacer(name=name) for name in ("ping", "pong", "held", "handed_back")}
        self._carriers["ping"].on_change("tags", self._answer)
        self._carriers["handed_back"].on_change("tags", self._take_memory)
        if document := pn.state.curdoc:
            document.config.update(reconnect_session=False, notify_connection_status=False)
            arguments = self._carriers | {"largest_message": LARGEST_MESSAGE}
            document.js_on_event("document_ready", CustomJS(args=arguments, code=_SCRIPT))

    def _answer(self, attr: str, old: Any, new: Any) -> None:
        # Panel can leave a message in its queue, if it joins just as the one before is being written, and the page
        # then shows old figures. Whatever Panel sends next takes it along, so the heartbeat goes through Panel.
        with pn.io.hold():
            self._carriers["pong"].tags = list(new)

    def _take_memory(self, attr: str, old: Any, new: Any) -> None:
        if self._memory is None:
            text, sent_too_much = new
            self._memory = Memory.from_text(text)
            self._memory.param.watch(self._send_memory, ["address", "entries"])
            self._connected(self._memory, _TOO_LARGE if sent_too_much else "")

    def _send_memory(self, event: Any, *others: Any) -> None:
        memory = event.obj

        def send() -> None:
            self._carriers["held"].tags = [memory.address, json.dumps(memory.entries)]

        self._background.in_tab(send)  # a widget's callback may not hold the document's lock

    def __panel__(self) -> pn.pane.Bokeh:
        return pn.pane.Bokeh(Row(children=list(self._carriers.values()), visible=False), margin=0)
