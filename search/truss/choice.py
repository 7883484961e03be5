"""A truss with a catalogue, as the shared search sees it, and designs for it to start from."""

from __future__ import annotations

import time
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from hingeline.analysis.truss.usage import Usage
from hingeline.data.structures.truss import group_weights, inertias_of, limits_of, sections_of, truss_of
from hingeline.models.truss.catalogue import section_stresses
from hingeline.models.truss.start import analysed, load
from hingeline.search.catalogue import PASSES, Choice, Steps
from hingeline.search.truss.proving.rows import properties
from hingeline.search.truss.proving.stiffness import MOST_FREEDOMS, Stiffness
from hingeline.search.truss.proving.watched import watched_limits

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.job import Job


class TrussChoice:
    """`areas` and `inertias` are by option: the sections of one group after another."""

    def __init__(self, job: Job) -> None:
        self.job, self.case, self.limits = job, job.case, limits_of(job.case)
        sections = sections_of(job.case)
        self.areas, self.inertias = (
            np.array([size for listed in sizes.values() for size in listed.values()])
            for sizes in (sections, inertias_of(job.case))
        )
        self.properties = properties(self.areas, self.inertias)
        ends = np.cumsum([len(listed) for listed in sections.values()])[:-1]
        self.sizes, limited = np.split(self.areas, ends), np.split(np.isfinite(self.inertias), ends)
        self.buckles = np.array([listed.all() for listed in limited]) & ("B" in self.limits.blocks)
        """By group: whether the buckling of all its sections is limited."""
        features = np.column_stack(
            [self.areas, np.sqrt(np.where(np.isfinite(self.inertias), self.inertias, 1.0))]
        )
        self.choice = Choice(
            {group: list(listed) for group, listed in sections.items()},
            [weight * areas for weight, areas in zip(group_weights(job.case), self.sizes, strict=True)],
            np.split(features if self.limits.listed_inertia else features[:, :1], ends),
            self._usage,
            self._fill,
            undetermined=("collapse_force", "collapse_reaction") if "U" in self.limits.blocks else (),
            finish={"section_stress": self._finish},
        )
        is_even = all(listed.all() or not listed.any() for listed in limited)
        is_elastic = self.limits.service and set(self.limits.blocks) <= set("SBD")
        self._dense = None
        if is_even and is_elastic and 0 < len(truss_of(job.case).freedoms) <= MOST_FREEDOMS:
            self._dense = Stiffness(job.case), watched_limits(job.case, self.limits, self.buckles)

    def rounded(self, ideal: np.ndarray, allowed: list[np.ndarray], seconds: float) -> Steps:
        """Sections up from the areas `ideal` until the limits hold, and then down while they do."""
        deadline, places = time.perf_counter() + seconds, [np.flatnonzero(mask) for mask in allowed]
        top, groups = np.array([len(listed) - 1 for listed in places]), np.arange(len(places))
        steps = np.array([np.pad(listed, (0, top.max() + 1 - len(listed)), "edge") for listed in places])
        table = self.areas[self.choice.first[:-1, None] + steps]

        def holds(ranks: np.ndarray) -> bool:
            return bool(self._usage(steps[groups, ranks]).max(initial=0.0) <= PASSES)

        growth, ideal = 1e-6, np.maximum(ideal, table[:, 0] / 2)
        while not holds(
            ranks := np.minimum((table < (ideal * (1 - 2e-6 + growth))[:, None]).sum(axis=1), top)
        ):
            if (ranks == top).all():
                return steps[groups, ranks]
            growth = max(1.5 * growth, 0.01)
        while True:
            before, below = ranks.copy(), table[groups, np.maximum(ranks - 1, 0)]
            for group in np.lexsort((-group_weights(self.case), -(below / ideal).round(6))):
                if ranks[group] and time.perf_counter() < deadline and holds(ranks - (groups == group)):
                    ranks[group] -= 1
            if (ranks == before).all():
                return steps[groups, ranks]

    def continuous(self, allowed: list[np.ndarray]) -> Case:
        """The case with any area between each group's extreme sections. Their inertias are only typified."""
        given, groups = {row.group: vars(row) for row in self.case.rows("groups")}, []
        for number, (group, areas) in enumerate(zip(self.choice.sections, self.sizes, strict=True)):
            kept = areas[allowed[number]]
            groups.append(
                {**given.get(group, {}), "group": group, "min": kept[0], "max": kept[-1], "sections": None}
            )
            if self.limits.listed_inertia and self.buckles[number]:
                inertias = self.inertias[self.choice.group_of == number]
                groups[-1]["inertia_factor"] = float(np.quantile(inertias / areas**2, 0.75))
        return self.case.with_tables(catalogue=None, groups=groups)

    def _usage(self, steps: Steps) -> np.ndarray:
        options = self.choice.options(steps)
        if self._dense is not None:
            stiffness, watched = self._dense
            with suppress(np.linalg.LinAlgError):
                return watched.of_design(stiffness, self.properties[:, options])
            return np.full(len(watched.state), np.inf)
        return Usage(self.case, self.areas[options], self.limits, self.inertias[options]).ratios()

    def _fill(self, steps: Steps) -> None:
        load(analysed(self.job.model, self.case, self.limits, self.areas[self.choice.options(steps)]))

    def _finish(self, steps: Steps) -> None:
        load(section_stresses(self.job.model, self.case, self.choice.names(steps)))
