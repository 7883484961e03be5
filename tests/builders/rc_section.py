"""Cases for the tests of concrete sections."""

from importlib.resources import files

import numpy as np
import pandas as pd

from hingeline.data import Case, load_case

KIP, INCH = 4448.2216152605, 25.4  # in N and mm


def inch_case(shape="singly", **parameters):
    return Case("rc-section", {"section_family": shape, **parameters}, {"force": "kip", "length": "in"})


def appendix():
    return pd.read_csv(files("hingeline.data") / "reference" / "fujii_appendix.csv")


def appendix_case(row, **parameters):
    given = {"compression_ratio": row.compression_ratio, "flange_thickness": row.flange_in}
    return inch_case(row.shape, **{name: x for name, x in given.items() if pd.notna(x)}, **parameters)


def random_parameters(seed):
    """A family in N and mm."""
    rng = np.random.default_rng(seed)
    return {
        "section_family": ("singly", "doubly", "tee")[seed % 3],
        "steel_strength": rng.uniform(250, 650),
        "concrete_strength": rng.uniform(18, 70),
        "concrete_price": rng.uniform(50, 400) * 1e-9,
        "steel_price": rng.uniform(0.03, 0.5),
        "formwork_price": rng.uniform(0, 90) * 1e-6,
        "width": rng.uniform(250, 600),
        "max_depth": rng.uniform(700, 1300),
        "flange_thickness": rng.uniform(60, 150),
        "compression_ratio": rng.uniform(0.1, 0.7),
        "cover": rng.uniform(40, 70),
        "strength_factor": rng.uniform(0.7, 1),
        "deduct_bars": seed % 2 == 1,
    }


def random_case(seed, **parameters):
    return Case("rc-section", {**random_parameters(seed), **parameters}, {"force": "N", "length": "mm"})


def priced(frame, **parameters):
    """A frame in kN and m, of any size, with the materials and prices of `three-storey-priced`."""
    family = {k: v for k, v in load_case("three-storey-priced").parameters.items() if k != "load_factor"}
    given = {**family, "load_factor": frame.parameters["load_factor"], **parameters}
    return Case("frame", given, {"force": "kN", "length": "m"}, **frame.tables)
