"""The frontier, the moment-cost laws, the command `sections`, and the paper's script."""

import json

import numpy as np
import pandas as pd
import pytest
from builders.rc_section import INCH, KIP, appendix, inch_case, random_case
from typer.testing import CliRunner

from hingeline.data import Case, CaseError, load_case, save_case
from hingeline.runners import check, solve
from hingeline.runners.cli import app
from hingeline.runners.papers.fujii import study
from hingeline.runners.sections import Frontier, Law


@pytest.fixture(scope="module")
def paper():
    return study()


def test_the_paper_is_reproduced(paper):
    assert paper.table["as_expected"].all()
    examples = paper.table[paper.table["item"].str.contains("exponent|moment of")]
    assert len(examples) == 14 and (examples["verdict"] == "matches").all()
    assert len(paper.tables["tee-laws"].query("law == 'table 3'")) == 72
    assert all(draw().axes for draw in paper.figures.values())


def test_the_appendix_recomputes_but_for_seven_misprints(paper):
    table = paper.tables["appendix"]
    cells = ["steel_in2", "compression_steel_in2", "moment_kipft", "cost_per_ft"]
    off = pd.concat([(table[cell] - table[f"our_{cell}"]).abs() for cell in cells], axis=1).max(axis=1)
    assert (off <= 0.015).sum() == 105
    assert ((off > 0.015) == table["misprint"].notna()).all()
    reported = paper.table.query("verdict == 'misprint' and item.str.startswith('appendix')")
    assert sorted(reported["printed"]) == [2.64, 3.38, 5.65, 15.0, 18.08, 415.03, 1390.1]
    assert (table["our_moment_kipft"] - 5 * (table["our_moment_kipft"] / 5).round()).abs().max() < 0.51


def test_the_two_bay_frame_has_its_true_optima(paper):
    designs = paper.tables["two-bay"].set_index("design")
    assert designs.at["printed", "max_utilisation"] == pytest.approx(4 / (5 * 0.538))
    assert designs.at["linear", "objective"] == pytest.approx(54 / 7)
    assert designs.at["exponent 0.485", "objective"] == pytest.approx(2 * 2.5**0.485 + 4 * 0.8**0.485)


def test_the_printed_laws_agree_with_the_printed_tables(paper):
    doubly = paper.tables["power-laws"].pivot(
        index=["compression_ratio", "steel_ksi"], columns="law", values="coefficient"
    )
    assert (doubly["eq. 10"] / doubly["table 2, common exponent"]).dropna().tolist() == pytest.approx(
        [1] * 9, rel=0.01
    )
    tees = paper.tables["tee-laws"].query("steel_ksi == 40 and concrete_ksi == 3 and flange_in <= 5")
    tees = tees.set_index(["law", "flange_in"])[["slope", "intercept"]]
    assert tees.loc["eq. 16"].to_numpy() == pytest.approx(tees.loc["table 3"].to_numpy(), rel=0.03)


def test_the_frontier_is_no_dearer_than_the_appendix():
    rows = appendix().query("shape == 'singly' and misprint.isna()")
    ours = Frontier("rc-singly").sections
    prices = ours["cost"].to_numpy()[np.searchsorted(ours["capacity"], rows["moment_kipft"] - 0.006)]
    assert (prices <= rows["cost_per_ft"] + 0.005).all()
    assert prices == pytest.approx(rows["cost_per_ft"].to_numpy(), rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_the_frontier_rises_and_its_sections_pass_their_check(seed):
    case = random_case(seed)
    sections = Frontier(case).sections
    assert (sections[["capacity", "cost"]].diff().iloc[1:] > 0).all(axis=None)
    for row in sections.iloc[::20].itertuples():
        sizes = {"depth": row.depth, "steel_area": row.steel_area}
        found = check(case.with_parameters(moment=row.capacity), sizes)
        assert found.verified and found.objective == pytest.approx(row.cost)


def test_a_fixed_steel_ratio_gives_the_square_law():
    # With one steel ratio M ∝ d², and with steel the only price C ∝ d.
    only_steel = {"concrete_price": 0, "formwork_price": 0, "min_steel_ratio": 0.02, "max_steel_ratio": 0.02}
    power = Frontier(inch_case(**only_steel)).laws.set_index("law").loc["power"]
    per_depth, per_depth_squared = 132 * 0.49 / 12**3 * 0.24, 0.9 * 0.24 * 40 * (1 - 0.59 * 0.8 / 3)
    assert (power.exponent, power.max_error) == pytest.approx((2, 0), abs=1e-9)
    assert power.coefficient == pytest.approx(per_depth_squared / per_depth**2)


def test_errors_are_relative_and_in_cost():
    assert Law(2, 2, 1).errors([2, 8], [2, 4]) == pytest.approx((0.25 / np.sqrt(2), 0.25))


@pytest.mark.parametrize("shape", ["singly", "doubly", "tee"])
def test_laws_are_the_same_in_any_units(shape):
    us = Frontier(inch_case(shape))
    si = Frontier(Case("rc-section", {"section_family": shape}, {"force": "N", "length": "mm"}))
    ours, theirs = us.fit() | us.printed(), si.fit() | si.printed()
    assert list(ours) == list(theirs) and len(ours) > 2
    for name, law in ours.items():
        assert theirs[name].cost(4000 * KIP * INCH) * INCH == pytest.approx(law.cost(4000), rel=1e-6)


def test_printed_laws_are_shown_only_at_the_papers_prices():
    assert "eq. 10" in Frontier("portal-priced").printed()
    assert Frontier(inch_case(steel_price=300)).printed() == {}


def test_one_section_gives_no_law():
    one = inch_case(min_depth=20, max_depth=20, min_steel_ratio=0.02, max_steel_ratio=0.02)
    assert len(Frontier(one).sections) == 1 and Frontier(one).fit() == {}
    assert Frontier(one).plot().axes


def test_a_case_with_no_family_has_no_frontier():
    with pytest.raises(CaseError, match="names no section family"):
        Frontier("portal")


def test_the_command_writes_a_catalogue_that_a_frame_reads(tmp_path):
    save_case(load_case("portal"), tmp_path / "frame")
    run = CliRunner().invoke(app, ["sections", "rc-doubly", "--out", str(tmp_path / "sections")])
    assert run.exit_code == 0 and all(law in run.stdout for law in ("power", "line", "eq. 10", "table 2"))
    assert (tmp_path / "sections" / "cost.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "sections" / "catalogue.csv").rename(tmp_path / "frame" / "catalogue.csv")
    result = solve(tmp_path / "frame")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(solve("portal-priced").objective)


def test_the_command_takes_settings_and_speaks_json():
    run = CliRunner().invoke(app, ["sections", "rc-tee", "--set", "flange_thickness=0.5", "--json"])
    document = json.loads(run.stdout)
    assert {law["law"]: law["coefficient"] for law in document["laws"]}["table 3"] == pytest.approx(336)
    assert min(section["depth"] for section in document["sections"]) == pytest.approx(0.5 / 0.3)
