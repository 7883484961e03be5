"""Names for the limits that bind in a frame, such that a sweep sees a change only where there is one."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable
from itertools import combinations

from hingeline.data import Case
from hingeline.data.structures.plane_frame import LoadCase, PlaneFrame, strength_frame

IN_SPANS = ("peak", "reserve", "crest", "drop", "rising_peak", "rise", "rise_drop")
"""The components by which the formulation `conic` limits a span."""


def limit_name(constraint: str) -> str:
    """A hinge inside a member slides along it as lengths and loads change, so its place is `span`."""
    return re.sub(r"^(strength\[.*),\d[^,]*(,[^,]+)$", r"\1,span\2", constraint, flags=re.DOTALL)


def regime_of(case: Case, names: list[str]) -> list[str]:
    """Each hinge by its load case and place alone, with one name for a place and its mirror image."""
    return sorted(set(map(case.derived(_Places).rename, names)))


class _Places:
    def __init__(self, case: Case) -> None:
        self.frame = frame = strength_frame(case)
        self.image = _mirror(frame)
        firsts: dict[Hashable, str] = {}
        self.load_case = {
            name: firsts.setdefault(self._outline(loads) if self.image else name, name)
            for name, loads in frame.load_cases.items()
        }
        self.meeting = defaultdict(list)
        for member in frame.members.values():
            self.meeting[member.start].append(member)
            self.meeting[member.end].append(member)

    def rename(self, limit: str) -> str:
        family, _, index = limit.partition("[")
        if family == "mechanism":  # Its number tells only when it was generated.
            load_case = index.rpartition(" ")[0]
            return f"mechanism in {self.load_case.get(load_case, load_case)}"
        parts = index.split(",") if family in ("strength", *IN_SPANS) else []
        for i, j in combinations(range(1, len(parts)), 2):  # A name may hold commas.
            load_case, member = ",".join(parts[:i]), ",".join(parts[i:j])
            if load_case in self.load_case and member in self.frame.members:
                place = self._place(member, parts[j] if family == "strength" else "span")
                return f"hinge {place} in {self.load_case[load_case]}"
        return limit

    def _place(self, name: str, position: str) -> str:
        member = self.frame.members[name]
        if position not in ("start", "end"):
            return f"between {self._either(member.start, member.end)}"
        node, other = (member.start, member.end) if position == "start" else (member.end, member.start)
        meeting = self.meeting[node]
        is_one_hinge = len(meeting) == 2 and (node, "rz") not in self.frame.held
        if len(meeting) == 1 or (is_one_hinge and meeting[0].group == meeting[1].group):
            return f"at {self._either(node)}"
        return "at {} towards {}".format(
            *min((node, other), (self.image.get(node, node), self.image.get(other, other)))
        )

    def _either(self, *nodes: str) -> str:
        return " and ".join(min(sorted(nodes), sorted(self.image.get(node, node) for node in nodes)))

    def _outline(self, loads: LoadCase) -> Hashable:
        """What a load case has in common with its mirror image."""
        members, found = self.frame.members, []
        for (node, way), size in loads.nodal.items():
            found.append((self._either(node), way, size if way == "y" else abs(size)))
        for name, spread in loads.spread.items():
            totals = [members[name].to_global(*load.resultant) for load in spread]
            found += [
                (self._place(name, "span"), way, abs(x) if way == "x" else y)
                for x, y in totals
                for way in "xy"
            ]
        for name, points in loads.points.items():
            found += [
                (self._place(name, "span"), way, abs(p.fx) if way == "x" else p.fy)
                for p in points
                for way in "xy"
            ]
        return tuple(sorted((place, way, f"{size:.9g}") for place, way, size in found if abs(size) > 1e-12))


def _mirror(frame: PlaneFrame) -> dict[str, str]:
    """Each node's image about the vertical centre line. Empty unless the frame is symmetric."""
    xs, grain = [x for x, _ in frame.nodes.values()], 1e-6 * frame.typical_length
    centre = (min(xs) + max(xs)) / 2
    spots = {node: (round((x - centre) / grain), round(y / grain)) for node, (x, y) in frame.nodes.items()}
    at = {spot: node for node, spot in spots.items()}
    image = {node: at.get((-x, y), "") for node, (x, y) in spots.items()}
    bars = {(frozenset((m.start, m.end)), m.group) for m in frame.members.values()}
    return image if bars == {(frozenset(map(image.__getitem__, ends)), group) for ends, group in bars} else {}
