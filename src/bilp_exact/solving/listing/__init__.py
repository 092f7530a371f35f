"""`solutions`: every optimal or feasible integer part, the lexicographically greatest first.

`ranges` bounds the integers, or finds that the set is infinite. `by_descent` then lists points for
as long as the B-algorithm comes upon them quickly, and `by_boxes` lists the rest with branch and
cut as its oracle. Both work on the lowered model, and tell points apart by the user's integers
alone.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from bilp_exact.logic.lowering import lower
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import InternalError, Model, ModelError, Progress, Result, Status
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.model.numbers import Number, quoted
from bilp_exact.solving import start_limits
from bilp_exact.solving.job import checked_result
from bilp_exact.solving.listing import by_boxes, by_descent
from bilp_exact.solving.listing.ranges import InfiniteSetError, integer_box
from bilp_exact.solving.subproblems import Point, point_of, solved, within

__all__ = ["solutions"]


def solutions(
    model: Model,
    *,
    optimal: bool = True,
    time_limit: Number | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Iterator[Result]:
    """Yield one `Result` for each optimal integer part, or else for each feasible one.

    If a limit ends the list early, its last item has the status `limit` and no point.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(x + y <= 1)
    >>> model.maximize(x + y)
    >>> [(int(each[x]), int(each[y])) for each in solutions(model)]
    [(1, 0), (0, 1)]
    >>> len(list(solutions(model, optimal=False)))
    3
    """
    limits = start_limits(model, time_limit, progress)
    # The copy lets the caller edit the model between two points.
    return _results(model.copy(), optimal, limits)


def is_unique(model: Model, optimum: Result, limits: Limits) -> bool:
    """Whether every optimum has the integer part of this one."""
    integers = _integers(model)
    lowering = lower(model)
    optima = _with_value(lowering.model, optimum.objective)
    try:
        box = integer_box(optima, integers, limits)
    except InfiniteSetError:
        return False
    return by_boxes.another(optima, box, point_of(optimum), integers, limits) is None


def _results(model: Model, optimal: bool, limits: Limits) -> Iterator[Result]:
    integers, last = _integers(model), None
    try:
        lowered = lower(model).model.copy()
        if not optimal:
            lowered.minimize(0)
        first = solved(lowered, limits, is_patient=limits.is_timed)
        if first.status is Status.INFEASIBLE:
            return
        if first.ray is not None:
            name = next(name for name, step in first.ray.items() if step)
            raise ModelError(
                f"the model has no optimum: it is unbounded along the variable {quoted(name)}"
            )
        wanted = _with_value(lowered, first.objective) if optimal else lowered
        for method, point in _points(wanted, integers, point_of(first), limits):
            part = [point[j] for j in integers]
            if last is not None and part >= last:
                raise InternalError("the points found do not descend")
            last, point = part, point[: len(model.variables)]
            if optimal:
                outcome = Outcome(Status.OPTIMAL, point, {})
                yield checked_result(model, outcome, method, limits, threshold=first.objective)
            else:
                outcome = _best_completion(model, point, limits)
                yield checked_result(model, outcome, method, limits, is_optimum=False)
    except Stopped:
        yield checked_result(model, Outcome(Status.LIMIT, None, {}), "branch", limits)


def _points(
    model: Model, integers: list[int], known: Point, limits: Limits
) -> Iterator[tuple[str, Point]]:
    """One point of `model` for each integer part, with the method that found it."""
    box = integer_box(model, integers, limits)
    boxes = [(box, [known])]
    if by_descent.is_within_reach(model, box):
        last = None
        try:
            for last in by_descent.points(model, integers, limits):
                yield "b", last
            return
        except by_descent.Stalled:
            if last is not None:
                boxes = by_boxes.below(box, last, integers, [known])
    for point in by_boxes.points(model, boxes, limits):
        yield "branch", point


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
