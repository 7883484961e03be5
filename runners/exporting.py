"""A case's model as a file for another program."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from hingeline.data import Case
from hingeline.data.formats.reading import as_case
from hingeline.data.formats.writing import atomic
from hingeline.models.building import Formulation, Rule
from hingeline.runners.checking import heed, within_range
from hingeline.runners.kinds.base import Kind, kind_of
from hingeline.runners.request import Request
from hingeline.solvers import export_model


def export(
    case: Case | str | Path,
    path: str | Path,
    formulation: str | Formulation | None = None,
    *,
    rules: Sequence[Rule] = (),
    objective: Rule | None = None,
    strict: bool = False,
) -> None:
    """Write the model as `.lp`, `.mps` or `.nl`, in the case's units, with any generated constraints."""
    case = as_case(case)
    heed(case.warnings, strict)
    request, kind = Request(formulation, rules=rules, objective=objective), kind_of(case)
    with within_range():
        job = request.job(case)
        model = Kind.complete(kind, job) if request.own_formulation(case) else kind.complete(job)
    with atomic(Path(path)) as temporary:
        export_model(model, temporary)
