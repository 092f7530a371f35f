"""How large a linear form can be at a feasible point, which is what a big M needs.

Given bounds mostly tell. Bound propagation fills in missing ones from one row at a time, and
Fourier-Motzkin elimination settles the rest (Schrijver, Theory of Linear and Integer Programming,
section 12.2). Each only adds up inequalities, so a big M owes nothing to a solver.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.model.constraints import Row
from bilp_exact.model.expression import ONE, ZERO, Variable

MOST_ELIMINATION_STEPS = 20_000

_FORM = -1  # The index of a variable that stands for the form to be bounded.


class AtMost(NamedTuple):
    """`sum of terms <= side`."""

    terms: dict[int, Fraction]
    side: Fraction


def inequalities(row: Row) -> Iterator[AtMost]:
    """The finite sides of `row`."""
    if row.upper is not None:
        yield AtMost(row.terms, row.upper)
    if row.lower is not None:
        yield AtMost({j: -a for j, a in row.terms.items()}, -row.lower)


class ImpliedBounds:
    """What some variables' bounds and some rows imply."""

    def __init__(self, variables: Iterable[Variable], rows: Iterable[Row]) -> None:
        # The upper bound of variable j is under (j, True), and the lower under (j, False).
        self._bounds: dict[tuple[int, bool], Fraction] = {}
        self._inequalities: list[AtMost] = []
        self._uses: dict[int, list[int]] = defaultdict(list)
        for x in variables:
            self.bound(x)
        self.add(each for row in rows for each in inequalities(row))

    def bound(self, x: Variable) -> None:
        """Take in a variable's bounds."""
        for is_upper, end in ((False, x.lower), (True, x.upper)):
            if end is not None:
                self._bounds[x.index, is_upper] = end

    def add(self, new: Iterable[AtMost]) -> None:
        """Take in inequalities, and propagate. A bound that is known stays, so this ends."""
        start = len(self._inequalities)
        self._inequalities += new
        waiting = set(range(start, len(self._inequalities)))
        for i in waiting:
            for j in self._inequalities[i].terms:
                self._uses[j].append(i)
        while waiting:
            found: dict[tuple[int, bool], list[Fraction]] = defaultdict(list)
            for i in waiting:
                for key, end in self._new_bounds(self._inequalities[i]):
                    found[key].append(end)
            for (j, is_upper), ends in found.items():
                self._bounds[j, is_upper] = min(ends) if is_upper else max(ends)
            waiting = {i for j, _ in found for i in self._uses[j]}

    def open_ends(self, terms: Mapping[int, Fraction]) -> list[int]:
        """The variables that lack the bound which would keep the sum of `terms` down."""
        return [j for j, a in terms.items() if (j, a > 0) not in self._bounds]

    def activity(self, terms: Mapping[int, Fraction]) -> Fraction | None:
        """The greatest sum of `terms` within the bounds, or None if there is none."""
        if self.open_ends(terms):
            return None
        return sum((a * self._bounds[j, a > 0] for j, a in terms.items()), ZERO)

    def excess(self, wanted: AtMost, assumed: Iterable[AtMost] = ()) -> Fraction | None:
        """An M >= 0 such that no feasible point at which `assumed` holds misses `wanted` by more.

        None if there is no such M, or if the search for one takes too long.
        """
        greatest = self.activity(wanted.terms)
        if greatest is None:
            form = AtMost({_FORM: ONE} | {j: -a for j, a in wanted.terms.items()}, ZERO)
            greatest = _eliminate(self._linked([form, *assumed]), wanted.side)
        return None if greatest is None else max(greatest - wanted.side, ZERO)

    def _new_bounds(self, inequality: AtMost) -> Iterator[tuple[tuple[int, bool], Fraction]]:
        terms, side = inequality
        wanted = self.open_ends(terms)
        if not wanted:
            return
        least = {j: a * self._bounds[j, a < 0] for j, a in terms.items() if self._has(j, a < 0)}
        slack = side - sum(least.values())
        for j in wanted:
            if len(least) - (j in least) == len(terms) - 1:
                yield (j, terms[j] > 0), (slack + least.get(j, ZERO)) / terms[j]

    def _has(self, j: int, is_upper: bool) -> bool:
        return (j, is_upper) in self._bounds

    def _linked(self, system: list[AtMost]) -> list[AtMost]:
        """`system` and all that unbounded variables link to it, in those variables alone."""
        reduced: list[AtMost] = []
        seen_variables: set[int] = set()
        seen_inequalities: set[int] = set()
        while system:
            terms, side = system.pop()
            kept = {}
            for j, a in terms.items():
                if self._has(j, False) and self._has(j, True):
                    side -= a * self._bounds[j, a < 0]
                    continue
                kept[j] = a
                if j not in seen_variables:
                    seen_variables.add(j)
                    new = [i for i in self._uses[j] if i not in seen_inequalities]
                    seen_inequalities.update(new)
                    system += [self._inequalities[i] for i in new]
                    system += [
                        AtMost({j: sign}, sign * self._bounds[j, sign > 0])
                        for sign in (ONE, -ONE)
                        if self._has(j, sign > 0)
                    ]
            reduced.append(AtMost(kept, side))
        return reduced


def _eliminate(system: list[AtMost], if_infeasible: Fraction) -> Fraction | None:
    """The upper bound that `system` puts on the variable `_FORM`."""
    steps = 0
    while True:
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
        steps += len(below) * len(above)
        if steps > MOST_ELIMINATION_STEPS:
            return None
        system = [each for each in system if j not in each.terms]
        system += [_without(j, first, second) for first in below for second in above]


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
