"""Two rules for a steel frame. They use the sizes that every formulation has, so they hold in each.

From a shell:  hingeline solve steel-ten-storey --plugin examples/steel_rules.py --rule strong_columns
"""

from pyomo.core import ConstraintList

from hingeline.data import load_case
from hingeline.models.steel_frame import joints
from hingeline.runners import solve


def lighter_above(model, case):
    """No column is heavier than the one below."""
    model.lighter_above = ConstraintList()
    pairs = {(up, down) for joint in joints(case).values() for up in joint.above for down in joint.below}
    for up, down in sorted(pairs):
        if up != down:
            model.lighter_above.add(model.nominal_weight[up] <= model.nominal_weight[down])


def strong_columns(model, case, ratio=1.2):
    """At each joint below the roof, the columns' plastic moments are at least `ratio` times the beams'."""
    model.strong_columns = ConstraintList()
    for joint in dict.fromkeys(joints(case).values()):
        if joint.above and joint.below and joint.beams:
            columns = sum(model.plastic_modulus[group] for group in joint.above + joint.below)
            beams = sum(model.plastic_modulus[group] for group in joint.beams)
            model.strong_columns.add(columns >= ratio * beams)


if __name__ == "__main__":
    case = load_case("steel-three-storey")
    members = case.members  # Give the ground floor's columns a section of their own.
    members.loc[:2, "group"] = "ground"
    groups = {"group": ["B", "C", "ground"], "sections": ["W24*", "W14*", "W12*"], "unbraced": [1 / 6, 1, 1]}
    case = case.with_tables(members=members, groups=groups)
    for rules in ([], [lighter_above, strong_columns]):
        result = solve(case, rules=rules)
        print(
            [rule.__name__ for rule in rules], result.status, f"{result.objective:.3f} kip", result.sections
        )
