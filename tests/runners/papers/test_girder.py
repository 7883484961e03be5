"""The design charts and the paper's script."""

import pytest

from hingeline.data import CaseError
from hingeline.runners.girders import design_chart, flange_chart, plot_design_chart, unit_girder
from hingeline.runners.papers.girder import study


@pytest.mark.slow
def test_the_paper_is_reproduced():
    found = study()
    assert found.table["as_expected"].all() and (found.table["verdict"] == "matches").sum() == 10
    solvers = found.tables["solvers"]
    assert set(solvers["solver"]) == {"none", "ipopt", "slp", "sumt", "scip"}
    assert (solvers["error"].abs() < 1e-5).all()
    assert [len(draw().axes[0].get_legend().texts) for draw in found.figures.values()] == [5, 2, 2]


def test_the_design_chart_agrees_with_a_grid_search():
    chart = design_chart([2, 10]).set_index(["web", "girder_number"])[["height_ratio", "cutoff_ratio"]]
    assert chart.loc["constant", 2].tolist() == pytest.approx([0.210, 0.396], rel=0.01)
    assert chart.loc["constant", 10].tolist() == pytest.approx([0.0740, 0.209], rel=0.01)
    assert chart.loc["slender", 10].tolist() == pytest.approx([0.135, 0.230], rel=0.01)


def test_the_flange_chart_marks_each_curves_lowest_point():
    for _, curve in flange_chart(10, [0.04, 0.07]).groupby("height_ratio"):
        assert curve.loc[curve["best"], "mean_flange"].item() == curve["mean_flange"].min()


def test_bad_arguments_are_refused():
    with pytest.raises(CaseError, match="must be positive"):
        design_chart([0])
    with pytest.raises(CaseError, match="Did you mean 'slender'"):
        unit_girder(10, "slendr")
    with pytest.raises(CaseError, match="Did you mean 'height_ratio'"):
        plot_design_chart(design_chart([1, 2]), "height")
