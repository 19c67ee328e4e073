"""Meetings that the dashboard saves as they go, each under a random token."""

import json
import re
import secrets
from datetime import datetime
from pathlib import Path

from omp.base.errors import InputError
from omp.base.limits import MAX_TEXT_BYTES
from omp.files.text import read_bytes
from omp.meeting.file import SUFFIX, parse_meeting, write_meeting
from omp.meeting.home import home_folder
from omp.meeting.meeting import Meeting

_TOKEN = re.compile("[0-9a-f]{24}")


def new_token() -> str:
    """A name for an autosave that can't be guessed."""
    return secrets.token_hex(12)


def _folder() -> Path:
    return home_folder() / "meetings"


def _path(token: str) -> Path:
    if not _TOKEN.fullmatch(token):
        raise InputError("`meeting` isn't the name of an autosaved meeting.")
    return _folder() / f"{token}{SUFFIX}"


def write_autosave(meeting: Meeting, token: str) -> None:
    """Save a meeting under a token."""
    try:
        _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{_folder()}: can't be made: {error.strerror}.") from error
    write_meeting(meeting, _path(token))


def read_autosave(token: str) -> Meeting:
    """The meeting saved under a token."""
    if not _path(token).is_file():
        raise InputError("The meeting named in the address isn't saved on this server.")
    return parse_meeting(read_bytes(_path(token), MAX_TEXT_BYTES), "The autosaved meeting")


def recent_autosaves(count: int = 30) -> dict[str, str]:
    """A line about each of the latest autosaves, by token, newest first. One that can't be read is left out."""
    found = {}
    files = [file for file in _folder().glob(f"*{SUFFIX}") if _TOKEN.fullmatch(file.stem) and file.is_file()]
    for file in sorted(files, key=lambda path: path.stat().st_mtime, reverse=True)[:count]:
        try:
            document = json.loads(read_bytes(file, MAX_TEXT_BYTES))
            names = ", ".join(entry["name"] for entry in document["candidates"]) or "no candidates"
            words = f"{document['title']}: {names}" if document["title"] else names
        except (ValueError, LookupError, TypeError, RecursionError):
            continue
        found[file.stem] = f"{datetime.fromtimestamp(file.stat().st_mtime):%d %b %H:%M:%S} · {words}"[:120]
    return found
