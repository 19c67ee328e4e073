"""What the person at a browser tab may see and open of the server's own files."""

import json
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from omp.meeting.file import meeting_text, parse_meeting
from omp.meeting.home import admitted_model, home_folder, kept_models, portable
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms
from omp.reporting.paths import meeting_names, without_folders
from omp.rules.registry import loaded_rule_files
from omp.scenario.scenario import Scenario

_FOLDERS = re.compile(r"""(?<![^\s'"(\[])(?:[A-Za-z]:)?[\\/]+(?:[^\\/\s'"]+[\\/]+)+""")


@dataclass(frozen=True)
class Access:
    """The host sees everything. A ``visitor`` to a shared dashboard sees no folder of the host's machine.

    A visitor's scenarios name kept models by their ``portable`` paths, so nothing made from them can hold a folder.
    Those paths lead to the files because a shared server works in the home folder.
    """

    visitor: bool = False

    def model_path(self, path: str) -> str:
        """A kept model's path as this person's scenarios have it."""
        return portable(path) if self.visitor else path

    def admit(self, scenario: Scenario, uploaded: Mapping[str, str]) -> Scenario:
        """A scenario from an address or an upload, refused if it names a file that this tab has no claim to."""
        return scenario.changed({"model.base": self.model_path(admitted_model(scenario.model.base, uploaded))})

    def admit_meeting(self, meeting: Meeting, uploaded: Mapping[str, str]) -> Meeting:
        """A meeting with every scenario admitted. A visitor's also loses the folders in its names and kept results."""
        if self.visitor:
            names = meeting_names(meeting) | {path: portable(path) for path in kept_models()}
            names |= {portable(path): portable(path) for path in kept_models()}
            meeting = parse_meeting(json.dumps(without_folders(json.loads(meeting_text(meeting)), names)))
        scenario, *candidates = (self.admit(one, uploaded) for one in (meeting.scenario, *meeting.candidates))
        terms = self.admit_terms(meeting.terms, uploaded)
        return replace(meeting, scenario=scenario, candidates=tuple(candidates), terms=terms)

    def admit_terms(self, terms: Terms, uploaded: Mapping[str, str]) -> Terms:
        """Terms from an upload, refused if a model names a file that this tab has no claim to."""
        return terms.with_bases(lambda base: self.model_path(admitted_model(base, uploaded)))

    def worded(self, message: str) -> str:
        """A message as this person may read it."""
        if not self.visitor:
            return message
        # These are taken out by name first, since a space in one would hide the rest of it from the pattern.
        known = [home_folder(), Path(tempfile.gettempdir()), Path.home()]
        known += [file.parent for file in loaded_rule_files()]
        for folder in sorted((str(path) for path in known if path.name), key=len, reverse=True):
            message = re.sub(re.escape(folder) + r"(?:[\\/]|\b)", "", message)
        return _FOLDERS.sub("", message)
