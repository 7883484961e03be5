"""Ground motions: PEER's AT2 files, plain columns of numbers, and a synthetic one.

A record is always scaled to a given peak before use, so the unit of its accelerations does not matter.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hingeline.data.faults import CaseError, Fault
from hingeline.data.formats.decoding import read_text
from hingeline.data.formats.numerals import Mark, parse_number

LONGEST_STEP = 0.5
"""In seconds. A longer step must be a mistake: milliseconds, or a count of samples."""

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_PEER_HEADERS = (
    re.compile(rf"NPTS\s*=\s*(\d+)[\s,]*DT\s*=\s*({_NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)\s+({_NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_BETWEEN = r"\s*[;|]\s*|\s+|(?<=\d)(?=-[\d.])"
"""Fixed-width files leave no space before a minus sign."""
_SEPARATORS = {",": re.compile(_BETWEEN), ".": re.compile(rf"\s*,\s*|{_BETWEEN}")}
"""By decimal mark."""
_COMMENT = re.compile(r"(^#(?!N/A|[A-Z/0]+[!?])|\s#).*")
"""A spreadsheet's #N/A or #DIV/0! is no comment, but a value that has been lost."""
_DATA = re.compile(
    r"""["']?([-+−]? ?[.,]?\d|#|[-+]?(nan|inf)\b)|[^,;\t]*[,;\t][-+\d.,E" ]+$""", re.IGNORECASE
)
"""A row of the record, even a damaged one: it begins with a number, or its second cell is one."""
_END = re.compile(r"[\W_]*(end\b\D*|eof\W*)|[*=/-]{3,}", re.IGNORECASE)

Lines = list[tuple[int, str]]


class Record(NamedTuple):
    name: str
    accelerations: np.ndarray
    time_step: float


def synthetic_record(seed: int = 0) -> Record:
    """Twenty seconds of made-up shaking on firm ground: no real earthquake, and no code's spectrum.

    Waves of random phase follow the Kanai-Tajimi spectrum (2.5 Hz, damping 0.6) with Clough and Penzien's
    filter on the longest, under an envelope that rises for 2 s, holds until 10 s and then dies away.
    """
    time, frequency = np.arange(2001) * 0.01, np.arange(1, 601) * 0.025
    ground, low = (frequency / 2.5) ** 2, (frequency / 0.25) ** 2
    power = (1 + 1.44 * ground) / ((1 - ground) ** 2 + 1.44 * ground) * low**2 / ((1 - low) ** 2 + 1.44 * low)
    phase = np.random.RandomState(seed).uniform(0, 2 * np.pi, len(frequency))  # The same in every NumPy.
    waves = np.cos(2 * np.pi * np.outer(time, frequency) + phase) @ np.sqrt(power)
    envelope = np.minimum((time / 2) ** 2, np.exp(-0.3 * np.maximum(time - 10, 0)))
    return Record(f"synthetic (seed {seed})", envelope * waves, 0.01)


def read_record(path: Path, time_step: float | None = None) -> Record:
    """A PEER file, columns of time and acceleration, or one column of accelerations `time_step` apart."""
    texts = (_COMMENT.sub("", line).strip().rstrip(",;| \t") for line in read_text(path).splitlines())
    lines = [(row, line) for row, line in enumerate(texts, 1) if line]
    if lines and _END.fullmatch(lines[-1][1]):
        lines.pop()
    values, own_step = _peer(path, lines) or _columns(path, lines)
    step = time_step if own_step is None else own_step
    if step is None:
        raise _fault(path, "has one column, and so no times. Give the time step (--time-step), in seconds.")
    if time_step is not None and abs(step - time_step) > 1e-3 * step:
        raise _fault(
            path, f"has its own time step of {step:g} s, not {time_step:g}. Leave out the time step."
        )
    if not 0 < step <= LONGEST_STEP:
        raise _fault(path, f"a time step of {step:g} s cannot describe an earthquake. Give it in seconds.")
    if len(values) < 2 or not values.any():
        raise _fault(path, "holds no motion. Give two or more accelerations, not all zero.")
    return Record(path.name, values, step)


def _peer(path: Path, lines: Lines) -> tuple[np.ndarray, float] | None:
    for position, (row, line) in enumerate(lines[:10]):
        if header := _PEER_HEADERS[0].search(line) or _PEER_HEADERS[1].search(line):
            for number, title in lines[:position]:
                if re.match("(velocity|displacement) time", title, re.IGNORECASE):
                    raise _fault(path, "is not a record of acceleration. Give the AT2 file.", number)
            values = [value for entry in lines[position + 1 :] for value in _numbers(path, *entry)]
            count = int(header[1])
            if len(values) < count or any(values[count:]):
                message = f"NPTS is {count}, but {len(values)} values follow. Fetch the whole file again."
                raise _fault(path, message, row)
            return np.array(values[:count]), parse_number(header[2])
    return None


def _columns(path: Path, lines: Lines) -> tuple[np.ndarray, float | None]:
    """Lines of words above the first number are a heading."""
    first = next((k for k, (_, line) in enumerate(lines) if _DATA.match(line)), len(lines))
    mark = _decimal_mark("\n".join(line for _, line in lines[first:]))
    rows = {row: _numbers(path, row, line, mark) for row, line in lines[first:]}
    if len(rows) < 2:
        raise _fault(path, "has under two rows of numbers. Give a PEER AT2 file, or one or two columns.")
    width = len(rows[lines[first][0]])
    for row, values in rows.items():
        if len(values) != width or width > 2:
            remedy = "Give every row an acceleration, or every row a time and an acceleration."
            raise _fault(path, f"has {len(values)} number{'s' * (len(values) > 1)}. {remedy}", row)
    table = np.array(list(rows.values()))
    if width == 1:
        return table[:, 0], None
    steps = np.diff(table[:, 0])
    usual = np.median(steps)
    if (uneven := (steps <= 0) | (abs(steps - usual) > 0.1 * usual)).any():
        message = (
            "the times do not rise in equal steps. Put the time first, and resample the record if need be."
        )
        raise _fault(path, message, list(rows)[uneven.argmax() + 1])
    return table[:, 1], float(steps.mean())


def _decimal_mark(text: str) -> Mark:
    """Times need a fraction, so without any point a comma between digits cannot be a separator."""
    return "," if "." not in text and re.search(r"(?<!\d)0,\d|\d,(\d\d?|\d{4,})(?!\d)", text) else "."


def _numbers(path: Path, row: int, line: str, mark: Mark = ".") -> list[float]:
    line = re.sub(r"""["']""", "", line.replace('","', ";"))
    numbers = []
    for column, word in enumerate(_SEPARATORS[mark].split(line.strip()), 1):
        try:
            numbers.append(parse_number(word, mark))
        except ValueError:
            remedy = "Mend it, or begin the row with '# ' if it is a remark."
            raise _fault(
                path, f"'{word[:30]}' in column {column} is not a finite number. {remedy}", row
            ) from None
    return numbers


def _fault(path: Path, message: str, row: int | None = None) -> CaseError:
    return CaseError(Fault(message, path.name, row))
