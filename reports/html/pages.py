"""Sections to HTML. A section is a heading and its content, whose type decides how it is shown."""

from __future__ import annotations

import base64
import io
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from hingeline.data.faults import CaseError, suggest
from hingeline.data.formats.writing import write_bytes, write_text
from hingeline.reports.record import versions
from hingeline.reports.scene import Scene

Section = tuple[str, Any]
"""The content is text, a mapping, a DataFrame, PNG bytes, a type below, or a list of these."""

FIGURE_FORMATS = ("png", "svg", "pdf")
MOST_ROWS = 500
MOST_COLUMNS = 60
NOISE = 1e-12
"""A number this small beside the largest of its column is shown as zero, in a table that is `rounded`."""
TONES = {
    **dict.fromkeys(("optimal", "matches", "passes"), "good"),
    **dict.fromkeys(("local", "feasible", "misprint", "differs", "mixed"), "fair"),
    **dict.fromkeys(("infeasible", "failed", "fails"), "bad"),
    "input lost": "none",
}


@dataclass
class Verdict:
    """A banner: one word, what it means, and the main figures."""

    word: str
    meaning: str
    figures: Mapping[str, Any]


@dataclass
class Warnings:
    """Sentences that the reader must not miss. They go in a page's first section."""

    sentences: Sequence[str]


@dataclass
class Source:
    """A user's code, shown as text."""

    name: str
    text: str


@dataclass
class Folded:
    """A table that opens on a click."""

    name: str
    table: pd.DataFrame
    rounded: bool = False
    opened: bool = False


@dataclass
class Gallery:
    """PNG pictures by their captions."""

    pictures: Mapping[str, bytes]


def write_page(
    path: Path, title: str, sections: Iterable[Section], made_with: Mapping[str, str] | None = None
) -> None:
    """One file that needs no other. It ends with the versions `made_with`, by default those in use."""
    write_text(path, render("page.html", title, sections, versions=made_with or versions()))


def render(template: str, title: str, sections: Iterable[Section], most: int = MOST_ROWS, **more: Any) -> str:
    shown = [(heading, blocks) for heading, content in sections if (blocks := _blocks(content, most))]
    return _environment().get_template(template).render(title=title, sections=shown, **more)


def png(figure: Any, format: str = "png") -> bytes:
    from hingeline.reports.drawing.style import save_figure

    save_figure(figure, buffer := io.BytesIO(), format)
    return buffer.getvalue()


def figure_format(name: str) -> str:
    """The format that `figures` asks for."""
    if (found := str(name).strip().lstrip(".").casefold()) not in FIGURE_FORMATS:
        raise CaseError(f"figures: '{name}' is not a format. {suggest(name, FIGURE_FORMATS)}")
    return found


def write_figure(path: Path, figure: Any) -> bytes:
    """Write a figure in the format of the path's suffix, and return it as the PNG that a page shows."""
    picture = png(figure)
    write_bytes(path, picture if path.suffix == ".png" else png(figure, path.suffix[1:]))
    return picture


@cache
def _environment() -> Environment:
    loader = PackageLoader("hingeline.reports.html")
    return Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def _blocks(content: Any, most: int) -> list[dict[str, Any]]:
    if isinstance(content, list):
        return [block for part in content for block in _blocks(part, most)]
    if isinstance(content, Verdict):
        figures = {name: _text(value) for name, value in content.figures.items() if value is not None}
        return [{"type": "verdict", **vars(content), "tone": TONES[content.word], "figures": figures}]
    if isinstance(content, Warnings):
        return [{"type": "warnings", **vars(content)}] if content.sentences else []
    if isinstance(content, Scene):
        return [{"type": "scene", "scene": vars(content)}]
    if isinstance(content, Source):
        return [{"type": "source", **vars(content)}]
    if isinstance(content, Folded):
        return [{"type": "folded", **vars(content), **_table(content.table, most, content.rounded)}]
    if isinstance(content, Gallery):
        pictures = {name: base64.b64encode(image).decode() for name, image in content.pictures.items()}
        return [{"type": "gallery", "pictures": pictures}] if pictures else []
    if isinstance(content, pd.DataFrame):
        return [{"type": "table", **_table(content, most)}]
    if not content:
        return []
    if isinstance(content, str):
        return [{"type": "text", "text": content}]
    if isinstance(content, Mapping):
        pairs = [(name, _text(value)) for name, value in content.items() if _text(value)]
        return [{"type": "pairs", "pairs": pairs}] if pairs else []
    return _blocks(Gallery({"": content}), most)


def _table(table: pd.DataFrame, most: int, rounded: bool = False) -> dict[str, Any]:
    part = table.iloc[:most, :MOST_COLUMNS]
    head, columns = [], []
    for name, column in part.items():
        values = column.astype(object).where(column.notna(), None).tolist()
        given = [value for value in values if value is not None]
        numeric = bool(given) and all(map(_is_number, given))
        if numeric and rounded:
            floor = NOISE * max((abs(value) for value in given if math.isfinite(value)), default=0)
            values = [0 if value and abs(value) < floor else value for value in values]
        texts = [_text(value) for value in values]
        style = "number" if numeric else "prose" if max(map(len, texts), default=0) > 40 else ""
        head.append((name, style))
        columns.append(
            [(text, style, TONES.get(text) if name in ("status", "verdict") else None) for text in texts]
        )
    sizes = zip(part.shape, table.shape, ("rows", "columns"), strict=True)
    cut = " and ".join(f"{shown:,} of {whole:,} {what}" for shown, whole, what in sizes if shown < whole)
    return {"head": head, "rows": list(zip(*columns, strict=True)), "count": len(table), "cut": cut}


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {_text(item)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    if value is None or pd.isna(value) is True:
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e10 else f"{value + 0.0:.6g}".replace("inf", "∞")
    return str(value)
