"""Files written whole or not at all, and never over input."""

from __future__ import annotations

import csv
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.data.case import Case
from hingeline.data.faults import CaseError, Fault, listing
from hingeline.data.formats.escaping import file_stem, restore_cell, safe_cell
from hingeline.data.schema import FORMAT

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["atomic", "check_output", "restore_cell", "safe_cell", "save_case", "write_table", "write_text"]


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which replaces `path` once the block succeeds."""
    path = Path(path)
    if path.is_dir():
        raise CaseError(Fault("is a folder, where a file is to be written. Choose another name.", str(path)))
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.stem[:40]}.{os.urandom(4).hex()}.tmp{path.suffix}")
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        if error.filename in (None, str(temporary)):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A hidden folder within `folder`, in which to finish several files before any is moved into place."""
    made = not folder.exists()
    stage = folder / f".writing.{os.urandom(4).hex()}"
    try:
        stage.mkdir(parents=True)
        yield stage
    except OSError as error:
        error.filename = str(error.filename or folder).replace(str(stage), str(folder))
        raise
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        if made:
            with suppress(OSError):  # it stays unless it is empty
                folder.rmdir()


def write_text(path: str | Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: str | Path, data: bytes) -> None:
    with atomic(path) as temporary:
        temporary.write_bytes(data)


def write_rows(path: str | Path, rows: Iterable[Iterable[Any]]) -> None:
    with atomic(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(map(safe_cell, row) for row in rows)


def write_table(path: str | Path, table: pd.DataFrame) -> None:
    """A CSV file, without the index, in which no text is a live formula."""
    write_rows(path, [table.columns, *table.astype(object).where(table.notna(), None).to_numpy().tolist()])


def check_output(case: Case, path: str | Path) -> None:
    """Refuse to write at `path` if that is the folder or a file from which the case was read."""
    path = Path(path)
    if path.exists() and any(source.exists() and source.samefile(path) for source in case.origin):
        what = "the case's own folder" if path.is_dir() else "a file of the case"
        raise CaseError(Fault(f"is {what}, and output never overwrites input. Write elsewhere.", str(path)))


def save_case(case: Case, path: str | Path) -> None:
    """Write a case as a folder, or as a workbook if `path` ends in `.xlsx`. Nothing is overwritten."""
    import tomli_w

    path = Path(path)
    if path.suffix.casefold() == ".xlsx":
        from hingeline.data.formats.workbook import write_workbook

        if path.exists():
            raise CaseError(Fault("already exists. Choose a new name, or delete it.", str(path)))
        with atomic(path) as temporary:
            write_workbook(temporary, _settings(case), _grids(case), case.schema)
        return
    with new_case_folder(case, path) as stage:
        for name, rows in _grids(case).items():
            write_rows(stage / f"{file_stem(name)}.csv", rows)
        write_text(stage / "case.toml", tomli_w.dumps(_settings(case)))


@contextmanager
def new_case_folder(case: Case, folder: Path) -> Iterator[Path]:
    """Where to write the files of a case. They move to `folder` at the end, `case.toml` last."""
    if folder.is_file():
        raise CaseError(Fault("is a file. Give a new folder, or a new .xlsx workbook.", str(folder)))
    names = {"case.toml", *(f"{file_stem(table.name)}.csv" for table in case.schema.tables)}
    if found := sorted(path.name for path in folder.glob("*") if path.name.casefold() in names):
        message = f"already holds {listing(found)}, and a case is never overwritten. Choose a new folder."
        raise CaseError(Fault(message, str(folder)))
    with staging(folder) as stage:
        yield stage
        for file in sorted(stage.iterdir(), key=lambda file: file.name == "case.toml"):
            file.replace(folder / file.name)


def _settings(case: Case) -> dict[str, Any]:
    parameters = {name: _as_typed(value) for name, value in case.parameters.items() if value is not None}
    optional = {"title": case.title, "source": case.source, "units": case.units, "parameters": parameters}
    return {"format": FORMAT, "kind": case.kind, **{key: value for key, value in optional.items() if value}}


def _grids(case: Case) -> dict[str, list[list[Any]]]:
    tables = {table.name: case.given(table.name) for table in case.schema.tables if case.rows(table.name)}
    return {
        name: [table.header, *([_as_typed(cell) for cell in row] for row in table.cells)]
        for name, table in tables.items()
    }


def _as_typed(value: Any) -> Any:
    """30 rather than 30.0."""
    if isinstance(value, tuple):
        return " ".join(value)
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
