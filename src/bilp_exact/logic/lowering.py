"""Logical constraints as Booleans and rows, by the big-M method.

The formulations are the usual ones (Vielma, Mixed integer linear programming formulation
techniques). Each M is proved by `implied`. The feasible points of the lowered model, less their
new Booleans, are exactly those of the user's model.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.logic.implied import AtMost, ImpliedBounds, inequalities
from bilp_exact.model.checks import admits
from bilp_exact.model.constraints import (
    SOS,
    Indicator,
    Logical,
    Product,
    Row,
    SemiContinuous,
    booleans_of,
)
from bilp_exact.model.data import claim
from bilp_exact.model.errors import NoBigMError
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.model import Builder, Model
from bilp_exact.model.numbers import quoted


class Lowering(NamedTuple):
    """A model with rows in the place of logical constraints, and the `original` that it restates.

    The original's variables and rows come first, with the same indices and names.
    """

    original: Model
    model: Model
    sources: Sequence[Logical] = ()  # For each new row, the constraint that it comes from.
    switches: Sequence[tuple[SOS | SemiContinuous, int]] = ()  # How many Booleans each has added.
    obstacle: str = ""  # Why `model` still has logical constraints, if it does.

    def origin(self, row: int) -> Row | Logical:
        """The user's constraint that the lowered row with this index comes from."""
        rows = self.original.rows
        return rows[row] if row < len(rows) else self.sources[row - len(rows)]

    def lift(self, point: Sequence[Fraction]) -> list[Fraction]:
        """A point of the lowered model that is feasible just when the user's `point` is."""
        lifted = list(point)
        for constraint, count in self.switches:
            members = constraint.weights if isinstance(constraint, SOS) else [constraint.variable]
            first = next((min(k, count - 1) for k, j in enumerate(members) if point[j]), None)
            lifted += [ONE if k == first else ZERO for k in range(count)]
        return lifted


def lower(model: Model, check: Callable[[], None] = lambda: None) -> Lowering:
    """Replace all logical constraints, or raise `NoBigMError`. `check` is called often.

    Each M rests on the bounds and rows as they are, so lower again after any change to them.
    """
    lowering = lower_where_possible(model, check)
    if lowering.obstacle:
        raise NoBigMError(lowering.obstacle)
    return lowering


def lower_where_possible(model: Model, check: Callable[[], None]) -> Lowering:
    """Replace the logical constraints that have a big M, and keep the others as they are."""
    if not model.logical_constraints:
        return Lowering(model, model)
    lowerer, waiting = _Lowerer(model, check), model.logical_constraints
    # The rows of one constraint may give another the bound that it lacks.
    while 0 < len(left := lowerer.lower_some(waiting)) < len(waiting):
        waiting = left
    for constraint in left:
        lowerer.build.add(constraint._replace(name=claim(constraint.name, lowerer.names)))
    return Lowering(model, lowerer.build.model, lowerer.sources, lowerer.switches, lowerer.obstacle)


