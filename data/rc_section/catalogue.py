"""The cheapest sections as a table, under the names that a frame's catalogue gives them."""

from __future__ import annotations

import pandas as pd

from hingeline.data.rc_section.grid import frontier
from hingeline.data.schemas.rc_family import Family

CATALOGUE_COLUMNS = ["section", "capacity", "cost"]


def section_names(family: Family) -> list[str]:
    return [f"{family.shape}-{number}" for number in range(1, len(frontier(family).cost) + 1)]


def section_table(family: Family) -> pd.DataFrame:
    table = pd.DataFrame({"section": section_names(family), **frontier(family)._asdict()})
    table = table.astype({"layers": int, "compression_layers": int}).drop(columns="web_steel")
    table.insert(4, "height", table["depth"] + table["cover"])
    table.insert(3, "width", family.width)
    return table if family.compression_ratio else table.drop(columns=table.filter(like="compression").columns)
