"""One look for every figure, without pyplot or any global state."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import IO, Any

import numpy as np
from matplotlib import rc_context
from matplotlib.collections import Collection, PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.text import Text

from hingeline.data import Case

INK, GREY, BLUE, RED, GREEN, ORANGE = "#22303c", "#98a2ab", "#005a96", "#d55e00", "#009e73", "#f0b429"
"""After Okabe and Ito's colours for the colour-blind, and further apart in grey."""
ONE_COLUMN, TWO_COLUMNS, PAGE_HEIGHT = 90 / 25.4, 190 / 25.4, 240 / 25.4
SMALLEST_TYPE = 6.0
_OPTIONAL, _WIDE = "optional", "wide"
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


def optional(label: Any) -> Any:
    """Mark a label as one to leave out where it would overlap another. Of two such, the earlier stays."""
    label.set_gid(_OPTIONAL)
    label.set_in_layout(False)
    return label


def wide(figure: Figure) -> Figure:
    """Mark a figure as too full for one column of a journal, so that it takes two."""
    figure.set_gid(_WIDE)
    return figure


def save_figure(figure: Figure, target: Path | IO[bytes], format: str = "png") -> None:
    """Write a PNG as drawn, or an SVG or PDF at a journal's column width, with its text as text.

    The latter resizes the figure. A character that no installed font has is drawn as a box, quietly.
    """
    if fonts := sorted({font.name for font in fontManager.ttflist if _WIDE_FONTS.match(font.name)})[:2]:
        for text in figure.findobj(Text):
            text.set_fontfamily([*text.get_fontfamily(), *fonts])
    with (
        warnings.catch_warnings(),
        rc_context({"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": ""}),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        if format != "png":
            _fit_to_column(figure)
        declutter(figure)
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        figure.savefig(target, format=format, metadata=undated.get(format))


def declutter(figure: Figure) -> Figure:
    """Show each `optional` label unless it overlaps one that is shown already, or leaves the figure."""
    labels = [(axes, text) for axes in figure.axes for text in axes.texts]
    if not any(text.get_gid() == _OPTIONAL for _, text in labels):
        return figure
    for _, text in labels:
        if text.get_gid() == _OPTIONAL:
            text.set_visible(False)
    figure.draw_without_rendering()
    renderer, shown = figure._get_renderer(), np.empty((0, 4))  # type: ignore[attr-defined]
    for _, text in sorted(labels, key=lambda label: label[1].get_gid() == _OPTIONAL):
        spare = text.get_gid() == _OPTIONAL
        text.set_visible(spare or text.get_visible())
        box = np.array(text.get_window_extent(renderer).padded(figure.dpi / 72).extents)
        crowded = ((shown[:, :2] < box[2:]) & (shown[:, 2:] > box[:2])).all(axis=1).any()
        if spare and (crowded or (box[:2] < 0).any() or (box[2:] > figure.bbox.max).any()):
            text.set_visible(False)
        elif text.get_text():
            shown = np.vstack([shown, box])
    return figure


def _fit_to_column(figure: Figure) -> None:
    """Text shrinks less than the drawing does, and never below what journals ask for."""
    width, height = figure.get_size_inches()
    column = TWO_COLUMNS if width > 7.6 or figure.get_gid() == _WIDE else ONE_COLUMN
    scale = column / width
    figure.set_size_inches(column, min(height * scale * (1.15 if scale < 0.7 else 1.0), PAGE_HEIGHT))
    if scale >= 1:
        return
    shrink = max(scale, 0.68)
    for text in set(figure.findobj(Text)):
        text.set_fontsize(max(float(text.get_fontsize()) * shrink, SMALLEST_TYPE))
    for line in set(figure.findobj(Line2D)):
        line.set(linewidth=line.get_linewidth() * shrink, markersize=line.get_markersize() * shrink)
    for many in set(figure.findobj(Collection)):
        many.set_linewidth(np.asarray(many.get_linewidth()) * shrink)
        if isinstance(many, PathCollection):
            many.set_sizes(many.get_sizes() * shrink**2)
    titles = list(figure.texts)
    for axes in figure.axes:
        axes.tick_params(which="both", labelsize=10 * shrink)
        titles += [child for child in axes.get_children() if type(child) is Text and child not in axes.texts]
    for title in titles:
        title.set_wrap(True)
