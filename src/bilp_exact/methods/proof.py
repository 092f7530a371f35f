"""Reasoning in the steps of a VIPR certificate: assume, combine, round, and join two cases.

A method that is given a `Proof` tells it each thing that it learns. Every bound in its tableau
then has a `Fact` as its reason. A step names only the rows that it combines: whatever is left
over is made up from the variables' current bounds.

A *closure* is a fact that ends a case. It bounds the gain, or is the contradiction 0 <= -1.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from gmpy2 import mpq

from bilp_exact.model import InternalError
from bilp_exact.simplex import LOWER, UPPER, Relaxation, Tableau
from bilp_exact.simplex.tableau import bound_weights

Terms: TypeAlias = Mapping[int, mpq]


class Fact(NamedTuple):
    """`terms <= rhs` on the model's variables, which is `factor` times the certificate's `line`."""

    terms: Terms
    rhs: mpq
    line: int
    factor: mpq


Premises: TypeAlias = Sequence[tuple[Fact, mpq]]


class Log(Protocol):
    """Where the lines of a proof go. Lines are numbered in the order of their writing."""

    def given(self, index: int, side: int) -> int:
        """The line of a side of a variable or, counting on from the variables, of a row."""

    def write(
        self, terms: Terms | None, side: int, rhs: mpq, rule: str, arguments: Iterable[object]
    ) -> int:
        """Write a derived line and return its number. Terms of None are the objective's."""

    def push(self, lines: tuple[int, int, int]) -> None:
        """Put three line numbers on a stack that takes no memory."""

    def pop_all(self) -> Iterator[tuple[int, int, int]]:
        """Empty that stack, last first."""


