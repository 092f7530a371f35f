"""How large a linear form can be at a feasible point, which is what a big M needs.

Given bounds mostly tell. Bound propagation fills in missing ones from one row at a time, and
Fourier-Motzkin elimination settles the rest (Schrijver, Theory of Linear and Integer Programming,
section 12.2). Each only adds up inequalities, so a big M owes nothing to a solver.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple

from bilp_exact.model.constraints import Row
from bilp_exact.model.expression import ONE, ZERO, Variable

# Elimination can take exponential time. A step is one term made or looked at.
STEPS_TO_START_WITH = 200_000
STEPS_FOR_EACH_TERM = 20

_FORM = -1  # The index of a variable that stands for the form to be bounded.


class AtMost(NamedTuple):
    """The inequality `sum of terms <= side`."""

    terms: dict[int, Fraction]
    side: Fraction


def inequalities(row: Row) -> Iterator[AtMost]:
    """The finite sides of `row`."""
    if row.upper is not None:
        yield AtMost(row.terms, row.upper)
    if row.lower is not None:
        yield AtMost({j: -a for j, a in row.terms.items()}, -row.lower)


class _OutOfSteps(Exception):
    """Ends an elimination."""


class ImpliedBounds:
    """The bounds on linear forms that some variables' bounds and some rows imply."""

    def __init__(
        self, variables: Iterable[Variable], rows: Iterable[Row], check: Callable[[], None]
    ) -> None:
        self._check = check
        # The upper bound of variable j is under (j, True), and the lower under (j, False).
        self._bounds = {
            (x.index, is_upper): end
            for x in variables
            for is_upper, end in ((False, x.lower), (True, x.upper))
            if end is not None
        }
        self._inequalities: list[AtMost] = []
        self._uses: dict[int, list[int]] = defaultdict(list)
        for inequality in chain.from_iterable(map(inequalities, rows)):
            check()
            for j in inequality.terms:
                self._uses[j].append(len(self._inequalities))
            self._inequalities.append(inequality)
        self._steps_left = STEPS_TO_START_WITH
        self._propagate()

    def open_ends(self, terms: Mapping[int, Fraction]) -> list[int]:
        """The variables that lack the bound which would keep the sum of `terms` down."""
        return [j for j, a in terms.items() if (j, a > 0) not in self._bounds]

    def activity(self, terms: Mapping[int, Fraction]) -> Fraction | None:
        """The greatest sum of `terms` within the bounds, or None if there is none."""
        if self.open_ends(terms):
            return None
        return sum((a * self._bounds[j, a > 0] for j, a in terms.items()), ZERO)

    def excess(self, wanted: AtMost, assumed: Sequence[AtMost] = ()) -> Fraction | None:
        """An M >= 0 such that no feasible point at which `assumed` holds misses `wanted` by more.

        None if there is no such M, or if the search for one takes too long.
        """
        greatest = self.activity(wanted.terms)
        if greatest is None:
            form = AtMost({_FORM: ONE} | {j: -a for j, a in wanted.terms.items()}, ZERO)
            self._steps_left += STEPS_FOR_EACH_TERM * _size([form, *assumed])
            with suppress(_OutOfSteps):
                for with_rows in False, True:  # What is assumed is mostly enough, and is short.
                    system = self._linked([form, *assumed], with_rows)
                    if (greatest := _eliminate(system, wanted.side, self._spend)) is not None:
                        break
        return None if greatest is None else max(greatest - wanted.side, ZERO)

    def _propagate(self) -> None:
        """Fill in missing bounds. One that is known is never tightened, so this ends."""
        waiting = set(range(len(self._inequalities)))
        while waiting:
            found: dict[tuple[int, bool], list[Fraction]] = defaultdict(list)
            for i in waiting:
                self._check()
                for key, end in self._new_bounds(self._inequalities[i]):
                    found[key].append(end)
            for (j, is_upper), ends in found.items():
                self._bounds[j, is_upper] = min(ends) if is_upper else max(ends)
            waiting = {i for j, _ in found for i in self._uses[j]}

    def _new_bounds(self, inequality: AtMost) -> Iterator[tuple[tuple[int, bool], Fraction]]:
        terms, side = inequality
        # A row bounds a variable if all its other terms have a least value.
        unbounded = list(islice((j for j, a in terms.items() if not self._has(j, a < 0)), 2))
        if len(unbounded) > 1:
            return
        wanted = [j for j in unbounded or terms if not self._has(j, terms[j] > 0)]
        if not wanted:
            return
        least = {j: a * self._bounds[j, a < 0] for j, a in terms.items() if j not in unbounded}
        slack = side - sum(least.values())
        for j in wanted:
            yield (j, terms[j] > 0), (slack + least.get(j, ZERO)) / terms[j]

    def _spend(self, steps: int) -> None:
        self._check()
        if steps > self._steps_left:
            raise _OutOfSteps
        self._steps_left -= steps

    def _has(self, j: int, is_upper: bool) -> bool:
        return (j, is_upper) in self._bounds

    def _linked(self, system: list[AtMost], with_rows: bool) -> list[AtMost]:
        """`system` with the bounds and rows that unbounded variables link to it, in those alone."""
        reduced: list[AtMost] = []
        seen_variables: set[int] = set()
        seen: set[int] = set()
        while system:
            terms, side = system.pop()
            self._spend(len(terms))
            kept = {}
            for j, a in terms.items():
                if self._has(j, False) and self._has(j, True):
                    side -= a * self._bounds[j, a < 0]
                    continue
                kept[j] = a
                if j not in seen_variables:
                    seen_variables.add(j)
                    new = [i for i in self._uses[j] if i not in seen] if with_rows else []
                    seen.update(new)
                    system += [self._inequalities[i] for i in new]
                    system += [
                        AtMost({j: sign}, sign * self._bounds[j, sign > 0])
                        for sign in (ONE, -ONE)
                        if self._has(j, sign > 0)
                    ]
            reduced.append(AtMost(kept, side))
        return reduced


