"""The rows that axial force adds to a frame of concrete sections, and the frame under a fitted cost law.

    interaction[case, member, position, side]:  m · moment + a · compression  ≤  Σ reach[s] · takes[group, s]

`reach[s]` is the most that the left side can be in section s. Such a row is true whichever section is taken.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint

from hingeline.analysis.chain.stock import Stock
from hingeline.analysis.frame.collapse import Collapse, Hinge
from hingeline.data import Case
from hingeline.data.rc_section.laws import Law
from hingeline.data.schema import SELF_WEIGHT
from hingeline.data.structures.frame_loads import TOUCHING
from hingeline.data.structures.load_states import has_self_weight, strength_states
from hingeline.data.structures.plane_frame import groups, plane_frame
from hingeline.data.structures.plastic import catalogue
from hingeline.models.choosing import of_section, taken
from hingeline.models.frame.loading import loaded_frame, loading
from hingeline.models.frame.static import place_of, strength
from hingeline.models.generated import add_generator


def add_interaction(model: ConcreteModel, case: Case) -> None:
    model.interaction = Constraint(AnyIndex)
    add_generator(model, Interaction(case))


class Interaction:
    """When the sections taken collapse, adds the rows of that mechanism's hinges, which exclude them."""

    def __init__(self, case: Case) -> None:
        self.stock, self.loads = Stock(case, list(loaded_frame(case).load_cases)), loading(case)
        self._numbers: dict[tuple[Any, ...], int] = {}

    def __call__(self, model: ConcreteModel) -> list[Any]:
        collapses = self.stock.collapses(self.stock.choice_of(taken(model)))
        return self.add_rows(model, {name: one for name, one in collapses.items() if self.stock.fails(one)})

    def add_rows(self, model: ConcreteModel, collapses: Mapping[str, Collapse]) -> list[Any]:
        rows: dict[tuple[Any, ...], Any] = {}
        for load_case, collapse in collapses.items():
            if model.component("equilibrium") is not None:
                rows.update(row for hinge in collapse.hinges for row in self._forces(model, load_case, hinge))
            elif collapse.hinges:
                rows.update([self._mechanism(model, load_case, collapse)])
        return [model.interaction.add(at, row) for at, row in rows.items() if at not in model.interaction]

    def _forces(self, model: ConcreteModel, load_case: str, hinge: Hinge) -> Iterator[tuple[Any, Any]]:
        """The hinge's side of the yield surface: on both sides of a point load, if one is there."""
        member = self.loads.frame.members[hinge.member]
        bending, axial = hinge.rotation / hinge.flow, -hinge.extension / hinge.flow + 0.0
        limit = (
            None if self.stock.is_common(hinge) else self._taken(model, member.group, self.stock.reach(hinge))
        )
        for piece in self.loads.spans[load_case, member.name].pieces:
            position = min(max(hinge.position, piece.start), piece.end)
            if abs(position - hinge.position) <= TOUCHING * member.length:
                side = self.loads.side(
                    load_case, member, piece, bending, axial, f"{bending:.9g} M {axial:+.9g} N"
                )
                yield (*place_of(side, position), side.name), strength(model, side, position, limit)

    def _mechanism(self, model: ConcreteModel, load_case: str, collapse: Collapse) -> tuple[Any, Any]:
        """The same for the formulation `mechanism`, from what each section would give to resist it."""
        resistance, work = self.stock.resistance(load_case, collapse)
        resisted = sum(self._taken(model, group, by_section) for group, by_section in resistance.items())
        signature = (load_case, f"{work:.9g}", *((g, f"{by.sum():.9g}") for g, by in resistance.items()))
        number = self._numbers.setdefault(signature, len(self._numbers) + 1)
        return (load_case, number), resisted >= model.load_factor * work

    def _taken(self, model: ConcreteModel, group: str, by_section: Iterable[float]) -> Any:
        return of_section(model, group, dict(zip(self.stock.names, by_section, strict=True)))


def with_law(case: Case, law: Law | None) -> Case:
    """The frame with eq. 4 in place of its family. Each group stays within the sections that it may take.

    A cost law knows no weight, so each group has that of the lightest of those sections.
    """
    limits, weights = [], {}
    for name, group in groups(case).items():
        allowed = [row for row in catalogue(case).values() if group.allows(row.capacity)]
        limits.append(
            {"group": name, "min": allowed[0].capacity, "max": allowed[-1].capacity, "cost": group.cost}
        )
        weights[name] = min(row.weight for row in allowed)
    tables = {**case.tables, "groups": limits}
    if has_self_weight(case):
        weighed = (
            [SELF_WEIGHT] if case.rows("combinations") else [state.name for state in strength_states(case)]
        )
        tables["member_loads"] = [vars(row) for row in case.rows("member_loads")] + [
            {"case": load_case, "member": name, "qy": -weights[member.group]}
            for load_case in weighed
            for name, member in plane_frame(case).members.items()
        ]
    parameters = {
        "load_factor": case.parameters["load_factor"],
        "cost_exponent": 1 / law.exponent if law else 1.0,
    }
    return Case("frame", parameters, case.units, **tables)
