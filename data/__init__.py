"""Cases: their schemas, and how they are read and written."""

from hingeline.data.case import Case
from hingeline.data.faults import CaseError
from hingeline.data.formats.reading import bundled_cases, load_case
from hingeline.data.formats.writing import save_case

__all__ = ["Case", "CaseError", "bundled_cases", "load_case", "save_case"]
