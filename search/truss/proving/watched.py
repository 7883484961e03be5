"""The limits that are linear in the displacements: the case's own, and those among a user's rules."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from pyomo.repn import generate_standard_repn
from scipy import sparse

from hingeline.analysis.truss.geometry import compatibility
from hingeline.data.structures.truss import Limits, materials_of, truss_of
from hingeline.search.truss.proving.rows import AREA, GYRATION, euler_factors

if TYPE_CHECKING:
    from hingeline.data import Case
    from hingeline.search.catalogue.forms import Forms
    from hingeline.search.truss.proving.stiffness import Stiffness


class Watched(NamedTuple):
    """The limits `responses[response] · displacements[state] <= allowed`, where `allowed` may be negative.

    If it is, the inequality is the other way round. So a limit's utilisation is always their quotient.
    """

    responses: np.ndarray
    """By response and freedom: the bars' stresses, the displacements, and what the rules limit."""
    rules: list[int]
    """The rules that are wholly among these limits."""
    state: np.ndarray
    response: np.ndarray
    allowed: np.ndarray
    group: np.ndarray
    """For buckling, the group by whose I / A `allowed` is multiplied; otherwise -1."""

    def allowed_at(self, point: np.ndarray) -> np.ndarray:
        """For sections with these properties."""
        return self.allowed * np.append(point[GYRATION], 1.0)[self.group]

    def used(self, displacements: np.ndarray, allowed: np.ndarray) -> np.ndarray:
        return (self.responses @ displacements)[self.response, self.state] / allowed

    def of_design(self, truss: Stiffness, point: np.ndarray) -> np.ndarray:
        return self.used(truss.solve(point[AREA], truss.loads(point[AREA])), self.allowed_at(point))


def watched_limits(case: Case, limits: Limits, buckles: np.ndarray, forms: Forms | None = None) -> Watched:
    truss = truss_of(case)
    stresses = compatibility(case).multiply((materials_of(case).modulus / truss.length)[:, None])
    responses = sparse.vstack([stresses, sparse.eye_array(len(truss.freedoms))]).toarray()
    bars, strength, service = len(truss.members), truss.governs_strength, truss.governs_service
    families = [
        (strength, 0, limits.tension, None),
        (strength, 0, -limits.compression, None),
        (strength, 0, -euler_factors(case, buckles), truss.group_of),
        (service, bars, limits.displacement, None),
        (service, bars, -limits.displacement, None),
    ]
    parts: list[tuple[Any, ...]] = []
    for states, first, allowed, groups in families:
        state, place = np.nonzero(np.outer(states, np.isfinite(allowed)))
        parts.append(
            (
                state,
                first + place,
                allowed[place],
                np.full(len(place), -1) if groups is None else groups[place],
            )
        )
    rules, more = list[int](), list[np.ndarray]()
    for row, of_state, response, sides in _linear_rules(case, forms, responses) if forms else ():
        rules.append(row)
        parts += [([of_state], [len(responses) + len(more)], [side], [-1]) for side in sides]
        more.append(response)
    return Watched(np.vstack([responses, *more]), rules, *map(np.concatenate, zip(*parts, strict=True)))


def _linear_rules(case: Case, forms: Forms, responses: np.ndarray) -> Iterator[tuple[Any, ...]]:
    """Those on the stresses and displacements of one state that an unloaded truss would obey."""
    truss = truss_of(case)
    places: dict[tuple[str, ...], int] = {("stress", bar): k for k, bar in enumerate(truss.members)}
    places |= {("displacement", *at): k for k, at in enumerate(truss.freedoms, len(places))}
    mixed = np.diff(forms.table.indptr) + np.diff(forms.extra.indptr) > 0
    for row, expression in forms.responses.items():
        lower, upper = forms.lower[row] - forms.constant[row], forms.upper[row] - forms.constant[row]
        parts = generate_standard_repn(expression, quadratic=False)
        if row == 0 or mixed[row] or not lower < 0 < upper or not parts.is_linear():
            continue
        names = [variable.parent_component().name for variable in parts.linear_vars]
        if not set(names) <= {"stress", "displacement"}:
            continue
        keys = [variable.index() for variable in parts.linear_vars]
        if len({key[0] for key in keys}) == 1:
            chosen = [places[name, *key[1:]] for name, key in zip(names, keys, strict=True)]
            response = np.array(parts.linear_coefs, float) @ responses[chosen]
            yield row, truss.load_cases.index(keys[0][0]), response, list(filter(np.isfinite, (lower, upper)))
