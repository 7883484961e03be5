"""Choosing from a catalogue, in any kind: the binary `takes[group, section]` and what follows from it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.core import Binary, ConcreteModel, Constraint, Set, Var, quicksum

__all__ = ["add_choice", "of_section", "take", "taken", "tie_size"]


def add_choice(model: ConcreteModel, sections: Mapping[str, Iterable[str]], name: str = "takes") -> None:
    """Each group takes exactly one of its sections. Under any `name`, the variable is also `model.takes`."""
    model.offered = offered = {group: list(names) for group, names in sections.items()}
    model.tied_sizes = {}
    model.options = Set(initialize=[(group, one) for group in offered for one in offered[group]], dimen=2)
    model.add_component(name, takes := Var(model.options, domain=Binary))
    object.__setattr__(model, "takes", takes)

    @model.Constraint(list(offered))
    def one_section(model: ConcreteModel, group: str) -> Any:
        return quicksum(takes[group, section] for section in offered[group]) == 1


def of_section(model: ConcreteModel, group: str, values: Mapping[str, float]) -> Any:
    """A property of whichever section the group takes, as a linear expression."""
    return quicksum(float(values[name]) * model.takes[group, name] for name in model.offered[group])


def tie_size(model: ConcreteModel, size: Var, values: Mapping[str, Mapping[str, float]]) -> None:
    """A variable by group equals a property of the section. For `area`, the rows are `section_area`."""

    def rule(model: ConcreteModel, group: str) -> Any:
        return size[group] == of_section(model, group, values[group])

    model.add_component(f"section_{size.local_name}", Constraint(list(values), rule=rule))
    model.tied_sizes[size.local_name] = values


def take(model: ConcreteModel, names: Mapping[str, str]) -> None:
    """Give these groups these sections, in every variable of the choice that is not fixed."""
    for group, chosen in names.items():
        values = [(model.takes[group, name], float(name == chosen)) for name in model.offered[group]]
        for size, by_group in model.tied_sizes.items():
            if group in by_group:
                values.append((model.component(size)[group], by_group[group][chosen]))
        for variable, value in values:
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)


def taken(model: ConcreteModel) -> dict[str, str]:
    """The section of each group in a solved model."""
    return {
        group: max(names, key=lambda name: model.takes[group, name].value or 0.0)
        for group, names in model.offered.items()
    }
