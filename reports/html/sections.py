"""What the page of a case, a result or a reproduction says."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hingeline.data import Case, load_totals
from hingeline.data.units import unit_text
from hingeline.reports.html.pages import Folded, Gallery, Section, Source, Verdict, Warnings, png, render
from hingeline.reports.record import CheckRecord, ResultRecord
from hingeline.reports.reproduction import Reproduction, abridged

NOTEBOOK_ROWS = 20
MEANINGS = {
    "optimal": "Proven to be the best design, and passed by an independent analysis.",
    "local": (
        "It meets the first-order conditions of an optimum: no small step gains anything, to first order. "
        "A better design may exist. An independent analysis passes it."
    ),
    "feasible": "An independent analysis passes this design. It is not proven to be the best.",
    "infeasible": "No design meets the limits.",
    "failed": "No design was found that passes its check.",
    "passes": "The design meets every limit.",
    "fails": "The design exceeds a limit.",
}
PRICES = "A shadow price is the objective's rate of change as the constant side of the limit rises."
NO_PRICES = "No shadow prices: no limit binds, or this method gives none."


def case_sections(case: Case) -> list[Section]:
    """The input, whole."""
    about = {"kind": case.kind, "source": case.source, "units": ", ".join(case.units.values())}
    given = [field for field in case.schema.parameters if case.parameters[field.name] is not None]
    parameters = pd.DataFrame(
        [(f.name, case.parameters[f.name], unit_text(f.unit, case.units) or f.unit, f.doc) for f in given],
        columns=["parameter", "value", "unit", "meaning"],
    )
    if not any(parameters["unit"]):
        del parameters["unit"]
    tables = [Folded(name, table.dropna(axis="columns", how="all")) for name, table in case.tables.items()]
    totals, force = load_totals(case), case.units.get("force", "")
    totals = totals.rename(columns=lambda name: name if name == "case" else _headed(name, force))
    shown = [Folded("total force of each load case", totals, rounded=True, opened=True)] * (len(totals) > 0)
    return [("Inputs", [about, parameters, *shown, *tables])]


def with_units(checked: CheckRecord, table: pd.DataFrame) -> pd.DataFrame:
    """The table with each column's unit in its heading."""
    return table.rename(columns=lambda name: _headed(name, checked.unit(name)))


def design_table(checked: CheckRecord) -> pd.DataFrame:
    """Each size, with its unit and its section where it has them."""
    table = checked.design.reset_index()
    if any(units := [checked.size_unit(name) for name in checked.sizes]):
        table["unit"] = units
    if sections := checked.details.get("sections"):
        table["section"] = table["name"].map(sections)
    return table


def piece_sections(pieces: Mapping[str, Any]) -> list[Section]:
    """The user's own code, from a result's or a study's record of it."""
    roles = [("rule", rule) for rule in pieces.get("rules", ())]
    roles += [(role, piece) for role, piece in pieces.items() if role != "rules"]
    shown = []
    for role, piece in roles:
        arguments = "".join(f", {name} = {value}" for name, value in piece["arguments"].items())
        shown.append(Source(f"{role} {piece['name']}{arguments}", piece["source"] or "No source was found."))
    return [("Your own pieces", shown)]


def _headed(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def result_title(checked: CheckRecord) -> str:
    name = checked.case.title or checked.case.kind
    return name if isinstance(checked, ResultRecord) else f"Check: {name}"


def result_sections(checked: CheckRecord, drawings: Mapping[str, bytes]) -> list[Section]:
    tables = [
        Folded(name, with_units(checked, table), rounded=True)
        for name, table in checked.tables.items()
        if name != "binding"
    ]
    return [
        *_answer(checked, drawings),
        ("In space", checked.scene()),
        *piece_sections(getattr(checked, "pieces", {})),
        ("Tables", tables),
        *case_sections(checked.case),
        ("Run", _run(checked) if isinstance(checked, ResultRecord) else None),
    ]


def result_fragment(checked: CheckRecord) -> str:
    """For a notebook: the verdict, the design and the main drawing, with styles that touch nothing else."""
    figures = checked.figures()
    drawing = {"": png(next(iter(figures.values()))())} if figures else {}
    more = {"tables": list(checked.tables), "drawings": list(figures)}
    return render(
        "fragment.html", result_title(checked), [*_answer(checked, drawing), ("More", more)], NOTEBOOK_ROWS
    )


def reproduction_sections(
    table: pd.DataFrame, papers: Mapping[str, Reproduction], drawings: Mapping[str, dict[str, bytes]]
) -> list[Section]:
    broken = table[~table["as_expected"].astype(bool)]
    counts = table["verdict"].value_counts().to_dict()
    if broken.empty:
        sections: list[Section] = [
            ("Verdict", Verdict("passes", "Every value that should match does.", counts))
        ]
    else:
        verdict = Verdict("fails", "These values should match, and do not.", counts)
        sections = [("Verdict", [verdict, abridged(broken)])]
    for name, paper in papers.items():
        tables = [Folded(title, further) for title, further in paper.tables.items()]
        values = abridged(paper.table)
        sections.append((name.capitalize(), [paper.title, values, Gallery(drawings[name]), *tables]))
    return sections


def _answer(checked: CheckRecord, drawings: Mapping[str, bytes]) -> list[Section]:
    figures = {"objective": checked.objective, "utilisation": checked.max_utilisation}
    remarks, binding = [note for note in checked.notes if note not in checked.warnings], None
    if isinstance(checked, ResultRecord):
        word, figures["lower bound"] = checked.status, checked.bound
        if aim := checked.pieces.get("objective"):
            figures |= {aim["name"]: checked.model_objective, f"bound on {aim['name']}": checked.model_bound}
        remarks.insert(0, checked.message if checked.status != "optimal" else "")
        if "binding" in checked.tables:
            binding = [PRICES, checked.tables["binding"]]
        elif checked.success:
            binding = [NO_PRICES]
    else:
        word = "passes" if checked.verified else "fails"
    facts = {"governing": checked.governing, **checked.details, **checked.quantities}
    figures, facts = ({_headed(k, checked.unit(k)): v for k, v in d.items()} for d in (figures, facts))
    return [
        ("Warnings", Warnings(checked.warnings)),
        ("Verdict", [Verdict(word, _meaning(checked, word), figures), *remarks, facts]),
        ("Design", [Gallery(drawings), design_table(checked)] if checked.sizes else None),
        ("Binding constraints", binding),
    ]


def _meaning(checked: CheckRecord, word: str) -> str:
    pieces, terms = getattr(checked, "pieces", {}), []
    if "objective" in pieces:
        terms.append(f"the objective {pieces['objective']['name']}")
    terms += [f"the rule {rule['name']}" for rule in pieces.get("rules", ())]
    if "formulation" in pieces:
        terms.append(f"the formulation {pieces['formulation']['name']}")
    return f"{MEANINGS[word]} This is under {', '.join(terms)}." if terms else MEANINGS[word]


def _run(result: ResultRecord) -> dict[str, Any]:
    size = result.model_size and "{:,} variables, {:,} constraints".format(*result.model_size)
    return {
        "formulation": result.formulation,
        "solver": result.solver,
        "assisted_by": result.assisted_by,
        **result.settings,
        "model": size,
        "iterations": result.iterations,
        "timed_out": result.timed_out or None,
        "seconds": {step: round(seconds, 3) for step, seconds in result.seconds.items()},
    }
