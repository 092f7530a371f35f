"""The Parma Polyhedra Library, through pplpy."""

from fractions import Fraction
from importlib import metadata

import ppl

from benchmarks.solvers import Answer
from benchmarks.solvers.integers import cleared
from bilp_exact import Model

_ONE = Fraction(1)
_STATUSES = {"optimized": "optimal", "unfeasible": "infeasible", "unbounded": "unbounded"}


def version() -> str:
    return f"through pplpy {metadata.version('pplpy')}"


def solve(model: Model) -> Answer:
    problem = ppl.MIP_Problem(len(model.variables))
    ranges = [({x.index: _ONE}, x.lower, x.upper) for x in model.variables]
    for terms, *sides in ranges + [row[1:] for row in model.rows]:
        _, integers, (lower, upper) = cleared(terms, *sides)
        left = ppl.Linear_Expression(integers, 0)
        if lower is not None:
            problem.add_constraint(left == lower if lower == upper else left >= lower)
        if upper is not None and lower != upper:
            problem.add_constraint(left <= upper)
    whole = ppl.Variables_Set()
    for x in model.variables:
        if x.is_integer:
            whole.insert(ppl.Variable(x.index))
    problem.add_to_integer_space_dimensions(whole)
    scale, costs, _ = cleared(model.objective.terms)
    problem.set_objective_function(ppl.Linear_Expression(costs, 0))
    problem.set_optimization_mode(f"{model.sense}imization")
    status = _STATUSES[problem.solve()["status"]]
    if status != "optimal":
        return Answer(status)
    above, below = map(int, problem.optimal_value().as_integer_ratio())
    return Answer(status, Fraction(above, below * scale) + model.objective.constant)
