"""What the pictures with a chart for each stock share: their bands, and the check of their stored data."""

from collections.abc import Sequence
from types import NoneType
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.charts import Key, Mark
from omp.meeting.exhibit import has_shape, list_of, require, require_columns

Panel = dict[str, Any]
"""One chart's data, which always has a ``title``."""

BAND = ("low", "median", "high")
_MOST_PANELS = 6


def band_of(values: Array) -> dict[str, Array]:
    """The 5th, 50th and 95th percentiles over the last axis, under the names in ``BAND``."""
    return dict(zip(BAND, np.quantile(values, (0.05, 0.5, 0.95), axis=-1), strict=True))


def banded_line(across: Any, panel: Panel, key: Key) -> Mark:
    """A panel's median within its band."""
    return Mark("line", across, panel["median"], key, band=(panel["low"], panel["high"]))


def require_panels(data: dict[str, Any], columns: Sequence[Sequence[str]], numbers: Sequence[str] = ()) -> None:
    """Refuse ``data`` unless each of its ``panels`` has groups of equally long ``columns``, and single ``numbers``."""
    panels: Any = data.get("panels")
    require(list_of(panels, dict) and 0 < len(panels) <= _MOST_PANELS, "`data.panels` must list a few charts")
    for panel in panels:
        require(isinstance(panel.get("title"), str), "each of `data.panels` must have a title")
        for group in columns:
            require_columns(panel, group)
        for name in numbers:
            is_number = name in panel and has_shape(panel[name], (), (int, float, NoneType))
            require(is_number, f"`data.{name}` must be a number or null")
