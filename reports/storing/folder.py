"""A folder of output. It lists the files that are ours, so that the next run replaces those and no others."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hingeline.data.faults import CaseError, Fault, listing
from hingeline.data.formats.decoding import read_text
from hingeline.data.formats.preface import require_format
from hingeline.data.formats.writing import staging, write_text
from hingeline.data.schema import FORMAT

CONTENTS, RESULT, DESIGN, PAGE, CASE = "contents.json", "result.json", "design.csv", "report.html", "case"


def read_json(path: Path) -> dict[str, Any]:
    """A document of a format that this version reads."""
    with suppress(json.JSONDecodeError, RecursionError):
        document = json.loads(read_text(path))
        if isinstance(document, dict) and "format" in document:
            require_format(document["format"], str(path))
            return document
    raise damaged(path)


def write_json(path: Path, document: dict[str, Any]) -> None:
    write_text(path, json.dumps(document, indent=2, allow_nan=False) + "\n")


def damaged(path: Path) -> CaseError:
    return CaseError(
        Fault("is damaged, or is not Hingeline's. Write the output again, in a new folder.", str(path))
    )


def replaceable(folder: Path, names: Iterable[str]) -> list[Path]:
    """The files of the earlier output. It is refused if writing `names` there would lose anyone's work."""
    if blocking := [path for path in (folder, *folder.parents) if path.exists() and not path.is_dir()]:
        raise CaseError(Fault("is a file, where a folder is to be. Choose another name.", str(blocking[0])))
    present = {path.name.casefold() for path in folder.glob("*")}
    for mark, what in (("case.toml", "a case, and output never overwrites input"), ("sweep.json", "a sweep")):
        if mark in present:
            raise CaseError(Fault(f"holds {what}. Choose another folder.", str(folder)))
    listed = read_json(folder / CONTENTS).get("files") if CONTENTS in present else {}
    if not isinstance(listed, dict):
        raise damaged(folder / CONTENTS)
    root = folder.resolve()
    earlier = [name for name in listed if (root / name).is_file() and root in (root / name).resolve().parents]
    if edited := [name for name in earlier if _digest(folder / name) != listed[name]]:
        remedy = "Move what you want to keep, or choose another folder."
        raise CaseError(Fault(f"holds {listing(edited)}, changed since written. {remedy}", str(folder)))
    names = {*names, *(f"{CASE}/{file.name}" for file in folder.glob(f"{CASE}/*.csv") if RESULT in names)}
    if foreign := sorted(name for name in names - set(earlier) if (folder / name).exists()):
        message = (
            f"already holds {listing(foreign)}, which this output would overwrite. Choose another folder."
        )
        raise CaseError(Fault(message, str(folder)))
    return [folder / name for name in earlier]


@contextmanager
def replacing(folder: Path, contents: dict[str, Any]) -> Iterator[Path]:
    """Where to write the output. Only once it is complete does it take the place of the earlier one.

    `result.json` is the first to go and the last to come, so that it never stands beside another run's files.
    """
    with staging(folder) as stage:
        yield stage
        names = sorted(path.relative_to(stage).as_posix() for path in stage.rglob("*") if path.is_file())
        files = {name: _digest(stage / name) for name in names}
        write_json(stage / CONTENTS, {"format": FORMAT, **contents, "files": files})
        for path in sorted(replaceable(folder, names), key=lambda path: path.name != RESULT):
            path.unlink()
            if path.parent != folder:
                with suppress(OSError):  # it stays unless it is empty
                    path.parent.rmdir()
        for name in (CONTENTS, *sorted(names, key=lambda name: name == RESULT)):
            (folder / name).parent.mkdir(exist_ok=True)
            (stage / name).replace(folder / name)


def _digest(path: Path) -> str:
    """Line endings do not count, since version control may change them."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]
