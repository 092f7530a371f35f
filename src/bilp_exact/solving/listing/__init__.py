"""`solutions`: every optimal or feasible integer part, or the best few.

`ranges` bounds the integers, or finds that the set is infinite. `lexicographic` lists the points in
that box, with the help of a `walk`, and `best_first` lists them by their value. Both work on
the lowered model, and tell points apart by the user's integers alone.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from numbers import Integral

from bilp_exact.logic.lowering import lower_where_possible
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import InternalError, Model, ModelError, Progress, Result, Status
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.model.numbers import Number, quoted
from bilp_exact.solving import start_limits
from bilp_exact.solving.job import checked_result
from bilp_exact.solving.listing import best_first, lexicographic
from bilp_exact.solving.subproblems import Point, point_of, solved, within

__all__ = ["solutions"]


def solutions(
    model: Model,
    *,
    optimal: bool = True,
    best: int | None = None,
    time_limit: Number | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Iterator[Result]:
    """Yield one `Result` for each optimal integer part, or else for each feasible one.

    With `best`, it yields that many feasible ones, the best first.
    If a limit ends the list early, its last item has the status `limit` and no point.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(x + y <= 1)
    >>> model.maximize(x + y)
    >>> [(int(each[x]), int(each[y])) for each in solutions(model)]
    [(1, 0), (0, 1)]
    >>> len(list(solutions(model, optimal=False)))
    3
    >>> [int(each.objective) for each in solutions(model, best=5)]
    [1, 1, 0]
    """
    limits = start_limits(model, time_limit, progress)
    if best is not None and (isinstance(best, bool) or not isinstance(best, Integral) or best < 0):
        raise ModelError(f"best must be a count of solutions, not {quoted(repr(best))}")
    # The copy lets the caller edit the model between two points.
    return _results(model.copy(), optimal, best, limits)


def is_unique(model: Model, optimum: Result, limits: Limits) -> bool:
    """Whether every optimum has the integer part of this one."""
    optima = _with_value(model, optimum.objective)
    return lexicographic.another(optima, point_of(optimum), _integers(model), limits) is None


def _results(model: Model, optimal: bool, best: int | None, limits: Limits) -> Iterator[Result]:
    try:
        lowered = lower_where_possible(model, limits.check).model.copy()
        if not optimal and best is None:
            lowered.minimize(0)
        first = solved(lowered, limits, is_patient=limits.is_timed)
        if first.status is Status.INFEASIBLE:
            return
        if first.ray is not None:
            name = next(name for name, step in first.ray.items() if step)
            raise ModelError(
                f"the model has no optimum: it is unbounded along the variable {quoted(name)}"
            )
        if best is None:
            yield from _descending(model, lowered, first, optimal, limits)
        else:
            yield from _ranked(model, lowered, first, best, limits)
    except Stopped:
        yield checked_result(model, Outcome(Status.LIMIT, None, {}), "branch", limits)


def _descending(
    model: Model, lowered: Model, first: Result, optimal: bool, limits: Limits
) -> Iterator[Result]:
    integers, last = _integers(model), None
    wanted = _with_value(lowered, first.objective) if optimal else lowered
    for point in lexicographic.points(wanted, integers, point_of(first), limits):
        part = [point[j] for j in integers]
        if last is not None and part >= last:
            raise InternalError("the points found do not descend")
        last, point = part, point[: len(model.variables)]
        if optimal:
            outcome = Outcome(Status.OPTIMAL, point, {})
            yield checked_result(model, outcome, "branch", limits, threshold=first.objective)
        else:
            outcome = _best_completion(model, point, limits)
            yield checked_result(model, outcome, "branch", limits, is_optimum=False)


def _ranked(
    model: Model, lowered: Model, first: Result, count: int, limits: Limits
) -> Iterator[Result]:
    integers, seen, last = _integers(model), set(), first.objective
    points = best_first.points(lowered, integers, point_of(first), limits)
    for _, point in zip(range(count), points, strict=False):
        if (part := tuple(point[j] for j in integers)) in seen:
            raise InternalError("a point was found twice")
        seen.add(part)
        # The check refuses a point that is better than its bound, and so than the last one.
        outcome = Outcome(Status.OPTIMAL, point[: len(model.variables)], {}, bound=last)
        result = checked_result(model, outcome, "branch", limits, is_optimum=False)
        last = result.objective
        yield replace(result, bound=first.objective)


def _integers(model: Model) -> list[int]:
    return [x.index for x in model.variables if x.is_integer]


def _with_value(model: Model, optimum: Fraction | None) -> Model:
    """`model` with one more row, which only its optima meet."""
    copy = model.copy()
    if copy.objective.terms:
        side = "lower" if copy.sense == "max" else "upper"
        copy.add(copy.objective, None, **{side: optimum})
    return copy


def _best_completion(model: Model, point: Point, limits: Limits) -> Outcome:
    """The best values of the continuous variables beside the integers of `point`."""
    if all(model.variables[j].is_integer for j in model.objective.terms):
        return Outcome(Status.OPTIMAL, point, {})
    best = solved(within(model, {j: (point[j], point[j]) for j in _integers(model)}), limits)
    if not best.values:
        raise InternalError("an integer part that was found has no completion")
    ray = None if best.ray is None else list(best.ray.values())
    return Outcome(best.status, point_of(best), {}, ray=ray)
