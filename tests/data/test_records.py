"""Ground motions as they are downloaded, typed and saved."""

import numpy as np
import pytest
from builders.rc_frame import printed_design

from hingeline.data import CaseError, load_case
from hingeline.data.formats.records import read_record, synthetic_record
from hingeline.runners import check

VALUES = [0.0012, -0.0153, 0.1024, -0.05]
TWO = "0.00,0.0012\n0.02,-0.0153\n0.04,0.1024\n0.06,-0.05\n"
ONE = "0.0012\n-0.0153\n0.1024\n-0.05\n"
TITLE = "PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/1/2000, Nowhere, 0\n"
BODY = "   .1200000E-02  -.1530000E-01   .1024000E+00\n  -.5000000E-01\n"
PEER = f"{TITLE}ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=      4, DT=   .0200 SEC,\n{BODY}"


def read(tmp_path, text, step=None, encoding="utf-8"):
    (tmp_path / "quake.txt").write_bytes(text.encode(encoding))
    return read_record(tmp_path / "quake.txt", step)


@pytest.mark.parametrize(
    ("text", "step"),
    [
        (PEER, None),
        (PEER, 0.02),
        (PEER + "*** End Data ***\n", None),
        (TWO + "END\n", None),
        (f"{TITLE}    4    0.0200    NPTS, DT\n{BODY}", None),
        (PEER.replace("  -.", "-.").replace("E-0", "D-0") + "  0.0  0.0\n", None),
        (TWO, None),
        ("Taft 1952\ntime (s),acceleration (g)\n\n" + TWO + ",\n", None),
        ("# 1952, scaled\n" + TWO.replace(",", "  ").replace("0.1024", "0.1024  # the peak"), None),
        (TWO.replace(",", ";").replace(".", ","), None),
        (TWO.replace(",", "\t").replace(".", ",").replace("\n", "\r\n"), None),
        ("".join('"' + row.replace(",", '","') + '"\n' for row in TWO.split()), None),
        (TWO.replace("-", "−"), None),
        (ONE, 0.02),
        (ONE.replace(".", ","), 0.02),
    ],
)
def test_forms_of_one_record(tmp_path, text, step):
    record = read(tmp_path, text, step)
    assert (record.accelerations.tolist(), record.time_step) == (VALUES, pytest.approx(0.02))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, "時間,加速度\n" + TWO, encoding=encoding).accelerations.tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "step", "message"),
    [
        (ONE, None, "Give the time step"),
        (ONE, 20, "Give it in seconds"),
        (TWO, 0.01, "its own time step of 0.02"),
        (TWO.replace("0.04,", "0.05,"), None, "row 3: the times do not rise"),
        (TWO.replace("0.1024", "high"), None, "row 3: 'high' in column 2"),
        (TWO.replace("0.00,", "n/a,"), None, "row 1: 'n/a' in column 1"),
        (TWO.replace("0.00,", "#DIV/0!,"), None, "row 1: '#DIV/0!' in column 1"),
        (TWO.replace(",0.1024", ","), None, "row 3: has 1 number"),
        (ONE.replace("0.1024", "#N/A"), 0.02, "row 3: '#N/A'"),
        (ONE.replace("0.0012", "nan"), 0.02, "row 1: 'nan'"),
        (TWO.replace("\n", ",1.0\n"), None, "row 1: has 3 numbers"),
        (PEER.replace("=      4", "=      9"), None, "row 4: NPTS is 9, but 4"),
        (PEER.replace("=      4", "=      3"), None, "row 4: NPTS is 3, but 4"),
        (PEER.replace("ACCELERATION", "VELOCITY"), None, "row 3: is not a record of acceleration"),
        ("0\n0\n0\n", 0.02, "holds no motion"),
        ("", None, "under two rows"),
    ],
)
def test_refusals(tmp_path, text, step, message):
    with pytest.raises(CaseError, match=f"quake.txt.*{message}"):
        read(tmp_path, text, step)


def test_a_downloaded_peer_file(real_record):
    record = read_record(real_record("RSN753_LOMAP_CLS000.AT2"))
    assert (len(record.accelerations), record.time_step, record.accelerations[0]) == (
        7995,
        0.005,
        0.001394908,
    )


def test_the_synthetic_record_is_seeded_and_says_what_it_is():
    first, again, other = synthetic_record(), synthetic_record(), synthetic_record(1)
    assert "synthetic" in first.name and np.array_equal(first.accelerations, again.accelerations)
    assert not np.allclose(first.accelerations, other.accelerations)


def test_a_slow_push_of_the_ground_gives_the_static_shears(tmp_path):
    """The record is scaled to its peak, whatever its unit: each storey then carries the mass above it."""
    np.savetxt(tmp_path / "ramp.txt", 981 * np.sin(np.linspace(0, np.pi / 2, 60)) ** 2)
    case = load_case("rc-five-storey").with_parameters(peak_acceleration=0.05 * 9.80665)
    checked = check(case, printed_design(150), record=tmp_path / "ramp.txt", time_step=0.1)
    above = checked.tables["storeys"]["weight"][::-1].cumsum()[::-1]
    assert checked.tables["time_history"]["shear"].tolist() == pytest.approx(
        0.05 * above.to_numpy(), rel=0.01
    )
    assert checked.record == "ramp.txt"
