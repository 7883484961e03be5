"""Kosaka and Imai's seismic concrete frame: their two designs through our analysis, and ours beside them."""

from __future__ import annotations

from importlib.resources import files

import numpy as np
import pandas as pd

from hingeline.data import load_case
from hingeline.runners import Check, Reproduction, Result, check, compare, solve

CASES = {
    "1/150": ("table 1", "table 3", "figure 7", 0.430),
    "1/100": ("table 2", "table 4", "figure 9", 0.525),
}
"""By drift limit: where the paper prints its storey curves, responses and yield moments; and its period."""
CURVES = {
    "Q": ("design_shear", "tf", 0.01),
    "Qy": ("yield_shear", "tf", 0.06),
    "Qc": ("cracking_shear", "tf", 0.15),
    "δc": ("cracking_drift", "cm", 0.15),
    "δy": ("yield_drift", "cm", 0.15),
    "δp": ("plastic_drift", "cm", 0.15),
}
"""Each with its unit and tolerance. The paper leaves the details of cracking and softening to a textbook."""
AT_ODDS = {
    "figure 7, storey 4: My of beam 3, right (tf m)": "It implies 1.17 % of steel, where figure 6 has 1.2.",
    "figure 7, storey 5: My of column 1 (tf m)": "It implies 0.78 % of steel, where figure 6 has 0.94.",
    "figure 7, storey 5: My of column 4 (tf m)": "It implies 0.78 % of steel, where figure 6 has 0.94.",
}
READINGS = {
    "default": {},
    "elastic_cracking": {"elastic_cracking": True},
    "beam_softening": {"beam_softening": True},
}


def study() -> Reproduction:
    found = Reproduction("Kosaka and Imai: a seismic concrete frame")
    designs: dict[tuple[str, str], Check] = {}
    for limit in CASES:
        case = load_case("rc-five-storey").with_parameters(drift_limit=limit)
        theirs, ours = check(case, _printed(f"design_{limit[2:]}")), solve(case)
        _storey_curves(found, limit, theirs)
        _yield_moments(found, limit, theirs)
        _response(found, limit, theirs)
        _optimum(found, limit, theirs, ours)
        designs |= {(limit, "printed"): theirs, (limit, "ours"): ours}
    found.tables = {
        "designs": _by_design({key: _totals(design) for key, design in designs.items()}),
        "sizes": _by_design({key: design.tables["storeys"] for key, design in designs.items()}),
        "readings": _readings({limit: designs[limit, "printed"] for limit in CASES}),
        "solvers": _solvers(designs["1/150", "ours"]),
        "broken-limits": _by_design(
            {key: design.tables["limits"].query("utilisation > 1.001") for key, design in designs.items()}
        ),
    }
    for limit, steel, pushover in (("1/150", 6, 10), ("1/100", 8, 11)):
        found.figures[f"figure-{steel}"] = designs[limit, "printed"].figures()["elevation"]
        found.figures[f"figure-{pushover}"] = designs[limit, "printed"].figures()["pushover"]
        found.figures[f"ours-{limit[2:]}"] = designs[limit, "ours"].figures()["elevation"]
    return found


def _storey_curves(found: Reproduction, limit: str, theirs: Check) -> None:
    curves = theirs.tables["storey_curves"].query("sway == 'right'").set_index("storey")
    for storey, row in _printed("storeys", limit).iterrows():
        where, ours = f"{CASES[limit][0]}, storey {storey}", curves.loc[storey]
        stiffness = row["cracking_shear_tf"] / row["cracking_drift_cm"]
        found.expect(f"{where}: Qc/δc (tf/cm)", stiffness, ours["stiffness"] / 100, share=0.03)
        for symbol, (name, unit, share) in CURVES.items():
            value = ours[name] * (100 if unit == "cm" else 1)
            found.expect(f"{where}: {symbol} ({unit})", row[f"{name}_{unit}"], value, share=share)


def _yield_moments(found: Reproduction, limit: str, theirs: Check) -> None:
    """In a sway to the right, which sags each beam's left end."""
    beams = theirs.tables["beams"].set_index(["storey", "bay", "place"])
    columns = theirs.tables["columns"].set_index(["storey", "line"])["yield_moment_right"]
    for (storey, name), printed in _printed("yield_moments", limit).stack().items():
        part, number = name.split("_")
        if part == "column":
            member, ours, share = f"column {number}", columns[storey, int(number)], 0.05
            note = "The paper does not print the axial force on which this depends."
        else:
            moments = beams["sagging_yield_moment" if part == "left" else "hogging_yield_moment"]
            member, ours, share, note = (
                f"beam {number}, {part}",
                moments[storey, int(number), part],
                0.015,
                "",
            )
        item = f"{CASES[limit][2]}, storey {storey}: My of {member} (tf m)"
        note = AT_ODDS.get(item, note)
        (found.observe if note else found.expect)(item, printed, ours, share=share, note=note)


