"""A stored result or check, read back."""

from __future__ import annotations

import csv
import math
import operator
from functools import partial, reduce
from pathlib import Path
from typing import Any

import pandas as pd

from hingeline.analysis.assessment import Named
from hingeline.data import CaseError, load_case
from hingeline.data.faults import Fault
from hingeline.reports.record import ADDED, Tables
from hingeline.reports.storing.folder import CASE, CONTENTS, RESULT, damaged, read_json
from hingeline.reports.storing.tables import load_table

_OF_CHECK = ("objective", "max_utilisation", "governing", "quantities", "notes")
_OF_RUN = (
    "status",
    "message",
    "bound",
    "formulation",
    "solver",
    "settings",
    "iterations",
    "seconds",
    "timed_out",
)
_DERIVED = ("format", "kind", "verified", "units", "parameters")


def load_fields(path: Path) -> dict[str, Any]:
    """The fields of the record stored in a folder, given that folder or its `result.json`."""
    folder = path.parent if path.is_file() else path
    if not (folder / RESULT).is_file():
        raise CaseError(Fault(f"has no {RESULT}. Give a folder that solve or check wrote.", str(folder)))
    document, contents = read_json(folder / RESULT), read_json(folder / CONTENTS)
    case = load_case(folder / CASE)
    case.origin = ()  # so that it can be saved where it came from
    try:
        tables = {name: _table(folder, **entry) for name, entry in contents["tables"].items()}
        for *parents, key in contents["infinite"]:
            reduce(operator.getitem, parents, document)[key] = math.inf
        fields = {name: document.pop(name) for name in _OF_CHECK}
        fields |= {"sizes": dict(document.pop("design")), "stored_versions": document.pop("versions")}
        for name, section in dict(document.get("sections") or {}).items():
            if name in fields["sizes"]:
                fields["sizes"][name] = Named(fields["sizes"][name], section)
        fields["warnings"] = document.pop("warnings", [])
        if "status" in document:
            fields |= {name: document.pop(name) for name in ADDED if name in document}
            fields["assisted_by"] = tuple(fields.get("assisted_by", ()))
            size = document.pop("model_size")
            fields |= {"model_size": size and tuple(size), "binding": tuple(document.pop("binding"))}
            fields |= {name: document.pop(name) for name in _OF_RUN}
            prices = tables["binding"]["shadow_price"] if "binding" in tables else ()
            fields["shadow_prices"] = dict(zip(fields["binding"], prices, strict=False))
    except CaseError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError):
        raise damaged(folder / RESULT) from None
    details = {name: value for name, value in document.items() if name not in _DERIVED}
    makers: dict[str, Any] = {name: partial(pd.DataFrame, table) for name, table in tables.items()}
    return fields | {"case": case, "details": details, "tables": Tables(makers)}


def _table(folder: Path, file: str, types: list[str]) -> pd.DataFrame:
    path = folder / Path(file).name
    try:
        return load_table(path, types)
    except (FileNotFoundError, ValueError, csv.Error):
        raise damaged(path) from None
