"""One run of a study: solve the tasks that are not done yet, and keep each record as it comes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from hingeline.data import CaseError
from hingeline.runners.engine import dispatch
from hingeline.runners.engine.attempts import progress_bar, whole_number
from hingeline.runners.engine.folder import Folder, Unkept
from hingeline.runners.engine.shipping import Unsendable
from hingeline.runners.engine.work import Work

JOBS_PER_PROCESSOR = 4
"""More workers than this gain nothing, and a mistyped number of them would exhaust the memory."""


class Task(NamedTuple):
    number: int
    point: Any
    """What names its row, in plain values."""
    order: Any
    """What `Work.solve` is given."""


@dataclass
class Place:
    """Where a study runs: in this process, in `jobs` workers, or on the Dask `scheduler`."""

    jobs: int | None = None
    scheduler: Any = None
    progress: bool | None = None
    guarded: bool = False
    """Whether one worker is preferred to this process, so that a solver that hangs can be stopped."""

    def __post_init__(self) -> None:
        if self.jobs is not None:
            self.jobs = whole_number(self.jobs, "jobs", "a number of processes")
            if self.scheduler is not None:
                raise CaseError(
                    "give jobs or a scheduler, not both. The cluster decides how many run at once."
                )

    @contextmanager
    def running(
        self, work: Work, store: Folder | Unkept, noun: str
    ) -> Iterator[Callable[[Iterable[Task]], None]]:
        """A function that completes some of the study's tasks. Workers start only if any task is left."""
        records, count = store.records, store.count
        done = sum(map(records.settled, range(count)))
        if done == count:
            yield lambda _: None
            return
        with self._opened(work, store) as solve, progress_bar(done, count, noun, self.progress) as advance:

            def complete(tasks: Iterable[Task]) -> None:
                sent = {}

                def left() -> dispatch.Tasks:
                    for task in tasks:
                        if not records.settled(task.number):
                            sent[task.number] = task
                            yield task.number, task.order

                for index, record in solve(left()):
                    task = sent.pop(index)
                    with suppress(CaseError):
                        if record.get("lost") and (case := work.case_of(task.order)):
                            record["warnings"] = case.warnings
                    records.add({"index": index, "point": task.point, **record})
                    advance()

            yield complete

    def _opened(self, work: Work, store: Folder | Unkept) -> AbstractContextManager[dispatch.Solve]:
        if self.scheduler is not None:
            from hingeline.runners.engine.cluster import on_cluster

            return on_cluster(work, self.scheduler, lambda found: store.add_to("workers", found))
        if self.jobs is not None:
            return dispatch.in_workers(work, min(self.jobs, JOBS_PER_PROCESSOR * (os.cpu_count() or 1)))
        return _in_a_worker_if_possible(work) if self.guarded else dispatch.in_this_process(work)


@contextmanager
def _in_a_worker_if_possible(work: Work) -> Iterator[dispatch.Solve]:
    with ExitStack() as stack:
        try:
            solve = stack.enter_context(dispatch.in_workers(work, 1))
        except Unsendable:
            solve = stack.enter_context(dispatch.in_this_process(work))
        yield solve
