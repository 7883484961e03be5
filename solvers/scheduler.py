"""HiGHS keeps one scheduler for each calling thread, and refuses a run that wants another thread count."""

from __future__ import annotations

import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from types import FrameType
from typing import TypeVar

import highspy

Answer = TypeVar("Answer")


def with_own_scheduler(work: Callable[[], Answer]) -> Answer:
    """Run HiGHS whatever ran before, and leave the choice of threads open to whoever comes next."""
    if _in_callback():  # The run that called back still needs this thread's scheduler.
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(lambda: with_own_scheduler(work)).result()
    highspy.Highs.resetGlobalScheduler(True)
    try:
        return work()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _in_callback() -> bool:
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__") != "highspy.highs":
        frame = frame.f_back
    return frame is not None
