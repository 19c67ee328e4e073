"""What a screen reader says of a part that shows no label. ``page/roles.js`` puts it on the page."""

from typing import Any, TypeVar

Part = TypeVar("Part", bound=Any)


def spoken(part: Part, name: str, role: str = "") -> Part:
    """Name a control, a layout or a Bokeh figure, and return it. A layout needs an ARIA ``role`` too."""
    others = [tag for tag in part.tags if not str(tag).startswith(("name:", "role:"))]
    part.tags = [*others, f"name:{name}", *([f"role:{role}"] if role else [])]
    return part
