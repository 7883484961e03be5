"""A sweep's folder: whose it is, who may write to it, and how it is read back."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from hingeline.data import Case, CaseError, load_case, save_case
from hingeline.data.faults import Fault, listing
from hingeline.data.formats.writing import check_output, write_text
from hingeline.data.schema import FORMAT
from hingeline.reports.record import strict, versions
from hingeline.runners.sweeping.journal import Journal
from hingeline.runners.sweeping.plan import Plan
from hingeline.runners.sweeping.points import Points
from hingeline.runners.sweeping.table import Table

MANIFEST, JOURNAL, CASE, LOCK = "sweep.json", "points.jsonl", "case", ".sweep.lock"
TABLE, PICTURE, PAGE = "sweep.csv", "sweep.png", "sweep.html"


@contextmanager
def claimed(folder: Path, plan: Plan, points: Points) -> Iterator[Journal]:
    """The journal of this sweep, new or part done, for this process alone. The lock ends with the process."""
    check_output(plan.case, folder)
    check_output(plan.case, folder / CASE)
    if not (folder / MANIFEST).exists():
        _require_free(folder)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(folder / LOCK).acquire(blocking=False)
    except Timeout:
        raise _refusal(
            folder, "another sweep is writing here. Wait for it, or choose another folder."
        ) from None
    with held:
        wanted = _manifest(plan, points)
        if (folder / MANIFEST).exists():
            _require_same(folder, plan.case, wanted)
        else:
            write_text(folder / MANIFEST, json.dumps(wanted, indent=2) + "\n")
        if not (folder / JOURNAL).exists():
            shutil.rmtree(folder / CASE, ignore_errors=True)  # of a run that was killed as it began
            save_case(plan.case, folder / CASE)
        for leftover in folder.glob(".sweep.*.tmp*"):  # of a run that was killed as it wrote
            leftover.unlink()
        journal = Journal(folder / JOURNAL, len(points))
        with journal.writing():
            yield journal


def release(folder: Path) -> None:
    """Undo the claim of a sweep that had no usable point, so that the corrected one can have the folder."""
    shutil.rmtree(folder / CASE, ignore_errors=True)
    for name in (JOURNAL, TABLE, PICTURE, PAGE, MANIFEST):
        with suppress(OSError):
            (folder / name).unlink()


def load_sweep(folder: str | Path) -> pd.DataFrame:
    """The table of a stored sweep, as `sweep` returned it. Of an unfinished one, the points done so far."""
    folder = Path(folder)
    folder = folder.parent if folder.is_file() else folder
    if not (folder / MANIFEST).is_file():
        raise _refusal(folder, f"has no {MANIFEST}. Give the folder that a sweep wrote.")
    stored = _read_manifest(folder)
    return Table(stored["keys"], Journal(folder / JOURNAL, stored["count"])).frame()


def _manifest(plan: Plan, points: Points) -> dict[str, Any]:
    settings = plan.settings | {"options": {name: str(value) for name, value in plan.options.items()}}
    return {
        "format": FORMAT,
        "keys": points.keys,
        "count": len(points),
        "points": points.fingerprint(),
        "case": plan.case.fingerprint(),
        "settings": strict(settings),
        "versions": versions(),
    }


def _read_manifest(folder: Path) -> dict[str, Any]:
    types = {"keys": list, "count": int, "points": str, "case": str, "settings": dict}
    with suppress(json.JSONDecodeError, UnicodeError, TypeError, KeyError):
        stored = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        if stored["format"] > FORMAT:
            message = f"is of format {stored['format']}, and this version reads format {FORMAT}."
            raise _refusal(folder / MANIFEST, f"{message} Upgrade Hingeline.")
        if all(isinstance(stored[name], kind) for name, kind in types.items()):
            return stored
    raise _refusal(folder / MANIFEST, "is damaged, or is not a sweep's. Choose another folder.")


def _require_same(folder: Path, case: Case, wanted: dict[str, Any]) -> None:
    stored = _read_manifest(folder)
    was = stored["settings"]
    changed = [
        f"{name} = {was.get(name)}" for name, now in wanted["settings"].items() if was.get(name) != now
    ]
    if stored["case"] != wanted["case"] and not _holds(folder, case):
        other = "of another case"
    elif stored["points"] != wanted["points"]:
        other = f"over another grid ({stored['count']} points of {listing(stored['keys'])})"
    elif changed:
        other = f"with other settings ({listing(changed)})"
    else:
        return
    raise _refusal(folder, f"holds a sweep {other}. Choose another folder, or delete this one.")


def _holds(folder: Path, case: Case) -> bool:
    """The stored tables decide where the fingerprints differ, as they may once a kind gains a parameter."""
    try:
        return load_case(folder / CASE).fingerprint() == case.fingerprint()
    except CaseError:
        return False


def _require_free(folder: Path) -> None:
    if folder.is_file():
        raise _refusal(folder, "is a file. Give a folder.")
    if found := [name for name in (JOURNAL, CASE, TABLE, PICTURE, PAGE) if (folder / name).exists()]:
        raise _refusal(
            folder, f"already holds {listing(found)}, which a sweep would overwrite. Choose another folder."
        )


def _refusal(path: Path, message: str) -> CaseError:
    return CaseError(Fault(message, str(path)))
