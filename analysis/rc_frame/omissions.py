"""Ways to fail that no limit covers. Each gets a warning when a design comes near it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.frame import from_the_roof
from hingeline.analysis.rc_frame.limits import LOADINGS, Analysis
from hingeline.analysis.rc_frame.spans import bar_reaches

MOST_P_DELTA = 0.1
"""The moment of the weight above a storey on its drift, over that of its shear on its height."""


def omissions(analysis: Analysis) -> list[str]:
    return [*_beam_shear(analysis), *_p_delta(analysis)]


def _beam_shear(analysis: Analysis) -> Iterator[str]:
    """Stirrups are not designed, so ask only whether the most that a column may have would be enough."""
    frame, b = analysis.frame, analysis.frame.building
    faces = bar_reaches(frame)[..., ::3]
    slopes = np.array([analysis.forces[loading].beams.slope(faces) for loading in LOADINGS])
    shear = (abs(slopes).max(axis=(0, 3)) / b.span).max(axis=1)
    used = shear / sections.shear_strength(b, b.max_hoop_steel, b.beam_width * frame.beam_depth)
    if used.max() > 1:
        yield (
            f"The beams of storey {used.argmax() + 1} have {used.max():.3g} times the shear that they could "
            "carry with stirrups at max_hoop_steel, and no limit covers that. Raise beam_width or "
            "min_beam_depth."
        )


def _p_delta(analysis: Analysis) -> Iterator[str]:
    frame, shears = analysis.frame, analysis.frame.design_shears
    if not shears.all():
        flexibility = 1 / analysis.curves["right"].stiffness
    else:
        flexibility = np.max([curve.drift_at(shears) for curve in analysis.curves.values()], axis=0) / shears
    added = from_the_roof(frame.seismic_weights) * flexibility / frame.building.height
    if MOST_P_DELTA * (1 + 1e-4) < added.max() < np.inf:
        yield (
            f"The weight above storey {added.argmax() + 1}, acting on its drift (P-Δ), adds "
            f"{added.max():.0%} to its sway moments, and the analysis leaves that out. Lower drift_limit."
        )
