"""`check`: the independent analysis of a design that the user brings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.analysis.assessment import Design, Named
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, suggest
from hingeline.data.formats.designs import given_design
from hingeline.data.formats.reading import as_case
from hingeline.reports.record import Tables
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.result import Check


def check(
    case: Case | str | Path,
    design: Mapping[Any, Any] | pd.Series | str | Path,
    *,
    strict: bool = False,
    **options: Any,
) -> Check:
    """Analyse a given design: names to numbers or to sections' names, or a `name,value` file.

    `strict` makes a warning bad input. Some kinds take `options`.
    """
    case = as_case(case)
    kind = kind_of(case)
    for name in options:
        if name not in kind.check_options:
            raise CaseError(
                f"kind {case.kind} has no check option '{name}'. {suggest(name, kind.check_options)}"
            )
    if isinstance(design, Mapping):
        design = {k: v.section if _is_listed(case, k, v) else v for k, v in design.items()}
    given = given_design(design, partial(kind.sections, case))
    sizes = {name: Named(size, section) if section else size for name, (size, section) in given.items()}
    with within_range():
        found = kind.check(case, sizes, **options)
    warnings = [*case.warnings, *found.warnings]
    heed(warnings, strict)
    return Check(
        case,
        sizes,
        found.objective,
        found.max_utilisation,
        found.governing,
        found.quantities,
        section_names(sizes) | found.details,
        Tables(found.tables),
        found.notes,
        warnings=warnings,
    )


@contextmanager
def within_range() -> Iterator[None]:
    """Refuse as bad input a problem whose numbers overflow."""
    try:
        yield
    except OverflowError:
        raise CaseError(
            "the numbers grow too large to compute with. Check the exponents and sizes, or use larger units."
        ) from None


def heed(warnings: Sequence[str], strict: bool) -> None:
    """Under `strict`, warnings are bad input."""
    if strict and warnings:
        raise CaseError(map(Fault, warnings))


def section_names(sizes: Design) -> dict[str, Any]:
    """The entry `sections` of a design's details, if any of its sizes is from a catalogue."""
    named = {name: size.section for name, size in sizes.items() if isinstance(size, Named)}
    return {"sections": named} if named else {}


def _is_listed(case: Case, name: Any, size: Any) -> bool:
    return isinstance(size, Named) and kind_of(case).sections(case, str(name)).get(size.section) == size