def _response(found: Reproduction, limit: str, theirs: Check) -> None:
    _, table, _, period = CASES[limit]
    found.expect(f"{table}: period (s)", period, theirs.period, share=0.03)
    note = "The record is not bundled. Give your copy to `check --record`."
    for storey, row in _printed("storeys", limit).iterrows():
        for record in ("taft", "hachinohe"):
            for symbol, name in (("δmax (cm)", "drift_cm"), ("μ", "ductility")):
                item = f"{table}, storey {storey}: {record.title()} {symbol}"
                found.lost(item, row[f"{record}_{name}"], None, note=note)


def _optimum(found: Reproduction, limit: str, theirs: Check, ours: Result) -> None:
    found.expect(f"{limit}: greatest utilisation of our optimum", 1.0, ours.max_utilisation, within=1e-4)
    note = f"Ours is our own optimum. The printed design has a utilisation of {theirs.max_utilisation:.2f}."
    if (share := _sway_strength(limit, theirs)) < 1:
        note += (
            f" By statics, its printed yield moments meet eq. 2 and 4 for at most {share:.0%} of its shears."
        )
    printed, least = theirs.quantities["concrete_volume"], ours.quantities.get("concrete_volume")
    found.observe(f"{limit}: concrete (m³)", printed, least, share=0.01, note=note)


def _sway_strength(limit: str, theirs: Check) -> float:
    """Virtual work on printed values alone: hinges at every beam's ends, with φb = 0.9, and at the bases.

    Gravity does no work in this mechanism. The bases get their whole yield moment, which is generous.
    """
    moments, shears = _printed("yield_moments", limit), _printed("storeys", limit)["design_shear_tf"]
    span, height = theirs.case.bays["span"].mean(), theirs.case.storeys["height"].to_numpy()
    to_face = span / (span - theirs.tables["storeys"]["column_size"].to_numpy())
    beams = 0.9 * np.dot(moments.filter(regex="left|right").sum(axis=1), to_face)
    return float((beams + moments.filter(like="column").loc[1].sum()) / np.dot(shears, height))


def _readings(printed: dict[str, Check]) -> pd.DataFrame:
    """Our storey curves over the printed ones, less 1, under each way to read the paper's text."""
    rows = []
    for reading, parameters in READINGS.items():
        for limit, theirs in printed.items():
            curves = check(theirs.case.with_parameters(**parameters), theirs.sizes).tables["storey_curves"]
            ours, given = curves.query("sway == 'right'").set_index("storey"), _printed("storeys", limit)
            errors = {
                symbol: ours[name] * (100 if unit == "cm" else 1) / given[f"{name}_{unit}"] - 1
                for symbol, (name, unit, _) in CURVES.items()
                if symbol in ("Qc", "δy", "δp")
            }
            rows.append(pd.DataFrame({"reading": reading, "drift_limit": limit, **errors}).reset_index())
    return pd.concat(rows, ignore_index=True)


def _solvers(by_ipopt: Check) -> pd.DataFrame:
    """The paper's own method, and successive linear programmes, on the same model."""
    table = compare(by_ipopt.case, ["slp", "sumt"], time_limit=None)
    table["above_ipopt"] = table["objective"] / by_ipopt.objective - 1
    return table[["solver", "status", "objective", "above_ipopt", "verified", "iterations"]]


def _totals(design: Check) -> pd.DataFrame:
    row = {"weight": design.objective, **design.quantities, "max_utilisation": design.max_utilisation}
    return pd.DataFrame([row])


def _by_design(tables: dict[tuple[str, str], pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, names=["drift_limit", "design", None])
    return table.reset_index(["drift_limit", "design"]).reset_index(drop=True)


def _printed(name: str, limit: str | None = None) -> pd.DataFrame:
    """A table of the paper's values; with a `limit`, its rows for that design, by storey."""
    with (files("hingeline.data") / "reference" / f"kosaka_{name}.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file)
    return table if limit is None else table.set_index(["drift_limit", "storey"]).sort_index().loc[limit]
