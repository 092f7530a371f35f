"""Before the search: bounds that the rows imply, and coefficients no larger than they need be.

A big M that is larger than its row needs makes the LP weak. If one step of an integer away from
its worst bound already makes the row hold, its coefficient can shrink until it only just does.
"""

from __future__ import annotations

import math

from gmpy2 import mpq

from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.propagation import extreme
from bilp_exact.simplex import LOWER, UPPER, Tableau

_PASSES = 8


def tighten_bounds(program: Program, tableau: Tableau) -> None:
    """Tighten the bounds of all variables, unless they come to cross."""
    inequalities = list(program.inequalities(tableau))
    changed = set(range(program.size))
    for _ in range(_PASSES):
        before, changed = changed, set()
        for row, side, terms, rhs in inequalities:
            if before.isdisjoint(terms):
                continue
            for j, bound in _implied_bounds(tableau, terms, rhs):
                end = UPPER if terms[j] > 0 else LOWER
                if j in program.whole:
                    bound = mpq(end * (end * bound // 1))
                if not _is_worth_having(tableau, j, end, bound, is_integer=j in program.whole):
                    continue
                reason = program.proof and program.proof.derive(
                    tableau,
                    {j: end},
                    end * bound,
                    [(tableau.reasons[row, side], mpq(1, abs(terms[j])))],
                )
                tableau.tighten(j, end, bound, reason)
                changed.add(j)
                if tableau.crossed is not None:
                    return


def _implied_bounds(tableau: Tableau, terms: dict[int, int], rhs: mpq) -> list[tuple[int, mpq]]:
    """How far `terms <= rhs` lets each variable go, with all others at their best."""
    best = {j: tableau.lower[j] if a > 0 else tableau.upper[j] for j, a in terms.items()}
    endless = [j for j, bound in best.items() if bound is None]
    if len(endless) > 1:
        return []
    room = rhs - sum([terms[j] * bound for j, bound in best.items() if bound])
    if endless:
        return [(endless[0], room / terms[endless[0]])]
    return [(j, bound + room / terms[j]) for j, bound in best.items()]


def _is_worth_having(
    tableau: Tableau, variable: int, side: int, bound: mpq, *, is_integer: bool
) -> bool:
    """A continuous variable can creep towards its limit for ever, in ever longer numbers."""
    other, old = (tableau.lower[variable], tableau.upper[variable])[::side]
    if old is None:
        return True
    least = 0 if is_integer or other is None else abs(old - other) / 20
    return bool(side * (old - bound) > least)


def tighten_coefficients(program: Program, tableau: Tableau) -> None:
    """Add stronger forms of rows. The old ones, and those that always hold, become optional."""
    proof, lower, upper = program.proof, tableau.lower, tableau.upper
    for row, side, terms, rhs in list(program.inequalities(tableau)):
        if lower[row] is not None and upper[row] is not None:
            continue
        if (most := extreme(tableau, terms, UPPER)) is None:
            continue
        excess = math.ceil(most - rhs)
        large = [
            j
            for j, a in terms.items()
            if abs(a) > excess and j in program.whole and not tableau.is_fixed(j)
        ]
        if excess <= 0:
            program.cuts.add(row)
        elif large:
            fact = tableau.reasons[row, side] if proof else None
            for j in large:
                end = UPPER if terms[j] > 0 else LOWER
                worst = end * (upper[j] if end == UPPER else lower[j])
                saved = abs(terms[j]) - excess
                terms, rhs = terms | {j: end * int(excess)}, rhs - saved * worst
                if proof and fact:
                    away, at = proof.split({j: end}, worst - 1)
                    by_bounds = proof.derive(tableau, terms, rhs, [(away, excess)])
                    by_row = proof.derive(tableau, terms, rhs, [(fact, 1), (at, saved)])
                    fact = proof.join(by_bounds, away, by_row, at)
            rhs -= sum([a * lower[j] for j, a in terms.items() if tableau.is_fixed(j)])
            terms = {j: a for j, a in terms.items() if not tableau.is_fixed(j)}
            divisor = math.gcd(*terms.values())
            terms, rhs = {j: a // divisor for j, a in terms.items()}, rhs / divisor
            if program.whole.issuperset(terms):
                rhs = mpq(rhs // 1)
            if proof and fact:
                fact = proof.derive(tableau, terms, rhs, [(fact, mpq(1, divisor))])
            program.cuts.add(row)
            program.add(tableau, terms, rhs, fact)
