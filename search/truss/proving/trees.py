"""A tree for a truss: its boxes, its rows, and who judges the designs that it comes across."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.search.truss.proving.boxes import Box, Options, Sections
from hingeline.search.truss.proving.branching import Judge, Tree
from hingeline.search.truss.proving.flexibility import Flexibility
from hingeline.search.truss.proving.mechanisms import Mechanisms, at_collapse, in_service
from hingeline.search.truss.proving.modes import LowestMode
from hingeline.search.truss.proving.relaxation import Relaxation, Relaxed
from hingeline.search.truss.proving.rows import AREA, GYRATION, Source
from hingeline.search.truss.proving.stiffness import MOST_FREEDOMS, Stiffness
from hingeline.search.truss.proving.watched import watched_limits

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.catalogue import Walk
    from hingeline.search.catalogue.forms import Forms

METHOD = "branching"
MOST_GROUPS = 120
"""Past this, too few boxes can be bounded in the time to be of use."""


def can_branch(case: Case, forms: Forms) -> bool:
    truss = truss_of(case)
    return (
        bool(forms.exact[0]) and 0 < len(truss.freedoms) <= MOST_FREEDOMS and len(truss.groups) <= MOST_GROUPS
    )


class Rows:
    """The sources of a truss's rows. `buckles` says which groups' buckling is limited in every section."""

    def __init__(self, case: Case, forms: Forms, box: Box, buckles: np.ndarray) -> None:
        limits, self.forms, self.box = limits_of(case), forms, box
        buckles = buckles & ("B" in limits.blocks)
        watched = watched_limits(case, limits, buckles, forms)
        self.flexibility = Flexibility(Stiffness(case), watched, box.options().low)
        strengths = in_service(case, limits, buckles), at_collapse(case, limits)
        self.sources: list[Source] = [Mechanisms(case, strength) for strength in strengths if strength]
        self.sources += [self.flexibility] if len(watched.state) else []
        self.sources += [LowestMode(case)] if 1 in limits.frequency else []
        self.cover_rules = bool(np.delete(forms.exact, watched.rules).all()) and not forms.extras
        """Whether the relaxation holds all of the user's rules in full."""

    def utilisation(self, point: np.ndarray) -> float:
        """Of the elastic limits, by a design with these properties. Zero if round-off keeps it unknown."""
        try:
            return float(self.flexibility.watched.of_design(self.flexibility.truss, point).max(initial=0.0))
        except np.linalg.LinAlgError:
            return 0.0

    def tree(self, judge: Judge, value: float) -> Tree:
        """`value` is the objective of some design, if finite. It only sets a scale."""
        options = self.box.options()
        largest = np.maximum.reduceat(abs(options.terms[0]), options.first).sum()
        unit = max(abs(value), 1e-3 * largest) if math.isfinite(value) else largest
        return Tree(self.box, self.sources, Relaxation(self.forms, float(unit) or 1.0), judge)


def catalogue_rows(walk: Walk, sampled: np.ndarray, buckles: np.ndarray) -> Rows:
    """`sampled` holds the properties of every option."""
    case, forms, group = walk.job.case, walk.rules.forms, walk.choice.group_of
    areas, terms = sampled[AREA], forms.table.toarray()
    in_proportion = all(
        np.allclose(ratio, ratio[walk.choice.first[group]], rtol=1e-9, atol=0.0)
        for ratio in (*terms[forms.exact] / areas, sampled[GYRATION] / areas)
    )
    box = Sections(
        np.flatnonzero(np.concatenate(walk.rules.allowed)), Options(group, sampled, terms, in_proportion)
    )
    return Rows(case, forms, box, buckles)


class SectionJudge:
    """Designs go to the search of the catalogue, which tests them against the limits and the rules."""

    def __init__(self, walk: Walk, rows: Rows) -> None:
        self.walk, self.rows, self._seen = walk, rows, dict[bytes, bool]()

    @property
    def cutoff(self) -> float:
        return self.walk.cutoff

    def look_at(self, box: Box, options: Options, relaxed: Relaxed) -> None:
        """The sections nearest the point's areas. Of equals, those that have the greater share in it."""
        assert isinstance(box, Sections)
        off = abs(options.properties[AREA] - relaxed.point[AREA, options.group])
        self._offer(box, box.kept[np.lexsort((-relaxed.mixture, off, options.group))[options.first]])

    def settle(self, box: Box) -> bool:
        assert isinstance(box, Sections)
        return self._offer(box, box.kept)

    def note(self, bound: float) -> None:
        self.walk.raise_bound(bound)

    def _offer(self, box: Sections, options: np.ndarray) -> bool:
        """Whether the design has been judged for certain."""
        walk, forms = self.walk, self.rows.forms
        if not forms.extras and box.whole.terms[0, options].sum() + forms.constant[0] >= self.cutoff:
            return True
        if self.rows.utilisation(box.whole.properties[:, options]) > 1 + 1e-5:
            return True
        if (key := options.tobytes()) not in self._seen:
            doubts = walk.rules.doubts
            walk.offer(options - walk.choice.first[:-1])
            self._seen[key] = walk.rules.doubts == doubts
        return self._seen[key]
