"""A builder's keywords, read as the cells of a table are: `"3"` and `3.0` are both three storeys."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, wraps
from typing import Annotated, Any, Literal, ParamSpec, get_args, get_origin, get_type_hints

from hingeline.data.case import Case
from hingeline.data.cells import identifier, is_empty, parse
from hingeline.data.faults import CaseError, Fault, listing, nearest
from hingeline.data.limits import MOST_MEMBERS
from hingeline.data.schema import Field
from hingeline.data.units import sizes_of, type_units

P = ParamSpec("P")

Length = Annotated[float, Field("", "a length", unit="length", sign="positive")]
Count = Annotated[int, Field("", "a number from 1 up", "integer", sign="positive")]
Force = Annotated[float, Field("", "a force", unit="force")]
LineLoad = Annotated[float, Field("", "a force per length", unit="force/length")]
Slope = Annotated[float, Field("", "an angle in degrees", unit="degrees", sign="non-negative", at_most=75)]
Share = Annotated[float, Field("", "a share of a length", sign="non-negative", at_most=1)]
Flag = Annotated[bool, Field("", "true or false", "flag")]
Name = Annotated[str, Field("", "a name", "name")]


def builder(build: Callable[P, Case]) -> Callable[P, Case]:
    """Read the keywords by their annotations. Any other is a setting of the case, as for `--set`."""

    @wraps(build)
    def checked(*args: P.args, **given: P.kwargs) -> Case:
        fields, typed, faults = _fields(build), {}, []
        for key, raw in given.items():
            name = identifier(key) if identifier(key) in fields else key
            try:
                if name in typed:
                    raise ValueError("is given twice. Keep one.")
                if name not in fields:
                    typed[name] = raw
                elif not is_empty(raw):
                    typed[name] = parse(fields[name], raw)
            except ValueError as error:
                faults.append(Fault(f"{name}: {error}", build.__name__))
        if faults:
            raise CaseError(faults)
        try:
            return build(*args, **typed)  # type: ignore[arg-type]
        except CaseError as error:
            raise CaseError(_with_keywords(fault, build, typed) for fault in error.faults) from None

    return checked


def steel(force: str, length: str, **in_si: tuple[float, int]) -> dict[str, float]:
    """Parameters in a case's units, from their values and powers of length in newtons and metres."""
    newtons, metres = sizes_of(named_units(force, length))
    return {name: float(f"{value / newtons / metres**power:.12g}") for name, (value, power) in in_si.items()}


def named_units(force: str, length: str) -> dict[str, str]:
    return type_units({"force": force, "length": length}, False, None, [])


def require_members(count: int) -> None:
    if count > MOST_MEMBERS:
        raise CaseError(f"this makes {count:,} members, and the limit is {MOST_MEMBERS:,}. Ask for fewer.")


def rows(columns: str, *cells: tuple[Any, ...]) -> list[dict[str, Any]]:
    """A table, from the names of its columns and its rows."""
    return [dict(zip(columns.split(), row, strict=True)) for row in cells]


@cache
def _fields(build: Callable[..., Case]) -> dict[str, Field]:
    fields = {}
    for name, hint in get_type_hints(build, include_extras=True).items():
        if get_origin(hint) is Literal:
            fields[name] = Field(name, "a choice", "choice", choices=get_args(hint))
        elif get_origin(hint) is Annotated:
            fields[name] = get_args(hint)[1]
    return fields


def _with_keywords(fault: Fault, build: Callable[..., Case], given: Mapping[str, Any]) -> Fault:
    """An unknown parameter may be a misspelt keyword."""
    fields = _fields(build)
    for key in given:
        if fault.message.startswith(f"unknown parameter '{key}'"):
            if meant := nearest(key, fields, 0.7):
                return Fault(f"unknown keyword '{key}'. Did you mean '{meant}'?", build.__name__)
            return Fault(f"{fault.message} The keywords are {listing(fields, 20)}.", build.__name__)
    return fault
