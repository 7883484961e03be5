"""Text that a spreadsheet must not run as a formula, and names that a file system must take."""

from __future__ import annotations

import re
from typing import Any

_LIVE = re.compile(r"'*(?![+-]\d+(\.\d+)?\Z)(\s*[=+\-@＝＋－＠]|[\t\r]|#(\s|\Z))")
"""What starts a formula or one of our comments. Earlier apostrophes count, so that escaping undoes."""
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)


def safe_cell(value: Any) -> Any:
    """Text that would be a formula gets a leading apostrophe. Anything else is left as it is."""
    return f"'{value}" if isinstance(value, str) and _LIVE.match(value) else value


def restore_cell(value: Any) -> Any:
    """The inverse of `safe_cell`."""
    return value[1:] if isinstance(value, str) and value[:1] == "'" and _LIVE.match(value) else value


def file_stem(name: str) -> str:
    """The name, with `_` after it if Windows keeps it for a device, as it does `con` and `nul`."""
    return f"{name}_" if _DEVICE.fullmatch(name) else name
