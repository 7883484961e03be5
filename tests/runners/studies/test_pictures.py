import io

import pandas as pd
import pytest
from matplotlib.collections import PathCollection, QuadMesh

from hingeline.data import CaseError
from hingeline.reports.drawing.style import save_figure
from hingeline.runners import sweep
from hingeline.runners.studies import latin_hypercube, plot_sweep


def table(keys, objective, binding="", status="optimal"):
    return pd.DataFrame({**keys, "status": status, "objective": objective, "binding": binding})


def labelled(axes, label):
    (artist,) = (child for child in axes.get_children() if child.get_label() == label)
    return artist


def test_a_line_is_marked_where_the_binding_constraints_change_and_where_there_is_no_design():
    status = ["optimal", "local", "optimal", "optimal", "failed"]
    axes = plot_sweep(
        table({"k": [3, 1, 2, 4, 5]}, [30, 10, 20, 40, 1], ["b", "a", "a", "", "c"], status)
    ).axes[0]
    assert list(axes.lines[0].get_ydata()) == pytest.approx([10, 20, 30, 40, float("nan")], nan_ok=True)
    assert [mark[0, 0] for mark in labelled(axes, "binding constraints change").get_segments()] == [2.5]
    assert list(labelled(axes, "no design").get_xdata()) == [5]


def test_a_heat_map_has_a_border_between_cells_whose_binding_constraints_differ():
    axes = plot_sweep(table({"p": [1, 1, 2, 2], "q": [10, 20, 10, 20]}, [1, 2, 3, 4], list("aaab"))).axes[0]
    assert isinstance(axes.collections[0], QuadMesh)
    assert axes.collections[0].get_array().tolist() == [[1, 3], [2, 4]]
    borders = [border.tolist() for border in labelled(axes, "binding constraints change").get_segments()]
    assert borders == [[[1.5, 15], [1.5, 25]], [[1.5, 15], [2.5, 15]]]


def test_samples_are_dots_and_more_keys_get_a_panel_each():
    samples = latin_hypercube(dict.fromkeys("pqrs", (0, 1)), 20)
    assert isinstance(
        plot_sweep(table(samples[["p", "q"]], range(20))).axes[0].collections[0], PathCollection
    )
    assert [axes.get_xlabel() for axes in plot_sweep(table(samples, range(20))).axes] == list("pqrs")


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ({r"$\bad{$": [r"$\worse{$", 2.0, None]}, "optimal"),
        ({"p": [1, 1, 1], "q": [2, 2, 2]}, "optimal"),
        ({"solver": ["a", "b", "a"], "q": [1, 1, 1000]}, "infeasible"),
    ],
)
def test_odd_sweeps_can_be_drawn(keys, status):
    picture = io.BytesIO()
    save_figure(plot_sweep(table(keys, [1, 2, 3], status=status)), picture)
    assert picture.getvalue().startswith(b"\x89PNG")


@pytest.mark.parametrize(("value", "words"), [("objectiv", "objective"), ("status", "numbers")])
def test_only_a_column_of_numbers_is_drawn(value, words):
    with pytest.raises(CaseError, match=words):
        plot_sweep(table({"k": [1, 2]}, [1, 2]), value)


def test_a_heat_maps_ticks_are_the_swept_values():
    grid = pd.MultiIndex.from_product([[1, 1.25, 1.7], [0.01, 0.3, 20, 1000]], names=["p", "q"]).to_frame(
        False
    )
    axes = plot_sweep(table(grid, range(12))).axes[0]
    assert (list(axes.get_xticks()), list(axes.get_yticks())) == ([1, 1.25, 1.7], [0.01, 0.3, 20, 1000])


def test_a_mirror_image_is_no_change_of_regime_and_axes_have_units():
    swept = sweep("portal", {"loads.ultimate.B.fx": [-10, 10]})
    axes = plot_sweep(swept).axes[0]
    assert swept["binding"].nunique() == 2
    assert "binding constraints change" not in [child.get_label() for child in axes.get_children()]
    assert axes.get_xlabel() == "loads.ultimate.B.fx (kip)"


def test_a_knee_that_comes_to_hold_the_beam_too_is_a_change_of_regime():
    """The portal's cost bends at a side load of 20/3, where its columns become as strong as its beam."""
    axes = plot_sweep(sweep("portal", {"loads.ultimate.B.fx": [4, 6, 8, 10]})).axes[0]
    assert [mark[0, 0] for mark in labelled(axes, "binding constraints change").get_segments()] == [7]
