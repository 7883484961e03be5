"""The best objective and the best bound against time."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING

from hingeline.solvers import Progress

if TYPE_CHECKING:
    from hingeline.search.job import Job

GROWTH = 1.03
"""A better bound gets an entry of its own only once the time has grown by this factor."""


class Record:
    """It is told values of what is minimised, and reports those of the model's objective, by `sense`."""

    def __init__(self, job: Job, sense: int) -> None:
        self.began, self.sense = job.began, sense
        self.value, self.bound = math.inf, -math.inf
        self._entries: list[Progress] = []

    @property
    def reported_bound(self) -> float | None:
        return self._reported(min(self.bound, self.value))

    def note(self, value: float, bound: float) -> None:
        is_better, is_tighter = value < self.value, bound > self.bound
        self.value, self.bound = min(value, self.value), max(bound, self.bound)
        entry = self._now()
        if is_better or (
            is_tighter and not (self._entries and entry.seconds < GROWTH * self._entries[-1].seconds)
        ):
            self._entries.append(entry)

    def closed(self) -> list[Progress]:
        return [*self._entries, self._now()]

    def _now(self) -> Progress:
        return Progress(time.perf_counter() - self.began, self._reported(self.value), self.reported_bound)

    def _reported(self, number: float) -> float | None:
        return self.sense * number if math.isfinite(number) else None
