"""The model against the analysis, with which it shares no equation, at designs that no optimiser chose."""

from dataclasses import replace

import numpy as np
import pytest
from builders.rc_frame import frame_case, regular_frame, rough_frame
from pyomo.core import Constraint, ConstraintList, Objective, Var, value

from hingeline.analysis.rc_frame.frame import design_axes
from hingeline.analysis.rc_frame.limits import Analysis
from hingeline.analysis.rc_frame.sections import beam_yield_moment, column_shear_strength
from hingeline.data.structures.building import SWAYS, building_of
from hingeline.models import build
from hingeline.models.rc_frame import simultaneous
from hingeline.models.rc_frame.beams import SECTIONS
from hingeline.solvers import get_solver, model_size

HEIGHTS, SPANS = [4.4, 3.2, 3.6], [8.0, 4.5]
WITH_A_MINIMUM = {"column_shear", "storey_strength", "plastic_drift"}


def held(case, frame, keep):
    """The model with its design fixed, and no objective or limit but `keep`."""
    model = simultaneous(case, frame)
    for family in design_axes(frame.building):
        model.component(family).fix()
    for family in {limit.family for limit in Analysis(frame).limits} - keep:
        model.component(family).deactivate()
    model.objective.deactivate()
    return model


def least(model, expression):
    model.goal = Objective(expr=expression)
    assert get_solver("ipopt").solve(model).status == "local"


@pytest.mark.parametrize("distribution", ["ai", "triangular"])
def test_the_analysed_forces_meet_every_equality(distribution):
    case = frame_case(HEIGHTS, SPANS, distribution=distribution)
    frame = rough_frame(case)
    model = simultaneous(case, frame)
    rows = [row for row in model.component_data_objects(Constraint) if row.equality]
    assert len(rows) > 100
    assert max(abs(value(row.body) - value(row.upper)) for row in rows) < 1e-8
    assert value(model.objective) == pytest.approx(frame.objective, rel=1e-12)


def test_each_limit_is_broken_in_the_same_storeys():
    """The limits are drawn in so far that nearly every family fails in one frame or another."""
    seen = set()
    sizes = {"min_beam_depth": 0.8, "max_beam_depth": 0.9, "min_column_size": 0.6, "max_column_size": 0.7}
    steel = {"min_beam_steel": 0.0058, "max_beam_steel": 0.011, "min_column_steel": 0.006}
    steel |= {"max_column_steel": 0.009, "min_hoop_steel": 0.005, "max_hoop_steel": 0.0095}
    for seed in range(4):
        loose = frame_case(HEIGHTS, SPANS, base_shear_coefficient=0.1 + 0.1 * seed)
        frame = rough_frame(loose, seed)
        case = loose.with_parameters(**sizes, **steel, axial_limit=0.04, column_to_height=0.25)
        frame = replace(frame, building=building_of(case))
        model, limits = simultaneous(case, frame), Analysis(frame).limits
        for family in {limit.family for limit in limits} - WITH_A_MINIMUM:
            used = [limit.utilisation.reshape(3, -1) for limit in limits if limit.family == family]
            broken = set(np.flatnonzero(np.hstack(used).max(axis=1) > 1) + 1)
            rows = model.component(family).items()
            assert {int(np.atleast_1d(i)[0]) for i, row in rows if row.slack() < 0} == broken, family
            seen |= {family} if broken else set()
    assert len(seen) >= 14


@pytest.mark.parametrize(
    ("seed", "changes"),
    [
        (0, {}),
        (1, {"base_shear_coefficient": 0.02}),  # no storey cracks
        (2, {"max_column_size": 0.54, "max_column_steel": 0.005, "base_shear_coefficient": 0.15}),
        (3, {"min_column_size": 1.0, "slab_factor": 1}),  # the beams yield before the columns crack
        (4, {"slab_thickness": 0.15, "slab_width": 1.6}),
        (5, {"elastic_cracking": True}),
        (
            2,
            {
                "beam_softening": True,
                "max_column_size": 0.54,
                "max_column_steel": 0.005,
                "base_shear_coefficient": 0.15,
            },
        ),
    ],
)
def test_the_least_drift_that_the_optimiser_can_claim_is_the_exact_one(seed, changes):
    case = frame_case(HEIGHTS, SPANS, **{"drift_limit": 0.05} | changes)
    frame = rough_frame(case, seed)
    model, curves = held(case, frame, {"storey_strength", "plastic_drift"}), Analysis(frame).curves
    least(model, sum(row.body for row in model.plastic_drift.values()))
    for sway in SWAYS:
        claimed = [value(model.plastic_drift[s, sway].body) for s in (1, 2, 3)]
        assert claimed == pytest.approx(curves[sway].drift_at(frame.design_shears), rel=1e-5)


@pytest.mark.parametrize("changes", [{}, {"max_column_size": 0.54, "max_column_steel": 0.005}])
def test_the_greatest_strength_and_the_least_column_shear_are_the_exact_ones(changes):
    case = frame_case(HEIGHTS, SPANS, base_shear_coefficient=0.1, **changes)
    frame = rough_frame(case)
    model, analysis = held(case, frame, set()), Analysis(frame)
    least(model, sum(row.body for row in model.column_shear.values()) - sum(model.yield_shear.values()))
    shears = [limit.utilisation for limit in analysis.limits if limit.family == "column_shear"]
    for sway, used in zip(SWAYS, shears, strict=True):
        claimed = [value(model.yield_shear[s, sway]) for s in (1, 2, 3)]
        assert claimed == pytest.approx(analysis.curves[sway].yield_shear, rel=1e-6)
        excess = [[value(model.column_shear[s, j, sway].body) for j in (1, 2, 3)] for s in (1, 2, 3)]
        assert np.array(excess) == pytest.approx((used - 1) * column_shear_strength(frame), abs=1e-3)


def test_the_least_that_the_tangents_can_claim_is_the_exact_peak():
    case = frame_case(HEIGHTS, SPANS, base_shear_coefficient=0.05)
    frame = rough_frame(case)
    model, analysis = held(case, frame, set()), Analysis(frame)
    model.excess = Var(list(model.tangent_at))
    model.above = ConstraintList()
    for (s, i, section, face, loading), row in model.beam_strength.items():
        if face == "bottom":
            model.above.add(model.excess[s, i, SECTIONS[section], loading] >= row.body)
    for tangent in model.tangent_at.values():
        tangent.value = 0.5
    least(model, sum(model.excess.values()))
    strength = 0.9 * beam_yield_moment(frame, frame.bottom_steel)
    for loading in ("gravity", "right", "left"):
        peaks = analysis.beam_usage(loading)["sagging"][1]
        claimed = np.reshape([excess.value for excess in model.excess[..., loading]], strength.shape)
        assert claimed + strength == pytest.approx(peaks.moment, abs=1e-2)
        assert (abs(peaks.share[..., 1] - 0.5) < 0.24).any() and (abs(peaks.share[..., 1] - 0.5) > 1e-3).any()


def test_the_model_grows_in_step_with_the_frame():
    small, middle, large = (np.array(model_size(build(regular_frame(n, 1)))) for n in (2, 4, 6))
    assert (large - middle == middle - small).all()
