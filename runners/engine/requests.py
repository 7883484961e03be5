"""A request as a study sees it: tried before any work, and recorded in its folder."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword
from hingeline.data.faults import suggest
from hingeline.data.pieces import name_of
from hingeline.data.registry import own_formulations
from hingeline.runners.engine.running import Place
from hingeline.runners.engine.shipping import registered_for
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import Request
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import get_solver


def formulations_of(case: Case) -> list[str]:
    """All that the case's kind has, the registered ones too."""
    return [*kind_of(case).formulations, *own_formulations(case.kind)]


def require_method(request: Request, case: Case, place: Place) -> None:
    """Refuse a formulation, a solver or an option that would spoil every row."""
    formulation, known = request.formulation, formulations_of(case)
    if isinstance(formulation, str) and formulation and not {formulation, keyword(formulation)} & {*known}:
        raise CaseError(f"kind {case.kind} has no formulation '{formulation}'. {suggest(formulation, known)}")
    if (
        isinstance(request.solver, str)
        and keyword(request.solver) not in ("", NO_SOLVER)
        and place.scheduler is None
    ):
        get_solver(keyword(request.solver), request.options)


def settings_in(request: Request) -> dict[str, Any]:
    """The request in plain values. `assist` and `strict` appear only where they are not the default."""
    methods = {"formulation": request.formulation, "solver": request.solver}
    return {
        **{k: name_of(v) if callable(v) else keyword(v) if v else None for k, v in methods.items()},
        "options": {name: str(value) for name, value in request.options.items()},
        **{name: getattr(request, name) for name in ("time_limit", "starts", "seed")},
        **({} if request.assist else {"assist": False}),
        **({"strict": True} if request.strict else {}),
    }


def code_in(request: Request, kinds: Collection[str], more: Mapping[str, Any]) -> dict[str, Any]:
    """The user's own pieces by role: those of the request, of a kind that they registered, and `more`."""
    entries, formulations = registered_for(kinds)
    named = [builder for (_, name), builder in formulations.items() if name == request.formulation]
    methods = [piece for piece in (request.formulation, request.solver) if callable(piece)]
    pieces = {
        "rules": list(request.rules),
        "objective": request.objective,
        "method": methods + named,
        "kind": [entries[kind] for kind in sorted(entries)],
    }
    return {role: piece for role, piece in {**pieces, **more}.items() if piece is not None and piece != []}


def unit_of(objective: Any, *columns: str) -> dict[str, str]:
    """The unit of these columns, if the user has given their objective an attribute `unit`."""
    unit = getattr(getattr(objective, "func", objective), "unit", None)
    return dict.fromkeys(columns, str(unit)) if unit else {}
