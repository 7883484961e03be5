"""What opened in the first release opens now, as the same problem, so that its sweep folders resume."""

import shutil
from pathlib import Path

import pytest

from hingeline.data import load_case

HERE = Path(__file__).parent
FINGERPRINTS = {
    # Printed by the first release.
    "format-1/case": "b6505f76bd4133a8",
    "faults/ignored-combinations": "64e391b1c2a7b668",
    "faults/ignored-self-weight": "a1b959b834eac24f",
}


@pytest.mark.parametrize("name", FINGERPRINTS)
def test_a_fingerprint_is_that_of_the_first_release(name):
    assert load_case(HERE / name).fingerprint()[:16] == FINGERPRINTS[name]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("combos.csv", "combination,limit\nU,service\n"),
        ("combinations.csv", "item,remark\na,b\n"),
        ("combinations.xlsx", ""),
        ("masses.csv", "item,kg\na,3\n"),
        ("mass.csv", "node,mass\nb1,3\n"),
        ("springs.csv", "node,kx,ky\nb1,2,3\n"),
        ("materials.csv", "name,modulus,density\na,1,2\n"),
    ],
    ids=lambda value: value[:16],
)
def test_a_file_that_was_once_ignored_only_warns(tmp_path, name, text):
    folder = shutil.copytree(HERE / "faults" / "ignored-self-weight", tmp_path / "truss")
    (folder / "self_weight.csv").unlink()
    (folder / name).write_text(text)
    case = load_case(folder)
    assert case.fingerprint()[:16] == FINGERPRINTS["faults/ignored-self-weight"]
    assert [warning.startswith(f"{name}: was not read") for warning in case.warnings] == [True]
