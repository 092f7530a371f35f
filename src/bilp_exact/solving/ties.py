"""Objectives in order: each one of `solve(then=)` chooses among the optima of those before it.

That maximises f + η g + η² h + ... for an arbitrarily small η, as the paper does with Booleans.
"""

from collections.abc import Iterable
from dataclasses import replace

from bilp_exact.model import Builder, Expression, Model, ModelError, Result, Status, Variable
from bilp_exact.model.checks import objective_value
from bilp_exact.model.expression import as_expression
from bilp_exact.model.numbers import Number
from bilp_exact.solving.job import Job


def tie_breakers(model: Model, then: Iterable[Expression | Variable | Number]) -> list[Expression]:
    """The objectives in `then`, each checked as the model's own would be."""
    if isinstance(then, str | set | frozenset) or not isinstance(then, Iterable):
        raise ModelError(f"then must be a list of expressions, found {type(then).__name__}")
    try:
        return [as_expression(model, each) for each in then]
    except ModelError as error:
        raise ModelError(f"then: {error}") from None


def break_ties(job: Job, model: Model, first: Result, objectives: list[Expression]) -> Result:
    """Go on from the `first` result, for as long as each objective has an optimum."""
    face, last, stats = Builder(model.copy()), first, first.stats | {"objectives": 0}
    for objective in [*objectives, None]:
        if last.status is not Status.OPTIMAL:
            break
        stats["objectives"] += 1
        if objective is None:
            break
        point, settled = list(last.values.values()), face.model.objective
        optimum = objective_value(face.model, point) - settled.constant
        face.row(None, settled.terms, optimum, optimum)
        face.objective(model.sense, objective.terms, objective.constant)
        last = job.part(start=point).after(last, model).solve(face.model)
        stats["pivots"] += last.stats["pivots"]
        if job.verify:
            stats["verified"] = stats["verified"] and last.stats.get("verified", False)
    stats["seconds"] = job.limits.seconds
    if last.status is Status.UNBOUNDED:
        return replace(last, stats=stats)
    return replace(first, status=last.status, values=last.values, stats=stats)
