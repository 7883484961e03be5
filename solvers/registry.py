"""The solvers by name, and which of them can take a model."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple

from hingeline.solvers.base import Solver, SolverError

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

    from hingeline.solvers.program import Program


class Entry(NamedTuple):
    """Where a solver's class is, the package it needs, and what it takes."""

    module: str
    class_name: str
    package: str
    integers: bool = False
    nonlinear: bool = True
    lacks: str = "ceil floor"
    """The functions that it cannot handle."""
    install: str = ""

    @property
    def takes(self) -> str:
        classes = {"LP": True, "MILP": self.integers, "NLP": self.nonlinear}
        classes["MINLP"] = self.integers and self.nonlinear
        return ", ".join(name for name, taken in classes.items() if taken)


_NOT_IN_SCIP = "asin acos atan asinh acosh atanh ceil floor Expr_if"
_CYIPOPT = "pip install cyipopt, which builds against Ipopt (Debian: coinor-libipopt-dev)"

SOLVERS = {
    "highs": Entry("highs", "Highs", "highspy", integers=True, nonlinear=False),
    "ipopt": Entry("ipopt", "Ipopt", "casadi"),
    "scip": Entry("scip", "Scip", "pyscipopt", integers=True, lacks=_NOT_IN_SCIP),
    "slp": Entry("slp", "Slp", "casadi"),
    "sumt": Entry("sumt", "Sumt", "casadi"),
    "cyipopt": Entry("cyipopt", "Cyipopt", "cyipopt", install=_CYIPOPT),
}


_REGISTERED: dict[str, type[Solver]] = {}


def register_solver(solver: type[Solver], name: str | None = None) -> type[Solver]:
    """Make a class of one's own known by a name, by default the class's. Letter case does not matter."""
    _require_class(solver)
    key = (name or solver.__name__).casefold()
    if key in SOLVERS:
        raise SolverError(f"{key} is the name of a built-in solver. Register yours under another.")
    _REGISTERED[key] = solver
    return solver


def own_solver(name: str) -> type[Solver] | None:
    """The class that a script registered under this name, or a package under `hingeline.solvers`."""
    key = name.casefold()
    if key not in SOLVERS and key not in _REGISTERED and key in _entry_points():
        point = _entry_points()[key]
        try:
            found = point.load()
        except (ImportError, AttributeError) as error:
            raise SolverError(f"The solver {name} cannot be loaded from {point.value}: {error}.") from error
        register_solver(found, key)
    return _REGISTERED.get(key)


def get_solver(
    name: str | type[Solver], options: Mapping[str, Any] | None = None, log: bool = False
) -> Solver:
    """A solver by its class or name: ours, a registered one, or any that Pyomo's factories find installed."""
    if not isinstance(name, str):
        _require_class(name)
        return name(name.__name__, options, log)
    if own := own_solver(name):
        return own(name, options, log)
    entry = SOLVERS.get(name)
    if entry is None:
        from hingeline.solvers.factory import PyomoSolver

        return PyomoSolver(name, options, log)
    if not is_installed(name):
        remedy = entry.install or f"pip install {entry.package}"
        raise SolverError(f"The solver {name} is not installed: {remedy}. {suggest()}")
    return getattr(import_module(f"hingeline.solvers.{entry.module}"), entry.class_name)(name, options, log)


def is_installed(name: str) -> bool:
    """Whether `get_solver` would find this solver."""
    if name in SOLVERS:
        return find_spec(SOLVERS[name].package) is not None
    if name.casefold() in _own_names():
        return True
    from hingeline.solvers.factory import find

    return find(name) is not None


def solver_table() -> list[dict[str, Any]]:
    """A row for each built-in or registered solver, with the keys `solver`, `takes` and `installed`."""
    rows = [(name, entry.takes, is_installed(name)) for name, entry in SOLVERS.items()]
    for name in _own_names():
        try:
            rows.append((name, (own_solver(name) or Solver).takes, True))
        except SolverError:
            rows.append((name, "", False))
    return [dict(zip(("solver", "takes", "installed"), row, strict=True)) for row in rows]


def entry_of(solver: Solver) -> Entry:
    """What a solver takes: by the table if it is or derives from one of ours, and else by its `takes`."""
    parents = {(parent.__module__, parent.__name__) for parent in type(solver).__mro__}
    for entry in SOLVERS.values():
        if (f"hingeline.solvers.{entry.module}", entry.class_name) in parents:
            return entry
    return Entry("", "", "", integers="MI" in solver.takes, nonlinear="NLP" in solver.takes)


@cache
def _entry_points() -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {point.name.casefold(): point for point in entry_points(group="hingeline.solvers")}


def _own_names() -> list[str]:
    return [name for name in {**_REGISTERED, **_entry_points()} if name not in SOLVERS]


def _require_class(solver: Any) -> None:
    if not (isinstance(solver, type) and issubclass(solver, Solver)):
        raise SolverError(f"{solver!r} is not a solver. Give a name, or a subclass of LocalSolver or Solver.")
    if lacking := sorted(solver.__abstractmethods__):
        raise SolverError(f"The solver {solver.__name__} has no method {lacking[0]!r}. Define it.")


def fitting_solvers(model: ConcreteModel) -> list[str]:
    """The installed built-in solvers that can take this model."""
    from hingeline.solvers.program import Program

    return _fitting(Program(model))


def model_size(model: ConcreteModel) -> tuple[int, int]:
    """The numbers of free variables and of active constraints."""
    from pyomo.core import Constraint, Var

    variables = sum(not variable.fixed for variable in model.component_data_objects(Var, active=True))
    return variables, sum(1 for _ in model.component_data_objects(Constraint, active=True))


def obstacle(entry: Entry, program: Program) -> str | None:
    """Why a solver cannot take a program, worded to follow "this model, which"."""
    if not entry.integers and program.integer.any():
        return integrality(program)
    if not entry.nonlinear and not program.is_linear:
        return nonlinearity(program)
    lacking = sorted(program.tape.operations.intersection(entry.lacks.split()))
    return f"uses {' and '.join(lacking)}" if lacking else None


def integrality(program: Program) -> str | None:
    if not program.integer.any():
        return None
    return f"has integer variables such as {program.variables[program.integer.argmax()].name}"


def nonlinearity(program: Program) -> str | None:
    if program.is_linear:
        return None
    curved = [program.rows.constraints[row] for row in program.rows.nonlinear] or [program.objective]
    return f"is nonlinear in {curved[0].name}"


def suggest(program: Program | None = None) -> str:
    """A sentence that names the solvers to turn to."""
    if program is None:
        return f"The installed solvers are {', '.join([*filter(is_installed, SOLVERS), *_own_names()])}."
    names = _fitting(program)
    return f"Solvers that can: {', '.join(names)}." if names else "None of the built-in solvers can."


def _fitting(program: Program) -> list[str]:
    return [name for name, entry in SOLVERS.items() if is_installed(name) and not obstacle(entry, program)]
