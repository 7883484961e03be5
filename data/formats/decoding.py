"""The text of a file, in whichever of the usual encodings it was saved."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from hingeline.data.faults import CaseError, Fault
from hingeline.data.limits import MOST_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_REMEDY = "Save it as UTF-8 text; in Excel, as CSV UTF-8."


def read_text(path: str | Path) -> str:
    """UTF-8, UTF-16, Windows-1252 or Shift-JIS, with every line ending as a newline."""
    path = Path(path)
    require_size(path)
    with path.open("rb") as file:
        data = file.read(-1 if path.is_file() else MOST_FILE_BYTES)  # a pipe has no size to test
    try:
        text = _decode(data)
    except ValueError as error:
        raise CaseError(Fault(f"{error} {_REMEDY}", path.name)) from None
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def require_size(path: Path) -> None:
    """Refuse what is not a file, or is too large a one."""
    if not path.exists() or path.is_dir():
        cause = "is a folder" if path.is_dir() else "does not exist"
        raise CaseError(Fault(f"{cause}. Give the path of a file.", str(path)))
    if (size := path.stat().st_size) > MOST_FILE_BYTES:
        message = f"is {size / 1e6:,.0f} MB, and the limit is {MOST_FILE_BYTES / 1e6:.0f} MB."
        raise CaseError(Fault(f"{message} Remove what the case does not need.", path.name))


def _decode(data: bytes) -> str:
    if data.startswith(_WORKBOOKS):
        raise ValueError("is a workbook or an archive, not text.")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if not marked and 10 * data.rstrip(b"\0").count(0) > len(data):  # UTF-16 has one in each plain letter
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    text = _try(data, marked or "utf-8")
    if text is None and not marked:
        text = _legacy(data)
    if text is None:
        raise ValueError("is not UTF-8, UTF-16, Windows-1252 or Shift-JIS text, or mixes them.")
    if "\0" in text.rstrip("\0"):
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"has a NUL character in line {line}, so it is damaged or is not text.")
    return text


def _try(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _legacy(data: bytes) -> str | None:
    """Many files decode as both code pages, so the choice rests on which reading looks like writing."""
    western, japanese = _try(data, "cp1252"), _try(data, "cp932")
    if western is not None and not _looks_western(western):
        western = None
    if japanese is None or not _looks_japanese(japanese):
        return western
    if western is None:
        return japanese
    # Western quotes and dashes are the first bytes of common kanji: they count only inside a word.
    rest = re.sub(r"(?<=[A-Za-z])’(?=\w)|(?<=[A-Z])[–—](?=[A-Z])|(?<=[a-z])[–—](?=[A-Za-z])", "", western)
    return japanese if re.search(rb"[\x81-\x9f]", rest.encode("cp1252")) else western


def _looks_western(text: str) -> bool:
    """Accents and signs stand alone, or a few together in a word of plain letters."""
    for run in re.finditer(r"[^\x00-\x7f\xa0«»“”]{2,}", text):
        beside = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        if len(run[0]) > 3 or not re.search("[A-Za-z]", beside) or re.search("[ÂÃâ][^A-Za-zÀ-ÿ]", run[0]):
            return False
    return True


def _looks_japanese(text: str) -> bool:
    """Most of it is kana, full-width signs and the common kanji, which are the first level of JIS X 0208."""
    wide = re.sub(r"[\x00-\x7f]", "", re.sub("[ｦ-ﾟ]{2,}", "ア", text))
    common = sum(b"\x81" <= character.encode("cp932") < b"\x98\x73" for character in wide)
    return 3 * common >= 2 * len(wide) and not re.search("[\ue000-\uf8ff]", wide)
