"""Implied bounds: those that a variable has whenever some literal is true."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, activity, sides_of
from bilp_exact.methods.branch.formulation import Formulation

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_MOST_LITERALS = 5  # Of one row, the heaviest.


class ImpliedBound(NamedTuple):
    """`side * variable` is at most `tight` if `literal` is true, and always at most `loose`."""

    literal: int
    variable: int
    side: int
    tight: mpq
    loose: mpq
    follows: Callable[[Proof, Fact], Fact]  # Proves the tight bound from the literal.

    def inequality(self) -> tuple[dict[int, int], mpq]:
        """Both bounds as one inequality `terms <= rhs`."""
        step, scale = map(int, (self.loose - self.tight).as_integer_ratio())
        is_up = self.literal & 1
        terms = {self.variable: self.side * scale, self.literal >> 1: step if is_up else -step}
        return terms, scale * (self.loose if is_up else self.tight)

    def derive(self, formulation: Formulation, proof: Proof) -> Fact:
        """Prove the inequality by a split on the literal."""
        (terms, rhs), j = self.inequality(), self.literal >> 1
        false, true = proof.split({j: 1}, mpq(0))[:: 1 if self.literal & 1 else -1]
        tight = self.follows(proof, true), abs(terms[self.variable])
        if_true = proof.derive(formulation, terms, rhs, [tight])
        if_false = proof.derive(formulation, terms, rhs, [(false, abs(terms[j]))])
        return proof.join(if_true, true, if_false, false)


def implied_bounds(formulation: Formulation, check: Callable[[], None]) -> Iterator[ImpliedBound]:
    """The bounds that single rows imply for the variables that are not 0-1."""
    lower, upper, binaries = formulation.lower, formulation.upper, formulation.binaries()
    for row, terms in formulation.rows.items():
        check()
        if row in formulation.cuts or not 0 < len(inside := terms.keys() & binaries) < len(terms):
            continue
        heaviest = sorted(inside, key=lambda j: -abs(terms[j]))[:_MOST_LITERALS]
        bounded = [j for j in terms.keys() - inside if None not in (lower[j], upper[j])]
        for side, rhs in sides_of(formulation, row):
            if (least := activity(formulation, terms, -side)) is None:
                continue
            for j in bounded:
                end = UPPER if side * terms[j] > 0 else LOWER
                best, loose = (lower[j], upper[j]) if end == UPPER else (-upper[j], -lower[j])
                for k in heaviest:
                    tight = best + max(rhs - side * least - abs(terms[k]), 0) / mpq(abs(terms[j]))
                    if j in formulation.integers:
                        tight = mpq(tight // 1)
                    if tight >= loose:
                        break
                    follows = partial(_by_row, formulation, row, side, k, {j: end}, tight)
                    yield ImpliedBound(2 * k + (side * terms[k] > 0), j, end, tight, loose, follows)


def _by_row(
    formulation: Formulation,
    row: int,
    side: int,
    binary: int,
    bounded: dict[int, int],
    tight: mpq,
    proof: Proof,
    literal: Fact,
) -> Fact:
    terms, (j,) = formulation.rows[row], bounded
    share = mpq(1, abs(terms[j]))
    premises = [*formulation.because(row, side, share), (literal, abs(terms[binary]) * share)]
    return proof.derive(formulation, bounded, tight, premises)
