"""Write tables.md from the schemas: `python docs/make_tables.py`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from hingeline.data.registry import KINDS, lookup
from hingeline.data.schema import Field, Schema, Table

PAGE = Path(__file__).with_name("tables.md")
OPENING = """# Tables and parameters

What each kind of case takes. [Input](input.md) says how the files may be written. Units are the case's own.
An empty optional cell takes its default. Where none is shown, a limit is not imposed, or the meaning says
what is assumed. This page is made from the schemas by `python docs/make_tables.py`."""


def page() -> str:
    contents = ", ".join(f"[`{kind}`](#{kind})" for kind in KINDS)
    kinds = (part for kind in KINDS for part in _kind(kind, lookup(kind, "schema")))
    return "\n\n".join([OPENING, contents, *kinds]) + "\n"


def _kind(kind: str, schema: Schema) -> Iterator[str]:
    yield f"## {kind}"
    yield schema.doc.rstrip(".") + "." + " It needs `[units]`." * schema.needs_units
    yield _fields("parameter", schema.parameters)
    for table in schema.tables:
        yield _about(table)
        yield _fields("column", table.columns)


def _about(table: Table) -> str:
    need = "required" if table.required else "optional"
    key = f"A row is named by `{'.'.join(table.key)}`{'' if table.unique else ', which may repeat'}."
    more = " [Loads and supports](loads.md#combinations) explains the factors." * table.factors
    return f"**`{table.name}.csv`** ({need}): {table.doc}. {key}{more}"


def _fields(heading: str, fields: Iterable[Field]) -> str:
    rows = [(heading, "meaning", "unit", "values", "default"), ("---",) * 5]
    rows += [(f"`{field.name}`", field.doc, field.unit, _values(field), _default(field)) for field in fields]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)


def _values(field: Field) -> str:
    if field.reader:
        return "as its meaning says"
    choices = ", ".join(f"`{choice}`" for choice in field.choices)
    what = {
        "number": "number",
        "integer": "whole number",
        "flag": "`true` or `false`",
        "name": f"a {field.refers[1]} in `{field.refers[0]}`" if field.refers else "name",
        "choice": f"one of {choices}",
        "words": f"any of {choices}",
    }[field.type]
    least = {"positive": " > 0", "non-negative": " ≥ 0", None: ""}[field.sign]
    return what + least + ("" if field.at_most is None else f", at most {field.at_most:g}")


def _default(field: Field) -> str:
    if field.required:
        return "required"
    if isinstance(field.default, bool | str):
        return f"`{str(field.default).lower()}`"
    if isinstance(field.default, tuple):
        return " ".join(f"`{word}`" for word in field.default)
    return "" if field.default is None else f"{field.default:g}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