class _Lowerer:
    def __init__(self, model: Model, check: Callable[[], None]) -> None:
        self._check = check
        self.build = Builder.like(model, model.rows)
        self.sources: list[Logical] = []
        self.switches: list[tuple[SOS | SemiContinuous, int]] = []
        self._variables = self.build.model.variables
        self.names = {x.name for x in model.variables} | {row.name for row in model.rows}
        self._enforced: dict[tuple[int, int], list[AtMost]] = defaultdict(list)
        for each in model.logical_constraints:
            check()
            if isinstance(each, Indicator):
                self._enforced[each.variable, each.value] += inequalities(each.row)

    def lower_some(self, constraints: Sequence[Logical]) -> list[Logical]:
        """Lower those that have a big M in the model so far, and return the others."""
        self._implied = ImpliedBounds(self._variables, self.build.model.rows, self._check)
        left, self.obstacle = [], ""
        for constraint in constraints:
            self._check()
            try:
                self._add(constraint)
            except NoBigMError as error:
                left.append(constraint)
                self.obstacle = self.obstacle or str(error)
        return left

    def _add(self, constraint: Logical) -> None:
        """Lower one constraint, or raise `NoBigMError` and add nothing."""
        for j in booleans_of(constraint):
            if not self._variables[j].is_boolean:
                names = quoted(constraint.name), quoted(self._variables[j].name)
                raise NoBigMError("the constraint {} needs {} to be Boolean".format(*names))
        match constraint:
            case Indicator():
                new = self._indicator(constraint)
            case SOS():
                new = self._sos(constraint)
            case SemiContinuous():
                new = self._semicontinuous(constraint)
            case Product():
                new = _product(constraint)
        for k, (terms, side) in enumerate(new, 1):
            self.build.row(claim(f"{constraint.name}#{k}", self.names), terms, None, side)
            self.sources.append(constraint)

    def _indicator(self, indicator: Indicator) -> list[AtMost]:
        """a x <= side + M [the condition is false]."""
        j, value = indicator.variable, indicator.value
        if not admits(self._variables[j], value):
            return []
        if not admits(self._variables[j], 1 - value):
            return list(inequalities(indicator.row))
        otherwise = self._enforced[j, 1 - value]
        return [
            _plus(wanted, [(j, 1 - value)], -big_m)
            for wanted, big_m in self._big_ms(indicator, indicator.row, otherwise)
        ]

    def _sos(self, sos: SOS) -> list[AtMost]:
        """One Boolean for each window of `type` neighbours. Outside the chosen one, all is 0."""
        count = len(sos.weights) - sos.type + 1
        if count <= 1:
            return []
        big_ms = [self._big_ms(sos, Row("", {j: ONE}, ZERO, ZERO)) for j in sos.weights]
        windows = self._add_switches(sos, count)
        return [AtMost(dict.fromkeys(windows, ONE), ONE)] + [
            _plus(wanted, [(z, 1) for z in windows[max(k - sos.type + 1, 0) : k + 1]], -big_m)
            for k, member in enumerate(big_ms)
            for wanted, big_m in member
        ]

    def _semicontinuous(self, semi: SemiContinuous) -> list[AtMost]:
        """threshold z <= x <= M z for a new Boolean z, or its mirror image."""
        j, sign = semi.variable, ONE if semi.threshold > 0 else -ONE
        if not admits(self._variables[j], 0):
            return [AtMost({j: -sign}, -abs(semi.threshold))]
        big_ms = self._big_ms(semi, Row("", {j: sign}, None, ZERO))
        (z,) = self._add_switches(semi, 1)
        return [AtMost({j: -sign, z: abs(semi.threshold)}, ZERO)] + [
            _plus(wanted, [(z, 1)], -big_m) for wanted, big_m in big_ms
        ]

    def _big_ms(
        self, constraint: Logical, row: Row, assumed: Sequence[AtMost] = ()
    ) -> list[tuple[AtMost, Fraction]]:
        """Each side of `row` that a point may miss, with its M for points where `assumed` holds."""
        big_ms = []
        for wanted in inequalities(row):
            activity = self._implied.activity(wanted.terms)
            if activity is not None and activity <= wanted.side:
                continue
            big_m = self._implied.excess(wanted, assumed)
            if big_m is None:
                j = self._implied.open_ends(wanted.terms)[0]
                raise NoBigMError(
                    f"the variable {quoted(self._variables[j].name)} needs "
                    f"{'an upper' if wanted.terms[j] > 0 else 'a lower'} bound: it has none, and "
                    f"none was found from the rows, so {quoted(constraint.name)} has no big M"
                )
            big_ms.append((wanted, big_m))
        return big_ms

    def _add_switches(self, constraint: SOS | SemiContinuous, count: int) -> list[int]:
        self.switches.append((constraint, count))
        names = [claim(f"{constraint.name}#on{k + 1}", self.names) for k in range(count)]
        return [self.build.variable(name, ZERO, ONE, True).index for name in names]


def _product(product: Product) -> list[AtMost]:
    """p <= each literal, and the sum of the literals - p <= their number - 1."""
    p, literals = product.variable, product.literals
    return [_plus(AtMost({p: ONE}, ZERO), [literal], -ONE) for literal in literals] + [
        _plus(AtMost({p: -ONE}, Fraction(len(literals) - 1)), literals, ONE)
    ]


def _plus(inequality: AtMost, literals: Iterable[tuple[int, int]], factor: Fraction) -> AtMost:
    """`inequality` with `factor` times each literal added to its left side."""
    terms, side = inequality.terms.copy(), inequality.side
    for j, value in literals:
        terms[j] = terms.get(j, ZERO) + (factor if value else -factor)
        side -= ZERO if value else factor
    return AtMost({j: a for j, a in terms.items() if a}, side)
