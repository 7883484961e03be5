"""A study's folder: whose it is, who may write to it, and how it is read back."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from hingeline.data import Case, CaseError, load_case, save_case
from hingeline.data.faults import Fault, listing
from hingeline.data.formats.writing import check_output, write_text
from hingeline.data.schema import FORMAT
from hingeline.reports.record import strict, versions
from hingeline.runners.engine.identity import differences, identity
from hingeline.runners.engine.journal import Journal, Memory

CASE = "case"


class Sort(NamedTuple):
    """A sort of study, and the names of its files."""

    name: str
    noun: str
    journal: str
    outputs: tuple[str, ...]
    """The files that it writes once it is done, unless one of another's is there."""

    @property
    def manifest(self) -> str:
        return f"{self.name}.json"


@dataclass
class Claim:
    """All that makes a study the same one again."""

    sort: Sort
    cases: Sequence[Case]
    manifest: dict[str, Any]
    """The `keys`, the digests of the `points` and the `case`, the `settings`, and any `pieces`."""
    code: Mapping[str, Any] = field(default_factory=dict)
    """The user's pieces themselves, by role."""
    copied: bool = True
    """Whether the folder holds a copy of its one case."""
    lasts: bool = True
    """Whether the folder is still this study's once it is done. If not, the next one replaces its files."""


class Unkept:
    """In place of a folder: the records stay in memory."""

    def __init__(self, count: int) -> None:
        self.count, self.records, self.manifest = count, Memory(), dict[str, Any]()

    def add_to(self, key: str, entries: Mapping[str, Any]) -> None:
        self.manifest[key] = {**self.manifest.get(key, {}), **entries}


class Folder:
    """A study's records and its manifest. Only `claimed` writes to them."""

    def __init__(self, path: Path, sort: Sort) -> None:
        self.path, self.sort = path, sort
        self.manifest = _read_manifest(path, sort)
        self.count = self.manifest["count"]
        self.records = Journal(path / sort.journal, self.count)

    def add_to(self, key: str, entries: Mapping[str, Any]) -> None:
        """Add to one of the manifest's dicts."""
        merged = {**self.manifest.get(key, {}), **entries}
        if merged != self.manifest.get(key):
            self.manifest[key] = merged
            _write_manifest(self.path, self.sort, self.manifest)


@contextmanager
def claimed(path: Path, claim: Claim, count: int) -> Iterator[Folder]:
    """The folder of this study, new or part done, for this process alone. The lock ends with the process.

    A study that is refused before it has a row of any use frees the folder for the corrected one.
    """
    sort = claim.sort
    for case in claim.cases:
        for target in (path, path / CASE) if claim.copied else (path,):
            check_output(case, target)
    if not (path / sort.manifest).exists():
        _require_free(path, claim)
    code = identity(claim.code)
    wanted = {"format": FORMAT, "count": count, **claim.manifest, "versions": versions()}
    with _locked(path, claim):
        folder = _opened(path, claim, strict(wanted | ({"code": code} if code else {})))
        try:
            with folder.records.writing():
                yield folder
            if not claim.lasts:
                release(path, claim)
        except CaseError:
            if all(record.get("refused") for record in folder.records):
                release(path, claim)
            raise
        finally:
            if (path / sort.manifest).exists() and (moved := differences(code, identity(claim.code))):
                folder.add_to(
                    "changed_by_running", dict.fromkeys(moved, True)
                )  # such as a cache or a counter


def release(path: Path, claim: Claim) -> None:
    """Undo a claim."""
    if claim.copied:
        shutil.rmtree(path / CASE, ignore_errors=True)
    for name in (claim.sort.journal, *claim.sort.outputs, claim.sort.manifest):
        with suppress(OSError):
            (path / name).unlink()


@contextmanager
def _locked(path: Path, claim: Claim) -> Iterator[None]:
    path.mkdir(parents=True, exist_ok=True)
    file = path / f".{claim.sort.name}.lock"
    try:
        held = FileLock(file).acquire(blocking=False)
    except Timeout:
        message = f"another {claim.sort.noun} is writing here. Wait for it, or choose another folder."
        raise _refusal(path, message) from None
    with held:
        yield
    if not claim.lasts:
        file.unlink(missing_ok=True)


