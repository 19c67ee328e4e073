"""Making a file off the event loop and handing it to the browser."""

import base64
import io
import re
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.models import CustomJS, Spacer

from omp.base.errors import InputError
from omp.base.progress import Progress

from ...parts.forms import note_html
from ...parts.layout import wide_row
from ...parts.markup import html_pane
from ...state.jobs import Job
from ...state.store import Store

_MAX_BYTES = 150_000_000
_SAVE = """
const [name, encoded] = cb_obj.tags;
if (name === undefined) return;
cb_obj.tags = [];
const text = atob(encoded), bytes = new Uint8Array(text.length);
for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
const link = document.createElement("a");
link.href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}));
link.download = name;
link.click();
setTimeout(() => URL.revokeObjectURL(link.href), 60000);
"""


def file_stem(title: str, otherwise: str) -> str:
    """A title as the start of a file's name."""
    return re.sub(r"\W+", "-", title).strip("-")[:60] or otherwise


def when_settled(store: Store, action: Callable[[], None]) -> None:
    """Act once the meeting has caught up with the controls, so that a file never has the settings before last."""

    def check(*events: Any) -> None:
        if store.scenario is store.run.scenario:
            store.param.unwatch(watcher)
            action()

    if not store.is_as_shown("No file was made."):
        return
    watcher = store.param.watch(check, ["scenario", "run"])
    check()


class Download(pn.viewable.Viewer):
    """Progress, and then the file. A button offers it again, in case the user was on another tab by then."""

    def __init__(self, store: Store, showing: Callable[[], bool]) -> None:
        super().__init__()
        self.job, self._showing = Job(store), showing
        self._content = b""
        self._carrier = Spacer(width=0, height=0)
        self._carrier.js_on_change("tags", CustomJS(code=_SAVE))
        self._status = html_pane(align="center", css_classes=["download-status"])
        self._again = pn.widgets.FileDownload(
            callback=lambda: io.BytesIO(self._content), filename="file", label="Download it again", visible=False
        )

    def start(self, name: str, write: Callable[[Path, Progress], Any]) -> None:
        """Have ``write`` make the file called ``name``. If it makes others beside it, they all come zipped."""

        def work(progress: Progress) -> tuple[str, bytes]:
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder, name), progress)
                files = sorted(Path(folder).iterdir())
                if (size := sum(file.stat().st_size for file in files)) > _MAX_BYTES:
                    raise InputError(f"{name} comes to {size / 1e6:,.0f} MB, too much to download. Use `omp export`.")
                if len(files) == 1:
                    return name, files[0].read_bytes()
                with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
                    for file in files:
                        archive.write(file, file.name)
                return f"{Path(name).stem}.zip", packed.getvalue()

        self._status.object, self._again.visible = "", False
        self.job.start(work, self._deliver)

    def _deliver(self, made: tuple[str, bytes]) -> None:
        name, self._content = made
        size = len(self._content)
        self._status.object = note_html(
            [f"{name}, {size / 1e6:.1f} MB" if size > 1e5 else f"{name}, {size / 1e3:.0f} kB"]
        )
        self._again.param.update(filename=name, visible=True)
        if self._showing():
            self._carrier.tags = [name, base64.b64encode(self._content).decode()]

    def __panel__(self) -> pn.Row:
        carrier = pn.pane.Bokeh(self._carrier, margin=0)
        return wide_row(self.job, self._again, self._status, carrier, min_height=42)
