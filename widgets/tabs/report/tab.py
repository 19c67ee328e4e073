"""The Report tab: write the meeting up, export its results, or carry on from an earlier report."""

import panel as pn

from ...parts.layout import wide_column
from ...parts.view import Pages, View
from ...state.store import Store
from .exports import Exports
from .open_page import OpenPage, Origin
from .write_page import WritePage


class ExportPage(View):
    """The meeting's results as files for other programs."""

    follows = ("meeting",)
    how_to_read = Exports.how_to_read

    def __init__(self, store: Store, origin: Origin) -> None:
        super().__init__(store)
        self._exports = Exports(store, lambda: self.active, lambda: list(origin.notes))

    def redraw(self) -> None:
        self._exports.refresh()

    def __panel__(self) -> pn.Column:
        return wide_column(self._exports)


class ReportTab(Pages):
    """The Report tab."""

    def __init__(self, store: Store) -> None:
        origin = Origin(store)
        pages = {
            "Write": lambda store: WritePage(store, origin),
            "Export": lambda store: ExportPage(store, origin),
            "Open a report": lambda store: OpenPage(store, origin),
        }
        super().__init__(store, pages)
