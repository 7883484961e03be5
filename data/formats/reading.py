"""Cases from folders, workbooks and the bundle."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from hingeline.data.case import Case, Draft, schema_of
from hingeline.data.cells import identifier, keyword
from hingeline.data.faults import CaseError, Fault, collecting, nearest, suggest
from hingeline.data.formats.delimited import read_table
from hingeline.data.formats.designs import read_design
from hingeline.data.formats.grids import RawTable, header_score, is_notes
from hingeline.data.formats.preface import read_toml, start_draft
from hingeline.data.limits import MOST_ROWS, most_rows
from hingeline.data.schema import Table

__all__ = ["as_case", "bundled_cases", "load_case", "read_design", "read_table"]

BUNDLED = Path(__file__).parents[1] / "cases"
TEXT = (".csv", ".tsv", ".txt")
SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")


class Source(NamedTuple):
    """A file or a sheet that may be a table."""

    name: str
    place: str
    read: Callable[[Collection[str], int], RawTable]
    """Takes the known columns, and the most rows."""


def bundled_cases() -> list[str]:
    """The names that `load_case` knows without a path."""
    return sorted(path.parent.name for path in BUNDLED.glob("*/case.toml"))


def load_case(source: str | Path) -> Case:
    """Read a case folder, its `case.toml`, an `.xlsx` workbook, or a bundled case by name."""
    path = _locate(source)
    return (_read_folder(path) if keyword(path.suffix) == ".toml" else _read_workbook(path)).validated()


def as_case(case: Case | str | Path) -> Case:
    return case if isinstance(case, Case) else load_case(case)


def _locate(source: str | Path) -> Path:
    """The file of settings, or the workbook."""
    if not isinstance(source, str | Path) or not str(source).strip():
        raise CaseError("a case is a folder, its case.toml, an .xlsx workbook or a bundled case. Name one.")
    path = Path(source).expanduser()
    if path.is_file():
        if keyword(path.suffix) not in (".toml", ".xlsx", ".xlsm"):
            remedy = (
                "Save it as .xlsx." if keyword(path.suffix) in SPREADSHEETS else "Give the case's folder."
            )
            raise CaseError(Fault(f"is neither a case.toml nor an .xlsx workbook. {remedy}", str(path)))
        return path
    files = {keyword(file.name): file for file in sorted(path.iterdir())} if path.is_dir() else {}
    if "case.toml" in files:
        return files["case.toml"]
    bundled = BUNDLED / keyword(source) if keyword(source) in bundled_cases() else None
    # A folder of results may share a bundled case's name. A folder of the user's own tables is not that case.
    if bundled and ("result.json" in files or not any(file.name in files for file in bundled.iterdir())):
        return bundled / "case.toml"
    if not path.is_dir():
        raise CaseError(
            f"no case at '{source}', and none is bundled by that name. {suggest(source, bundled_cases())}"
        )
    if (path / "case" / "case.toml").is_file():
        remedy = f"The case of these results is {path / 'case'}."
    elif near := [file for name, file in files.items() if "toml" in name or name.endswith(".xlsx")]:
        remedy = f"Give the path of {near[0].name}, or rename it, if that is the case."
    else:
        remedy = "Add one; `hingeline new portal DIR` writes an example."
    raise CaseError(Fault(f"has no case.toml. {remedy}", str(path)))


def _read_folder(settings: Path) -> Draft:
    draft = start_draft(read_toml(settings), settings.name)
    files = [file for file in sorted(settings.parent.iterdir()) if file.is_file() or file.is_symlink()]
    texts = [file for file in files if keyword(file.suffix) in TEXT]
    sources = [Source(_stem(file), file.name, partial(read_table, file)) for file in texts]
    _add_tables(draft, sources)
    tables = {table.name for table in schema_of(draft.kind).tables}
    for file in files:
        name = identifier(_stem(file))
        if name in tables - {*draft.tables, *draft.unread} and keyword(file.suffix) in ("", *SPREADSHEETS):
            draft.faults.append(Fault(f"is not read as a table. Save it as {name}.csv.", file.name))
            draft.unread.add(name)
    used = [file for file in texts if identifier(_stem(file)) in tables]
    draft.origin = tuple(path.resolve() for path in (settings.parent, settings, *used))
    draft.table_file = "{}.csv"
    return draft


def _stem(file: Path) -> str:
    """Also of `nodes.csv.txt`, as an editor may save it."""
    return Path(file.stem).stem if keyword(Path(file.stem).suffix) in TEXT else file.stem


def _read_workbook(path: Path) -> Draft:
    from hingeline.data.formats.workbook import Workbook

    with Workbook(path) as book:
        name, settings, faults = book.settings()
        draft = start_draft(settings, book.place(name))
        draft.faults += faults
        sheets = [sheet for sheet in book.names if sheet != name]
        _add_tables(draft, [Source(sheet, book.place(sheet), partial(book.table, sheet)) for sheet in sheets])
        draft.origin, draft.table_file = (path.resolve(),), book.place("{}")
    return draft


def _add_tables(draft: Draft, sources: Iterable[Source]) -> None:
    tables = {table.name: table for table in schema_of(draft.kind).tables}
    places: dict[str, str] = {}
    strangers = []
    for source in sources:
        name = identifier(source.name)
        if name not in tables:
            strangers.append(source)
        elif places.setdefault(name, source.place) != source.place:
            draft.faults.append(Fault(f"is the same table as {places[name]}. Keep one.", source.place))
        else:
            draft.unread.add(name)
            with collecting(draft.faults):
                draft.tables[name] = source.read(_columns(tables[name]), most_rows(name))
                draft.unread.remove(name)
    for source in strangers:
        if meant := _resembled(source, tables):
            remedy = f"Did you mean '{meant}'? To have it ignored, start its name with _."
            draft.faults.append(Fault(f"unknown table '{source.name}'. {remedy}", source.place))
            draft.unread.update({meant} - set(places))


def _resembled(source: Source, tables: dict[str, Table]) -> str | None:
    """The table that a stranger is like, by name or columns. Designs, records and notes are like none."""
    if not tables or source.name.startswith(("_", ".", "~", "#")) or is_notes(source.name):
        return None
    header = []
    with suppress(CaseError):
        header = source.read(
            {name for table in tables.values() for name in _columns(table)}, MOST_ROWS
        ).header
    shared = {name: header_score(header, _columns(table))[0] for name, table in tables.items()}
    alike = [name for name, count in shared.items() if count == max(*shared.values(), 2)]
    name = identifier(source.name)
    return nearest(name, alike or tables) or next(iter(alike), None)


def _columns(table: Table) -> list[str]:
    return [column.name for column in table.columns]
