"""The check of a frame's concrete sections: collapse under moment and axial force, and their price."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, require_names
from hingeline.analysis.chain.stock import SAME_CAPACITY, SHORTFALL, Choice, Stock
from hingeline.analysis.frame.checking import collapses_of, judged, require_stable
from hingeline.analysis.frame.cost import priced
from hingeline.analysis.rc_section.interaction import utilisation
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.rc_section.catalogue import section_table
from hingeline.data.structures.load_states import strength_states
from hingeline.data.structures.plane_frame import PlaneFrame
from hingeline.data.structures.plastic import state_labels

MOST_DESCRIBED = 8
NOTABLE = 0.1
"""The share of a group's largest moment from which a moment in the other sense earns a caution."""


def assess(case: Case, design: Design) -> Assessment:
    """Each capacity stands for the cheapest section that has it, and it is the sections that are analysed."""
    stock = Stock(case)
    require_names(design, stock.groups)
    require_stable(case)
    choice = stock.round_up(design)
    found, demands = _collapse(stock, choice)
    limits = [
        (
            size / stock.capacity[-1],
            f"group {name}, since the strongest section carries {stock.capacity[-1]:.6g}",
        )
        for name, size in design.items()
    ]
    limits = [limit for limit in limits if limit[0] > 1 + SAME_CAPACITY]
    if len(demands):
        worst = demands.loc[demands["utilisation"].idxmax()]
        place = f"member {worst['member']}, {state_labels(case)[worst['case']]}"
        limits.append((worst["utilisation"], f"interaction diagram of {place}"))
    for usage, limit in limits:
        if usage > found.max_utilisation * (1 + 1e-6):
            found.max_utilisation, found.governing = float(usage), limit

    sections = _sections(stock, choice)
    found.objective = math.fsum(sections["cost"])
    found.quantities = _quantities(stock, choice)
    found.details["section_sizes"] = sections.set_index("group").to_dict("index")
    found.tables |= {"sections": lambda: sections, "interaction": lambda: demands}
    taken = stock.design(choice)
    if odd := [name for name in taken if not math.isclose(taken[name], design[name], rel_tol=SAME_CAPACITY)]:
        found.notes.append(
            f"No section has the capacity of {listing(odd)}. The next stronger, if any, stands for it."
        )
    found.notes += _descriptions(case, sections) + _cautions(stock, demands)
    return found


def out_of_reach(stock: Stock) -> str | None:
    """Why no choice can stand, even in bending alone."""
    for name, allowed in stock.allowed.items():
        if not len(allowed):
            return (
                f"No section lies between the min and max of group {name}: the weakest carries "
                f"{stock.capacity[0]:.6g} and the strongest {stock.capacity[-1]:.6g}. "
                "Widen them, or the family."
            )
    strongest = stock.design({name: allowed[-1] for name, allowed in stock.allowed.items()})
    if any(state.self_weight for state in strength_states(stock.case)):
        return None  # The strongest sections are heavy, so their failure proves nothing.
    found = judged(stock.case, stock.frame, strongest, collapses_of(stock.frame, strongest))
    if found.max_utilisation <= 1 + SHORTFALL:
        return None
    return (
        f"No allowed sections carry these loads. The largest moment that a section carries is "
        f"{stock.capacity[-1]:.6g} {'{force}·{length}'.format(**stock.case.units)}. With the strongest that "
        f"each group may take, the frame fails by {found.governing}, at a load factor of "
        f"{found.details['collapse_factor']:.6g}. "
        "Raise max_depth, width or a group's max, or lower the loads."
    )


def _collapse(stock: Stock, choice: Choice) -> tuple[Assessment, pd.DataFrame]:
    """Forces at collapse are not unique, so the verdict is that of an analysis free to find any that fit.

    Where those of bending alone fit, as in the paper's section 5(1), they are the ones shown.
    """

    def checked(frame: PlaneFrame) -> Assessment:
        return priced(
            stock.case,
            stock.design(choice),
            lambda case, sizes: judged(case, frame, sizes, collapses_of(frame, sizes)),
        )

    bending, found = checked(stock.in_bending(choice)), checked(stock.with_interaction(choice))
    before, after = (one.tables["collapse"]()["collapse_factor"].to_numpy() for one in (bending, found))
    demands = _demands(stock, choice, bending)
    unchanged = np.allclose(before, after, rtol=1e-7, atol=0)
    if unchanged and not (demands["utilisation"] > stock.load_factor / after.min() * (1 + 1e-7)).any():
        found = bending
    else:
        demands = _demands(stock, choice, found)
    if after.min() < before.min() * (1 - 1e-6) and found.governing.startswith("collapse"):
        found.governing += ", under moment and axial force"
    found.details["bending_collapse_factor"] = float(before.min())
    return found, demands


