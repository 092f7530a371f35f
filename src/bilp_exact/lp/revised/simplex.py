"""The revised simplex method in exact numbers, from any basis of a sparse LP.

Variables are numbered as in a `Tableau`: each row is a variable too, with its sides for bounds.
The dual simplex makes the basis feasible, on costs that are shifted where they must be, and
perturbed if it stalls. The primal simplex then makes it optimal for the true costs. Both price with
Harris's Devex weights ("Pivot selection methods of the Devex LP code"), and turn to Bland's rule,
which cannot cycle, while they stall.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import inf
from random import Random

from gmpy2 import lcm, mpfr, mpq, mpz

from bilp_exact.lp.bounds import LOWER, UPPER, Bound
from bilp_exact.lp.floats import bits, to_float
from bilp_exact.lp.interface import BASIC, Basis
from bilp_exact.lp.revised.lu import Factors, Lines, Sparse

_UPDATES_BEFORE_REFACTORING = 30
_STALLS_BEFORE_PERTURBING = 20
_STALLS_BEFORE_BLAND = 300
_ZERO = mpq(0)


class Matrix:
    """Integer rows by their variables, and the same entries by column."""

    def __init__(self, size: int, rows: Lines) -> None:
        self.rows = rows
        self.columns: dict[int, dict[int, int]] = {j: {} for j in range(size)}
        for row, terms in rows.items():
            for j, a in terms.items():
                self.columns[j][row] = a

    def column(self, variable: int) -> Mapping[int, int]:
        """A variable's entries in the equations `row's terms - row = 0`."""
        return {variable: -1} if variable in self.rows else self.columns[variable]


class RevisedSimplex:
    """A basis and its exact solution. If `solve` finds no optimum, `farkas` or `ray` says why."""

    def __init__(
        self,
        matrix: Matrix,
        costs: Mapping[int, int],
        lower: Sequence[Bound],
        upper: Sequence[Bound],
        basis: Basis,
        on_pivot: Callable[[], None],
        check: Callable[[], None],
        factors: Factors | None = None,
    ) -> None:
        """The `factors` of `basis` save their making, and are used up."""
        self._matrix, self._costs, self._lower, self._upper = matrix, costs, lower, upper
        self._on_pivot, self._check = on_pivot, check
        basic = [j for j, place in basis.items() if place == BASIC] + [*matrix.rows.keys() - basis]
        self.factors = factors or Factors(matrix.rows, matrix.columns, basic, check)
        self._stalls, self._pivots_left = 0, inf
        self._is_shifted = self._is_perturbed = False  # The reduced costs, that is.
        self.farkas: Sparse | None = None  # Multipliers of the rows that give a contradiction.
        self.ray: Sparse | None = None
        self.reduced_costs = self._price()  # Those of the rows are the dual multipliers.
        self.values: list[mpq] = [_ZERO] * len(lower)
        self._violations: dict[int, float] = {}  # Of the basic variables that are past a bound.
        start = {}
        for j in {*matrix.columns, *matrix.rows} - self.factors.basic:
            is_up = upper[j] is not None and (lower[j] is None or basis.get(j) == UPPER)
            if value := upper[j] if is_up else lower[j]:
                start[j] = value
        self._move(start)
        self._note_violations(self.factors.basic)

    @property
    def gain(self) -> mpq:
        """The objective at `values`."""
        return sum([a * self.values[j] for j, a in self._costs.items() if self.values[j]], _ZERO)

    @property
    def basis(self) -> Basis:
        """The basis to go on from."""
        upper, basic, matrix = self._upper, self.factors.basic, self._matrix
        basis = dict.fromkeys(matrix.rows.keys() - basic, LOWER)
        basis |= {j: UPPER for j, x in enumerate(self.values) if x == upper[j] and j not in basic}
        return basis | dict.fromkeys(basic - matrix.rows.keys(), BASIC)

    def tableau_row(self, basic: int) -> Sparse:
        """The multipliers of the rows that give `basic` in terms of the nonbasic variables."""
        return self.factors.solve_transposed({basic: mpq(1)})

    def errors(self) -> tuple[Sparse, Sparse]:
        """Before `solve`, how far variables are past a bound, and the costs that could improve."""
        values, lower, upper, costs = self.values, self._lower, self._upper, self.reduced_costs
        past = {
            j: values[j] - (lower if lower[j] is not None and values[j] < lower[j] else upper)[j]
            for j in self._violations
        }
        return past, {j: costs[j] for j in self._improving(costs)}

    def solve(self, enough: Callable[[mpq], bool] | None = None, pivots: float = inf) -> bool:
        """Pivot to the end, or to a dual bound that is `enough`. False if `pivots` run out."""
        self._pivots_left = pivots
        if self._violations:
            self._make_dual_feasible()
            if not self._dual_simplex(enough):
                return self._pivots_left > 0
            if self._is_shifted and self.farkas is None:
                self.reduced_costs = self._price()
        return self.farkas is not None or self._primal_simplex()

    # The dual simplex.

    def _make_dual_feasible(self) -> None:
        """Flip each improving variable to its other bound. With none, its cost is shifted."""
        steps = {}
        for j in self._improving(self.reduced_costs):
            bound = (self._upper if self.reduced_costs[j] > 0 else self._lower)[j]
            if bound is None:
                del self.reduced_costs[j]
                self._is_shifted = True
            else:
                steps[j] = bound - self.values[j]
        self._move(steps)

    def _perturb(self) -> None:
        """Break ties in the ratio test: let each free move of a nonbasic variable cost a little."""
        costs, random = self.reduced_costs, Random(0)
        unit = mpq(2) ** (min(map(bits, costs.values()), default=0) - 20)
        nonbasic = {*self._matrix.columns, *self._matrix.rows} - self.factors.basic
        for j in sorted(nonbasic - costs.keys()):
            if heading := (self.values[j] == self._upper[j]) - (self.values[j] == self._lower[j]):
                costs[j] = heading * random.randint(500, 1000) * unit
        self._is_shifted = self._is_perturbed = True

    def _dual_simplex(self, enough: Callable[[mpq], bool] | None) -> bool:
        values, violations = self.values, self._violations
        weights: dict[int, float] = {}
        while violations:
            if not self._pivots_left or (enough and not self._is_shifted and enough(self.gain)):
                return False
            if self._stalls > _STALLS_BEFORE_PERTURBING and not self._is_perturbed:
                self._perturb()
            if self._is_stalled:
                leaving = min(violations)
            else:
                leaving = max(violations, key=lambda j: violations[j] / weights.get(j, 1.0))
            low = self._lower[leaving]
            side = LOWER if low is not None and values[leaving] < low else UPPER
            bound = low if side == LOWER else self._upper[leaving]
            multipliers = self.tableau_row(leaving)
            rates, denominator = self._combine({}, multipliers)
            entering = self._ratio_test(rates, -side, abs(values[leaving] - bound) * denominator)
            if entering is None:
                self.farkas = {row: -side * y for row, y in multipliers.items()}
                break
            column = self._direction(entering)
            step = (values[leaving] - bound) / column[leaving]
            self._stalls = 0 if entering in self.reduced_costs else self._stalls + 1
            _update_weights(weights, column, leaving, entering)
            self._step(entering, step, column)
            self._exchange(leaving, entering, column, rates, denominator)
        return True

    def _ratio_test(self, rates: dict[int, mpz], direction: int, distance: mpq) -> int | None:
        """The bound-flipping ratio test: candidates that run out before `distance` only flip."""
        lower, upper, costs = self._lower, self._upper, self.reduced_costs
        candidates = sorted(
            (abs(costs[j] / rates[j]) if j in costs else 0, self._is_stalled or -abs(rates[j]), j)
            for j in self._improving(rates, direction)
        )
        flips = {}
        for _, _, j in candidates:
            if not self._is_stalled and lower[j] is not None and upper[j] is not None:
                distance -= abs(rates[j]) * (upper[j] - lower[j])
                if distance > 0:
                    flips[j] = lower[j] + upper[j] - 2 * self.values[j]
                    continue
            self._move(flips)
            return j
        return None

    # The primal simplex.

    def _primal_simplex(self) -> bool:
        values, lower, upper, costs = self.values, self._lower, self._upper, self.reduced_costs
        weights: dict[int, float] = {}
        gains = {j: to_float(abs(costs[j])) for j in self._improving(costs)}
        self._stalls = 0
        while gains and self._pivots_left:
            if self._is_stalled:
                entering = min(gains)
            else:
                entering = max(gains, key=lambda j: gains[j] / weights.get(j, 1.0))
            heading = 1 if costs[entering] > 0 else -1
            column = self._direction(entering)
            rates = {j: -heading * a for j, a in column.items()} | {entering: mpq(heading)}
            stops = [
                ((bound - values[j]) / rate, self._is_stalled or -abs(rate), j)
                for j, rate in rates.items()
                if (bound := upper[j] if rate > 0 else lower[j]) is not None
            ]
            if not stops:
                self.ray = rates
                return True
            length, _, leaving = min(stops)
            self._stalls = 0 if length else self._stalls + 1
            self._step(entering, heading * length, column)
            del gains[entering]
            if leaving != entering:
                row, denominator = self._combine({}, self.tableau_row(leaving))
                _update_weights(weights, row | {leaving: denominator}, entering, leaving)
                self._exchange(leaving, entering, column, row, denominator)
                for j in row.keys() & gains.keys():
                    del gains[j]
                changed = {j: costs[j] for j in row.keys() & costs.keys()}
                gains |= {j: to_float(abs(costs[j])) for j in self._improving(changed)}
        return not gains

    # What both need.

    @property
    def _is_stalled(self) -> bool:
        return self._stalls > _STALLS_BEFORE_BLAND

    def _improving(self, rates: Mapping[int, mpq], direction: int = 1) -> list[int]:
        """The nonbasic variables that can move a form with these `rates` in `direction`."""
        values, lower, upper, up = self.values, self._lower, self._upper, direction > 0
        return [j for j, a in rates.items() if values[j] != (upper if (a > 0) == up else lower)[j]]

    def _price(self) -> Sparse:
        basic, costs = self.factors.basic, self._costs
        duals = self.factors.solve_transposed({j: mpq(costs[j]) for j in costs.keys() & basic})
        numerators, denominator = self._combine(costs, duals)
        return {j: mpq(a, denominator) for j, a in numerators.items()}

    def _combine(self, costs: Mapping[int, int], multipliers: Sparse) -> tuple[dict[int, mpz], mpz]:
        """`costs` less a combination of the equations, in the nonbasic variables, as integers."""
        denominator = lcm(*{y.denominator for y in multipliers.values()})
        basic, rows = self.factors.basic, self._matrix.rows
        total = {j: a * denominator for j, a in costs.items() if j not in basic}
        for row, y in multipliers.items():
            self._check()
            total[row] = whole = y.numerator * (denominator // y.denominator)
            for j, a in rows[row].items():
                if j not in basic:
                    total[j] = total.get(j, 0) - whole * a
        return {j: a for j, a in total.items() if a and j not in basic}, denominator

    def _direction(self, entering: int) -> Sparse:
        """How far each basic variable falls as `entering` rises by 1."""
        return self.factors.solve({i: mpq(a) for i, a in self._matrix.column(entering).items()})

    def _move(self, steps: Sparse) -> None:
        """Move nonbasic variables. The basic ones follow."""
        right: Sparse = {}
        for j, step in steps.items():
            self.values[j] += step
            for row, a in self._matrix.column(j).items():
                right[row] = right.get(row, 0) + a * step
        if right:
            self._follow(mpq(1), self.factors.solve(right))

    def _step(self, entering: int, step: mpq, column: Sparse) -> None:
        self._on_pivot()
        self._pivots_left -= 1
        if step:
            self.values[entering] += step
            self._follow(step, column)

    def _follow(self, step: mpq, column: Sparse) -> None:
        values = self.values
        for j, a in column.items():
            values[j] -= step * a
        self._note_violations(column)

    def _note_violations(self, variables: Iterable[int]) -> None:
        values, lower, upper = self.values, self._lower, self._upper
        for j in variables:
            if (bound := lower[j]) is not None and values[j] < bound:
                self._violations[j] = to_float(bound - values[j])
            elif (bound := upper[j]) is not None and values[j] > bound:
                self._violations[j] = to_float(values[j] - bound)
            else:
                self._violations.pop(j, None)

    def _exchange(
        self, leaving: int, entering: int, column: Sparse, row: dict[int, mpz], denominator: mpz
    ) -> None:
        """Change the basis. `row` over `denominator` is the tableau's row of `leaving`."""
        costs = self.reduced_costs
        if entering in costs:
            ratio = costs[entering] / row[entering]
            for j, a in row.items():
                if left := costs.get(j, 0) - ratio * a:
                    costs[j] = left
                else:
                    del costs[j]
            costs[leaving] = ratio * denominator
        self.factors.replace(leaving, entering, column)
        self._note_violations([entering])
        if self.factors.updates >= _UPDATES_BEFORE_REFACTORING:
            matrix = self._matrix
            self.factors = Factors(matrix.rows, matrix.columns, self.factors.basic, self._check)


def _update_weights(weights: dict[int, float], line: Mapping[int, mpq], old: int, new: int) -> None:
    """Devex, for a pivot on the entry `old` of a row or column, which `new` then replaces."""
    scale = weights.pop(old, 1.0) / abs(mpfr(line[old]))
    for j, a in {new: 1, **line}.items():
        if j != old and (weight := to_float(abs(a) * scale)) > weights.get(j, 1.0):
            weights[j] = weight
