"""All that these tests need from below the public interface."""

from contextlib import contextmanager
from unittest import mock

from omp.cli import _omp as root_command
from omp.fitting.assessment.reading import read_assessment
from omp.meeting.file import read_meeting
from omp.meeting.links import parse_link
from omp.model.files.finding import load_model
from omp.rules import registry
from omp.sweep.file import read_sweep

__all__ = ["load_model", "parse_link", "read_assessment", "read_meeting", "read_sweep", "root_command", "rule_loaded"]


@contextmanager
def rule_loaded(path):
    """Offer a file's rules as ``--rules`` does, and withdraw them afterwards so that no other test meets them."""
    with mock.patch.dict(registry._rules), mock.patch.object(registry, "_files", []):
        registry.load_rule_file(path)
        yield
