"""A layout as a `truss` case, to be sized under service limits."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hingeline.analysis.layout.bracing import braces, straightened
from hingeline.analysis.layout.checking import bars_of
from hingeline.analysis.truss.geometry import require_stable
from hingeline.data import Case, CaseError
from hingeline.data.structures.layout import layout_of

if TYPE_CHECKING:
    from hingeline.runners.result import Check

__all__ = ["as_truss"]

CARRIED_OVER = ("tension_limit", "compression_limit", "unit_weight")


def as_truss(found: Check, **parameters: Any) -> Case:
    """The bars of a solved or checked layout as a truss, each in its own group. It needs a `modulus`.

    Bars in line are joined, and members named `brace ...` are added where it would otherwise be a mechanism.
    """
    case = found.case
    if case.kind != "layout" or not found.sizes:
        has = f"is of kind {case.kind}" if case.kind != "layout" else "has no design"
        raise CaseError(f"only a layout's design can become a truss, and this result {has}.")
    layout = layout_of(case)
    loaded = {layout.number[row.node] for row in case.rows("loads")}
    ends = straightened(
        layout, bars_of(layout, found.sizes)[1], loaded | set(np.flatnonzero(~layout.free.all(axis=1)))
    )
    members = [
        (f"{prefix}{layout.bar_name(start, end)}", start, end)
        for prefix, pairs in (("", ends), ("brace ", braces(layout, ends, loaded)))
        for start, end in np.array(layout.nodes, object)[pairs]
    ]
    used = {node for _, start, end in members for node in (start, end)}
    nodes = pd.DataFrame(layout.position, columns=list(layout.axes)).assign(node=layout.nodes)
    tables = {name: table for name, table in case.tables.items() if name != "domain"}
    tables["nodes"] = nodes[["node", *layout.axes]]
    used |= {layout.nodes[node] for node in loaded}
    tables |= {name: tables[name][tables[name]["node"].isin(used)] for name in ("nodes", "supports")}
    tables["members"] = pd.DataFrame(
        [(*bar, bar[0]) for bar in members], columns=["member", "start", "end", "group"]
    )
    inherited = {name: case.parameters[name] for name in CARRIED_OVER}
    truss = Case("truss", inherited | parameters, case.units, case.title, case.source, **tables)
    try:
        require_stable(truss)
    except CaseError as error:
        raise CaseError(
            f"no bar between the layout's nodes and supports can brace it, so as a truss {error} "
            "Or give the layout a small load case in that direction."
        ) from None
    return truss
