"""The moment-cost laws that Fujii prints, for the families to which they apply."""

from __future__ import annotations

from dataclasses import astuple
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from hingeline.data import Case
from hingeline.data.rc_section.laws import Law
from hingeline.data.schemas.rc_family import family_of
from hingeline.data.units import unit_size

SOFFIT = 0.88
VARIED = ("section_family", "steel_strength", "concrete_strength", "compression_ratio", "flange_thickness")

# Eq. 16: for each of C, D and E, the rows G, H and I, each a quadratic in the flange's thickness.
_THIN_FLANGES = (
    ((-0.2000e-6, 0.1550e-5, -0.2870e-5), (0.2090e-1, -0.1620, 0.3037), (-0.5445e3, 0.4286e4, -0.7992e4)),
    ((-0.1625e-9, 0.1627e-8, -0.3420e-8), (0.1632e-4, -0.1651e-3, 0.3483e-3), (-0.4250, 4.623, -10.04)),
    ((-0.5125e-5, 0.3837e-4, -0.6960e-4), (0.5352, -4.019, 7.329), (-0.1328e5, 0.1009e6, -0.1837e6)),
)
# Two constants are mended: CH's is printed as -0.1690, and EI's as -0.1565e7.
_THICK_FLANGES = (
    ((0.3100e-6, -0.4390e-5, 0.1497e-4), (-0.3510e-1, 0.4968, -1.690), (0.8995e3, -0.1273e5, 0.4362e5)),
    ((0.1288e-8, -0.1816e-7, 0.6115e-7), (-0.1467e-3, 0.2063e-2, -0.6961e-2), (3.670, -51.20, 173.0)),
    ((0.1125e-4, -0.1624e-3, 0.5692e-3), (-1.220, 17.61, -61.65), (0.3094e5, -0.4462e6, 0.1565e7)),
)


def printed_laws(case: Case) -> dict[str, Law]:
    """By equation or table, in the case's units. None unless the case has the paper's prices and limits."""
    family = family_of(case)
    papers = family_of(case.with_parameters(**{n: None for n in vars(family) if n not in (*VARIED, "shape")}))
    kip, foot = unit_size(case, "kip", "ft")
    steel, concrete = (
        round(f * foot**2 / kip / 144, 2) for f in (family.steel_strength, family.concrete_strength)
    )
    same = np.allclose(astuple(family)[1:], astuple(papers)[1:], rtol=1e-3, atol=0)
    if not (same and 40 <= steel <= 60 and 3 <= concrete <= 6):
        return {}
    laws = {
        "singly": lambda: _singly(steel),
        "doubly": lambda: _doubly(steel, round(family.compression_ratio, 3)),
        "tee": lambda: _tee(steel, concrete, round(12 * family.flange_thickness / foot, 2)),
    }[family.shape]()
    return {
        name: Law(law.coefficient * kip * foot ** (1 + law.exponent), law.exponent, law.base_cost / foot)
        for name, law in laws.items()
    }


def _singly(steel: float) -> dict[str, Law]:
    """The first coefficient of A is printed as -0.1263e-10, which the appendix contradicts."""
    coefficient = np.polyval((-0.1263e-8, 0.1528e-3, -1.3215), 1000 * steel)
    exponent = np.polyval((0.6800e-10, 0.3298e-6, 2.1556), 1000 * steel)
    return {"eq. 7": Law(float(coefficient), float(exponent), SOFFIT)}


def _doubly(steel: float, ratio: float) -> dict[str, Law]:
    coefficient = np.polyval((-5.650, 2.875, 0.866), ratio) * steel / 10 + np.polyval(
        (21.60, -14.88, 0.853), ratio
    )
    laws = {"eq. 10": Law(float(coefficient), 2.0599, SOFFIT)} if 0.2 <= ratio <= 0.6 else {}
    for row in _table(2).itertuples():
        if (row.compression_ratio, row.steel_ksi) == (ratio, steel):
            laws["table 2"] = Law(row.coefficient, row.exponent, SOFFIT)
            laws["table 2, common exponent"] = Law(row.coefficient_at_common_exponent, 2.0599, SOFFIT)
    return laws


def _tee(steel: float, concrete: float, flange: float) -> dict[str, Law]:
    laws = {}
    if 3 <= flange <= 5 or 6 <= flange <= 8:
        slope, per_psi, constant = (
            float(np.polyval([np.polyval(row, flange) for row in rows], 1000 * steel))
            for rows in (_THIN_FLANGES if flange <= 5 else _THICK_FLANGES)
        )
        laws["eq. 16"] = Law(slope, 1.0, (per_psi * 1000 * concrete + constant) / slope)
    for row in _table(3).itertuples():
        if (row.flange_in, row.steel_ksi, row.concrete_ksi) == (flange, steel, concrete):
            laws["table 3"] = Law(row.slope, 1.0, row.intercept / row.slope)
    return laws


@cache
def _table(number: int) -> pd.DataFrame:
    with (files("hingeline.data") / "reference" / f"fujii_table_{number}.csv").open() as file:
        return pd.read_csv(file)
