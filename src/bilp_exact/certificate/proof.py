"""Reasoning in the steps of a VIPR certificate: assume, combine, round, join, and permute.

A method that is given a `Proof` tells it each thing that it learns. Every bound of its LP
then has a `Fact` as its reason. A step names only the rows that it combines: whatever is left
over is made up from the variables' current bounds.

A *closure* is a fact that ends a case. It bounds the gain, or is the contradiction 0 <= -1.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from itertools import repeat
from typing import NamedTuple, Protocol, TypeAlias

from gmpy2 import mpq

from bilp_exact.certificate.vipr_writer import Cited, Permutation, ViprWriter
from bilp_exact.lp.bounds import LOWER, UPPER, Bounds
from bilp_exact.lp.tableau import Relaxation, Tableau
from bilp_exact.lp.tableau.tableau import bound_weights
from bilp_exact.model import InternalError

Terms: TypeAlias = Mapping[int, mpq]


class Fact:
    """A proved inequality `terms <= rhs`, which is `factor` times the certificate's `line`.

    A fact with a `plan` has no line yet. It is derived if a step comes to use it.
    """

    __slots__ = ("factor", "line", "plan", "rhs", "terms")

    def __init__(self, terms: Terms, rhs: mpq, line: int, factor: mpq) -> None:
        self.terms, self.rhs, self.line, self.factor = terms, rhs, line, factor
        self.plan: tuple[Reasons, Premises] | Callable[[], Fact] | None = None


Premises: TypeAlias = Sequence[tuple[Fact, mpq]]


class Reasons(Protocol):
    """Whatever keeps the fact behind each bound (variable, side), as an LP does."""

    @property
    def reasons(self) -> Mapping[tuple[int, int], Fact]: ...


class _KeptReasons(NamedTuple):
    reasons: dict[tuple[int, int], Fact]


class Proof:
    """The steps of one certificate. `closure` is the best that is proved with no assumption."""

    def __init__(self, writer: ViprWriter) -> None:
        self._writer = writer
        self.closure: Fact | None = None
        self._equations: set[int] = set()
        self._deferred = array("q")  # Three lines for each split.
        self._deferred_bound: mpq | None = None

    def attach(self, relaxation: Relaxation, bounds: Bounds) -> None:
        """Give each bound of a new LP its line of the model as its reason."""
        self._relaxation = relaxation
        self._costs: Terms = relaxation.costs
        self._unit = mpq(1)
        self._link: Fact | None = None
        count = len(relaxation.model.variables)
        forms = [({j: 1}, mpq(1)) for j in range(count)]
        forms += zip(relaxation.rows, relaxation.scales, strict=True)
        for index, (terms, scale) in enumerate(forms):
            for side, bound in (LOWER, bounds.lower[index]), (UPPER, bounds.upper[index]):
                if bound is not None:
                    line = self._writer.given(index, side)
                    signed = {j: side * a for j, a in terms.items()}
                    fact = Fact(signed, side * bound, line, side * scale)
                    if index >= count and bounds.lower[index] == bounds.upper[index]:
                        self._equations.add(line)
                    bounds.reasons[index, side] = fact

    def restate_gain(
        self, bounds: Reasons, costs: Terms, unit: mpq, offset: mpq, equations: Premises
    ) -> None:
        """Let LPs maximise `costs` from now on, as the gain is `unit` times those plus `offset`.

        The `equations` add up to the change in what the LPs maximise, but for fixed variables.
        """
        rest = dict(self._relaxation.costs)
        for j, a in costs.items():
            rest[j] = rest.get(j, 0) - unit * a
        premises = [(fact, weight * self._unit) for fact, weight in equations]
        premises += [(self._link, 1)] if self._link else []
        self._link = self.derive(bounds, {j: a for j, a in rest.items() if a}, offset, premises)
        self._costs, self._unit = costs, unit

    def forget_gain(self) -> None:
        """Let LPs maximise 0 from now on. Only a contradiction can then be claimed."""
        self._costs, self._link = {}, None

    # Single steps.

    def derive(self, bounds: Reasons, terms: Terms, rhs: mpq, premises: Premises) -> Fact:
        """Prove `terms <= rhs` as a combination, rounded down if that is what it takes."""
        premises, implied = self._complete(bounds, terms, premises)
        can_round = implied // 1 <= rhs and self._is_integer(terms)
        if implied > rhs and not can_round:
            raise InternalError("a step of the certificate does not follow from its premises")
        if implied <= rhs:
            return self._combine(terms, rhs, "lin", premises)
        return self._round(terms, implied, rhs, premises)

    def keep(self, bounds: Reasons, terms: Terms) -> Reasons:
        """The present reasons for the bounds that keep `terms` from falling."""
        now, sides = bounds.reasons, [(j, LOWER if a > 0 else UPPER) for j, a in terms.items()]
        return _KeptReasons({side: now[side] for side in sides if side in now})

    def derive_later(self, kept: Reasons, terms: Terms, rhs: mpq, premises: Premises) -> Fact:
        """Do as `derive`, once a step comes to use the fact. `keep` gives the reasons."""
        fact = Fact(terms, rhs, -1, 1)
        fact.plan = kept, premises
        return fact

    def lazily(self, terms: Terms, rhs: mpq, derivation: Callable[[], Fact]) -> Fact:
        """The fact `terms <= rhs`, which `derivation` proves once a step comes to use it.

        A closure that is only ever joined need not know what it says until then.
        """
        fact = Fact(terms, rhs, -1, 1)
        fact.plan = derivation
        return fact

    def split(self, terms: Terms, rhs: mpq) -> tuple[Fact, Fact]:
        """Assume `terms <= rhs` and, as the other case, `terms >= rhs + 1`. All is integer."""
        below = self._writer.write(terms, UPPER, rhs, "asm", ())
        above = self._writer.write(terms, LOWER, rhs + 1, "asm", ())
        return Fact(terms, rhs, below, 1), Fact(
            {j: -a for j, a in terms.items()}, -rhs - 1, above, -1
        )

    def join(self, first: Fact, first_case: Fact, second: Fact, second_case: Fact) -> Fact:
        """What holds in both cases of a split, given one derived fact under each."""
        self._carry_out([first, second])
        weaker = max(first, second, key=lambda fact: (not _is_absurd(fact), fact.rhs))
        lines = first.line, first_case.line, second.line, second_case.line
        return self._write(weaker.terms, weaker.rhs, "uns", lines)

    def each_fixed(self, bounds: Reasons, sides: Mapping[int, int], total: Fact) -> dict[int, Fact]:
        """A fact for each variable that it stays put, as `total` says of their sum with `sides`.

        The sum is halved until one is left, so that no step is longer than it must be.
        """
        if len(sides) == 1:
            return dict.fromkeys(sides, total)
        fixed: dict[int, Fact] = {}
        variables = list(sides)
        for half in variables[::2], variables[1::2]:
            terms = {j: sides[j] for j in half}
            rhs = -sum([bounds.reasons[j, -side].rhs for j, side in terms.items()])
            part = self.derive_later(bounds, terms, rhs, [(total, 1)])
            fixed |= self.each_fixed(bounds, terms, part)
        return fixed

    # Closures.

    def bound(self, bounds: Reasons, premises: Premises) -> Fact:
        """The bound on the gain that the premises give, rounded down if the gain is an integer."""
        premises, implied = self._complete(bounds, self._costs, premises)
        if implied.denominator > 1 and self._is_integer(self._costs):
            rounded = self._round(dict(self._costs), implied, mpq(implied // 1), premises)
            premises, implied = [(rounded, 1)], rounded.rhs
        if self._link:
            premises = [*[(fact, y * self._unit) for fact, y in premises], (self._link, 1)]
            implied = implied * self._unit + self._link.rhs
        return self._combine(self._relaxation.costs, implied, "lin", premises)

    def dual_bound(self, tableau: Tableau) -> Fact:
        """The bound on the gain that an optimal or dual feasible basis shows."""
        form = tableau.multipliers({self._relaxation.objective: 1})
        rows = {j: y for j, y in form.items() if j >= len(self._relaxation.model.variables)}
        return self.bound(tableau, _reasons_for(tableau, rows))

    def refute(self, bounds: Reasons, premises: Premises) -> Fact:
        """The contradiction that the premises give."""
        premises, implied = self._complete(bounds, {}, premises)
        if implied >= 0:
            raise InternalError("a contradiction in the certificate does not follow")
        return self._combine({}, implied, "lin", premises)

    def image(self, closure: Fact, symmetry: Permutation, images: Mapping[Fact, Fact]) -> Fact:
        """A derived closure in the image of its case. `images` has that of each assumption."""
        lines = [fact.line for pair in images.items() for fact in pair]
        rule = f"sym {self._writer.symmetry(symmetry)}"
        return self._write(closure.terms, closure.rhs, rule, (closure.line, *lines))

    # Splits with one case closed at once, and the other kept to the end of a run.

    def defer(self, kept: Fact, closure: Fact, closed_case: Fact) -> None:
        """Go on under the assumption `kept`, as `closure` has ended the other case."""
        self._deferred.extend((kept.line, closure.line, closed_case.line))
        self._deferred_bound = _larger(self._deferred_bound, closure)

    def conclude(self, closure: Fact) -> None:
        """End a run: join its last closure with every deferred split."""
        self._carry_out([closure])
        bound = _larger(self._deferred_bound, closure)
        terms, rhs = ({}, mpq(-1)) if bound is None else (self._relaxation.costs, bound)
        for k in reversed(range(0, len(self._deferred), 3)):
            closure = self._write(terms, rhs, "uns", (closure.line, *self._deferred[k : k + 3]))
        self.abandon()
        best = self.closure
        if best is None or _is_absurd(closure) or (not _is_absurd(best) and rhs < best.rhs):
            self.closure = closure

    def abandon(self) -> None:
        """End a run, and forget its deferred splits."""
        self._deferred, self._deferred_bound = array("q"), None

    def _complete(self, bounds: Reasons, terms: Terms, premises: Premises) -> tuple[Premises, mpq]:
        """The premises and the bounds that make them add up to `terms`, and their right side."""
        missing = dict(terms)
        for fact, weight in premises:
            for j, a in fact.terms.items():
                missing[j] = missing.get(j, 0) - weight * a
        premises = [*premises, *_reasons_for(bounds, {j: a for j, a in missing.items() if a})]
        return premises, sum([weight * fact.rhs for fact, weight in premises], mpq(0))

    def _round(self, terms: Terms, implied: mpq, rhs: mpq, premises: Premises) -> Fact:
        if all(fact.line in self._equations for fact, _ in premises):
            # VIPR adds equations up to an equation, and rounds only inequalities.
            premises = [(self._combine(terms, implied, "lin", premises), 1)]
        return self._combine(terms, rhs, "rnd", premises)

    def _combine(self, terms: Terms, rhs: mpq, rule: str, premises: Premises) -> Fact:
        self._carry_out([fact for fact, _ in premises if fact.plan])
        factor = self._factor(terms)
        weights: dict[int, mpq] = {}
        for fact, weight in premises:
            weights[fact.line] = weights.get(fact.line, 0) + weight * fact.factor / factor
        return self._write(terms, rhs, rule, {line: y for line, y in weights.items() if y})

    def _carry_out(self, planned: list[Fact]) -> None:
        """Derive facts that have waited, deepest first. Chains can be too long for recursion."""
        while planned:
            if (fact := planned[-1]).plan is None:
                planned.pop()
                continue
            if callable(fact.plan):
                derived = fact.plan()
                if derived.plan:
                    fact.plan = repeat(derived).__next__
                    planned.append(derived)
                    continue
                fact.terms, fact.rhs = derived.terms, derived.rhs
            else:
                kept, premises = fact.plan
                premises, _ = self._complete(kept, fact.terms, premises)
                if first := [premise for premise, _ in premises if premise.plan]:
                    planned += first
                    continue
                derived = self.derive(kept, fact.terms, fact.rhs, premises)
            fact.line, fact.factor, fact.plan = derived.line, derived.factor, None

    def _write(self, terms: Terms, rhs: mpq, rule: str, cited: Cited) -> Fact:
        factor = self._factor(terms)
        written = None if terms is self._relaxation.costs else terms
        side = UPPER if factor > 0 else LOWER
        line = self._writer.write(written, side, rhs / factor, rule, cited)
        return Fact(terms, rhs, line, factor)

    def _factor(self, terms: Terms) -> mpq:
        """A bound on the gain is written as one on the user's own objective."""
        return self._relaxation.scale if terms is self._relaxation.costs else mpq(1)

    def _is_integer(self, terms: Terms) -> bool:
        variables = self._relaxation.model.variables
        return all(variables[j].is_integer and a.denominator == 1 for j, a in terms.items())


def _reasons_for(bounds: Reasons, form: Terms) -> Premises:
    """The facts behind the bounds that keep `form` from rising, with their weights."""
    return [(bounds.reasons[bound], weight) for bound, weight in bound_weights(form).items()]


def _is_absurd(fact: Fact) -> bool:
    return not fact.terms and bool(fact.rhs < 0)


def _larger(bound: mpq | None, closure: Fact) -> mpq | None:
    """The weaker of two bounds on the gain, where None stands for a contradiction."""
    if _is_absurd(closure):
        return bound
    return closure.rhs if bound is None else max(bound, closure.rhs)
