"""The paper's two designs through our analysis, and ours beside them."""

import numpy as np
import pandas as pd
import pytest
from builders.rc_frame import REFERENCE, printed_design

from hingeline.analysis.rc_frame.dynamics import Stick
from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.storeys import Curves
from hingeline.data import load_case
from hingeline.data.formats.records import read_record
from hingeline.data.structures.building import building_of
from hingeline.runners.papers.kosaka import study

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def found():
    return study()


@pytest.mark.parametrize(
    ("symbol", "count", "share"),
    [
        ("period", 2, 0.03),
        ("Qc/δc", 10, 0.03),
        ("Q", 10, 0.01),
        ("Qy", 10, 0.06),
        ("Qc", 10, 0.15),
        ("δy", 10, 0.15),
    ],
)
def test_printed_values(found, symbol, count, share):
    rows = found.table[found.table["item"].str.contains(f": {symbol} (", regex=False)]
    assert len(rows) == count
    assert rows["ours"].tolist() == pytest.approx(rows["printed"].tolist(), rel=share)


def test_yield_moments(found):
    """Three contradict the printed steel, and three windward columns have less axial force with us."""
    assert found.table["as_expected"].all()
    moments = found.table[found.table["item"].str.contains("My")]
    assert moments["verdict"].value_counts().to_dict() == {"matches": 94, "differs": 6}


def test_our_designs_pass_where_the_printed_ones_do_not(found):
    designs = found.tables["designs"].set_index(["design", "drift_limit"])
    assert designs.loc["printed", "concrete_volume"].tolist() == pytest.approx([59.25, 50.10], abs=0.005)
    assert designs.loc["ours", "max_utilisation"].tolist() == pytest.approx([1, 1], abs=1e-6)
    assert designs.loc[("ours", "1/150"), "concrete_volume"] < 0.95 * 59.25
    assert designs.loc[("ours", "1/100"), "weight"] < designs.loc[("ours", "1/150"), "weight"]
    assert designs.loc["ours", "weight"].tolist() == pytest.approx([140.76, 132.64], abs=0.01)
    assert set(found.tables["broken-limits"]["design"]) == {"printed"}


def test_slp_and_sumt_reach_ipopts_weight(found):
    solvers = found.tables["solvers"]
    assert solvers["verified"].tolist() == [True, True] and (solvers["above_ipopt"].abs() < 1e-4).all()


def test_the_lighter_printed_design_fails_by_statics(found):
    """By hand from figure 9 and table 2: (0.9 × 1,350 + 252) / (442.6 × 3.5) = 0.95."""
    notes = found.table.set_index("item")["note"]
    assert "at most 95%" in notes["1/100: concrete (m³)"]
    assert "statics" not in notes["1/150: concrete (m³)"]


def printed_curves(denominator):
    table = pd.read_csv(REFERENCE / "kosaka_storeys.csv").query(f"drift_limit == '1/{denominator}'")
    cracking, strength = table["cracking_shear_tf"].to_numpy(), table["yield_shear_tf"].to_numpy()
    stiffness = 100 * cracking / table["cracking_drift_cm"].to_numpy()
    return table, Curves(stiffness, cracking, strength, table["yield_drift_cm"].to_numpy() / 100)


@pytest.mark.parametrize("denominator", [150, 100])
def test_the_printed_curves_give_the_printed_drifts(denominator):
    table, curves = printed_curves(denominator)
    drifts = 100 * curves.drift_at(table["design_shear_tf"].to_numpy())
    assert drifts == pytest.approx(table["plastic_drift_cm"].to_numpy(), rel=0.01)


@pytest.mark.parametrize(
    ("denominator", "by_opensees"),
    [(150, [0.96, 1.62, 1.26, 0.48, 0.44]), (100, [1.37, 1.56, 1.02, 0.47, 0.45])],
)
def test_taft_on_the_printed_springs(real_record, denominator, by_opensees):
    """The drifts are in cm, from a separate OpenSees shear building with peak-oriented springs."""
    record = read_record(real_record("RSN15_KERN_TAF111.txt"), 0.01)
    case = load_case("rc-five-storey").with_parameters(unloading_exponent=0)
    frame = Frame.from_design(building_of(case), printed_design(denominator))
    curves = printed_curves(denominator)[1]
    history = Stick(frame, {"right": curves, "left": curves}).shake(record)
    assert 100 * np.abs(history.drift).max(axis=0) == pytest.approx(by_opensees, abs=0.02)
