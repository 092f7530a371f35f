"""Gomory's mixed-integer cuts: round the tableau's row of a fractional integer."""

from collections.abc import Iterator
from fractions import Fraction

from bilp_exact.methods.branch.cuts.mir import mir_cut
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

_MOST_ROWS = 30
_MOST_TERMS = 2_000  # In one round. Dense cuts are slow to make, and slow the LP.
_LEAST_FRACTION = 0.01
_MOST_DENOMINATOR = 10**6
_NOISE = 10**11


def separate(point: LpPoint) -> Iterator[Cut]:
    """The cuts of the integers that are furthest from integral, sparsest first."""
    formulation, lp = point.formulation, point.lp
    fractions = {j: min(x := point.values.get(j, 0) % 1, 1 - x) for j in lp.fractional}
    variables = sorted(fractions, key=fractions.__getitem__, reverse=True)[:_MOST_ROWS]
    rows = lp.tableau_rows([j for j in variables if fractions[j] > _LEAST_FRACTION])
    terms_left = _MOST_TERMS
    for row in sorted(rows, key=lambda row: len(row[0])):
        multipliers, denominator = _simplified(*row)
        if multipliers.keys() <= point.rows.keys():
            equation = formulation.expand(multipliers) | {i: -y for i, y in multipliers.items()}
            if cut := mir_cut(point, equation, denominator, point.at_upper):
                yield cut
            if (terms_left := terms_left - len(equation)) < 0:
                return


def _simplified(multipliers: dict[int, int], denominator: int) -> tuple[dict[int, int], int]:
    """The multipliers as simple fractions, if only a guide's noise keeps them from being so."""
    noise = max(map(abs, multipliers.values()), default=0) // _NOISE
    multipliers, common = {row: y for row, y in multipliers.items() if abs(y) > noise}, 1
    for y in multipliers.values():
        if (y * common + noise * common) % denominator > 2 * noise * common:
            near = Fraction(y * common, denominator).limit_denominator(_MOST_DENOMINATOR // common)
            common *= near.denominator
            if (y * common + noise * common) % denominator > 2 * noise * common:
                return multipliers, denominator
    rounded = {row: (2 * y * common // denominator + 1) // 2 for row, y in multipliers.items()}
    return {row: y for row, y in rounded.items() if y}, common