def _opened(path: Path, claim: Claim, wanted: dict[str, Any]) -> Folder:
    sort = claim.sort
    folder = Folder(path, sort) if (path / sort.manifest).exists() else None
    if folder and (other := _otherness(folder, claim, wanted)):
        if {bool(record.get("raised")) for record in folder.records} != {True}:
            raise _refusal(path, f"holds a {sort.noun} {other}. Choose another folder, or delete this one.")
        release(path, claim)  # The user's code raised in every row, and has been mended since.
        folder = None
    if folder is None:
        _write_manifest(path, sort, wanted)
    if claim.copied and not (path / sort.journal).exists():
        shutil.rmtree(path / CASE, ignore_errors=True)  # of a run that was killed as it began
        save_case(claim.cases[0], path / CASE)
    for leftover in path.glob(f".{sort.name}*.tmp*"):  # of a run that was killed as it wrote
        leftover.unlink()
    return folder or Folder(path, sort)


def _write_manifest(path: Path, sort: Sort, manifest: dict[str, Any]) -> None:
    write_text(path / sort.manifest, json.dumps(manifest, indent=2) + "\n")


def _read_manifest(path: Path, sort: Sort) -> dict[str, Any]:
    file = path / sort.manifest
    if not file.is_file():
        raise _refusal(path, f"has no {sort.manifest}. Give the folder that a {sort.noun} wrote.")
    types: dict[str, type] = {"keys": list, "count": int, "points": str, "case": str, "settings": dict}
    added = dict.fromkeys(("code", "changed_by_running", "workers", "warnings", "units", "written"), dict)
    with suppress(json.JSONDecodeError, UnicodeError, TypeError, KeyError):
        stored = json.loads(file.read_text(encoding="utf-8"))
        if stored["format"] > FORMAT:
            message = f"is of format {stored['format']}, and this version reads format {FORMAT}."
            raise _refusal(file, f"{message} Upgrade Hingeline.")
        if all(isinstance(stored[name], kind) for name, kind in types.items()) and all(
            isinstance(stored.get(name, {}), kind) for name, kind in added.items()
        ):
            return stored
    raise _refusal(file, f"is damaged, or is not a {sort.noun}'s. Choose another folder.")


def _otherness(folder: Folder, claim: Claim, wanted: dict[str, Any]) -> str | None:
    """How the study in a folder differs from the one wanted, if it does."""
    stored, now = folder.manifest, wanted["settings"]
    was = stored["settings"]
    code = differences(stored.get("code", {}), wanted.get("code", {}))
    if code := [label for label in code if label not in stored.get("changed_by_running", ())]:
        return f"made with other pieces of your own (what differs: {listing(code, 3)})"
    if stored["case"] != wanted["case"] and not (claim.copied and _holds(folder.path, claim.cases[0])):
        return "of another case"
    if stored["points"] != wanted["points"]:
        return f"over another grid ({stored['count']} points of {listing(stored['keys'])})"
    if changed := [f"{name} = {was.get(name)}" for name in {**was, **now} if was.get(name) != now.get(name)]:
        return f"with other settings ({listing(changed)})"
    return None


def _holds(path: Path, case: Case) -> bool:
    """The stored tables decide where the fingerprints differ, as they may once a kind gains a parameter."""
    try:
        return load_case(path / CASE).fingerprint() == case.fingerprint()
    except CaseError:
        return False


def _require_free(path: Path, claim: Claim) -> None:
    if path.is_file():
        raise _refusal(path, "is a file. Give a folder.")
    names = (claim.sort.journal, *[CASE] * claim.copied, *claim.sort.outputs)
    if found := [name for name in names if (path / name).exists()]:
        message = f"already holds {listing(found)}, which a {claim.sort.noun} would overwrite."
        raise _refusal(path, f"{message} Choose another folder.")


def _refusal(path: Path, message: str) -> CaseError:
    return CaseError(Fault(message, str(path)))
