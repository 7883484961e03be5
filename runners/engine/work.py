"""What a kind of study gives the engine: the solving of one task, wherever that happens."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Collection
from contextlib import ExitStack
from typing import Any

from threadpoolctl import threadpool_limits

from hingeline.data import Case
from hingeline.runners.engine.attempts import Record, load_solver


class Work(ABC):
    """It is sent to each worker once, with the user's code in it. A task is plain values and cases."""

    def __init__(self, kinds: Collection[str], time_limit: float | None) -> None:
        self.kinds = set(kinds)
        self.time_limit = time_limit
        """The most that the searches of one task may take together."""
        self._loaded: set[Any] = set()
        self._thread_limits = ExitStack()

    @abstractmethod
    def solve(self, task: Any) -> Record:
        """A failure is a record too."""

    @abstractmethod
    def case_of(self, task: Any) -> Case | None:
        """For the warnings of a row whose worker was lost. None if only the user's code can make the case."""

    def is_known(self, task: Any) -> bool:
        """Whether this process has what the task names. What a local worker lacks, its parent may have."""
        return True

    def prepare(self, solver: Any) -> float:
        """Load a solver, and hold BLAS to one thread so that sums are rounded alike in every process.

        Returns the seconds that this took, which no time limit should pay for.
        """
        began = time.perf_counter()
        if solver not in self._loaded:
            self._loaded.add(solver)
            load_solver(solver)
            self._thread_limits.enter_context(threadpool_limits(1))
        return time.perf_counter() - began

    def close(self) -> None:
        self._thread_limits.close()
        self._loaded.clear()
