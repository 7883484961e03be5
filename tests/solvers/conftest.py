import pytest

from hingeline.solvers import get_solver, is_installed


@pytest.fixture
def solver(need):
    """`get_solver`, but skipping where the solver needs a system package that is absent."""

    def get(name, options=None, log=False):
        need(is_installed(name), name)
        return get_solver(name, options, log)

    return get
