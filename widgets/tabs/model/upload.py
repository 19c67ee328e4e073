"""Bringing an operating model's draws in through the browser."""

from html import escape
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.base.limits import MAX_UPLOAD_BYTES
from omp.base.progress import Progress
from omp.importing.model_import import import_upload
from omp.meeting.kept_models import keep_model
from omp.model.files.finding import load_model, model_names

from ...parts.file_chooser import FileChooser
from ...parts.forms import note_html
from ...parts.layout import wide_column
from ...parts.markup import html_pane
from ...parts.view import View
from ...state.jobs import Job
from ...state.store import Store

_HELP = """<p>Bring in posterior draws as an operating-model file (NetCDF), a CSV or Excel table with one row for each
draw, ADMB's mceval or <code>.psv</code> output, or ArviZ NetCDF. Choose files that belong together,
such as one for each chain, at the same time. <code>omp model export</code> writes a template.
A mapping file gives the start year and says which of your names and units are which. Nothing in an upload is ever run
as code.</p>"""


class ModelUpload(View):
    """Imports draws, keeps the model in the user's folder, and makes it the current one."""

    follows = ()
    how_to_read = (
        "Replace the bundled operating model, which is a reconstruction, with the draws of your own assessment."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._draws = FileChooser(label="Draws: one file or several", several=True, css_classes=["upload-draws"])
        self._mapping = FileChooser(label="Mapping file, if needed", accept=".toml", css_classes=["upload-mapping"])
        options = {"Don't: list what is missing": ""} | {name: name for name in model_names()}
        self._fill = pn.widgets.Select(label="Fill missing quantities from", options=options)
        self._use = pn.widgets.Button(label="Use this model", color="primary", disabled=True, on_click=self._import)
        self._job, self._outcome = Job(store), html_pane()
        for part in (self._draws, self._mapping, self._fill):
            part.param.watch(self._form_changed, "value")

    def _form_changed(self, event: Any) -> None:
        self._job.cancel()
        self._use.disabled, self._outcome.object = self._draws.value is None, ""

    def _import(self, event: Any) -> None:
        files, mapping, fill = self._draws.value, self._mapping.value, self._fill.value or None
        name = files[0][0] + (f" and {len(files) - 1} more" if files[1:] else "")
        notes: list[str] = []

        def work(progress: Progress) -> str:
            if sum(len(content) for _, content in files) > MAX_UPLOAD_BYTES:
                raise InputError(
                    f"{name}: an upload is limited to {MAX_UPLOAD_BYTES // 10**6} MB. Use `omp model import`."
                )
            kept = keep_model(import_upload(files, mapping, fill, notes.extend), files[0][0])
            path = self.store.access.model_path(str(kept))
            load_model(path)  # now, so that the event loop finds it in the cache
            return path

        def done(path: str) -> None:
            self.store.uploaded_models = self.store.uploaded_models | {name: path}
            if self.store.change({"model.base": path, "model.recruitment": "as-model"}):
                verdict = f'<p class="good">{escape(name)} is now the operating model.</p>'
                self._outcome.object = verdict + note_html(notes)

        self._outcome.object = ""
        self._job.start(work, done)

    def __panel__(self) -> pn.Column:
        form = self._draws, self._mapping, self._fill, self._use
        return wide_column(html_pane(_HELP), *form, self._job, self._outcome, max_width=760)
