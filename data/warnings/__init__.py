"""Input that is legal but probably not what was meant. These rules apply by themselves to every kind."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.warnings import geometry, materials, names, settings

if TYPE_CHECKING:
    from hingeline.data.case import Case


def shared_doubts(case: Case) -> list[Fault]:
    return [*materials.in_parameters(case), *case.derived(_in_tables), *settings.idle_cells(case)]


def _in_tables(case: Case) -> list[Fault]:
    """Each search is remembered for as long as its own tables stay the same, as they do in most sweeps."""
    searches = {
        materials.in_tables: materials.material_tables(case),
        names.similar_load_cases: case.schema.load_tables,
        names.similar_groups: case.schema.tables_with("group"),
        geometry.misplaced_parts: geometry.structure_tables(case),
    }
    return [doubt for rule, tables in searches.items() if tables for doubt in case.remembered(rule, tables)]
