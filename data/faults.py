"""Bad input: where it is, and what to do about it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

MOST_SHOWN = 50
MOST_ALIKE = 5
MOST_COMPARED = 200


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `message` gives the cause, then the remedy."""

    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class CaseError(ValueError):
    """The input cannot be used. `faults` lists every reason found."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        lines = [f"  {fault}" for fault in self.faults[:MOST_SHOWN]]
        if len(self.faults) > MOST_SHOWN:
            lines.append(f"  and {len(self.faults) - MOST_SHOWN} more")
        return "\n".join([f"{len(self.faults)} faults:", *lines])


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names for a message: the first few, and a count of the rest."""
    shown = [str(name) for name in names]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def first_few(doubts: Iterable[Fault], count: int | None = None, most: int | None = None) -> Iterator[Fault]:
    """Of many warnings of one sort, a few and the number of the rest. A search may have stopped at `most`."""
    doubts = iter(doubts)
    shown = list(islice(doubts, MOST_ALIKE))
    rest = sum(1 for _ in doubts) if count is None else count - len(shown)
    if rest:
        more = f"{'At least ' * (count is not None and count == most)}{rest:,} more like this"
        shown[-1] = replace(
            shown[-1], message=f"{shown[-1].message} {more} {'is' if rest == 1 else 'are'} not shown."
        )
    return iter(shown)


def nearest(name: object, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name that was most likely meant, if any is near."""
    from bisect import bisect
    from difflib import get_close_matches

    word, by_folded = str(name).casefold()[:100], {option.casefold(): option for option in known}
    options = sorted(by_folded)
    first = max(bisect(options, word) - MOST_COMPARED // 2, 0)  # of very many, only its neighbours
    close = get_close_matches(
        word, options[first:][:MOST_COMPARED] if options[MOST_COMPARED:] else options, 1, likeness
    )
    return by_folded[close[0]] if close else None


def suggest(name: object, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choice."""
    options = list(known)
    if meant := nearest(name, options):
        return f"Did you mean '{meant}'?"
    return f"Use one of: {listing(options, 12)}." if options else "None is defined; remove it."


@contextmanager
def collecting(faults: list[Fault]) -> Iterator[None]:
    """A `CaseError` ends the block and adds to `faults`, so that the search for more goes on."""
    try:
        yield
    except CaseError as error:
        faults += error.faults
