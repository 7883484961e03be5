"""Each layer keeps to its own imports, and a command loads only what it needs."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FORBIDDEN = {
    "data": ("hingeline.analysis", "hingeline.models", "hingeline.solvers", "hingeline.runners", "pyomo"),
    "analysis": ("hingeline.models", "hingeline.solvers", "hingeline.runners", "pyomo"),
    "models": ("hingeline.solvers", "hingeline.runners", "highspy", "casadi", "pyscipopt"),
    "solvers": ("hingeline.data", "hingeline.analysis", "hingeline.models", "hingeline.runners"),
}
LIST_MODULES = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from hingeline.runners.cli import main
main()
"""


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_layers(layer):
    found = [(path.name, name) for path in (ROOT / layer).rglob("*.py") for name in imports(path)]
    assert found
    assert [pair for pair in found if pair[1].startswith(FORBIDDEN[layer])] == []


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pandas", "pyomo"}),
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
