"""A frame with a section family as two plain frames, and the rows that axial force adds to the exact one.

    interaction[case, member, position, side]:  m · moment + a · compression  ≤  Σ reach[s] · takes[group, s]

`reach[s]` is the most that the left side can be in section s. Such a row is true whichever section is taken.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint, quicksum

from hingeline.data import Case
from hingeline.data.rc_section.catalogue import CATALOGUE_COLUMNS, section_table
from hingeline.data.rc_section.laws import Law
from hingeline.data.schemas.rc_family import family_of
from hingeline.data.schemas.section_parameters import FAMILY, FAMILY_PARAMETERS
from hingeline.data.structures.plane_frame import PlaneFrame, groups
from hingeline.models.frame.spans import free_span


def with_catalogue(case: Case) -> Case:
    """The frame, with its family's cheapest sections as its catalogue."""
    plain = case.with_parameters(**{field.name: None for field in (FAMILY, *FAMILY_PARAMETERS)})
    return plain.with_tables(catalogue=section_table(family_of(case))[CATALOGUE_COLUMNS])


def with_law(catalogued: Case, law: Law | None) -> Case:
    """Eq. 4 in place of the catalogue. Each group stays within the range of sections it may take."""
    rows = []
    for name, group in groups(catalogued).items():
        allowed = [row.capacity for row in catalogued.rows("catalogue") if group.allows(row.capacity)]
        rows.append({"group": name, "min": min(allowed), "max": max(allowed), "cost": group.cost})
    priced = catalogued.with_parameters(cost_exponent=1 / law.exponent if law else 1.0)
    return priced.with_tables(catalogue=None, groups=rows)


def limit_forces(
    model: ConcreteModel,
    frame: PlaneFrame,
    place: tuple[str, str, float],
    side: tuple[float, float],
    reach: Iterable[float] | None,
) -> None:
    """Add `interaction` at a load case, member and position: on both sides of a point load, if one is there.

    With no `reach`, the side is one that every section has, and its limit is the capacity.
    """
    (load_case, name, position), (bending, axial) = place, side
    member, at = frame.members[name], (load_case, name)
    limit = model.capacity[member.group] if reach is None else _taken(model, member.group, reach)
    share, touching = position / member.length, 1e-9 * member.length
    for segment in free_span(member, frame.load_cases[load_case]).segments:
        if segment.start - touching <= position <= segment.end + touching:
            (m0, m1, m2), (c0, c1) = segment.moment, segment.compression
            free = bending * (m0 + (m1 + m2 * position) * position) + axial * (c0 + c1 * position)
            moment = (1 - share) * model.start_moment[at] + share * model.end_moment[at]
            demand = bending * moment - axial * model.tension[at] + free * model.load_factor
            after = "+" if 0 < segment.start >= position - touching else ""
            index = (*at, f"{position:.9g}{after}", f"{bending:.9g} M {axial + 0.0:+.9g} N")
            _add(model, index, demand <= limit)


def forbid_mechanism(
    model: ConcreteModel, load_case: str, dissipation: Mapping[str, Iterable[float]], work: float
) -> None:
    """The same for the formulation `mechanism`, from what each group's hinges dissipate in each section."""
    resisted = sum(_taken(model, group, by_section) for group, by_section in dissipation.items())
    number = len(model.component("interaction") or ()) + 1
    _add(model, (load_case, number), resisted >= model.load_factor * work)


def _taken(model: ConcreteModel, group: str, by_section: Iterable[float]) -> Any:
    pairs = zip(model.sections, by_section, strict=True)
    return quicksum(float(amount) * model.takes[group, section] for section, amount in pairs)


def _add(model: ConcreteModel, index: tuple[Any, ...], row: Any) -> None:
    if model.component("interaction") is None:
        model.interaction = Constraint(AnyIndex)
    if index not in model.interaction:
        model.interaction[index] = row
