"""The command `reproduce`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.output import print_json, print_table

if TYPE_CHECKING:
    import pandas as pd


def reproduce_command(
    paper: Annotated[
        str | None,
        Argument(metavar="[PAPER]", help="fujii, okubo, kosaka, girder or ishikawa; by default all."),
    ] = None,
    out: arg.Out = None,
    figures: arg.Figures = "png",
    as_json: arg.Json = False,
) -> None:
    """Compute a paper's tables and figures afresh, beside the printed values."""
    from hingeline.reports.reproduction import abridged
    from hingeline.runners.reproducing import reproduce

    table = reproduce(paper, out=out, figures=figures)
    broken = table[~table["as_expected"]]
    if as_json:
        print_json({"passed": broken.empty, "rows": table.to_dict("records")})
    else:
        for name, rows in abridged(table).groupby("paper", sort=False):
            _print_paper(name, rows.drop(columns="paper"))
        counts = table["verdict"].value_counts()
        print(", ".join(f"{verdict}: {count}" for verdict, count in counts.items()))
        for row in broken.itertuples():
            print(f"Should match, but does not: {row.paper}, {row.item}")
        if out is not None:
            print(f"\nWrote {out}")
    raise Exit(0 if broken.empty else 1)


def _print_paper(name: str, rows: pd.DataFrame) -> None:
    """Notes are long and repeat, so they follow the table by number."""
    marks = {note: f"[{n}]" for n, note in enumerate(dict.fromkeys(filter(None, rows["note"])), 1)}
    print_table(
        rows.assign(note=[marks.get(note, "") for note in rows["note"]]).rename(columns={"item": name})
    )
    for note, mark in marks.items():
        print(mark, note)
    print()
