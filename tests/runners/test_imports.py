"""A command loads only what it needs."""

import subprocess
import sys

import pytest

LIST_MODULES = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from hingeline.runners.cli import main
main()
"""


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"hingeline.data", "numpy", "pandas", "pyomo"}),
        (["solve", "portal"], {"casadi", "jinja2", "matplotlib", "openpyxl", "pint", "pyscipopt", "scipy"}),
    ],
)
def test_a_command_loads_no_library_that_it_does_not_use(arguments, unwanted, tmp_path):
    command = [sys.executable, "-c", LIST_MODULES, *arguments]
    loaded = set(
        subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr.split()
    )
    assert "typer" in loaded
    assert not unwanted & loaded
