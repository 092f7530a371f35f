"""Zero-half cuts, after Caprara and Fischetti, "{0, 1/2}-Chvátal-Gomory cuts".

Add some integer rows and bounds so that each coefficient is even and the right side is odd. Then
halve, and round down. The cut is violated if the slacks of all that was added come to less than 1.
Such sums are sought by Gaussian elimination modulo 2, as by Koster, Zymolka and Kutschka in
"Algorithms to separate {0, 1/2}-Chvátal-Gomory cuts".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods.branch.conflict_graph import members_of
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_MOST_SLACK = 0.9
_LARGEST_COEFFICIENT = 20  # Half a unit is next to nothing in a row with larger ones.
_MOST_ROWS = 500
_ROWS_FOR_A_VARIABLE = 3
_MOST_TERMS = 2_000  # In one round.


def separate(point: LpPoint) -> Iterator[Cut]:
    """The cuts of the sums that have little slack and few rows."""
    gap, integral = point.gap, point.formulation.integral
    inner = {j for j in point.formulation.integers if gap.get(j)}
    rows = [
        row
        for row, terms in point.rows.items()
        if gap[row] < _MOST_SLACK and row in integral and not inner.isdisjoint(terms)
        if point.sizes[row] <= _LARGEST_COEFFICIENT
    ]
    rows.sort(key=lambda row: (gap[row], len(point.rows[row])))
    del rows[min(_MOST_ROWS, _ROWS_FOR_A_VARIABLE * len(inner)) :]
    inner &= set().union(*[point.rows[row] for row in rows])
    sums = _odd_sums(point, rows, sorted([*inner, *filter(gap.get, rows)], key=gap.__getitem__))
    terms_left = _MOST_TERMS
    for chosen in sorted(sums, key=lambda chosen: chosen.bit_count() / (1 - sums[chosen]) ** 2):
        yield (cut := _cut(point, [rows[k] for k in members_of(chosen)]))
        if (terms_left := terms_left - len(cut.terms)) < 0:
            return


def _odd_sums(point: LpPoint, rows: Sequence[int], loose: Sequence[int]) -> dict[int, float]:
    """Sets of `rows` that give a violated cut, each with its slack.

    `loose` has the variables and rows that are off their bounds, nearest first. A sum is one `int`:
    a bit for each of `rows` in it, one for an odd right side, and one for each loose odd term.
    """
    odd, first = 1 << len(rows), len(rows) + 1
    bits = {j: 1 << place for place, j in enumerate(loose, first)}
    slacks = [0.0] * first + [point.gap[j] for j in loose]
    odd_bounds = {j for j in point.formulation.integral & point.gap.keys() if _bound(point, j) % 2}
    sums, found = [], {}
    for k, row in enumerate(rows):
        terms = {j for j, a in point.rows[row].items() if a & 1} | {row}
        parity = len(terms & odd_bounds) % 2
        sums.append(1 << k | parity * odd | sum([bits[j] for j in terms & bits.keys()]))

    def note(total: int) -> None:
        slack, rest = 0.0, total
        while (top := rest.bit_length() - 1) >= first:
            if (slack := slack + slacks[top]) >= _MOST_SLACK:
                return
            rest ^= 1 << top
        found[total % odd] = slack

    for total in filter(odd.__and__, sums):
        note(total)
    unused = set(range(len(sums)))
    for bit in reversed(bits.values()):
        point.check()
        holders = [k for k, total in enumerate(sums) if total & bit]
        if pivots := unused.intersection(holders):
            pivot = min(pivots, key=lambda k: (sums[k].bit_count(), k))
            unused.remove(pivot)
            holders.remove(pivot)
            for k in holders:
                total = sums[k] = sums[k] ^ sums[pivot]
                if total & odd:
                    note(total)
    return found


def _bound(point: LpPoint, variable: int) -> mpq:
    """The nearer bound of a variable or row, or 0 if it has none."""
    bounds = point.bounds
    return (bounds.upper if variable in point.at_upper else bounds.lower)[variable] or 0


def _cut(point: LpPoint, rows: list[int]) -> Cut:
    sides = {row: UPPER if row in point.at_upper else LOWER for row in rows}
    total = point.formulation.expand(sides)
    rhs = sum([side * _bound(point, row) for row, side in sides.items()], mpq(0))
    for j, a in total.items():
        if a & 1:
            side = UPPER if j in point.at_upper else LOWER
            total[j], rhs = a + side, rhs + side * _bound(point, j)
    terms, rhs = {j: a // 2 for j, a in total.items() if a}, mpq(rhs // 2)

    def derive(proof: Proof) -> Fact:
        halves = point.sides({row: mpq(side, 2) for row, side in sides.items()})
        return proof.derive(point.bounds, terms, rhs, halves)

    return Cut(terms, rhs, derive)
