"""HiGHS for the checks, in a process where others may use it too."""

from __future__ import annotations

import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy


class GuestHighs(highspy.Highs):
    """Use in place of `highspy.Highs`, whose first run fixes the thread count of all that follow."""

    def run(self) -> Any:
        callers = (frame.f_globals.get("__name__") for frame, _ in traceback.walk_stack(None))
        if "highspy.highs" in callers:  # A callback of another run, which needs this thread's scheduler.
            with ThreadPoolExecutor(1) as elsewhere:
                return elsewhere.submit(self.run).result()
        self.resetGlobalScheduler(True)
        try:
            return super().run()
        finally:
            self.resetGlobalScheduler(True)
