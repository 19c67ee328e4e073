"""The rows in which a meeting's objectives or models are edited."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn

from omp.base.errors import InputError
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import MAX_NAME_LENGTH

from ...parts.layout import wide_column, wide_row
from ...parts.markup import html_pane
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.spoken import spoken
from ...parts.table import element
from ...state.background import explanation
from ...state.store import Store
from .aim_form import TIGHT


class ListedRow:
    """One objective or model. An edit that is refused stays in its fields, with the reason beside it."""

    kind = ""

    def __init__(self, store: Store, member: Any) -> None:
        self.store, self.member = store, member
        self.name = pn.widgets.TextInput(
            value=member.name, max_length=MAX_NAME_LENGTH, width=260, css_classes=["listed-name"], **TIGHT
        )
        spoken(self.name, f"Name of the {self.kind}")
        self.name.param.watch(self.edited, "value")
        self._about = html_pane(margin=(0, 6), align="center", styles={"min-width": "0"})
        self._problem = ""
        remove = pn.widgets.Button(label="Remove", on_click=self._remove, **TIGHT)
        self.layout = wide_row(self.name, *self.inputs(), self._about, remove, css_classes=[f"listed-{self.kind}"])

    def inputs(self) -> list[Any]:
        """Make the inputs that follow the name."""
        raise NotImplementedError

    def read(self) -> Any:
        """The member as the inputs have it."""
        raise NotImplementedError

    def about(self, meeting: Meeting) -> str:
        """What the member is, in words."""
        raise NotImplementedError

    def members(self, meeting: Meeting) -> Sequence[Any]:
        """All of its kind."""
        raise NotImplementedError

    def with_members(self, meeting: Meeting, members: Sequence[Any]) -> Meeting:
        """The meeting with others of its kind."""
        raise NotImplementedError

    def describe(self) -> None:
        """Bring the words beside the inputs up to date."""
        words = f"Not used: {self._problem}" if self._problem else self.about(self.store.meeting)
        spoken(self.layout, self.member.name, role="group")
        self._about.object = element("span", self.store.access.worded(words), "bad" if self._problem else "quiet")

    def edited(self, *events: Any) -> None:
        """A callback for the inputs."""
        meeting = self.store.meeting
        try:
            member = self.read()
            members = [member if listed == self.member else listed for listed in self.members(meeting)]
            changed = self.with_members(meeting, members)
        except InputError as error:
            self._problem = explanation(error)
        else:
            self._problem = ""
            if member != self.member:
                self.member = member
                self.store.edit(self.kind, lambda _: changed)
        self.describe()

    def _remove(self, event: Any) -> None:
        others = [listed for listed in self.members(self.store.meeting) if listed != self.member]
        self.store.edit("remove", lambda meeting: self.with_members(meeting, others))


class ListedRows(pn.viewable.Viewer):
    """A row for each member. A row lasts as long as its member, so that typing in it isn't interrupted."""

    def __init__(self, store: Store, new_row: Callable[[Store, Any], ListedRow]) -> None:
        super().__init__()
        self._store, self._new_row = store, new_row
        self._rows: list[ListedRow] = []
        self._layout = wide_column(css_classes=[KEPT_ELSEWHERE], margin=(4, 7))

    def present(self, members: Sequence[Any]) -> None:
        """Follow the meeting."""
        rows = []
        for member in members:
            row = next((row for row in self._rows if row.member == member), None) or self._new_row(self._store, member)
            row.describe()
            rows.append(row)
        if rows != self._rows:
            self._rows, self._layout.objects = rows, [row.layout for row in rows]

    def __panel__(self) -> pn.Column:
        return self._layout
