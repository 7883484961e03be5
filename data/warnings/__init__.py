"""Input that is legal but probably not what was meant. These rules apply by themselves to every kind."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.warnings import geometry, materials, names, settings

if TYPE_CHECKING:
    from hingeline.data.case import Case


def shared_doubts(case: Case) -> Iterator[Fault]:
    """Those that search a large table are remembered for as long as it stays the same, as in most sweeps."""
    yield from materials.incredible_materials(case)
    yield from case.remembered(names.similar_load_cases, case.schema.load_tables)
    yield from case.remembered(names.similar_groups, names.group_tables(case))
    if tables := geometry.structure_tables(case):
        yield from case.remembered(geometry.misplaced_parts, tables)
    yield from settings.idle_cells(case)
