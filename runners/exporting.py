"""A case's model as a file for another program."""

from __future__ import annotations

from pathlib import Path

from hingeline.data import Case
from hingeline.data.formats.reading import as_case
from hingeline.data.formats.writing import atomic
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import choose_method
from hingeline.runners.solving import within_range
from hingeline.search.job import Job
from hingeline.solvers import export_model


def export(case: Case | str | Path, path: str | Path, formulation: str | None = None) -> None:
    """Write the model as `.lp`, `.mps` or `.nl`, in the case's units, with any generated constraints."""
    case = as_case(case)
    with within_range():
        model = kind_of(case).complete(Job(case, *choose_method(case, formulation, None)))
    with atomic(Path(path)) as temporary:
        export_model(model, temporary)
