"""The paper's route: optimum moments under the law, the next section up, and another if axial force asks."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hingeline.analysis.assessment import Design
from hingeline.analysis.chain.stock import Choice, Stock
from hingeline.analysis.frame.checking import strength
from hingeline.analysis.frame.collapse import Collapse
from hingeline.search.frame.search import optimise
from hingeline.search.job import Job
from hingeline.solvers import Outcome


class Rounded(NamedTuple):
    outcome: Outcome
    """Of the search for the moments, whose objective and bound are the law's and say nothing of sections."""
    moments: Design | None = None
    first: Choice | None = None
    choice: Choice | None = None
    """The first choice, made safe against axial force."""


def optimise_then_round(stock: Stock, job: Job, out_of_time: Callable[[], bool]) -> Rounded:
    solution = optimise(job, strength)
    if solution.design is None:
        return Rounded(solution.outcome)
    first = {
        name: int(np.clip(index, *stock.allowed[name][[0, -1]]))
        for name, index in stock.round_up(solution.design).items()
    }
    return Rounded(solution.outcome, solution.design, first, choose_again(stock, first, out_of_time))


def choose_again(stock: Stock, choice: Choice, out_of_time: Callable[[], bool]) -> Choice | None:
    """Take dearer sections until the frame stands. None if it runs out of sections, or of time."""
    choice = dict(choice)
    while failures := [pair for pair in stock.collapses(choice).items() if stock.fails(pair[1])]:
        if out_of_time() or not all(_resist(stock, choice, *failure) for failure in failures):
            return None
    return choice


def _resist(stock: Stock, choice: Choice, load_case: str, collapse: Collapse) -> bool:
    """Make up a mechanism's lack of dissipation, each time by the change that does so at the lowest price."""
    dissipation, work = stock.resistance(load_case, collapse)
    needed, noise = stock.load_factor * work, 1e-9 * stock.load_factor * collapse.work
    while (lack := needed - sum(by[choice[name]] for name, by in dissipation.items())) > noise:
        offers = []
        for name, by_section in dissipation.items():
            now, allowed = choice[name], stock.allowed[name]
            better = allowed[(allowed > now) & (by_section[allowed] > by_section[now])]
            gain = np.minimum(by_section[better] - by_section[now], lack)
            extra = stock.groups[name].weight * (stock.price[better] - stock.price[now])
            offers += [(rate, int(index), name) for rate, index in zip(extra / gain, better, strict=True)]
        if not offers:
            return False
        _, index, name = min(offers)
        choice[name] = index
    return True
