import warnings

import numpy as np
import pytest
from builders.rc_section import inch_case, random_case

from hingeline.analysis.rc_section.interaction import diagram, polygon, sides, utilisation
from hingeline.analysis.rc_section.section import Section
from hingeline.data.schemas.rc_family import family_of
from hingeline.runners.sections import Frontier

SECTIONS = {
    "singly": (inch_case(), {"depth": 14, "steel_area": 4.54}),
    "doubly": (inch_case("doubly"), {"depth": 12, "steel_area": 4.5}),
    "doubly, top bars elastic": (
        inch_case("doubly", steel_strength=60, concrete_strength=5, compression_ratio=0.4),
        {"depth": 20, "steel_area": 5.0},
    ),
    "tee": (inch_case("tee"), {"depth": 22, "steel_area": 16.04}),
}


def second_opinion(section, displace):
    """The same section in concreteproperties, with the bars cut out of the concrete or laid over it."""
    from concreteproperties import stress_strain_profile as profiles
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from sectionproperties.pre.geometry import CompoundGeometry
    from sectionproperties.pre.library import circular_section_by_area, rectangular_section

    family, top = section.family, section.height
    block = profiles.RectangularStressBlock(family.concrete_strength, 0.85, family.block_depth_factor, 0.003)
    concrete = Concrete("concrete", 0, profiles.ConcreteLinear(3000), "grey", block, 0)
    steel = SteelBar("steel", 0, profiles.SteelElasticPlastic(family.steel_strength, 29000, 10.0), "black")
    parts = [
        rectangular_section(top - section.flange, family.width, concrete).shift_section(-family.width / 2)
    ]
    if section.flange:
        flange = rectangular_section(section.flange, family.flange_width, concrete)
        parts.append(flange.shift_section(-family.flange_width / 2, top - section.flange))
    bars = [
        circular_section_by_area(area, 8, steel).shift_section(0, top - level)
        for area, level in section.bars
        if area
    ]
    for bar in bars if displace else ():
        parts = [part - bar for part in parts]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ConcreteSection(CompoundGeometry(parts + bars), moment_centroid=(0, top - section.centroid))


@pytest.mark.parametrize("displace", [False, True])
@pytest.mark.parametrize("name", SECTIONS)
def test_capacities_agree_with_concreteproperties(name, displace):
    case, sizes = SECTIONS[name]
    case = case.with_parameters(deduct_bars=displace)
    section = Section.of(family_of(case), sizes)
    curve = Frontier(case).diagram(sizes)
    other = second_opinion(section, displace)
    share = 0.01 if displace else 2e-3  # Its bars are round, so the block reaches them sooner than ours.
    assert section.capacity == pytest.approx(0.9 * other.ultimate_bending_capacity().m_x, rel=1e-3)
    for force in (
        0.6 * curve["compression"].min(),
        *(curve["compression"].max() * np.array([0.1, 0.4, 0.8])),
    ):
        moment = 0.9 * other.ultimate_bending_capacity(n=force / 0.9).m_x
        assert np.interp(force, curve["compression"], curve["moment"]) == pytest.approx(moment, rel=share)
        assert utilisation(section, force / 2, moment / 2) == pytest.approx(0.5, rel=2e-3)


@pytest.mark.parametrize("name", SECTIONS)
def test_the_concrete_that_bars_displace_matters_little(name):
    case, sizes = SECTIONS[name]
    section = Section.of(family_of(case), sizes)
    other = second_opinion(section, displace=True)
    assert section.capacity == pytest.approx(0.9 * other.ultimate_bending_capacity().m_x, rel=0.004)
    force = 0.4 * diagram(section).compression[-1]
    assert (
        0.985 < utilisation(section, force, 0.9 * other.ultimate_bending_capacity(n=force / 0.9).m_x) < 1.001
    )


@pytest.mark.parametrize("seed", range(9))
def test_the_polygon_lies_just_inside_the_diagram(seed):
    case = random_case(seed)
    for row in Frontier(case).sections.iloc[::25].to_dict("records"):
        section, capacity = Section.of(family_of(case), row), row["capacity"]
        assert capacity <= section.capacity * (1 + 1e-9) <= capacity * 1.1
        curve, corners = diagram(section), polygon(section, capacity)
        limits = np.array([(1.0, 0.0), *sides(section, capacity)])
        on_curve = (limits @ [curve.moment, curve.compression]).max(axis=0) / capacity
        assert on_curve.min() >= 1 - 1e-6
        assert on_curve[curve.moment <= capacity].max() <= 1.15
        on_corners = (limits @ [corners.moment, corners.compression]).max(axis=0) / capacity
        assert on_corners == pytest.approx(1)
        assert limits[:, 0].max() <= 1 + 1e-9, "pure bending must keep the whole capacity"
