"""Cases from folders, workbooks and the bundle."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from hingeline.data.builders import find_builder
from hingeline.data.case import Case
from hingeline.data.cells import identifier, keyword
from hingeline.data.draft import Draft, schema_of
from hingeline.data.faults import CaseError, Fault, collecting, suggest
from hingeline.data.formats.delimited import read_table
from hingeline.data.formats.designs import read_design
from hingeline.data.formats.escaping import file_stem
from hingeline.data.formats.grids import RawTable, header_score
from hingeline.data.formats.numerals import is_number
from hingeline.data.formats.preface import read_toml, start_draft
from hingeline.data.formats.strangers import (
    Source,
    columns_of,
    judge,
    judge_unreadable,
    pass_over,
    settled_tables,
)
from hingeline.data.limits import most_rows

__all__ = ["as_case", "bundled_cases", "load_case", "read_design", "read_table"]

BUNDLED = Path(__file__).parents[1] / "cases"
TEXT = (".csv", ".tsv", ".txt")
SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")
OTHER_DATA = (".dat", ".tab", ".prn", ".json", ".xml", ".yaml", ".yml", ".toml", ".parquet", ".feather")


def bundled_cases() -> list[str]:
    """The names that `load_case` knows without a path."""
    return sorted(path.parent.name for path in BUNDLED.glob("*/case.toml"))


def load_case(source: str | Path) -> Case:
    """Read a case folder, its `case.toml`, an `.xlsx` workbook, or a bundled case by name."""
    path = _locate(source)
    return Case.from_draft(_read_folder(path) if keyword(path.suffix) == ".toml" else _read_workbook(path))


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
            f"no case at '{source}', and none is bundled by that name. {_other_names(str(source))}"
        )
    if (path / "case" / "case.toml").is_file():
        remedy = f"The case of these results is {path / 'case'}."
    elif near := [file for name, file in files.items() if "toml" in name or name.endswith(".xlsx")]:
        remedy = f"Give the path of {near[0].name}, or rename it, if that is the case."
    else:
        remedy = "Add one; `hingeline new portal DIR` writes an example."
    raise CaseError(Fault(f"has no case.toml. {remedy}", str(path)))


def _other_names(source: str) -> str:
    if find_builder(source):
        return f"It is a builder: `hingeline new {source} DIR` writes its case."
    return suggest(source, bundled_cases())


def _read_folder(settings: Path) -> Draft:
    draft = start_draft(read_toml(settings), settings.name)
    files = [file for file in sorted(settings.parent.iterdir()) if file.is_file() or file.is_symlink()]
    texts = [file for file in files if keyword(file.suffix) in TEXT]
    sources = [Source(_stem(file), file.name, partial(read_table, file)) for file in texts]
    _add_tables(draft, sources)
    for file in (file for file in files if file not in (settings, *texts)):
        suffix = keyword(file.suffix)
        if suffix in ("", *SPREADSHEETS, *OTHER_DATA):
            judge_unreadable(draft, file.name, identifier(_stem(file)), suffix in SPREADSHEETS)
    tables = columns_of(schema_of(draft.kind))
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
    tables = columns_of(schema_of(draft.kind))
    places: dict[str, str] = {}
    strangers = []
    for source in sources:
        name = identifier(source.name)
        name = next((table for table in tables if name == file_stem(table)), name)
        if name not in tables:
            strangers.append(source)
        elif places.setdefault(name, source.place) != source.place:
            draft.faults.append(Fault(f"is the same table as {places[name]}. Keep one.", source.place))
        else:
            draft.unread.add(name)
            with collecting(draft.faults):
                table = source.read(tables[name], most_rows(name))
                if _is_namesake(draft.kind, name, table):
                    pass_over(draft, source.place, name, name)
                else:
                    draft.tables[name] = table
                draft.unread.remove(name)
    for source in strangers:
        judge(draft, source, places)


def _is_namesake(kind: str, name: str, table: RawTable) -> bool:
    """A user's own file, kept in a case from before the kind had a table of that name."""
    if name in settled_tables(kind) or not table.cells:
        return False
    schema = schema_of(kind)
    has_factors = any(known.factors for known in schema.tables if known.name == name)
    if has_factors and any(is_number(cell) for row in table.cells for cell in row[1:]):
        return False
    return not header_score(table.header, columns_of(schema)[name])[0]
