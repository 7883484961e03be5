"""What is compared: the cases by their names, and the pairs of formulation and solver for each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword
from hingeline.data.faults import suggest
from hingeline.data.formats.reading import as_case
from hingeline.data.pieces import name_of
from hingeline.data.registry import own_formulations
from hingeline.models import build
from hingeline.runners.engine.requests import formulations_of
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import Request
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import fitting_solvers, get_solver, is_installed, own_solver

Source: TypeAlias = Case | str | Path
Cases: TypeAlias = Source | Iterable[Source] | Mapping[Any, Source]
Pieces: TypeAlias = Iterable[str | Callable[..., Any]] | str | Callable[..., Any] | None
Pair = tuple[str, str]

ALONE = ""
"""The name of a case that is compared by itself."""


def labelled_cases(given: Cases) -> dict[str, Case]:
    """Each case under its key, the name of its folder or file, or its title."""
    if isinstance(given, Case | str | Path):
        return {ALONE: as_case(given)}
    cases: dict[str, Case] = {}
    sources: Any = given
    if not isinstance(sources, Iterable):
        raise CaseError("give a case, a list of cases, or a dict of cases by name.")
    for key, source in sources.items() if isinstance(sources, Mapping) else ((None, one) for one in sources):
        case = as_case(source)
        name = label = _name(case) if key in (None, ALONE) else str(key)
        count = 1
        while label in cases:
            count += 1
            label = f"{name} ({count})"
        cases[label] = case
    if not cases:
        raise CaseError("the list of cases is empty. Give at least one.")
    return cases


def _name(case: Case) -> str:
    if not case.origin:
        return case.title or case.kind
    return case.origin[0].resolve().name.removesuffix(".xlsx")


class Methods:
    """The formulations and solvers asked for, by name, with the user's own code and each solver's options."""

    def __init__(
        self,
        cases: Sequence[Case],
        formulations: Pieces,
        solvers: Pieces,
        options: Mapping[Any, Any],
        request: Request,
    ) -> None:
        known = list(dict.fromkeys(name for case in cases for name in formulations_of(case)))
        self.formulations = _by_name(formulations, "formulations", lambda n: n if n in known else keyword(n))
        self.solvers = _by_name(solvers, "solvers", _solver)
        for name, piece in self.formulations.items():
            if not callable(piece) and name not in known:
                kinds = " or ".join(dict.fromkeys(case.kind for case in cases))
                raise CaseError(f"kind {kinds} has no formulation '{name}'. {suggest(name, known)}")
        if self.solvers and not any(map(is_available, self.solvers.values())):
            get_solver(next(iter(self.solvers)))  # This raises, and names the solvers that there are.
        self.pairs = [self._pairs(case, bool(request.rules or request.objective)) for case in cases]
        self.options = self._options(options)

    def _pairs(self, case: Case, needs_a_model: bool) -> list[Pair]:
        """All that fit, among those named. Whatever is named gets a row, if only to say why it fails."""
        if self.formulations and self.solvers:
            return [(f, s) for f in self.formulations for s in self.solvers]
        fitting = self._fitting(case)
        if needs_a_model and not self.formulations:
            fitting = {f: solvers for f, solvers in fitting.items() if NO_SOLVER not in solvers} or fitting
        if not self.solvers:
            return [(f, s) for f, solvers in fitting.items() for s in solvers if is_available(s)]
        listed = {solver for solvers in fitting.values() for solver in solvers}
        modelled = [f for f, solvers in fitting.items() if NO_SOLVER not in solvers] or list(fitting)
        return [
            (f, s)
            for f in fitting
            for s in self.solvers
            if s in fitting[f] or (s not in listed and f in modelled)
        ]

    def _fitting(self, case: Case) -> dict[str, tuple[str, ...]]:
        """The solvers for each formulation that takes part."""
        methods, registered = kind_of(case).methods(case), own_formulations(case.kind)
        usual, fitting = next(iter(methods.values())), {}
        for name, piece in (self.formulations or {name: name for name in (*methods, *registered)}).items():
            own = piece if callable(piece) else registered.get(name)
            fitting[name] = methods.get(name, usual[:1]) if own is None else _solvers_for(case, own, usual)
        return fitting

    def _options(self, options: Mapping[Any, Any]) -> dict[str, dict[str, Any]]:
        compared, found = {keyword(solver): solver for pairs in self.pairs for _, solver in pairs}, {}
        for solver, given in options.items():
            name = name_of(solver)
            if not isinstance(given, Mapping):
                raise CaseError(
                    f"options: say which solver '{name}' is for, as {{'ipopt': {{'tol': 1e-6}}}}."
                )
            if keyword(name) not in compared:
                remedy = suggest(name, compared.values())
                raise CaseError(f"options: '{name}' is not among the solvers compared. {remedy}")
            name = compared[keyword(name)]
            if not callable(self.solvers.get(name)):
                get_solver(name, given)
            found[name] = dict(given)
        return found


def is_available(solver: Any) -> bool:
    return callable(solver) or solver == NO_SOLVER or is_installed(solver)


def _solver(name: str) -> Any:
    """A registered name becomes its class, which can travel to a worker."""
    return own_solver(name) or keyword(name)


def _solvers_for(case: Case, formulation: Callable[..., Any], usual: tuple[str, ...]) -> tuple[str, ...]:
    with suppress(Exception):  # Its row shows the traceback.
        if able := fitting_solvers(build(case, formulation)):
            return tuple([name for name in usual if name in able] or able)
    return usual[:1]


def _by_name(given: Pieces, what: str, resolve: Callable[[str], Any]) -> dict[str, Any]:
    if given is None:
        return {}
    found: dict[str, Any] = {}
    for entry in given.split(",") if isinstance(given, str) else [given] if callable(given) else given:
        piece = entry if callable(entry) else resolve(str(entry).strip())
        name = name_of(entry if callable(piece) else piece).strip()
        if piece and found.setdefault(name, piece) != piece:
            raise CaseError(f"two of the {what} are named {name}. Give each its own __name__.")
    if not found:
        raise CaseError(f"the list of {what} is empty. Name one, or leave it out for all that fit.")
    return found
