"""Self-contained HTML pages, and what a notebook shows. Users' names are always text, never markup."""

from hingeline.reports.html.sections import result_fragment

__all__ = ["result_fragment"]
