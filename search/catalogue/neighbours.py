"""Which sections are near one another."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hingeline.search.catalogue.choice import Choice, Steps

SHAKEN = 4
"""About how many groups are moved at random before a new walk."""


class Neighbours:
    """Distances are between the logarithms of the sections' cost and features."""

    def __init__(self, choice: Choice, allowed: Sequence[np.ndarray], random: np.random.Generator) -> None:
        self.choice, self.random = choice, random
        self.allowed = [np.flatnonzero(mask) for mask in allowed]
        self.places = [
            np.log(np.maximum(np.column_stack([cost, features]), 1e-300))
            for cost, features in zip(choice.cost, choice.features, strict=True)
        ]
        self.efficient = [_efficient(*pair) for pair in zip(self.places, self.allowed, strict=True)]

    def strongest(self) -> Steps:
        pairs = zip(self.places, self.allowed, strict=True)
        return np.array([allowed[place[allowed].sum(axis=1).argmax()] for place, allowed in pairs])

    def distances(self, steps: Steps) -> np.ndarray:
        """Of every option, from its group's section in this design."""
        pairs = zip(self.places, steps, strict=True)
        return np.concatenate([np.linalg.norm(place - place[step], axis=1) for place, step in pairs])

    def around(self, group: int, step: int, count: int, stride: int = 1) -> np.ndarray:
        """About `count` other sections, taking every `stride`-th in order of distance.

        Half are efficient ones, as many cheaper as dearer. The features' weights vary from call to call.
        """
        place, allowed = self.places[group], self.allowed[group]
        weights = self.random.uniform(0.3, 1.0, place.shape[1])
        distance = np.linalg.norm((place - place[step]) * weights, axis=1)

        def nearest(among: np.ndarray, most: int) -> np.ndarray:
            ordered = among[np.argsort(distance[among], kind="stable")]
            gap = max(min(stride, len(ordered) // max(most, 1)), 1)
            return ordered[gap - 1 :: gap][:most]

        efficient = np.setdiff1d(self.efficient[group], step)
        cheaper = place[efficient, 0] < place[step, 0]
        each = (count + 3) // 4
        chosen = np.concatenate([nearest(efficient[cheaper], each), nearest(efficient[~cheaper], each)])
        rest = np.setdiff1d(allowed if stride == 1 else efficient, [step, *chosen])
        return np.concatenate([chosen, nearest(rest, max(count - len(chosen), 0))])

    def shaken(self, steps: Steps) -> Steps:
        """The design with a few of its groups moved at random."""
        shaken = steps.copy()
        for group, step in enumerate(steps.tolist()):
            others = self.around(group, step, 8)
            if len(others) and self.random.uniform() < min(SHAKEN / len(steps), 0.5):
                shaken[group] = self.random.choice(others)
        return shaken

    def shared(self, steps: Steps, group: int, most: int) -> np.ndarray:
        """The nearest of the sections that other groups have, since rules often ask for likeness."""
        names, used = list(self.choice.sections.values())[group], set(self.choice.names(steps).values())
        others = np.array(
            [k for k in self.allowed[group].tolist() if names[k] in used and k != steps[group]], int
        )
        distance = np.linalg.norm(self.places[group][others] - self.places[group][steps[group]], axis=1)
        return others[np.argsort(distance, kind="stable")[:most]]


def _efficient(place: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """The sections that have more of some feature than every cheaper one has."""
    ordered = allowed[np.argsort(place[allowed, 0], kind="stable")]
    features = place[ordered, 1:]
    return ordered[(features >= np.maximum.accumulate(features)).any(axis=1)]
