"""Solving tasks on a Dask cluster, whose packages are checked before it is sent any."""

from __future__ import annotations

import re
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from hingeline.data import CaseError
from hingeline.data.faults import listing
from hingeline.reports.record import versions
from hingeline.runners.engine.attempts import Record
from hingeline.runners.engine.dispatch import Solve, as_finished
from hingeline.runners.engine.shipping import pack
from hingeline.runners.engine.work import Work
from hingeline.runners.engine.workers import Crew, patience

CONNECT_SECONDS = 10.0

Versions = dict[str, str | None]

_ADDRESS = re.compile(r"(?!inproc:)(\w+://)?[^/\s]+:\d+")

_CREWS: dict[str, Crew] = {}
"""On a Dask worker, the crew of each study that is under way."""


@contextmanager
def on_cluster(work: Work, scheduler: Any, note: Callable[[dict[str, Versions]], None]) -> Iterator[Solve]:
    """Each Dask thread watches over a worker process, so a solver that crashes leaves the cluster whole.

    `note` is told the versions of the Dask workers, by address, as they are first seen.
    """
    orders = pack(work, work.kinds, shares_files=False), patience(work.time_limit)
    with _connected(scheduler) as client:
        roll = _Roll(client, note)
        name, executor = uuid.uuid4().hex, client.get_executor(pure=False)
        try:
            yield partial(
                as_finished, partial(executor.submit, _solve_for_cluster, name, *orders), roll.threads
            )
        except CancelledError:
            raise ConnectionError("the Dask scheduler dropped the study. Check it, and run again.") from None
        finally:
            with suppress(Exception):  # Workers that cannot be told leave by themselves.
                executor.shutdown(wait=False)
                if fit := list(roll.fit & client.nthreads().keys()):
                    client.run(
                        _dismiss, name, workers=fit, on_error="ignore", callback_timeout=CONNECT_SECONDS
                    )


class _Roll:
    """The cluster's workers, each checked when it is first seen."""

    def __init__(self, client: Any, note: Callable[[dict[str, Versions]], None]) -> None:
        self._client, self._note = client, note
        self._told: set[str] = set()
        self.fit: set[str] = set()
        _require_fit({"scheduler": client.run_on_scheduler(_probe(("hingeline",)))})
        if not client.nthreads():
            print("The Dask scheduler has no workers yet. Waiting for one.", file=sys.stderr)
        while not client.nthreads():
            time.sleep(0.2)
        self.threads()

    def threads(self) -> int:
        present = self._client.nthreads()
        if new := sorted(present.keys() - self.fit):
            probe = _probe(tuple(name for name in versions() if name != "python"))
            found = self._client.run(probe, workers=new, on_error="ignore")  # One may have just left.
            _require_fit({f"worker {address}": theirs for address, theirs in found.items()})
            self.fit.update(found)
            self._note(found)
            self._tell_differences(found)
        return sum(present.values()) or 1

    def _tell_differences(self, found: dict[str, Versions]) -> None:
        ours = versions()
        other = {
            f"{k} {v} (here {ours[k]})"
            for theirs in found.values()
            for k, v in theirs.items()
            if v != ours[k]
        }
        if other - self._told:
            text = listing(sorted(other - self._told))
            print(f"warning: Dask workers have {text}, so their rows may differ from yours.", file=sys.stderr)
            self._told |= other


def _probe(packages: tuple[str, ...]) -> Callable[[], Versions]:
    """An inner function that names nothing outside itself travels whole, so it runs without Hingeline."""

    def installed() -> dict[str, str | None]:
        from importlib import metadata, util
        from platform import python_version

        found: dict[str, str | None] = {"python": python_version()}
        for name in packages:
            try:
                present = util.find_spec("hingeline.runners.engine" if name == "hingeline" else name)
                found[name] = metadata.version(name) if present else None
            except ImportError:
                found[name] = None
        return found

    return installed


def _require_fit(nodes: dict[str, Versions]) -> None:
    ours, faults = versions(), dict[str, list[str]]()
    for node, theirs in nodes.items():
        if fault := _fault(theirs, ours):
            faults.setdefault(fault, []).append(node)
    if faults:
        found = "; ".join(f"{listing(unfit, 3)}: {fault}" for fault, unfit in faults.items())
        raise CaseError(
            f"the Dask cluster cannot do this work ({found}). On the scheduler and every worker, install "
            f"Hingeline {ours['hingeline']} under Python {_series(ours['python'])} with "
            "pip install '.[dask]', and start them again."
        )


def _fault(theirs: Versions, ours: dict[str, str]) -> str | None:
    if theirs["hingeline"] != ours["hingeline"]:
        return f"has Hingeline {theirs['hingeline']}" if theirs["hingeline"] else "lacks this Hingeline"
    if _series(theirs["python"]) != _series(ours["python"]):  # A function travels as bytecode.
        return f"runs Python {theirs['python']}"
    missing = [name for name, version in theirs.items() if version is None]
    return f"lacks {listing(missing)}" if missing else None


def _series(version: str | None) -> str:
    return ".".join(str(version).split(".")[:2])


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise CaseError("a scheduler needs Dask: pip install '.[dask]', in Hingeline's folder.") from None
    if isinstance(scheduler, Client):
        yield scheduler
        return
    if not (isinstance(scheduler, str) and _ADDRESS.fullmatch(scheduler)):  # Dask would guess the rest.
        raise CaseError(f"'{scheduler}' is not a scheduler's address. Write it as tcp://HOST:PORT.")
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise CaseError(
            f"no Dask scheduler answers at '{scheduler}'. Start one, or correct the address: tcp://HOST:PORT."
        ) from None
    with client:
        yield client


def _solve_for_cluster(name: str, work: bytes, seconds: float | None, task: bytes) -> Record:
    return _CREWS.setdefault(name, Crew(work, seconds)).solve(task)


def _dismiss(name: str) -> None:
    if crew := _CREWS.pop(name, None):
        crew.close()