def _eliminate(
    system: list[AtMost], if_infeasible: Fraction, spend: Callable[[int], None]
) -> Fraction | None:
    """The upper bound that `system` puts on the variable `_FORM`."""
    while True:
        spend(_size(system))
        system = _tightest(system)
        if any(not terms and side < 0 for terms, side in system):
            return if_infeasible
        signs: dict[int, tuple[list[AtMost], list[AtMost]]] = defaultdict(lambda: ([], []))
        for inequality in system:
            for j, a in inequality.terms.items():
                signs[j][a > 0].append(inequality)
        _, on_form = signs.pop(_FORM, ([], []))
        if not signs or not on_form:
            return min((side / terms[_FORM] for terms, side in on_form), default=None)
        if one_sided := {j for j, (below, above) in signs.items() if not (below and above)}:
            system = [each for each in system if one_sided.isdisjoint(each.terms)]
            continue
        j = min(signs, key=lambda j: (len(signs[j][0]) * len(signs[j][1]), j))
        below, above = signs[j]
        spend(len(below) * _size(above) + len(above) * _size(below))
        system = [each for each in system if j not in each.terms]
        system += [_without(j, first, second) for first in below for second in above]


def _size(system: list[AtMost]) -> int:
    return sum(len(each.terms) for each in system)


def _without(j: int, first: AtMost, second: AtMost) -> AtMost:
    """The positive combination of two inequalities in which variable j cancels."""
    factor = -first.terms[j] / second.terms[j]
    terms = first.terms | {
        k: first.terms.get(k, ZERO) + factor * a for k, a in second.terms.items()
    }
    return AtMost({k: a for k, a in terms.items() if a}, first.side + factor * second.side)


def _tightest(system: list[AtMost]) -> list[AtMost]:
    """Of inequalities that are parallel, only the one that implies the others."""
    sides: dict[frozenset[tuple[int, Fraction]], Fraction] = {}
    for terms, side in system:
        scale = max(map(abs, terms.values()), default=ONE)
        direction = frozenset((j, a / scale) for j, a in terms.items())
        sides[direction] = min(side / scale, sides.get(direction, side / scale))
    return [AtMost(dict(direction), side) for direction, side in sides.items()]
