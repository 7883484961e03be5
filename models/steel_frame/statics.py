"""Equilibrium and compatibility of a steel frame, and its limits on movement."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, Constraint, Set, Var

from hingeline.data.structures.load_states import LoadState
from hingeline.data.structures.plane_frame import DIRECTIONS, Member, Support, plane_frame
from hingeline.data.structures.steel_frame import displacement_limits, governing_states, is_column
from hingeline.models.scaling import typical
from hingeline.models.steel_frame.beams import Forces, Place, SimpleBeam

if TYPE_CHECKING:
    from hingeline.data import Case

ENDS = ("start", "end")
SIGNS = (1, -1)
ForcesOf = Callable[[str, str], Forces]
"""Given the names of a load state and a member."""


class Statics:
    """A case's members under the load states that can govern, from which rows are written."""

    def __init__(self, case: Case) -> None:
        self.case, self.frame = case, plane_frame(case)
        self.members = self.frame.members
        self.states: dict[str, LoadState] = {state.name: state for state in governing_states(case)}
        self.strength = [name for name, state in self.states.items() if state.strength]
        self.service = [name for name, state in self.states.items() if state.service]
        loaded = self.frame.under(self.states.values())
        self.loads, self.typical_length = loaded.load_cases, self.frame.typical_length
        unit_weight = case.parameters["unit_weight"] or 0.0
        self.typical_force = (
            max(map(loaded.typical_force, self.loads)) or 1e-4 * unit_weight * self.typical_length**3 or 1.0
        )
        self._weight = self.frame.weight(dict.fromkeys(self.members, unit_weight))
        self._beams: dict[tuple[str | None, str], SimpleBeam] = {}
        self.rigid = {
            (m.name, end): getattr(m, end)
            for m in self.members.values()
            for end in ENDS
            if not getattr(m, f"pinned_{end}")
        }
        """The node of each member's end that is not pinned."""

    def beams(self, state: str, member: str, share: Any, area: Any) -> list[tuple[Any, SimpleBeam]]:
        """For `Forces`: `share` times a member's given loads, and the weight of this area."""
        for key, loads in ((state, self.loads[state]), (None, self._weight)):
            if (key, member) not in self._beams:
                self._beams[key, member] = SimpleBeam(self.members[member], loads)
        gravity = self.states[state].self_weight
        return [
            (share, self._beams[state, member]),
            *([(gravity * area, self._beams[None, member])] if gravity else []),
        ]

    def add_forces(
        self, model: ConcreteModel, states: Sequence[str], prefix: str = "", factor: float = 1.0
    ) -> ForcesOf:
        """The variables `tension` and `end_moment`, for `factor` times the loads."""
        ends = [(state, *end) for state in states for end in self.rigid]
        model.add_component(f"{prefix}tension", tension := Var(states, list(self.members), initialize=0.0))
        model.add_component(
            f"{prefix}end_moment", moment := Var(Set(initialize=ends, dimen=3), initialize=0.0)
        )
        typical(tension, factor * self.typical_force)
        typical(moment, factor * self.typical_force * self.typical_length / 4)

        def forces(state: str, name: str) -> Forces:
            first, second = (moment[state, name, end] if (name, end) in self.rigid else 0.0 for end in ENDS)
            beams = self.beams(state, name, factor, factor * model.area[self.members[name].group])
            return Forces(tension[state, name], first, second, beams)

        return forces

    def add_displacements(self, model: ConcreteModel) -> None:
        """`displacement[state, node, direction]`, in global axes. What cannot move is fixed at zero."""
        model.load_cases = Set(initialize=list(self.states))
        model.displacement = moved = Var(model.load_cases, list(self.frame.nodes), DIRECTIONS, initialize=0.0)
        reached = {getattr(member, end) for member in self.members.values() for end in ENDS}
        turning = set(self.rigid.values())
        for (_, node, direction), variable in moved.items():
            support = self._support(node)
            is_held = direction in support.held and (direction == "rz" or not support.angle)
            is_idle = node not in (turning if direction == "rz" else reached) and not support.springs
            if is_held or is_idle:
                variable.fix(0.0)
            typical(variable, 1e-3 * (1.0 if direction == "rz" else self.typical_length))

    def equilibrium(
        self,
        states: Iterable[str],
        forces: ForcesOf,
        factor: float = 1.0,
        moved: Any = None,
        leaning: bool = False,
    ) -> Constraint:
        """What the nodes put on the members and springs balances `factor` times the loads on the nodes.

        Without the displacements `moved`, a spring is a support. `leaning` adds P-Δ.
        """
        rows = {}
        for state in states:
            sums: dict[str, list[Any]] = defaultdict(lambda: [0.0, 0.0, 0.0])
            for member in self.members.values():
                acting = forces(state, member.name)
                lean = acting.mean_tension * self.chord(moved, state, member)[1] if leaning else 0.0
                for node, sign, place in (
                    (member.start, -1, Place(0.0)),
                    (member.end, 1, Place(member.length)),
                ):
                    pushes = member.to_global(acting.tension(place), lean - acting.shear(place))
                    sums[node] = [
                        old + sign * new
                        for old, new in zip(sums[node], (*pushes, acting.moment(place)), strict=True)
                    ]
            for node in self.frame.nodes:
                support = self._support(node)
                loads = support.to_own([self.loads[state].nodal.get((node, way), 0.0) for way in DIRECTIONS])
                for way, resisted, load in zip(DIRECTIONS, support.to_own(sums[node]), loads, strict=True):
                    if way in support.springs and moved is not None:
                        resisted = resisted + support.springs[way] * self._along(moved, state, support, way)
                    if way not in support.held and (moved is not None or way not in support.springs):
                        rows[state, node, way] = resisted == factor * load
        return family(rows)

    def turned_supports(self, states: Iterable[str], moved: Any) -> Constraint:
        """An inclined support holds its node along its own axes."""
        turned = [support for support in self.frame.supports.values() if support.angle]
        held = [(support, way) for support in turned for way in support.held if way != "rz"]
        return family(
            {(k, s.node, way): self._along(moved, k, s, way) == 0 for k in states for s, way in held}
        )

    def chord(self, moved: Any, state: str, member: Member) -> tuple[Any, Any]:
        """A member's strain along its chord, and the chord's anticlockwise rotation."""
        dx, dy = (moved[state, member.end, way] - moved[state, member.start, way] for way in "xy")
        along, across = member.to_own(dx, dy)
        return along / member.length, across / member.length

    def strains(self, moved: Any, state: str, member: Member) -> dict[str, Any]:
        """The strain `along` a member, and the rotation from the chord of each end that is not pinned."""
        along, slope = self.chord(moved, state, member)
        rigid = (end for end in ENDS if (member.name, end) in self.rigid)
        return {"along": along} | {end: moved[state, getattr(member, end), "rz"] - slope for end in rigid}

    def limit_movements(self, model: ConcreteModel) -> None:
        """Block D: each column's drift, and the listed displacements."""
        moved, limit, drifts, displacements = model.displacement, self.case.parameters["drift_limit"], {}, {}
        for state in self.service:
            for member in filter(is_column, self.members.values()) if limit else ():
                sway = moved[state, member.end, "x"] - moved[state, member.start, "x"]
                drifts[state, member.name] = -limit, sway / member.length, limit
            for (node, way), most in displacement_limits(self.case).items():
                displacements[state, node, way] = -most, moved[state, node, way], most
        model.drift, model.displacement_limit = family(drifts), family(displacements)

    def _support(self, node: str) -> Support:
        return self.frame.supports.get(node) or Support(node, DIRECTIONS, (), {})

    def _along(self, moved: Any, state: str, support: Support, way: str) -> Any:
        return support.to_own([moved[state, support.node, d] for d in DIRECTIONS])[DIRECTIONS.index(way)]


def family(rows: dict[Any, Any]) -> Constraint:
    """Rows by their index. One without variables, such as the balance of a pin's moments, is left out."""
    kept = {index: row for index, row in rows.items() if not isinstance(row, bool)}
    return Constraint(Set(initialize=list(kept), dimen=None), rule=kept)
