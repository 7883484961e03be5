"""Rows that a model starts without, and gains when a solution breaks them."""

from __future__ import annotations

import logging
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

__all__ = ["IncompleteModelWarning", "add_generator", "on_demand"]

_ADVICE = (
    "This model is incomplete: Hingeline adds some of its constraints only when a solution breaks them, and "
    "another solver or a file gets none of those, so its optimum may be unsafe. Solve it with "
    "hingeline.runners.solve(case, model=model, solver=...), or with SolverFactory('hingeline.highs') or "
    "another of ours after `import hingeline.solvers.pyomo`; write it with hingeline.runners.export; or "
    "build a complete formulation, such as `conic` for a frame."
)
_READERS = ("pyomo.repn.", "pyomo.solvers.", "pyomo.opt.", "pyomo.contrib.")
_NOT_READERS = ("pyomo.contrib.fbbt.", "pyomo.contrib.preprocessing.")
_COMPLETERS = ("hingeline.runners.", "hingeline.search.", "hingeline.solvers.generation")
_WARNED: list[Any] = []
"""The call that was warned last. It may read the model many times."""


class IncompleteModelWarning(UserWarning):
    """A model that lacks rows was handed to a solver or writer that will not generate them."""


def on_demand(
    model: ConcreteModel, name: str, broken: Callable[[ConcreteModel], Iterable[Any]], valid: bool = True
) -> None:
    """Declare the constraint list `name`, which grows by what `broken(model)` yields after each solve.

    `broken` reads the variables' values, and yields the inequalities that they break. Each must hold for
    every safe design, so that a bound found on the way is a bound for the whole problem. Rows that hold only
    near the current values are not `valid`: once one is added, nothing more is proven.
    """
    from pyomo.core import ConstraintList

    model.add_component(name, ConstraintList())
    add_generator(model, partial(_extend, name, broken), valid)


def add_generator(
    model: ConcreteModel, generate: Callable[[ConcreteModel], Sequence[Any]], valid: bool = True
) -> None:
    """The same for rows with names of their own: `generate(model)` adds them, and returns those it added."""
    if not valid:
        generate = partial(_unproven, generate)
    model.generators = (*getattr(model, "generators", ()), generate)
    if model.component("incomplete") is None:
        model.incomplete = _notice()(
            [], doc="Rows are generated on demand. Deactivate this to silence the warning."
        )


@cache
def _notice() -> type:
    """An empty family of constraints, which every solver and writer must read, and which warns them if so."""
    from pyomo.core.base.constraint import IndexedConstraint

    class Incomplete(IndexedConstraint):
        def values(self, *arguments: Any, **keywords: Any) -> Any:
            _warn_foreign_reader()
            return super().values(*arguments, **keywords)

    Incomplete.__qualname__ = "Incomplete"
    return Incomplete


def __getattr__(name: str) -> type:
    """Lets a pickled model find the class above."""
    if name != "Incomplete":
        raise AttributeError(name)
    return _notice()


def _warn_foreign_reader() -> None:
    frames = [frame for frame, _ in traceback.walk_stack(sys._getframe())]
    modules = [frame.f_globals.get("__name__", "") for frame in frames]
    readers = [
        n for n, name in enumerate(modules) if name.startswith(_READERS) and not name.startswith(_NOT_READERS)
    ]
    if not readers or any(name.startswith(_COMPLETERS) for name in modules) or frames[readers[-1]] in _WARNED:
        return
    _WARNED[:] = [frames[readers[-1]]]
    user = next((n for n in range(readers[-1], len(frames)) if not modules[n].startswith("pyomo.")), 0)
    if modules[readers[-1]].startswith("pyomo.contrib."):
        # These interfaces swallow all that is printed while they read a model, except this logger's words.
        logging.getLogger("pyomo.common.tee").warning(_ADVICE)
    warnings.warn(_ADVICE, IncompleteModelWarning, stacklevel=user + 1)


def _unproven(generate: Callable[[ConcreteModel], Sequence[Any]], model: ConcreteModel) -> Sequence[Any]:
    rows = generate(model)
    model.local_rows = [*getattr(model, "local_rows", ()), *rows]
    return rows


def _extend(name: str, broken: Callable[[ConcreteModel], Iterable[Any]], model: ConcreteModel) -> list[Any]:
    return [model.component(name).add(row) for row in list(broken(model))]