def _demands(stock: Stock, choice: Choice, found: Assessment) -> pd.DataFrame:
    """The forces at collapse, scaled to the factored loads, against each section's own diagram."""
    forces, factors = found.tables["forces"](), found.tables["collapse"]().set_index("case")
    scale = forces["case"].map(factors["utilisation"]).astype(float)
    table = forces[["case", "member", "position"]].assign(
        compression=0.0 - forces["tension"].astype(float) * scale,
        moment=forces["moment"].astype(float) * scale,
    )
    table.insert(2, "group", [stock.frame.members[name].group for name in table["member"]])
    usage, compression, moment = np.zeros(len(table)), table["compression"].array, table["moment"].array
    for name, rows in table.groupby("group").indices.items():
        demand = (np.asarray(column[rows]) for column in (compression, moment))
        usage[rows] = utilisation(stock.section(choice[name]), *demand)
    return table.assign(utilisation=usage + 0.0)


def _sections(stock: Stock, choice: Choice) -> pd.DataFrame:
    """`price` is that of a unit length, from the section's own quantities; `cost` is the group's."""
    table = section_table(stock.family).iloc[list(choice.values())].reset_index(drop=True)
    table = table.drop(columns=["cost", "compression_stress"], errors="ignore")
    table.insert(0, "group", list(choice))
    table["price"] = [sum(stock.section(index).costs().values()) for index in choice.values()]
    table["cost"] = table["price"] * [stock.groups[name].weight for name in choice]
    return table


def _quantities(stock: Stock, choice: Choice) -> dict[str, float]:
    totals = dict.fromkeys(
        ("concrete_volume", "steel_weight", "concrete_cost", "steel_cost", "formwork_cost"), 0.0
    )
    for name, index in choice.items():
        section, group = stock.section(index), stock.groups[name]
        steel = section.steel_area + section.compression_steel_area
        totals["concrete_volume"] += group.length * section.concrete_area
        totals["steel_weight"] += group.length * steel * stock.family.steel_weight
        for material, price in section.costs().items():
            totals[f"{material}_cost"] += group.weight * price
    if unit_weight := stock.case.parameters["unit_weight"]:
        totals["self_weight"] = unit_weight * totals["concrete_volume"]
    return totals


def _cautions(stock: Stock, demands: pd.DataFrame) -> list[str]:
    """Where it matters that, as in the paper, a section faces whichever way the moment needs."""
    largest = demands["moment"].abs().groupby(demands["group"]).transform("max")
    notable = demands[demands["moment"].abs() > NOTABLE * largest]

    def both_ways(*place: str) -> str:
        moments = notable.groupby(["group", *place], sort=False)["moment"].agg(["min", "max"])
        return listing(moments[moments["min"] * moments["max"] < 0].index.unique("group"))

    notes = []
    if groups := both_ways("member", "position"):
        notes.append(
            f"Moments reverse in {groups}. There both faces need the main steel, but it is priced once."
        )
    if stock.family.overhang and (groups := both_ways("member")):
        notes.append(
            f"The flange is taken to be in compression throughout, but members of {groups} bend both ways. "
            "With its flange in tension, a real T section is far weaker."
        )
    return notes


def _descriptions(case: Case, sections: pd.DataFrame) -> list[str]:
    if len(sections) > MOST_DESCRIBED:
        return ["The table sections gives each group's depth, steel and price."]
    length = case.units["length"]

    def describe(row: Any) -> str:
        top = (
            f" and {row.compression_steel_area:.4g} in compression" if "compression_cover" in sections else ""
        )
        return (
            f"{row.group} takes {row.section}: {row.width:.4g} × {row.height:.4g} {length}, effective depth "
            f"{row.depth:.4g}, steel {row.steel_area:.4g} {length}²{top}, at {row.price:.4g} per {length}."
        )

    return [describe(row) for row in sections.itertuples()]