class Proof:
    """The steps of one certificate. `closure` is the best that is proved with no assumption."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self.closure: Fact | None = None
        self._equations: set[int] = set()
        self._deferred_bound: mpq | None = None

    def attach(self, relaxation: Relaxation, tableau: Tableau) -> None:
        """Give each bound of a new tableau its line of the model as its reason."""
        self._relaxation = relaxation
        count = len(relaxation.model.variables)
        forms = [({j: 1}, mpq(1)) for j in range(count)]
        forms += zip(relaxation.rows, relaxation.scales, strict=True)
        for index, (terms, scale) in enumerate(forms):
            for side, bound in (LOWER, tableau.lower[index]), (UPPER, tableau.upper[index]):
                if bound is not None:
                    line = self._log.given(index, side)
                    fact = Fact(scaled(terms, side), side * bound, line, side * scale)
                    if index >= count and tableau.is_fixed(index):
                        self._equations.add(line)
                    tableau.reasons[index, side] = fact

    # Single steps.

    def derive(self, tableau: Tableau, terms: Terms, rhs: mpq, premises: Premises) -> Fact:
        """Prove `terms <= rhs` as a combination, rounded down if that is what it takes."""
        premises, implied = self._complete(tableau, terms, premises)
        can_round = implied // 1 <= rhs and self._is_integer(terms)
        if implied > rhs and not can_round:
            raise InternalError("a step of the certificate does not follow from its premises")
        if implied <= rhs:
            return self._combine(terms, rhs, "lin", premises)
        return self._round(terms, implied, rhs, premises)

    def split(self, terms: Terms, rhs: mpq) -> tuple[Fact, Fact]:
        """Assume `terms <= rhs` and, as the other case, `terms >= rhs + 1`. All is integer."""
        below = self._log.write(terms, UPPER, rhs, "asm", ())
        above = self._log.write(terms, LOWER, rhs + 1, "asm", ())
        return Fact(terms, rhs, below, 1), Fact(scaled(terms, -1), -rhs - 1, above, -1)

    def join(self, first: Fact, first_case: Fact, second: Fact, second_case: Fact) -> Fact:
        """What holds in both cases of a split, given one derived fact under each."""
        weaker = max(first, second, key=lambda fact: (not _is_absurd(fact), fact.rhs))
        lines = first.line, first_case.line, second.line, second_case.line
        return self._write(weaker.terms, weaker.rhs, "uns", lines)

    # Closures.

    def bound(self, tableau: Tableau, premises: Premises) -> Fact:
        """The bound on the gain that the premises give, rounded down if the gain is an integer."""
        costs = self._relaxation.costs
        premises, implied = self._complete(tableau, costs, premises)
        if self._relaxation.gain_is_integer and implied.denominator > 1:
            rounded = self._round(dict(costs), implied, mpq(implied // 1), premises)
            premises, implied = [(rounded, 1)], rounded.rhs
        return self._combine(costs, implied, "lin", premises)

    def dual_bound(self, tableau: Tableau) -> Fact:
        """The bound on the gain that an optimal or dual feasible basis shows."""
        return self.bound(tableau, self.rows_behind(tableau, {self._relaxation.objective: 1}))

    def refute(self, tableau: Tableau, premises: Premises) -> Fact:
        """The contradiction that the premises give."""
        premises, implied = self._complete(tableau, {}, premises)
        if implied >= 0:
            raise InternalError("a contradiction in the certificate does not follow")
        return self._combine({}, implied, "lin", premises)

    def refute_lp(self, tableau: Tableau, conflict: int) -> Fact:
        """The contradiction that the dual simplex has found."""
        return self.refute(tableau, reasons_for(tableau, tableau.refutation(conflict)))

    def rows_behind(self, tableau: Tableau, form: Terms) -> Premises:
        """The rows, with their multipliers, by which the basis bounds `form` from above."""
        count = len(self._relaxation.model.variables)
        rows = {j: rate for j, rate in tableau.multipliers(form).items() if j >= count}
        return reasons_for(tableau, bound_weights(rows))

    # Splits with one case closed at once, and the other kept to the end of a run.

    def defer(self, kept: Fact, closure: Fact, closed_case: Fact) -> None:
        """Go on under the assumption `kept`, as `closure` has ended the other case."""
        self._log.push((kept.line, closure.line, closed_case.line))
        if not _is_absurd(closure):
            self._deferred_bound = _larger(self._deferred_bound, closure.rhs)

    def conclude(self, closure: Fact) -> None:
        """End a run: join its last closure with every deferred split."""
        bound = _larger(self._deferred_bound, None if _is_absurd(closure) else closure.rhs)
        terms, rhs = ({}, mpq(-1)) if bound is None else (self._relaxation.costs, bound)
        for kept, *closed in self._log.pop_all():
            closure = self._write(terms, rhs, "uns", (closure.line, kept, *closed))
        self._deferred_bound = None
        best = self.closure
        if best is None or _is_absurd(closure) or (not _is_absurd(best) and rhs < best.rhs):
            self.closure = closure

    def abandon(self) -> None:
        """End a run that has proved nothing."""
        for _ in self._log.pop_all():
            pass
        self._deferred_bound = None

    def _complete(self, tableau: Tableau, terms: Terms, premises: Premises) -> tuple[Premises, mpq]:
        """The premises and the bounds that make them add up to `terms`, and their right side."""
        missing = dict(terms)
        for fact, weight in premises:
            for j, a in fact.terms.items():
                missing[j] = missing.get(j, 0) - weight * a
        bounds = bound_weights({j: a for j, a in missing.items() if a})
        premises = [*premises, *reasons_for(tableau, bounds)]
        return premises, sum([weight * fact.rhs for fact, weight in premises], mpq(0))

    def _round(self, terms: Terms, implied: mpq, rhs: mpq, premises: Premises) -> Fact:
        if all(fact.line in self._equations for fact, _ in premises):
            # VIPR adds equations up to an equation, and rounds only inequalities.
            premises = [(self._combine(terms, implied, "lin", premises), 1)]
        return self._combine(terms, rhs, "rnd", premises)

    def _combine(self, terms: Terms, rhs: mpq, rule: str, premises: Premises) -> Fact:
        factor = self._factor(terms)
        weights: dict[int, mpq] = {}
        for fact, weight in premises:
            weights[fact.line] = weights.get(fact.line, 0) + weight * fact.factor / factor
        pairs = [item for pair in weights.items() if pair[1] for item in pair]
        return self._write(terms, rhs, rule, (len(pairs) // 2, *pairs))

    def _write(self, terms: Terms, rhs: mpq, rule: str, arguments: Iterable[object]) -> Fact:
        factor = self._factor(terms)
        written = None if terms is self._relaxation.costs else terms
        side = UPPER if factor > 0 else LOWER
        line = self._log.write(written, side, rhs / factor, rule, arguments)
        return Fact(terms, rhs, line, factor)

    def _factor(self, terms: Terms) -> mpq:
        """A bound on the gain is written as one on the user's own objective."""
        return self._relaxation.scale if terms is self._relaxation.costs else mpq(1)

    def _is_integer(self, terms: Terms) -> bool:
        variables = self._relaxation.model.variables
        return all(variables[j].is_integer and a.denominator == 1 for j, a in terms.items())


def reasons_for(tableau: Tableau, weights: Mapping[tuple[int, int], mpq]) -> Premises:
    """The facts behind weighted bounds (variable, side)."""
    return [(tableau.reasons[bound], weight) for bound, weight in weights.items()]


def scaled(terms: Terms, factor: mpq) -> dict[int, mpq]:
    """`factor` times `terms`."""
    return {j: factor * a for j, a in terms.items()}


def _is_absurd(fact: Fact) -> bool:
    return not fact.terms and bool(fact.rhs < 0)


def _larger(first: mpq | None, second: mpq | None) -> mpq | None:
    return max((bound for bound in (first, second) if bound is not None), default=None)
