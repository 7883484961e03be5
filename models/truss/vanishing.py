"""Bars of zero area. They have no stress to limit, though the model would give them that of their strain.

Each change here lasts for a `with` block, after which the model is as it was.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from pyomo.core import Binary, Block, ConcreteModel, Var

from hingeline.models.scaling import typical
from hingeline.models.truss.blocks import size_of

if TYPE_CHECKING:
    from hingeline.data import Case

BAR_STATES = ("stress", "force", "collapse_force")
BAR_ROWS = ("compatibility", "tension", "compression", "buckling")
BALANCES = ("equilibrium", "collapse_equilibrium")


@contextmanager
def held_at_zero(variables: list[Any]) -> Iterator[None]:
    free = [variable for variable in variables if not variable.fixed]
    try:
        for variable in free:
            variable.fix(0, skip_validation=True)
        yield
    finally:
        for variable in free:
            variable.unfix()


@contextmanager
def removed(
    model: ConcreteModel, case: Case, groups: Collection[str], loose: Collection[tuple[str, str]]
) -> Iterator[None]:
    """These groups have no area and no force, and do not follow the nodes.

    If the other bars form mechanisms, equilibrium at the `loose` freedoms only repeats that elsewhere.
    """
    gone, members, still = set(groups), _members(case, groups), set(loose)
    variables = [model.area[group] for group in groups]
    variables += [v for key, v in _entries(model, "reciprocal") if key in gone]
    variables += [v for key, v in _entries(model, *BAR_STATES) if key[1] in members]
    rows = [row for key, row in _entries(model, *BAR_ROWS) if key[1] in members]
    rows += [row for key, row in _entries(model, "inverse") if key in gone]
    rows += [row for key, row in _entries(model, *BALANCES) if key[1:] in still]
    with held_at_zero(variables), switched_off(rows):
        yield


@contextmanager
def kept_above(model: ConcreteModel, floors: Mapping[str, float]) -> Iterator[None]:
    """These groups have these least areas, so that they stay part of the truss."""
    before = {group: model.area[group].lower for group in floors}
    try:
        for group, floor in floors.items():
            model.area[group].setlb(floor)
        yield
    finally:
        for group, lower in before.items():
            model.area[group].setlb(lower)


@contextmanager
def optional(model: ConcreteModel, case: Case, groups: Collection[str]) -> Iterator[None]:
    """Each of these groups either is kept and follows the nodes, or has no area: for a global solver."""
    group_of = {row.member: row.group for row in case.rows("members")}
    members = _members(case, groups)
    bars = [bar for bar, row in model.compatibility.items() if bar[1] in members and row.active]
    with ExitStack() as stack:
        stack.enter_context(switched_off([model.compatibility[bar] for bar in bars]))
        model.vanishing = block = Block()
        stack.callback(model.del_component, block)
        block.kept = Var(list(groups), domain=Binary, initialize=lambda _, g: int(model.area[g].value > 0))
        block.misfit = Var(bars, initialize=lambda _, *bar: model.compatibility[bar]())
        typical(block.misfit, size_of(model.stress))
        stack.callback(model.scaling_factor.pop, block.misfit, None)

        @block.Constraint(bars)
        def compatibility(block: Block, *bar: str) -> Any:
            return model.compatibility[bar].body == block.misfit[bar]

        @block.Constraint(bars)
        def fits_if_kept(block: Block, load_case: str, member: str) -> Any:
            return block.kept[group_of[member]] * block.misfit[load_case, member] == 0

        @block.Constraint(list(groups))
        def no_area_unless_kept(block: Block, group: str) -> Any:
            return (1 - block.kept[group]) * model.area[group] == 0

        yield


def _members(case: Case, groups: Collection[str]) -> set[str]:
    named = set(groups)
    return {row.member for row in case.rows("members") if row.group in named}


def _entries(model: ConcreteModel, *names: str) -> Iterator[tuple[Any, Any]]:
    """The keys and entries of those of these components that the formulation has."""
    for name in names:
        if (component := model.component(name)) is not None:
            yield from component.items()


@contextmanager
def switched_off(constraints: list[Any]) -> Iterator[None]:
    active = [constraint for constraint in constraints if constraint.active]
    try:
        for constraint in active:
            constraint.deactivate()
        yield
    finally:
        for constraint in active:
            constraint.activate()
