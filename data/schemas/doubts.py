"""For a kind's `warning_rules`: the warning that a parameter was given, but changes nothing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault

if TYPE_CHECKING:
    from hingeline.data.case import Case


def is_given(case: Case, parameter: str) -> bool:
    """Whether a parameter differs from its default. A stored case spells out the defaults too."""
    return bool(case.parameters[parameter] != case.schema.fields[parameter].default)


def no_effect(case: Case, parameter: str, reason: str, remedy: str = "Remove it.") -> Iterator[Fault]:
    """A warning if the parameter was given. `reason` goes on from "has no effect", with "since"."""
    if is_given(case, parameter):
        yield case.fault(f"parameter {parameter} has no effect, {reason.rstrip('.')}. {remedy}")
