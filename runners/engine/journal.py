"""A study's records, in a file that only grows or in memory. Either is read in the order of the points."""

from __future__ import annotations

import json
import os
import time
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hingeline.runners.engine.attempts import Record

SYNC_SECONDS = 1.0
"""A killed process loses no record. A power cut may lose this much work, which the next run does again."""


class Journal:
    """One line of JSON for each point, in the order in which they finished. Only their places are kept here.

    A line that cannot be read counts as not done. So does a point whose worker was lost: the next run
    tries it again, and the later line stands.
    """

    def __init__(self, path: Path, count: int) -> None:
        self._path = path
        self._places = array("q", [-1]) * count
        self._settled = bytearray(count)
        self._end = 0
        self._synced = time.monotonic()
        if path.exists():
            self._scan()

    def settled(self, index: int) -> bool:
        return bool(self._settled[index])

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self._path.open("ab", buffering=0) as self._file:
            self._file.truncate(self._end)  # A torn last line would spoil the next.
            yield
            os.fsync(self._file.fileno())

    def add(self, record: Record) -> None:
        line = unwritten = json.dumps(record, separators=(",", ":"), allow_nan=False).encode() + b"\n"
        try:
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]
            if time.monotonic() > self._synced + SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            cause = f"{error.strerror}; the finished points are kept, and the same command resumes"
            raise OSError(error.errno, cause, str(self._path)) from None
        self._note(record)
        self._end += len(line)

    def __getitem__(self, index: int) -> Record:
        with self._path.open("rb") as file:
            file.seek(self._places[index])
            return json.loads(file.readline())

    def __iter__(self) -> Iterator[Record]:
        if not self._end:
            return
        with self._path.open("rb") as file:
            for place in self._places:
                if place >= 0:
                    file.seek(place)
                    yield json.loads(file.readline())

    def _scan(self) -> None:
        with self._path.open("rb") as file:
            for line in file:
                if not line.endswith(b"\n"):
                    break
                if record := _readable(line, len(self._places)):
                    self._note(record)
                self._end += len(line)

    def _note(self, record: Record) -> None:
        self._places[record["index"]] = self._end
        self._settled[record["index"]] = not record.get("lost")


class Memory:
    """The records of a study that has no folder."""

    def __init__(self) -> None:
        self._records: dict[int, Record] = {}

    def settled(self, index: int) -> bool:
        return index in self._records

    def add(self, record: Record) -> None:
        self._records[record["index"]] = record

    def __getitem__(self, index: int) -> Record:
        return self._records[index]

    def __iter__(self) -> Iterator[Record]:
        return (self._records[index] for index in sorted(self._records))


def _readable(line: bytes, count: int) -> Record | None:
    try:
        record = json.loads(line)
        whole = record["index"] in range(count) and {"point", "status", "verified", "message"} <= set(record)
    except (ValueError, TypeError, KeyError):
        return None
    return record if whole else None
