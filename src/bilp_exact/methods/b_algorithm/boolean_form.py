"""The paper's footnote: a model with bounded integers as one with Booleans alone.

An integer between l and u becomes l plus its binary digits, the highest first, so that the
lexicographic order of the digits is the order of the integers.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation, Tableau, maximize
from bilp_exact.model import Builder, Model, ModelError, Variable
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import quoted

Order = Sequence[Variable | str] | None


class UnboundedIntegerError(ModelError):
    """An integer has no 0-1 form, as neither its bounds nor the rows keep it in a finite range."""


class BooleanForm:
    """The 0-1 form of a model: a `model` whose only integers are its `booleans`.

    Those are in the chosen numbering. If the original has this form already, it is the `model`.
    """

    def __init__(
        self,
        original: Model,
        order: Order = None,
        limits: Limits | None = None,
        complement: Variable | None = None,
    ) -> None:
        """The Boolean `complement`, if any, is replaced by one minus itself."""
        integers = numbering(original, order)
        self.original = self.model = original
        self.booleans = [x.index for x in integers]
        # Each of the user's variables as offset + Σ weight * variable, unless the model is theirs.
        self.parts: list[tuple[int, dict[int, int]]] = []
        if complement is None and all(map(is_plain_boolean, integers)):
            return
        self._build = build = Builder(Model(original.name))
        self.model = build.model
        self._taken = {x.name for x in original.variables} | {row.name for row in original.rows}
        limits = limits or Limits()
        ranges = dict(integer_ranges(original, limits))
        for x in original.variables:
            limits.check()
            self.parts.append(self._replace(x, ranges.get(x.index), x is complement))
        self.booleans = [j for x in integers for j in self.parts[x.index][1]]
        for row in original.rows:
            limits.check()
            terms, shift = self._substitute(row.terms)
            sides = (None if side is None else side - shift for side in (row.lower, row.upper))
            build.row(row.name, terms, *sides)
        terms, shift = self._substitute(original.objective.terms)
        build.objective(original.sense, terms, original.objective.constant + shift)

    def restore(self, point: list[Fraction], *, is_ray: bool = False) -> list[Fraction]:
        """A point or a ray of `model` in the user's own variables."""
        if self.model is self.original:
            return point
        return [
            sum((w * point[j] for j, w in weights.items()), Fraction(0 if is_ray else offset))
            for offset, weights in self.parts
        ]

    def _replace(
        self, x: Variable, span: tuple[int, int] | None, is_complemented: bool
    ) -> tuple[int, dict[int, int]]:
        add = self._build.variable
        if span is None:
            return 0, {add(x.name, x.lower, x.upper, False).index: 1}
        low, high = span
        if is_complemented and low < high:
            return 1, {add(self._fresh(f"~{x.name}"), ZERO, ONE, True).index: -1}
        if 0 <= low <= high <= 1:
            return 0, {add(x.name, Fraction(low), Fraction(high), True).index: 1}
        places = max(high - low, 0).bit_length()
        digits = {
            add(self._fresh(f"{x.name}#{place}"), ZERO, ONE, True).index: 2**place
            for place in reversed(range(places))
        }
        if high - low < 2**places - 1:
            terms = {j: Fraction(weight) for j, weight in digits.items()}
            self._build.row(self._fresh(f"{x.name}#upper"), terms, None, Fraction(high - low))
        return low, digits

    def _substitute(self, terms: dict[int, Fraction]) -> tuple[dict[int, Fraction], Fraction]:
        parts = [(a, *self.parts[j]) for j, a in terms.items()]
        digits = {j: a * w for a, _, weights in parts for j, w in weights.items()}
        return digits, sum((a * offset for a, offset, _ in parts if offset), ZERO)

    def _fresh(self, name: str) -> str:
        while name in self._taken:
            name += "'"  # Traces hold these names.
        self._taken.add(name)
        return name


def sole_cost(model: Model) -> Variable | None:
    """The Boolean that has the only non-zero cost, if there is one."""
    costed = [model.variables[j] for j in model.objective.terms]
    return costed[0] if len(costed) == 1 and costed[0].is_boolean else None


def is_plain_boolean(x: Variable) -> bool:
    """Whether `x` is an integer whose bounds are each 0 or 1."""
    return x.is_integer and x.lower in (ZERO, ONE) and x.upper in (ONE, ZERO)


def numbering(model: Model, order: Order) -> list[Variable]:
    """The integer variables: those in `order` first, then the rest in the model's order."""
    if isinstance(order, str):
        raise ModelError(f"order must be a list of variables or names, not {quoted(order)}")
    first: dict[int, Variable] = {}
    for entry in () if order is None else order:
        x = model.variable(entry.name if isinstance(entry, Variable) else entry)
        if not x.is_integer or x.index in first:
            fault = "twice" if x.is_integer else "but it is continuous"
            raise ModelError(f"the order names {quoted(x.name)} {fault}")
        first[x.index] = x
    return [*first.values(), *(x for x in model.variables if x.is_integer and x.index not in first)]


def integer_ranges(model: Model, limits: Limits) -> Iterator[tuple[int, tuple[int, int]]]:
    """Each integer variable's least and greatest value. A missing bound is found by an LP."""
    tableau: Tableau | None = None
    for x in model.variables:
        if not x.is_integer:
            continue
        limits.check()
        low = None if x.lower is None else math.ceil(x.lower)
        high = None if x.upper is None else math.floor(x.upper)
        if low is None or high is None:
            tableau = tableau or _with_rounded_bounds(model, limits)
            low = _extreme(tableau, x, LOWER, high or 0) if low is None else low
            high = _extreme(tableau, x, UPPER, low) if high is None else high
        yield x.index, (low, high)


def _with_rounded_bounds(model: Model, limits: Limits) -> Tableau:
    tableau = Relaxation(model, limits.count_pivot, limits.check).tableau()
    for x in model.variables:
        if x.is_integer and x.lower is not None:
            tableau.tighten(x.index, LOWER, mpq(math.ceil(x.lower)))
        if x.is_integer and x.upper is not None:
            tableau.tighten(x.index, UPPER, mpq(math.floor(x.upper)))
    return tableau


def _extreme(tableau: Tableau, x: Variable, side: int, fallback: int) -> int:
    """The last integer that R allows `x` on this side. If R is empty, any will do."""
    obstacle = maximize(tableau, x.index, side)
    if obstacle.ray is not None:
        raise UnboundedIntegerError(
            f"the integer variable {quoted(x.name)} has no {'upper' if side > 0 else 'lower'} "
            "bound, and the rows imply none: give it one, or use the method 'branch'"
        )
    if obstacle.conflict is not None:
        return fallback
    return side * int(side * tableau.values[x.index] // 1)
