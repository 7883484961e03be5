"""The folders that `--out` writes, and how a result is read back from one."""

from hingeline.reports.storing.loading import load_fields
from hingeline.reports.storing.saving import (
    check_folder,
    check_reproduction_folder,
    save_reproduction,
    save_result,
)

__all__ = ["check_folder", "check_reproduction_folder", "load_fields", "save_reproduction", "save_result"]
