"""Gauss-Jordan elimination of sparse rational rows, by SymPy."""

from collections.abc import Sequence
from fractions import Fraction


def reduced_echelon(forms: Sequence[dict[int, Fraction]]) -> dict[int, dict[int, Fraction]]:
    """The reduced row echelon form of `forms`, with each row under its pivot column."""
    if not any(forms):
        return {}
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    rows = [{j: QQ(*a.as_integer_ratio()) for j, a in form.items()} for form in forms if form]
    shape = len(rows), 1 + max(map(max, rows))
    echelon, _ = DomainMatrix(dict(enumerate(rows)), shape, QQ).rref(method="GJ")
    return {
        min(row): {j: Fraction(int(a.numerator), int(a.denominator)) for j, a in row.items()}
        for row in echelon.to_dod().values()
    }
