"""Rows that a model starts without, and gains when a solution breaks them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


def on_demand(model: ConcreteModel, name: str, broken: Callable[[ConcreteModel], Iterable[Any]]) -> None:
    """Declare the constraint list `name`, which grows by what `broken(model)` yields after each solve.

    `broken` reads the variables' values, and yields the inequalities that they break. Each must hold for
    every safe design, so that a bound found on the way is a bound for the whole problem.
    """
    from pyomo.core import ConstraintList

    model.add_component(name, ConstraintList())
    add_generator(model, partial(_extend, name, broken))


def add_generator(model: ConcreteModel, generate: Callable[[ConcreteModel], Sequence[Any]]) -> None:
    """The same for rows with names of their own: `generate(model)` adds them, and returns those it added."""
    model.generators = (*getattr(model, "generators", ()), generate)


def _extend(name: str, broken: Callable[[ConcreteModel], Iterable[Any]], model: ConcreteModel) -> list[Any]:
    return [model.component(name).add(row) for row in list(broken(model))]
