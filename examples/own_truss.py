"""A truss formulation of one's own, beside ours. The same independent check judges both."""

from pyomo.core import ConcreteModel, Constraint, Var

from hingeline.models.truss import TrussData, add_areas, balance, initialise
from hingeline.runners import compare


def my_truss(case):
    """Forces and displacements as variables, under limits on stress and displacement."""
    truss, model = TrussData(case), ConcreteModel()
    add_areas(model, case)  # The sets, area[group] within its bounds, and the weight.
    model.force = force = Var(model.load_cases, model.members)
    model.displacement = move = Var(model.load_cases, model.freedoms)
    model.equilibrium = balance(model, case, lambda *bar: force[bar], load_cases=model.load_cases)

    def stress(load_case, member):
        stretch = sum(cosine * move[load_case, at] for at, cosine in truss.cosines[member].items())
        return truss.modulus[member] * stretch / truss.length[member]

    def hooke(model, load_case, member):
        return force[load_case, member] == model.area[truss.group[member]] * stress(load_case, member)

    def allowed(model, load_case, member):
        return -truss.compression_limit[member], stress(load_case, member), truss.tension_limit[member]

    model.hooke = Constraint(model.load_cases, model.members, rule=hooke)
    model.allowed = Constraint(model.strength_cases, model.members, rule=allowed)
    for load_case in truss.service_cases:
        for at, limit in truss.displacement_limit.items():
            move[load_case, at].bounds = -limit, limit
    initialise(model, case)  # A starting design, with its forces and displacements.
    return model


if __name__ == "__main__":
    table = compare("ten-bar", ["ipopt"], ["simultaneous", my_truss], starts=6, assist=False)
    print(table[["formulation", "status", "objective", "verified", "iterations"]])
