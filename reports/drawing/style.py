"""One look for every figure, without pyplot or any global state."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import IO, Any

from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.text import Text

from hingeline.data import Case

INK, GREY, BLUE, RED, GREEN, ORANGE = "#22303c", "#98a2ab", "#2a6fb0", "#c8402f", "#3b8a5a", "#e0912b"
_WIDE_FONTS = re.compile(r"Noto Sans (CJK|JP)|Hiragino Sans|Meiryo|(Yu|MS|VL) Gothic|IPA\w*Gothic")
"""For names such as 柱1, which Matplotlib's own font lacks."""


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.0, 4.5)
) -> tuple[Figure, list[Any]]:
    """A figure of `size` inches a panel, and its axes as a flat list."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), dpi=120, layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def plain(name: object) -> str:
    """A user's name as a label: never read as mathematics, nor hidden from a legend."""
    text = str(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def unit_label(case: Case, pattern: str) -> str:
    """`" (kN·m)"` for the pattern `"{force}·{length}"`, or nothing if the case names no units."""
    try:
        return plain(f" ({pattern.format(**case.units)})")
    except KeyError:
        return ""


def save_figure(figure: Figure, target: Path | IO[bytes]) -> None:
    """Write a PNG. A character that no installed font has is drawn as a box, quietly."""
    if fonts := sorted({font.name for font in fontManager.ttflist if _WIDE_FONTS.match(font.name)})[:2]:
        for text in figure.findobj(Text):
            text.set_fontfamily([*text.get_fontfamily(), *fonts])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(target, format="png")
