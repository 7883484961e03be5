"""A steel frame from its tables to its page."""

from hingeline.data import load_case
from hingeline.reports.drawing import steel_frame
from hingeline.runners import check, load_result, solve


def test_the_portal_is_stored_with_its_schedule_and_drawings(tmp_path):
    result = solve(load_case("steel-portal").with_parameters(collapse_factor=1.2), time_limit=600)
    result.save(tmp_path)
    assert (result.status, result.warnings) == ("optimal", [])
    assert {path.stem for path in tmp_path.glob("*.png")} == {"design", "drift", "forces", "collapse"}
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(text in page for text in ("IPE 300", "H1-1b", "ULS snow", "kN·m"))
    assert load_result(tmp_path).sections == check(tmp_path / "case", tmp_path / "design.csv").sections


def test_the_drawings_name_the_sections_and_show_the_limit():
    checked = check("steel-portal", {"column": "IPE 330", "rafter": "IPE 200"})
    assert {"IPE 330", "IPE 200"} <= {
        text.get_text() for text in steel_frame.draw_design(checked).axes[0].texts
    }
    lines = {line.get_label(): line for line in steel_frame.draw_drift(checked).axes[0].lines}
    assert set(lines) == {"SLS snow", "SLS wind", "limit, 1/150"}
    assert (
        max(lines["SLS wind"].get_xdata())
        == 100 * checked.tables["drift"].query("case == 'SLS wind'").drift.abs().max()
    )
