"""Shell patterns over sections' names. Letter case and the spaces within a name do not count."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from fnmatch import translate
from typing import Any

from hingeline.data.cells import keyword
from hingeline.data.sections.section import Section


def spelling(name: str) -> str:
    """A name in the one form by which it is matched: `IPE 300` is `ipe300`, and `W14×99` is `w14x99`."""
    return "".join(keyword(name).split()).replace("×", "x")


class Areas(dict[str, float]):
    """Each section's area by its name, which is found under any spelling."""

    def __init__(self, sections: Mapping[str, Section]) -> None:
        super().__init__({name: section.area for name, section in sections.items()})
        self._spelt = {spelling(name): area for name, area in self.items()}

    def __missing__(self, name: str) -> float:
        return self._spelt[spelling(name)]

    def __contains__(self, name: object) -> bool:
        return spelling(str(name)) in self._spelt

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


def patterns_in(text: str) -> list[str]:
    """The patterns of a cell. A number after a bare word belongs to it, so `IPE 300 HEA 2*` is two."""
    found: list[str] = []
    for word in re.findall(r"[^\s,;]+", text):
        if found and found[-1].isalpha() and not word[0].isalpha():
            found[-1] += f" {word}"
        else:
            found.append(word)
    return found


def matching(pattern: str, names: Iterable[str]) -> list[str]:
    wanted = spelling(pattern)
    fits = re.compile(translate(wanted)).match
    return [name for name in names if fits(plain := spelling(name)) or plain == wanted]


def nearest_names(pattern: str, names: Iterable[str], count: int = 4) -> list[str]:
    """The names most like a pattern that matches none: by their letters, and then by their numbers."""
    wanted = re.sub(r"[*?\[\]]", "", spelling(pattern))[:40]
    letters, numbers = _parts(wanted)

    def distance(name: str) -> tuple[float, list[float], float]:
        own_letters, own_numbers = _parts(spelling(name))
        apart = [abs(a - b) for a, b in zip(numbers, own_numbers, strict=False)]
        return -_likeness(letters, own_letters), apart, -_likeness(wanted, spelling(name))

    return sorted(names, key=distance)[:count]


def _parts(name: str) -> tuple[str, list[float]]:
    return re.split(r"\d", name)[0], [float(number) for number in re.findall(r"\d+(?:\.\d+)?", name)]


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()
