"""What a case says besides its tables: `case.toml`, or a workbook's sheet of settings."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hingeline.data.cells import identifier, is_empty, parse_name
from hingeline.data.draft import Draft, kind_name, schema_of
from hingeline.data.faults import CaseError, Fault, listing, nearest, suggest
from hingeline.data.formats.decoding import read_text
from hingeline.data.registry import KINDS, kind_names
from hingeline.data.schema import FORMAT
from hingeline.data.units import COMMON

KEYS = ("format", "kind", "title", "source", "units", "parameters")


def read_toml(path: Path) -> dict[str, Any]:
    text = re.sub("[\xa0\u3000]", " ", read_text(path))  # these look like the spaces that TOML allows
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise CaseError(Fault("is nested too deeply. Give plain values.", path.name)) from None
    except ValueError as error:
        if newer := re.search(r"(?m)^format *= *(\d{1,9})\b", text):
            require_format(newer[1], path.name)
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else text.strip().rpartition("\n")[2]
        remedy = (
            "Give each key and each [section] once."
            if re.search("overwrite|twice", str(error))
            else 'Write name = value, with decimal points, and text or a ratio in plain quotes: "1/150".'
        )
        raise CaseError(Fault(f"is not valid TOML: {error}, in `{line[:80]}`. {remedy}", path.name)) from None


def require_format(given: Any, file: str) -> None:
    """Refuse a stored case or result that this version cannot read."""
    number = re.fullmatch(r"([1-9][0-9]{0,8})(\.0*)?", parse_name(given))
    if not number:
        raise CaseError(Fault(f"format '{given}' is not known. Write format = {FORMAT}.", file))
    if int(number[1]) > FORMAT:
        message = (
            f"is of format {number[1]}, which is newer than format {FORMAT}, the last this version reads."
        )
        raise CaseError(Fault(f"{message} Upgrade Hingeline.", file))


def start_draft(settings: Mapping[str, Any], file: str) -> Draft:
    """A case with no tables yet. Without a known format and kind, nothing else can be judged."""
    given, faults = {}, []
    for key, value in settings.items():
        if identifier(key) in given:
            faults.append(Fault(f"'{key}' is given twice. Keep one.", file))
        given[identifier(key)] = value
    require_format(given.get("format", FORMAT), file)
    kind = given.get("kind")
    if is_empty(kind):
        meant = None if "kind" in given else nearest("kind", given)
        cause = f"unknown key '{meant}'. Did you mean 'kind'?" if meant else "names no kind."
        raise CaseError(
            Fault(f"{cause} Give kind, above any [section], as one of: {listing(kind_names(), 20)}.", file)
        )
    if kind_name(kind) not in KINDS and kind_name(kind) not in kind_names():
        raise CaseError(Fault(f"unknown kind '{kind}'. {suggest(kind, kind_names())}", file))

    known = {key: given.get(key) for key in KEYS[2:]}
    sections = {"units": list(COMMON), "parameters": [f.name for f in schema_of(kind_name(kind)).parameters]}
    for key in [key for key in given if key not in KEYS]:
        home = next((name for name, keys in sections.items() if key in keys), None)
        remedy = f"Move it under [{home}]." if home else suggest(key, KEYS)
        faults.append(Fault(f"unknown key '{key}'. {remedy}", file))
        # Read it as it was meant, or else each name in it would be reported as missing too.
        if home and isinstance(known[home] or {}, dict):
            known[home] = {key: given[key], **(known[home] or {})}
        elif (meant := nearest(key, sections)) and known[meant] is None and isinstance(given[key], dict):
            known[meant] = given[key]
    title, source = (str(known.pop(key) or "").strip() for key in ("title", "source"))
    parameters, units = known["parameters"], known["units"]
    return Draft(kind_name(kind), parameters, units, title, source, faults=faults, settings_file=file)
