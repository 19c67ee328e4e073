"""Keeping an uploaded operating model, so that a saved meeting finds it again."""

import re
import shutil
import uuid
from pathlib import Path, PureWindowsPath

from omp.base.errors import InputError
from omp.meeting.home import models_folder
from omp.model.files.netcdf import write_model
from omp.model.operating import OperatingModel


def keep_model(model: OperatingModel, file_name: str) -> Path:
    """Save a model in a folder of its own, so that a later upload of the same name can't replace it."""
    folder = models_folder() / uuid.uuid4().hex[:12]
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"{folder}: can't be made: {error.strerror}.") from error
    path = folder / (re.sub(r"[^\w -]", "_", PureWindowsPath(file_name).stem)[:80] + ".nc")
    try:
        write_model(model, path)
    except InputError:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return path
