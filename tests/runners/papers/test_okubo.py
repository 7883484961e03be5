"""The paper's script, and the drawings."""

import numpy as np
import pytest
from builders.pile_frame import box, lone_pile, make_case, pipe

from hingeline.runners import check, solve
from hingeline.runners.papers.okubo import MODULI, study


@pytest.mark.slow
def test_the_paper_is_reproduced():
    found = study()
    assert found.table["as_expected"].all()
    assert found.table["verdict"].value_counts().to_dict() == {"matches": 10, "input lost": 5}
    curves, convergence, moments, soil = (draw() for draw in found.figures.values())
    assert len(curves.axes[0].lines) == 6
    assert [line.get_label() for line in convergence.axes[1].lines] == ["column", "beam", "pile"]
    assert [text.get_text() for text in moments.legends[0].texts] == ["kH = 0.6", "kH = 1.0", "kH = 2.0"]
    assert list(soil.axes[0].lines[0].get_xdata()) == MODULI


def test_moments_are_drawn_on_the_tension_side():
    """A post pushed to the right is stretched on its left, above ground and below."""
    nodes, loads = [("A", 0, 0), ("B", 0, 400)], [("right", "B", 1e3), ("left", "B", -500)]
    case = make_case(nodes=nodes, members=[("BA", "B", "A", "post")], piles=[("A",)], loads=loads)
    panels = check(case, box("post", 40) | pipe("pile", 50)).plot().axes
    assert [axes.get_title() for axes in panels] == ["load case right", "load case left"]
    for axes, side in zip(panels, (-1, 1), strict=True):
        for diagram in axes.collections[-1].get_paths():
            across = diagram.vertices[:, 0]
            assert np.sign(across[abs(across).argmax()]) == side


def test_the_curves_mark_the_section_chosen():
    found = solve(lone_pile(2e4), "two-level", starts=1)
    assert list(found.figures()) == ["moments", "curves", "convergence"]
    inertia, moment = found.plot("curves").axes[0].lines[1].get_xydata()[0]
    assert inertia == pytest.approx(found.tables["sections"]["inertia"].item(), rel=0.01)
    assert moment == pytest.approx(found.quantities["max_pile_moment"], rel=0.01)
