"""A result, a check or a reproduction, as a folder of tables and drawings with a page that shows them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.data import Case, save_case
from hingeline.data.formats.writing import check_output, write_table
from hingeline.reports.html.pages import figure_format, write_figure, write_page
from hingeline.reports.html.sections import (
    design_table,
    reproduction_sections,
    result_sections,
    result_title,
    with_units,
)
from hingeline.reports.latex import write_latex
from hingeline.reports.storing.folder import CASE, DESIGN, PAGE, RESULT, replaceable, replacing, write_json
from hingeline.reports.storing.tables import file_names, store_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord
    from hingeline.reports.reproduction import Reproduction

REPRODUCTION = "reproduction.csv"


def check_folder(case: Case, folder: Path, figures: str = "png") -> None:
    """Refuse a folder that cannot take a result of this case. It is cheap, so ask before solving."""
    figure_format(figures)
    check_output(case, folder)
    check_output(case, folder / CASE)
    replaceable(folder, (RESULT, DESIGN, PAGE, f"{CASE}/case.toml"))


def save_result(checked: CheckRecord, folder: Path, figures: str = "png", latex: bool = False) -> None:
    check_folder(checked.case, folder, figures)
    document = checked.to_dict()
    contents: dict[str, Any] = {"tables": {}, "infinite": _infinite(checked)}
    with replacing(folder, contents) as stage:
        write_json(stage / RESULT, document)
        save_case(checked.case, stage / CASE)
        if checked.sizes:
            write_table(stage / DESIGN, design_table(checked).drop(columns="unit", errors="ignore"))
        for name, file in file_names(checked.tables, ".csv", [DESIGN]).items():
            contents["tables"][name] = store_table(stage / file, checked.tables[name])
        if latex and checked.sizes:
            write_latex(stage / "design.tex", design_table(checked))
            for name, file in file_names(checked.tables, ".tex", ["design.tex"]).items():
                write_latex(stage / file, with_units(checked, checked.tables[name]))
        sections = result_sections(checked, _draw(checked.figures(), stage, figures))
        write_page(stage / PAGE, result_title(checked), sections, document["versions"])


def check_reproduction_folder(folder: Path, figures: str) -> None:
    figure_format(figures)
    replaceable(folder, (REPRODUCTION, PAGE))


def save_reproduction(
    table: pd.DataFrame, papers: Mapping[str, Reproduction], folder: Path, figures: str = "png"
) -> None:
    """The verdicts and the page, and a folder of tables and figures for each paper."""
    with replacing(folder, {}) as stage:
        write_table(stage / REPRODUCTION, table)
        drawings = {}
        for paper, found in papers.items():
            for name, file in file_names(found.tables, ".csv").items():
                write_table(stage / paper / file, found.tables[name])
            drawings[paper] = _draw(found.figures, stage / paper, figures)
        write_page(stage / PAGE, "The papers, reproduced", reproduction_sections(table, papers, drawings))


def _draw(figures: Mapping[str, Callable[[], Figure]], folder: Path, format: str) -> dict[str, bytes]:
    files = file_names(figures, f".{figure_format(format)}")
    return {name: write_figure(folder / files[name], draw()) for name, draw in figures.items()}


def _infinite(checked: CheckRecord) -> list[list[str]]:
    """The paths of keys in `result.json` whose null stands for infinity, which JSON cannot hold."""

    def search(value: Any, path: list[str]) -> list[list[str]]:
        if isinstance(value, Mapping):
            return [found for key, item in value.items() for found in search(item, [*path, str(key)])]
        return [path] if isinstance(value, float) and value == math.inf else []

    named = {"objective": checked.objective, "max_utilisation": checked.max_utilisation}
    return search({**named, "quantities": checked.quantities, **checked.details}, [])
