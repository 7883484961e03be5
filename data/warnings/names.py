"""Load cases or groups that were meant to be one, and that a slip of the keys has made two."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault, first_few

if TYPE_CHECKING:
    from hingeline.data.case import Case
    from hingeline.data.validation import Row

_VOCABULARY = frozenset(
    """arch back bar bars base beam bottom brace cable case centre chord column corner crane dead deck
    diagonal east eave edge exterior floor front girder gravity head horizontal imposed inner interior
    joist king knee lateral lead left lift line live load long lower main mast middle north outer pier pile
    pole post purlin quake rafter rail rain rear ridge right ring roof root seismic service short side slab
    snow soil south span stay storey strut sway tier tower ultimate uplift upper vertical wall wave well west
    wind wing""".split()  # noqa: SIM905
)
"""Words that are surely meant. Two of them are never a slip, however alike."""
_WORD = re.compile(r"\d+|[A-Z]+(?![^\W\dA-Z_])|[A-Z]?[^\W\dA-Z_]+|[^\w\s]")
_HYPHEN = re.compile(r"(?<=\w)-(?=[^\W\d]{2})")
"""One that parts two words, and is not the sign in `wind-x`."""
_MOST_ALIKE = 8
"""More words than this that differ in one place are a series."""


def words_of(name: str) -> tuple[str, ...]:
    """`windLeft_2` is wind, left and 2."""
    return tuple(word.casefold() for word in _WORD.findall(_HYPHEN.sub(" ", name)))


def similar_load_cases(case: Case) -> Iterator[Fault]:
    return _similar(case, case.schema.load_tables, "case", "load case", "their loads never act together")


def similar_groups(case: Case) -> Iterator[Fault]:
    return _similar(case, case.schema.tables_with("group"), "group", "group", "they are sized apart")


def _similar(case: Case, tables: list[str], column: str, what: str, effect: str) -> Iterator[Fault]:
    uses: dict[str, list[tuple[str, Row]]] = defaultdict(list)
    for table in tables:
        for row in case.rows(table):
            if isinstance(name := getattr(row, column), str):
                uses[name].append((table, row))

    def doubt(pair: tuple[str, str]) -> Fault:
        meant, slip = sorted(pair, key=lambda n: (-len(_VOCABULARY & {*words_of(n)}), -len(uses[n])))
        message = (
            f"{what} '{slip}' is nearly '{meant}', but they count as two, so {effect}. "
            "Spell them alike, or name them further apart."
        )
        return case.fault(message, *uses[slip][0], column)

    return first_few(map(doubt, similar_names(uses)))


def similar_names(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The pairs that differ only by letter case, by how their words are parted, or by one slip in a word."""
    by_letters: dict[str, str] = {}
    by_words: dict[tuple[str, ...], str] = {}
    for name in names:
        words = (name,) if name.isdigit() else words_of(name)
        letters = "".join(f"{word} " if word.isdigit() else word for word in words)
        # In a code such as A_BC, the place of the gap may be all the difference.
        key = letters if any(len(word) > 2 and word.isalpha() for word in words) else name.casefold()
        if (other := by_letters.setdefault(key, name)) != name:
            yield other, name
        else:
            by_words[words] = name
    slips = _slips({word for words in by_words for word in words})
    for words, name in by_words.items() if slips else ():
        for place, word in enumerate(words):
            respelt = ((*words[:place], other, *words[place + 1 :]) for other in slips.get(word, ()))
            yield from ((name, by_words[others]) for others in respelt if others in by_words)


def _slips(words: set[str]) -> dict[str, list[str]]:
    """Two words one slip apart become the same when each loses at most one letter."""
    alike: dict[str, set[str]] = defaultdict(set)
    for word in words:
        if 3 <= len(word) <= 40 and word != word.upper() and not re.fullmatch("[ivx]+", word):
            for place in range(len(word) + 1):
                alike[word[:place] + word[place + 1 :]].add(word)
    pairs = {
        pair
        for found in alike.values()
        if len(found) <= _MOST_ALIKE
        for pair in combinations(sorted(found), 2)
    }
    slips = defaultdict(list)
    for first, second in sorted(pairs):
        if _is_slip(*sorted((first, second), key=len)):
            slips[first].append(second)
    return slips


def _is_slip(short: str, long: str) -> bool:
    """A letter at either end is often a tag, as in `windx` and `sdead`, so it takes more to doubt it."""
    known = len(_VOCABULARY & {short, long})
    if known == 2 or len(long) < (4 if known else 5):
        return False
    at = next((place for place, letter in enumerate(short) if letter != long[place]), len(short))
    if len(short) < len(long):
        if long[:at] + long[at + 1 :] != short:
            return False
        doubled, last = at > 0 and long[at] == long[at - 1], at == len(short)
        is_stem = (short in _VOCABULARY and long[at] != "s") or short[:-1] in _VOCABULARY
        is_tag = long not in _VOCABULARY and (at == 0 or (last and is_stem))
        return doubled or not is_tag
    if short[at + 1 :] == long[at + 1 :]:
        letters = {short[at], long[at]}
        return bool(known) or (0 < at < len(short) - 1 and not (letters <= {*"xyz"} or letters == {*"lr"}))
    return short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
