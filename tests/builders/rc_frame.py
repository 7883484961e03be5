"""Concrete frames for tests and benchmarks."""

from importlib.resources import files

import numpy as np
import pandas as pd

from hingeline.analysis.rc_frame.frame import Frame, design_names
from hingeline.data import Case
from hingeline.data.structures.building import PLACES, building_of
from hingeline.models.rc_frame.start import first_guess

REFERENCE = files("hingeline.data") / "reference"
KN_M = {"force": "kN", "length": "m"}


def frame_case(heights, spans, **parameters):
    """An office frame in kN and m."""
    given = {
        "beam_width": 0.4,
        "floor_load": 6.0,
        "seismic_floor_load": 5.0,
        "tributary_width": 5.0,
        "drift_limit": 1 / 150,
        "base_shear_coefficient": 0.2,
        "concrete_strength": 27e3,
        "concrete_modulus": 25e6,
        "steel_strength": 345e3,
        "hoop_strength": 295e3,
    }
    return Case(
        "rc-frame",
        given | parameters,
        KN_M,
        storeys={"storey": range(1, len(heights) + 1), "height": heights},
        bays={"bay": range(1, len(spans) + 1), "span": spans},
    )


def regular_frame(storeys, bays=3, **parameters):
    """A frame of any size. To time its check, take `rough_design(case)`."""
    return frame_case([3.6] * storeys, [6.5] * bays, **parameters)


def seeded_frame(seed):
    """Frames 0 to 19 cover 1 to 15 storeys and 1 to 5 bays, with unequal heights and spans."""
    rng = np.random.default_rng(seed)
    storeys, bays = 1 + round(14 * (seed % 20) / 19), 1 + (3 * seed + 2) % 5
    strength = float(rng.choice([21e3, 24e3, 30e3, 36e3]))
    return frame_case(
        rng.uniform(3.2, 4.5, storeys).round(1),
        rng.uniform(4.5, 9.0, bays).round(1),
        beam_width=float(rng.choice([0.3, 0.4, 0.5])),
        floor_load=(load := round(rng.uniform(4.5, 8.0), 1)),
        seismic_floor_load=load - 1,
        tributary_width=round(rng.uniform(4.0, 7.0), 1),
        drift_limit=1 / float(rng.choice([100, 150, 200])),
        base_shear_coefficient=round(rng.uniform(0.1, 0.3), 2),
        distribution=str(rng.choice(["ai", "triangular"])),
        concrete_strength=strength,
        concrete_modulus=4.7e6 * (strength / 1e3) ** 0.5,
        steel_strength=float(rng.choice([295e3, 345e3, 390e3])),
    )


def rough_frame(case, seed=0) -> Frame:
    """Plausible sizes with random steel, different left and right."""
    return first_guess(building_of(case), np.random.default_rng(seed))


def rough_design(case, seed=0):
    frame = rough_frame(case, seed)
    return {
        name: float(getattr(frame, family)[tuple(PLACES.index(i) if i in PLACES else i - 1 for i in index)])
        for name, (family, index) in design_names(frame.building).items()
    }


def printed_design(denominator):
    """The paper's design for a drift limit of 1/150 or 1/100."""
    return pd.read_csv(REFERENCE / f"kosaka_design_{denominator}.csv").set_index("name")["value"].to_dict()
