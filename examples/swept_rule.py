"""What does it cost to make a portal's columns stronger than its beam?"""

from pyomo.core import Constraint

from hingeline.runners import sweep


def strong_posts(model, case, ratio=2.0):
    model.strong_posts = Constraint(expr=model.capacity["column"] >= ratio * model.capacity["beam"])


if __name__ == "__main__":
    table = sweep("portal", {"strong_posts.ratio": [1, 1.5, 2]}, rules=[strong_posts])
    print(table[["strong_posts.ratio", "status", "objective"]])
