"""Clapeyron's theorem: the loads' work equals the sum of force times elongation over the bars.

It follows from equilibrium and compatibility, so it excludes no design. But a branch-and-bound solver relaxes
those, and the theorem then restores the tie between stiffness and displacement that its bounds depend on.
Each `with_` form lasts for its block, after which the model is as it was.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from pyomo.core import Block, ConcreteModel, NonNegativeReals, Var, quicksum

from hingeline.models.scaling import typical
from hingeline.models.truss.blocks import balance, member_areas, size_of
from hingeline.models.truss.catalogue import section_forces
from hingeline.models.truss.data import TrussData

if TYPE_CHECKING:
    from hingeline.data import Case

TANGENTS = tuple(sign * 3.0 / 1.25**step for step in range(14) for sign in (1, -1))
"""The stresses at which a bar's work is linearised, as multiples of the typical stress."""


@contextmanager
def with_work(model: ConcreteModel, case: Case) -> Iterator[None]:
    """The theorem as it stands, for continuous areas."""
    area, stress, bars = member_areas(model, case), model.stress, model.analysed_cases * model.members
    with _forces_and_work(model, case) as block:
        force, work = block.force, block.work
        block.equilibrium = balance(model, case, lambda *bar: force[bar])

        @block.Constraint(bars)
        def force_in_bar(block: Block, load_case: str, member: str) -> Any:
            return force[load_case, member] == area[member] * stress[load_case, member]

        @block.Constraint(bars)
        def work_in_bar(block: Block, *bar: str) -> Any:
            return work[bar] == force[bar] * stress[bar]

        @block.Constraint(bars)
        def work_is_convex(block: Block, load_case: str, member: str) -> Any:
            return force[load_case, member] ** 2 <= area[member] * work[load_case, member]

        @block.Constraint(model.analysed_cases)
        def work_balance(block: Block, load_case: str) -> Any:
            return _work_left(model, case, work, load_case) == _work_in_springs(model, case, load_case)

        model.equilibrium.deactivate()
        try:
            yield
        finally:
            model.equilibrium.activate()


@contextmanager
def with_work_tangents(model: ConcreteModel, case: Case) -> Iterator[None]:
    """The theorem for a catalogue, kept linear: a bar's N² / A lies above its tangents 2 σ N - σ² A.

    It is linear only without self-weight.
    """
    area, section_force, bars = (
        member_areas(model, case),
        section_forces(model, case),
        model.analysed_cases * model.members,
    )
    stresses = [share * size_of(model.stress) for share in TANGENTS]
    with _forces_and_work(model, case) as block:
        force, work = block.force, block.work

        @block.Constraint(bars)
        def force_in_bar(block: Block, *bar: str) -> Any:
            return force[bar] == section_force(*bar)

        @block.Constraint(bars, stresses)
        def work_tangent(block: Block, load_case: str, member: str, stress: float) -> Any:
            return 2 * stress * force[load_case, member] - stress**2 * area[member] <= work[load_case, member]

        @block.Constraint(model.analysed_cases)
        def work_balance(block: Block, load_case: str) -> Any:
            return _work_left(model, case, work, load_case) >= 0

        yield


def add_work_bound(model: ConcreteModel, case: Case) -> None:
    """The theorem's convex half, for a model of forces. It stays in the model."""
    area, bars = member_areas(model, case), model.analysed_cases * model.members
    model.work = work = Var(bars, domain=NonNegativeReals)
    typical(work, size_of(model.force) ** 2 / size_of(model.area))

    @model.Constraint(bars)
    def work_is_convex(model: ConcreteModel, load_case: str, member: str) -> Any:
        return model.force[load_case, member] ** 2 <= area[member] * work[load_case, member]

    @model.Constraint(model.analysed_cases)
    def work_balance(model: ConcreteModel, load_case: str) -> Any:
        return _work_left(model, case, work, load_case) >= 0


@contextmanager
def _forces_and_work(model: ConcreteModel, case: Case) -> Iterator[Block]:
    """A block with each bar's force, and its force times stress: its share of the work, times E / L."""
    area, stress, bars = member_areas(model, case), model.stress, model.analysed_cases * model.members
    model.clapeyron = block = Block()
    block.force = force = Var(bars, initialize=lambda _, *bar: area[bar[1]].value * stress[bar].value)
    block.work = work = Var(
        bars, domain=NonNegativeReals, initialize=lambda _, *bar: abs(force[bar].value * stress[bar].value)
    )
    typical(force, size_of(model.area) * size_of(stress))
    typical(work, size_of(force) * size_of(stress))
    try:
        yield block
    finally:
        model.del_component(block)
        del model.scaling_factor[force], model.scaling_factor[work]


def _work_left(model: ConcreteModel, case: Case, work: Var, load_case: str) -> Any:
    """The loads' work less the bars'. The springs take what is left."""
    truss = TrussData(case)
    outside = quicksum(
        (load + truss.own_weight(model.area, load_case, freedom)) * model.displacement[(load_case, *freedom)]
        for freedom, load in truss.loads[load_case].items()
    )
    return outside - quicksum(
        truss.length[bar] / truss.modulus[bar] * work[load_case, bar] for bar in truss.members
    )


def _work_in_springs(model: ConcreteModel, case: Case, load_case: str) -> Any:
    truss = TrussData(case)
    return sum(
        stiffness
        * sum(c * model.displacement[(load_case, *at)] for at, c in truss.spring_cosines[spring].items()) ** 2
        for spring, stiffness in truss.spring_stiffness.items()
    )
