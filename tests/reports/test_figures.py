"""Figures and tables for a paper."""

import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from builders.frame import building
from builders.studies import hingeline
from matplotlib.collections import EllipseCollection

from hingeline.reports.drawing.style import declutter
from hingeline.reports.html.pages import png
from hingeline.reports.latex import to_latex
from hingeline.runners import solve

POINTS_A_MILLIMETRE = 72 / 25.4


def test_an_svg_is_a_column_wide_and_its_text_is_text(tmp_path):
    assert hingeline("solve", "ten-bar", "--out", str(tmp_path), "--figures", "svg").status == 0
    design, forces = (ElementTree.parse(tmp_path / f"{name}.svg").getroot() for name in ("design", "forces"))
    assert float(design.get("width").removesuffix("pt")) == pytest.approx(90 * POINTS_A_MILLIMETRE)
    assert {"360 in", "30.52", "5"} <= set(design.itertext())
    assert "100 kip" in set(forces.itertext())
    assert (
        min(
            map(
                float,
                re.findall(r"font(?:-size)?: ?([\d.]+)px", (tmp_path / "design.svg").read_text("utf-8")),
            )
        )
        >= 6
    )
    assert not list(tmp_path.glob("*.png"))


def test_a_pdf_embeds_its_fonts_as_true_type():
    assert b"/FontFile2" in png(solve("three-bar").plot(), "pdf")


def test_an_unknown_format_is_refused_before_the_solve(tmp_path):
    run = hingeline("solve", "portal", "--out", str(tmp_path / "out"), "--figures", "eps")
    assert (run.status, "svg" in run.err, (tmp_path / "out").exists()) == (2, True, False)


@pytest.mark.slow
def test_a_tall_frame_shows_its_loads_and_moments_and_nothing_overlaps():
    figure = declutter(solve(building(10, 3)).plot("collapse"))
    mechanism, moments = ([text for text in axes.texts if text.get_visible()] for axes in figure.axes[:2])
    assert len(mechanism) >= 30 and len(moments) >= 60  # a load on each beam, and most members' moments
    boxes = [text.get_window_extent().padded(-0.5) for text in moments]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    dots = [many for many in figure.axes[1].collections if isinstance(many, EllipseCollection)][-1]
    places = dots.get_offsets()
    assert min(np.linalg.norm(a - b) for a, b in combinations(places, 2)) > dots.get_widths()[0]


def test_latex_escapes_names_and_aligns_numbers():
    table = pd.DataFrame({"name": ["a_b & 5%", "[x]"], "area (mm²)": [1 / 3, None]})
    assert to_latex(table).splitlines() == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"name & area (mm$^2$) \\",
        r"\midrule",
        r"a\_b \& 5\% & 0.333333 \\",
        r"{}[x] &  \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
