import runpy
from pathlib import Path

GENERATOR = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "make_tables.py"))


def test_the_table_reference_is_current():
    current = GENERATOR["PAGE"].read_text(encoding="utf-8") == GENERATOR["page"]()
    assert current, "docs/tables.md is out of date. Run: python docs/make_tables.py"
