"""Shrinking by a predicate of the user's."""

from collections.abc import Callable, Iterator

from bilp_exact.fuzzing.harness import editable, with_a_point
from bilp_exact.fuzzing.shrinker import Shrinker
from bilp_exact.judging import Judgement
from bilp_exact.model import Model, ModelError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import quoted


def shrink(
    model: Model, predicate: Callable[[Model], object], *, time_limit: float | None = None
) -> Model:
    """A smaller model for which `predicate` still holds, as it must for `model` itself.

    Variables and rows keep their names, and logical constraints become Booleans and rows. A smaller
    model on which the predicate raises an exception is passed over. After `time_limit` seconds,
    the smallest so far is returned.

    >>> from bilp_exact import read, solve
    >>> model = read("max x + y \\n st \\n a: x + y <= 9 \\n b: 4 y = 6 \\n general \\n y \\n end")
    >>> smallest = shrink(model, lambda each: solve(each).status == "infeasible")
    >>> len(smallest.variables), [row.name for row in smallest.rows]
    (1, ['b'])
    """
    if not callable(predicate):
        raise ModelError(f"the predicate must be a function, not {quoted(repr(predicate))}")
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
        raise ModelError(f"the time limit must be a number of seconds, not {time_limit!r}")
    start, limits = editable(model), Limits(time_limit)
    holds = predicate(start.to_model())
    if isinstance(holds, Judgement):
        raise ModelError("the predicate returns a Judgement, which is always true: use `.failed`")
    if not holds:
        lowered = ", once its logical constraints are rows" if model.logical_constraints else ""
        raise ModelError(f"the predicate does not hold for the model to be shrunk{lowered}")

    def test(candidates: Iterator[EditableModel]) -> Iterator[EditableModel | None]:
        for candidate in candidates:
            try:
                is_interesting = bool(predicate(candidate.to_model()))
            except Exception:
                is_interesting = False
            yield candidate if is_interesting else None

    shrinker = Shrinker(with_a_point(start, limits), test, limits)
    while shrinker.step():
        pass
    return shrinker.model.to_model()
