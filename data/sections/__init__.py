"""Steel sections: the bundled W shapes and European I and H sections. NOTICE.txt credits their sources."""

from hingeline.data.sections.bundled import CREDIT, bundled_sections
from hingeline.data.sections.codes import register_code
from hingeline.data.sections.patterns import Areas, matching, nearest_names, patterns_in, spelling
from hingeline.data.sections.section import Section, completed

__all__ = [
    "CREDIT",
    "Areas",
    "Section",
    "bundled_sections",
    "completed",
    "matching",
    "nearest_names",
    "patterns_in",
    "register_code",
    "spelling",
]
