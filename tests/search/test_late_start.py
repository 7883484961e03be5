"""A model whose building has used up the time is not handed to the solver."""

import pytest

from hingeline.data import load_case
from hingeline.runners import solve
from hingeline.search.job import Job


@pytest.mark.parametrize("assist", [False, True])
@pytest.mark.parametrize(
    ("name", "parameters", "formulation"),
    [("michell", {"spacing": 6}, "full"), ("steel-portal", {}, "relaxed")],
)
def test_the_solver_is_not_begun_after_the_time_limit(monkeypatch, name, parameters, formulation, assist):
    monkeypatch.setattr(Job, "time_left", lambda *_: 0.0)
    result = solve(load_case(name).with_parameters(**parameters), formulation, assist=assist)
    assert result.effort["seconds"] == 0
    assert result.timed_out
    assert result.status == ("feasible" if result.verified else "failed")
