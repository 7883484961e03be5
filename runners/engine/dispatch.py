"""Solving tasks on this machine: in this process, or in workers."""

from __future__ import annotations

import pickle
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from itertools import islice
from typing import Any

from hingeline.runners.engine.attempts import Record, failure
from hingeline.runners.engine.shipping import pack
from hingeline.runners.engine.work import Work
from hingeline.runners.engine.workers import Crew, patience

Tasks = Iterable[tuple[int, Any]]
Answers = Iterator[tuple[int, Record]]
Solve = Callable[[Tasks], Answers]
"""Numbered tasks in, numbered records out, in the order in which they finish."""


@contextmanager
def in_this_process(work: Work) -> Iterator[Solve]:
    with closing(work):
        yield lambda tasks: ((index, work.solve(task)) for index, task in tasks)


@contextmanager
def in_workers(work: Work, jobs: int) -> Iterator[Solve]:
    crew = Crew(pack(work, work.kinds, shares_files=True), patience(work.time_limit))
    pool = ThreadPoolExecutor(jobs)

    def solve(tasks: Tasks) -> Answers:
        sent: dict[int, Any] = {}
        noted = ((index, sent.setdefault(index, task)) for index, task in tasks)
        for index, record in as_finished(lambda task: pool.submit(crew.solve, task), lambda: jobs, noted):
            task = sent.pop(index)
            yield index, work.solve(task) if record.get("unknown") and work.is_known(task) else record

    try:
        yield solve
    finally:
        work.close()
        crew.close()
        pool.shutdown(cancel_futures=True)


def as_finished(
    submit: Callable[[bytes], Future[Record]], places: Callable[[], int], tasks: Tasks
) -> Answers:
    """Keep every place busy, with few tasks in flight, so that memory does not grow with the study."""
    waiting = iter(tasks)
    running: dict[Future[Record], int] = {}
    finished: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
    most, counted = 0, -float("inf")
    while True:
        if time.monotonic() > counted + 2.0:  # A cluster may grow or shrink.
            most, counted = 3 * places(), time.monotonic()
        for index, task in islice(waiting, max(most - len(running), 0)):
            future = submit(pickle.dumps(task))
            running[future] = index
            future.add_done_callback(finished.put)
        if not running:
            return
        with suppress(queue.Empty):
            future = finished.get(timeout=2.0)
            yield running.pop(future), _outcome(future)


def _outcome(future: Future[Record]) -> Record:
    if type(future.exception()).__name__ == "KilledWorker":  # Dask's, after it has tried several workers
        return failure("The Dask workers that took this point all died.", lost=True)
    return future.result()
