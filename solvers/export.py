"""A model as a file for other programs, in its own units and under readable names."""

from __future__ import annotations

import re
from collections.abc import Callable
from io import StringIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.solvers.base import SolverError
from hingeline.solvers.registry import nonlinearity

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

LONGEST_LABEL = 100

_RESERVED = re.compile(
    r"[^a-z_]|inf|nan|e[\de]|one_var_constant|(e|st|subject|such|free|end|bounds?|bin|binary|binaries|gen|generals?"
    r"|int|integers?|semis?|sos|(min|max)(imi[sz]e|imum)?|name|rows|columns|rhs|ranges|endata|objsense|marker)$",
    re.IGNORECASE,
)
"""How a label must not begin, lest some reader take it for a number or a keyword."""


def export_model(model: ConcreteModel, path: str | PathLike[str]) -> None:
    """Write the model as `.lp`, `.mps` or `.nl`, by the path's ending."""
    import pyomo.environ  # noqa: F401  The writers need the plug-ins that this registers.

    from hingeline.solvers.program import Program

    path = Path(path)
    ending = path.suffix.lower()
    if ending not in _WRITERS:
        raise SolverError("Cannot tell a format from the file's name; end it in .lp, .mps or .nl.")
    program = Program(model)
    if ending != ".nl" and (reason := nonlinearity(program)):
        raise SolverError(f"The model {reason}, which {ending} cannot hold; export it as .nl.")
    if program.objective is None or not program.variables:
        raise SolverError("The model has no objective or no free variable, so there is nothing to export.")
    if program.contradictions:
        raise SolverError(f"The model is infeasible as it stands: {program.contradictions[0]}.")
    _WRITERS[ending](program, path, _Labels())


class _Labels:
    """Gives each component a plain ASCII label of its own, such as `capacity(roof_beam)`."""

    def __init__(self) -> None:
        self._given: dict[int, str] = {}
        self._taken: set[str] = set()

    def __call__(self, component: Any) -> str:
        if id(component) not in self._given:
            label = stem = _plain(component.name)
            copies = 1
            while label.lower() in self._taken:
                copies += 1
                label = f"{stem}_{copies}"
            self._taken.add(label.lower())
            self._given[id(component)] = label
        return self._given[id(component)]


def _plain(name: str) -> str:
    label = name.translate(str.maketrans("[]", "()", "'\""))
    label = re.sub(r"[^\x00-\x7f]", lambda match: f"u{ord(match[0]):04x}", label)
    label = re.sub(r"[^A-Za-z0-9(),.]", "_", label)[:LONGEST_LABEL]
    return f"_{label}" if _RESERVED.match(label) or not label else label


def _write_lp(program: Any, path: Path, labels: _Labels) -> None:
    from pyomo.repn.plugins.lp_writer import LPWriter

    text = StringIO()
    LPWriter().write(program.model, text, labeler=labels, skip_trivial_constraints=True)
    _save(path, "\\ " + _plain(program.model.name), text.getvalue()[text.getvalue().index("*\\\n\nm") + 3 :])


def _write_mps(program: Any, path: Path, labels: _Labels) -> None:
    from pyomo.repn.plugins.mps import ProblemWriter_mps

    options = {"labeler": labels, "skip_trivial_constraints": True, "skip_objective_sense": True}
    aim, note = program.objective, ""
    stated = aim.expr
    if program.sense < 0:  # GLPK cannot read the section that states the sense, and CBC passes over it.
        aim.expr, note = (
            -stated,
            "\n* The model maximises, so this file minimises the negative of its objective.",
        )
    try:
        ProblemWriter_mps(int_marker=True)(program.model, str(path), lambda _: True, options)
    finally:
        aim.expr = stated
    text = path.read_text(errors="replace")
    body = text[re.search(r"^ROWS$", text, re.MULTILINE).start() :]  # type: ignore[union-attr]
    # Pyomo writes an integer's missing bound as a huge number, which readers warn of.
    body = re.sub(r"^ LI (BOUND \S+) -10E20$", r" MI \1", body, flags=re.MULTILINE)
    body = re.sub(r"^ UI (BOUND \S+) 10E20$", r" PL \1", body, flags=re.MULTILINE)
    _save(path, f"NAME {_plain(program.model.name)} FREE{note}", body)


def _write_nl(program: Any, path: Path, labels: _Labels) -> None:
    """The format has no names, so they go in comments beside each row's sides and variable's bounds."""
    from pyomo.repn.plugins.nl_writer import NLWriter

    text = StringIO()
    options = {"linear_presolve": False, "scale_model": False, "skip_trivial_constraints": True}
    written = NLWriter().write(program.model, text, **options)
    first, _, rest = text.getvalue().partition("#")
    lines = rest[rest.index(f"\n {len(written.variables)} ") + 1 :].splitlines()
    for section, components in (("r", written.constraints), ("b", written.variables)):
        for position, component in enumerate(components, lines.index(section) + 1 if components else 0):
            lines[position] += f"\t# {labels(component)}"
    _save(path, f"{first}# {_plain(program.model.name)}", "\n".join(lines) + "\n")


def _save(path: Path, title: str, body: str) -> None:
    """Pyomo would put the model's name in the first line as it is, line breaks and all."""
    path.write_text(f"{title}\n{body}", encoding="ascii", newline="\n")


_WRITERS: dict[str, Callable[[Any, Path, _Labels], None]] = {
    ".lp": _write_lp,
    ".mps": _write_mps,
    ".nl": _write_nl,
}
