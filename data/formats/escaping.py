"""Text that a spreadsheet must not run as a formula."""

from __future__ import annotations

import re
from typing import Any

_LIVE = re.compile(r"'*(?![+-]\d+(\.\d+)?\Z)(\s*[=+\-@＝＋－＠]|[\t\r]|#(\s|\Z))")
"""What starts a formula or one of our comments. Earlier apostrophes count, so that escaping undoes."""


def safe_cell(value: Any) -> Any:
    """Text that would be a formula gets a leading apostrophe. Anything else is left as it is."""
    return f"'{value}" if isinstance(value, str) and _LIVE.match(value) else value


def restore_cell(value: Any) -> Any:
    """The inverse of `safe_cell`."""
    return value[1:] if isinstance(value, str) and value[:1] == "'" and _LIVE.match(value) else value
