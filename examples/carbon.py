"""The portal of least carbon, and the front between carbon and cost.

From the command line:  hingeline pareto portal --plugin examples/carbon.py --objective carbon --out front
"""

from hingeline.runners import pareto, solve


def carbon(model, case, columns=3.0, beams=1.0):
    """Carbon for each unit of capacity. The figures are invented: put your own here."""
    return columns * model.capacity["column"] + beams * model.capacity["beam"]


if __name__ == "__main__":
    result = solve("portal", objective=carbon)
    print(f"{result.status}: carbon {result.model_objective:g}, at a cost of {result.objective:g}")
    print(pareto("portal", carbon, points=5)[["objective", "carbon", "verified"]])
