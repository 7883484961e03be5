"""Worker processes that can be lost one at a time.

The standard process pool will not do: it gives up on every task when one process dies, cannot stop one that
hangs, outlives a killed parent, and either forks a solver's threads or runs the user's script again. Here
each worker is a fresh interpreter, given one task at a time over a pipe, by a thread that watches over it.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, cast

from hingeline.data import CaseError
from hingeline.runners.engine.attempts import Record, failure
from hingeline.runners.engine.shipping import unpack
from hingeline.runners.engine.work import Work

GRACE_SECONDS = 15.0
"""A worker counts as hung after twice the time limit and this long: building and checking take time too."""
START_SECONDS = 120.0
"""How long a worker may take to accept a task, its imports included."""
IDLE_SECONDS = 60.0
"""How long a worker waits for a task before it leaves, as it must on a cluster whose client was killed."""

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_PIPE_ENDED = (OSError, ValueError, EOFError, pickle.UnpicklingError)
_PR_SET_PDEATHSIG = 1


def patience(time_limit: float | None) -> float | None:
    return None if time_limit is None else 2 * time_limit + GRACE_SECONDS


class Crew:
    """The workers of one study on one machine: as many as there are threads that call `solve` at once.

    `work` is a packed `Work`, and each task is pickled. A worker has `patience` seconds for each.
    """

    def __init__(self, work: bytes, patience: float | None) -> None:
        self._work, self._patience = work, patience
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def solve(self, task: bytes) -> Record:
        """A worker that is found dead before it accepts the task is replaced, and costs nothing."""
        for _ in range(3):
            worker = self._own_worker()
            if worker.accepts(task):
                began, record = time.perf_counter(), worker.answer(self._patience)
                return record | ({"seconds": time.perf_counter() - began} if record.get("lost") else {})
        raise ChildProcessError("no worker process would start. Check the memory and the Python environment.")

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._workers.values():
            worker.stop()

    def _own_worker(self) -> _Worker:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise ChildProcessError("the study has ended.")
            if thread not in self._workers or self._workers[thread].stopped:
                self._workers[thread] = _Worker(self._work)
            return self._workers[thread]


class _Worker:
    def __init__(self, work: bytes) -> None:
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path if entry)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": path},
            start_new_session=True,  # Ctrl-C is for the parent, which then stops its workers.
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._unsent = [work]
        self._overdue = False
        self.stopped = False

    def accepts(self, task: bytes) -> bool:
        reply = None
        with suppress(*_PIPE_ENDED), self._deadline(START_SECONDS):
            _send(self._requests, *self._unsent, task)
            self._unsent = []
            reply = pickle.load(self._replies)
        if reply is True:
            return True
        self.stop()
        if reply:
            raise CaseError(
                f"a worker cannot load your code: {reply}. Install what it needs on every worker."
            )
        return False

    def answer(self, patience: float | None) -> Record:
        with suppress(*_PIPE_ENDED), self._deadline(patience):
            return pickle.load(self._replies)
        self.stop()
        if self._overdue:
            message = f"The worker did not keep to the time limit, and was stopped after {patience:g} s."
            return failure(message, lost=True, timed_out=True)
        code = self._process.returncode
        how = f"on signal {-code}" if code < 0 else f"with exit status {code}"
        return failure(f"The worker crashed {how}.", lost=True)

    def stop(self) -> None:
        self.stopped = True
        self._kill()
        self._process.wait()
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()

    def _kill(self) -> None:
        """End the worker, and any solver that it runs as a program of its own."""
        if os.name == "posix" and self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()

    def _give_up(self) -> None:
        self._overdue = True
        self._kill()

    @contextmanager
    def _deadline(self, seconds: float | None) -> Iterator[None]:
        if seconds is None:
            yield
            return
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._give_up)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()


def serve() -> None:
    """The life of a worker: its work, then tasks, each acknowledged and then answered."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # Die with the parent, even inside a solver that never lets `_listen` run.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):  # Nothing that a solver prints may reach the pipe.
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        work = unpack(inbox.get())
    except Exception as error:
        inbox.get()  # The parent listens once it has sent its task.
        _send(replies, f"{type(error).__name__}: {error}")
        os._exit(0)
    with suppress(queue.Empty, BrokenPipeError):
        while True:
            task = inbox.get(timeout=IDLE_SECONDS)
            _send(replies, True)
            _send(replies, _answer(work, pickle.loads(task)))
    os._exit(0)


def _answer(work: Work, task: Any) -> Record:
    return work.solve(task) | ({} if work.is_known(task) else {"unknown": True})


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[Any]) -> None:
    """Pass on what the parent sends, and leave at once when it is gone."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _send(pipe: IO[bytes], *messages: Any) -> None:
    for message in messages:
        pickle.dump(message, pipe)
    pipe.flush()
