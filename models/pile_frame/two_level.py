"""The paper's second level: the inertias Ib, Ic and Ip alone are chosen.

Everything else about a group's section is read from curves against its inertia, drawn through the sections
that the first level found best. The I-RBM curve so takes the place of every limit on plates and stress.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from pyomo.core import ConcreteModel, Constraint, Expression, Param, Var, exp, value
from scipy.optimize import brentq

from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data import Case
from hingeline.data.structures.pile_frame import BOX, PIPE, Group, PileFrame, Plates, pile_frame
from hingeline.models.pile_frame.limits import add_buckling, add_cost, add_limits
from hingeline.models.pile_frame.sections import Properties, add_group_sets, properties
from hingeline.models.pile_frame.start import Start, analysed_state, first_factors, start_from, trial_section
from hingeline.models.pile_frame.structure import add_structure

DEGREE = 4
POINTS = 9
HEADROOM = 5.0
"""The first curves reach from the smallest section to one this many times as deep as the first design's."""
READINGS = tuple(field for field in Properties._fields if field != "inertia")


class Curve:
    """A group's sections in order of inertia.

    Between two of them the plates change in proportion, which keeps within every limit on plates.
    """

    def __init__(self, group: Group, sections: Iterable[Plates]) -> None:
        self.group, self.sections = group, list[Plates]()
        for plates in sorted(sections, key=self.inertia_of):
            if not self.sections or self.inertia_of(plates) > (1 + 1e-6) * self.inertia_of(self.sections[-1]):
                self.sections.append(plates)
        self.logs = np.log([self.inertia_of(plates) for plates in self.sections])
        self.middle = float(self.logs[0] + self.logs[-1]) / 2

    def inertia_of(self, plates: Plates) -> float:
        return properties(self.group, plates).inertia

    def plates_at(self, inertia: float) -> Plates:
        def blend(place: float) -> Plates:
            return tuple(
                float(np.interp(place, range(len(self.logs)), row)) for row in np.transpose(self.sections)
            )

        def excess(place: float) -> float:
            return self.inertia_of(blend(place)) / inertia - 1

        last = len(self.logs) - 1
        return blend(0 if excess(0) >= 0 else last if excess(last) <= 0 else brentq(excess, 0, last))

    def readings(self, plates: Plates) -> dict[str, float]:
        section = properties(self.group, plates)
        return {name: getattr(section, name) for name in READINGS} | dict(
            zip(self.group.dimensions, plates, strict=True)
        )


def build_two_level(case: Case) -> ConcreteModel:
    """The curves are those of trial sections, until `solve` has run the first level and redrawn them."""
    frame = pile_frame(case)
    structure = Structure(frame)
    model = ConcreteModel(name="pile-frame")
    _add_curves(model, frame)
    add_structure(model, frame)
    add_buckling(model, frame)
    add_cost(model, frame)

    factors = first_factors(structure)
    curves = {
        name: Curve(frame.groups[name], trials) for name, trials in first_trials(frame, factors).items()
    }
    inertias = {
        g: curve.inertia_of(trial_section(curve.group, factors[g], frame.rules))
        for g, curve in curves.items()
    }
    draw_curves(model, curves)
    start_from(two_level_start(model, structure, curves, inertias))
    add_limits(model, frame)
    return model


def first_trials(frame: PileFrame, factors: Mapping[str, float]) -> dict[str, list[Plates]]:
    return {
        name: [
            trial_section(group, step, frame.rules)
            for step in np.geomspace(1, HEADROOM * factors[name], POINTS)
        ]
        for name, group in frame.groups.items()
    }


def _add_curves(model: ConcreteModel, frame: PileFrame) -> None:
    """Each curve is a polynomial between logarithms. `place` is the inertia's, from the curve's middle."""
    add_group_sets(model, frame.groups)
    model.inertia = Var(model.groups, bounds=(0, None))
    model.place = Var(model.groups)
    model.middle = Param(model.groups, mutable=True, initialize=0.0)
    model.on_curve = Constraint(model.groups, rule=lambda m, g: m.inertia[g] == exp(m.middle[g] + m.place[g]))
    drawn = [(g, name) for g, group in frame.groups.items() for name in (*READINGS, *group.dimensions)]
    model.coefficient = Param(drawn, range(DEGREE + 1), mutable=True, initialize=0.0)

    def reading(name: str, g: str) -> Any:
        return exp(sum(model.coefficient[g, name, n] * model.place[g] ** n for n in range(DEGREE + 1)))

    for names, groups in ((READINGS, model.groups), (BOX, model.boxes), (PIPE, model.pipes)):
        for name in names:
            model.add_component(name, Expression(groups, initialize={g: reading(name, g) for g in groups}))


def draw_curves(model: ConcreteModel, curves: Mapping[str, Curve]) -> None:
    for g, curve in curves.items():
        places, rows = curve.logs - curve.middle, [curve.readings(plates) for plates in curve.sections]
        model.middle[g] = curve.middle
        model.place[g].bounds = float(places[0]), float(places[-1])
        even = np.linspace(places[0], places[-1], 4 * POINTS)
        for name in rows[0]:
            logs = np.interp(even, places, np.log([row[name] for row in rows]))
            fitted = polynomial.polyfit(even, logs, min(DEGREE, len(rows) - 1))
            for power in range(DEGREE + 1):
                model.coefficient[g, name, power] = float(fitted[power]) if power < len(fitted) else 0.0


def true_up(model: ConcreteModel, curves: Mapping[str, Curve]) -> float:
    """Shift each polynomial onto the real section of the current inertia, and return the largest shift."""
    largest = 0.0
    for g, curve in curves.items():
        for name, real in curve.readings(curve.plates_at(model.inertia[g].value)).items():
            shift = math.log(real / value(model.component(name)[g]))
            model.coefficient[g, name, 0] = model.coefficient[g, name, 0].value + shift
            largest = max(largest, abs(shift))
    return largest


def two_level_start(
    model: ConcreteModel, structure: Structure, curves: Mapping[str, Curve], inertias: Mapping[str, float]
) -> Iterator[Start]:
    sizes = {name: curve.plates_at(inertias[name]) for name, curve in curves.items()}
    for name, curve in curves.items():
        inertia = curve.inertia_of(sizes[name])
        yield Start(model.inertia[name], inertia, inertia)
        yield Start(model.place[name], math.log(inertia) - curve.middle, 1.0)
    yield from analysed_state(model, Usage(structure, sizes))
