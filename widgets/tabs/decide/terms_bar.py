"""Choosing ready terms, and saving and opening a terms file."""

import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.terms import Terms, placed
from omp.meeting.terms_file import parse_terms, read_terms, terms_names, terms_text

from ...parts.file_chooser import FileChooser
from ...parts.layout import wide_row
from ...parts.remembered import KEPT_ELSEWHERE
from ...state.jobs import Job
from ...state.store import Store


def _use_terms(store: Store, job: Job, source: str, read: Callable[[], Terms], models_only: bool = False) -> None:
    """Read and check terms off the event loop, since that opens their models, and then judge the meeting on them."""
    scenario = store.meeting.scenario

    def work(progress: Progress) -> Terms:
        try:
            terms = read()
            with placed(source):
                terms = store.access.admit_terms(terms, store.uploaded_models)
                terms.check(scenario)
        except InputError as error:
            raise InputError(f"{error} Nothing has changed.") from None
        return terms

    def done(terms: Terms) -> None:
        if models_only:
            terms = replace(terms, objectives=store.meeting.terms.objectives)
        store.edit("terms", lambda meeting: meeting.with_terms(terms))

    job.start(work, done)


class ReadyModels(pn.viewable.Viewer):
    """A menu of the bundled terms by title. Choosing one replaces the models, and leaves the objectives."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._job = store, Job(store)
        options = {"Choose a set…": ""} | {read_terms(name).name: name for name in terms_names()}
        self._menu = pn.widgets.Select(
            label="Use ready models", options=options, width=300, css_classes=["ready-terms", KEPT_ELSEWHERE]
        )
        self._menu.param.watch(self._chosen, "value")

    def _chosen(self, event: Any) -> None:
        if name := event.new:
            self._menu.value = ""
            _use_terms(self._store, self._job, name, lambda: read_terms(name), models_only=True)

    def __panel__(self) -> pn.Row:
        return pn.Row(self._menu, self._job)


class TermsFile(pn.viewable.Viewer):
    """Saves the models and objectives together, and opens them."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self._job = store, Job(store)

    def _file(self) -> io.BytesIO:
        return io.BytesIO(terms_text(self._store.meeting.spelt_out_terms()).encode())

    def _uploaded(self, name: str, content: bytes) -> None:
        _use_terms(self._store, self._job, name, lambda: parse_terms(content, name))

    def __panel__(self) -> pn.Row:
        save = pn.widgets.FileDownload(
            callback=self._file, filename="terms.toml", label="Save the models and objectives", width=230, align="end"
        )
        chooser = FileChooser(self._uploaded, accept=".toml", label="Open a terms file", css_classes=["terms-file"])
        return wide_row(save, chooser, self._job)
