"""Exact, the conflict-driven solver for bounded integers."""

from fractions import Fraction
from importlib import metadata
from math import ceil, floor

import exact

from benchmarks.solvers import Answer
from benchmarks.solvers.integers import cleared
from bilp_exact import Model


def version() -> str:
    return metadata.version("exact")


def takes(model: Model) -> bool:
    return all(x.is_integer and None not in (x.lower, x.upper) for x in model.variables)


def solve(model: Model) -> Answer:
    solver = exact.Exact([("verbosity", "0")])
    names = [f"v{x.index}" for x in model.variables]
    for name, x in zip(names, model.variables, strict=True):
        solver.addVariable(name, ceil(x.lower or 0), floor(x.upper or 0))
    for row in model.rows:
        _, integers, (lower, upper) = cleared(row.terms, row.lower, row.upper)
        terms = [(a, names[j]) for j, a in integers.items()]
        solver.addConstraint(terms, lower is not None, lower or 0, upper is not None, upper or 0)
    scale, costs, _ = cleared(model.objective.terms)
    solver.setObjective([(a, names[j]) for j, a in costs.items()], model.sense == "min")
    solver.runFull()
    if not solver.hasSolution():
        return Answer("infeasible")
    return Answer("optimal", Fraction(solver.getBestSoFar(), scale) + model.objective.constant)
