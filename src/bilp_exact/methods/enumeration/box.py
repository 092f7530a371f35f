"""The box of integer points that enumeration walks through."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from bilp_exact.methods.enumeration.elimination import Point, too_large
from bilp_exact.methods.enumeration.program import Program, Range
from bilp_exact.model import Model, ModelError, Variable
from bilp_exact.model.numbers import quoted

MAX_POINTS = 2**24


def bounds(variable: Variable) -> Range:
    """A variable's own bounds, rounded inward if it is an integer."""
    lower, upper = variable.lower, variable.upper
    terms = {variable.index: Fraction(1)}
    if not variable.is_integer:
        return Range(terms, lower, upper)
    return Range(
        terms, None if lower is None else ceil(lower), None if upper is None else floor(upper)
    )


def rows(model: Model) -> list[Range]:
    """The model's rows."""
    return [Range(row.terms, row.lower, row.upper) for row in model.rows]


def find_box(model: Model, check: Callable[[], None]) -> list[tuple[int, int]] | None:
    """The least and greatest value of each integer, or None if these show that no point exists.

    A missing bound is the extreme value of that variable on the relaxation.
    """
    own = [bounds(x) for x in model.variables]
    if any(low is not None and high is not None and low > high for _, low, high in own):
        return None
    relaxation = own + rows(model)
    box, count = [], 1
    for x, (_, lower, upper) in zip(model.variables, own, strict=True):
        if not x.is_integer:
            continue
        if lower is None:
            lower = _extreme(x, -1, relaxation, len(own), check)
        if upper is None:
            upper = _extreme(x, 1, relaxation, len(own), check)
        if lower is None or upper is None:
            return None
        least, greatest = ceil(lower), floor(upper)
        box.append((least, greatest))
        count *= greatest - least + 1
        if count > MAX_POINTS:
            raise too_large(MAX_POINTS, "integer points")
    return box if count else None


def _extreme(
    x: Variable, sign: int, relaxation: list[Range], size: int, check: Callable[[], None]
) -> Fraction | None:
    """The greatest (`sign` 1) or least (-1) value of `x`, or None if the relaxation is empty."""
    program = Program(relaxation, {x.index: Fraction(sign)}, size, [], check)
    solution = program.solve([1])
    if solution and program.ray:
        raise ModelError(
            f"the integer variable {quoted(x.name)} has no {'upper' if sign > 0 else 'lower'} "
            "bound, and none follows from the rows: give it one"
        )
    return None if solution is None else solution.point[x.index]


def points(box: Sequence[tuple[int, int]]) -> Iterator[Point]:
    """Every point of `box` behind a leading 1, the lexicographically greatest first.

    One list is yielded again and again. `itertools.product` would store each range whole.
    """
    point = [1, *(greatest for _, greatest in box)]
    last_first = list(enumerate(box, 1))[::-1]
    while True:
        yield point
        for k, (least, greatest) in last_first:
            if point[k] > least:
                point[k] -= 1
                break
            point[k] = greatest
        else:
            return
