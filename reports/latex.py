"""Tables for a paper."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from hingeline.data.formats.writing import write_text

_SIGNS = {"·": r"$\cdot$", "²": "$^2$", "³": "$^3$", "⁴": "$^4$", "×": r"$\times$", "∞": r"$\infty$"}
_SIGNS |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n[": "\n{}[", "\n*": "\n{}*"}


def to_latex(table: pd.DataFrame) -> str:
    """A `tabular` with the rules of the package booktabs. Numbers have six digits, and names are escaped."""
    shown = table.reset_index(drop=True).map(lambda v: f"{v + 0.0:.6g}" if isinstance(v, float) else str(v))
    style = shown.mask(table.isna().to_numpy(), "").style.hide(axis="index").format(escape="latex")
    columns = "".join("r" if dtype.kind in "iuf" else "l" for dtype in table.dtypes)
    text = style.format_index(escape="latex", axis="columns").to_latex(hrules=True, column_format=columns)
    for sign, code in _SIGNS.items():
        text = text.replace(sign, code)
    return text


def write_latex(path: Path, table: pd.DataFrame) -> None:
    write_text(path, to_latex(table))
