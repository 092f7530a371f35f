"""A witness is an exactly feasible point, perhaps with a ray. It refutes a claim with no search.

It is held as the `Result` of a search that stopped there. Delta debugging of solvers rests on the
same idea (Hoen, Kamp and Gleixner, MIP-DD: a delta debugger for mixed integer programming solvers).
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from bilp_exact.judging import questions
from bilp_exact.judging.judgement import NOTHING_KNOWN
from bilp_exact.judging.oracle import Oracle
from bilp_exact.model import Model, Result, Status, checks


def witness_at(model: Model, point: Sequence[Fraction]) -> Result:
    """`point` as a witness, if it is exactly feasible."""
    if any(checks.violations(model, point)):
        return NOTHING_KNOWN
    values = {x.name: value for x, value in zip(model.variables, point, strict=True)}
    objective = checks.objective_value(model, point)
    return Result(status=Status.LIMIT, method="witness", objective=objective, values=values)


def witness_near(model: Model, point: Sequence[Fraction], oracle: Oracle) -> Result:
    """The best witness that has the integers nearest to `point`."""
    if all(x.is_integer for x in model.variables):
        return witness_at(model, questions.with_whole_integers(model, point))
    completion = oracle.attempt(questions.completions(model, point))
    if not completion.values:
        return witness_at(model, point)
    witness = witness_at(model, list(completion.values.values()))
    return _along(model, witness, completion.ray) if completion.ray else witness


def with_ray(model: Model, witness: Result, oracle: Oracle) -> Result:
    """`witness` with an improving ray, if the model has one."""
    if not witness.values or not may_have_ray(model):
        return witness
    ray = oracle.attempt(questions.improving_rays(model)).values
    return _along(model, witness, ray) if ray else witness


def may_have_ray(model: Model) -> bool:
    """Whether some variable lacks a bound on the side where the objective improves."""
    return any(
        (x.upper if (cost > 0) == (model.sense == "max") else x.lower) is None
        for j, cost in model.objective.terms.items()
        for x in [model.variables[j]]
    )


def strongest(model: Model, known: Result, witness: Result) -> Result:
    """What is `known` of the model, brought up to the `witness` where that says more."""
    if known.status != Status.LIMIT or not witness.values:
        return known
    if witness.objective is None:
        return witness
    sign = 1 if model.sense == "max" else -1
    if known.objective is not None and sign * known.objective >= sign * witness.objective:
        return known
    return replace(witness, bound=known.bound)


def beyond(model: Model, known: Result, value: Fraction) -> list[Fraction]:
    """The `known` point. If it has a ray, it is moved until it beats `value` by that much or 1."""
    point = list(known.values.values())
    if not known.ray:
        return point
    ray, sign = list(known.ray.values()), 1 if model.sense == "max" else -1
    lack = sign * (value - checks.objective_value(model, point)) + max(abs(value), Fraction(1))
    steps = max(math.ceil(lack / abs(checks.dot(model.objective.terms, ray))), 0)
    return [start + steps * step for start, step in zip(point, ray, strict=True)]


def _along(model: Model, witness: Result, ray: dict[str, Fraction]) -> Result:
    """Take whole steps along `ray`, so that the integers stay whole."""
    steps = math.lcm(*(ray[x.name].denominator for x in model.variables if x.is_integer))
    ray = {x.name: steps * ray[x.name] for x in model.variables}
    start = list(witness.values.values())
    if not (start and checks.is_improving_ray(model, list(ray.values()), start)):
        return witness
    return replace(witness, status=Status.UNBOUNDED, objective=None, ray=ray)
