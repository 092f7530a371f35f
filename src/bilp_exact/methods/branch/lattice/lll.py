"""Basis reduction, after Lenstra, Lenstra and Lovász, "Factoring polynomials with rational
coefficients". This is de Weger's variant, in which all numbers are integers.

SymPy has one too. It can neither project vectors out nor keep the inverse, and importing it takes
longer than most of these models do.
"""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import divexact, mpz

Vectors = list[list[int]]

_LOVASZ = 99  # In hundredths.


class LatticeBasis(NamedTuple):
    """A unimodular matrix by its columns, and its inverse by its rows."""

    vectors: Vectors
    forms: Vectors

    @classmethod
    def standard(cls, size: int) -> "LatticeBasis":
        """The identity."""
        return cls(*([[int(i == j) for j in range(size)] for i in range(size)] for _ in range(2)))


def reduce_basis(
    gram: Vectors, basis: LatticeBasis, check: Callable[[], None]
) -> tuple[LatticeBasis, list[mpz]]:
    """A reduced basis of the same lattice, and the Gram determinants of its leading vectors.

    `gram` is the lower triangle of a positive definite matrix of inner products. Its last rows are
    those of `basis`. Any rows before them span a subspace, which is projected out.
    """
    size, first = len(gram), len(gram) - len(basis.vectors)
    projected: Vectors = [[]] * first
    vectors, forms = projected + basis.vectors, projected + basis.forms
    # Gram-Schmidt: vector k has the squared length d[k + 1] / d[k], and mu[k][j] / d[j + 1] of j.
    d, mu = [mpz(1)], [[mpz(a) for a in row] for row in gram]
    for k, row in enumerate(mu):
        check()
        for j in range(k + 1):
            for i in range(j):
                row[j] = divexact(d[i + 1] * row[j] - row[i] * mu[j][i], d[i])
        d.append(row.pop())

    def shorten(k: int, j: int) -> None:
        if q := int((2 * mu[k][j] + d[j + 1]) // (2 * d[j + 1])):
            vectors[k] = [a - q * b for a, b in zip(vectors[k], vectors[j], strict=True)]
            forms[j] = [a + q * b for a, b in zip(forms[j], forms[k], strict=True)]
            mu[k][first:j] = [a - q * b for a, b in zip(mu[k][first:j], mu[j][first:], strict=True)]
            mu[k][j] -= q * d[j + 1]

    k = first + 1
    while k < size:
        shorten(k, k - 1)
        along = mu[k][k - 1]
        swapped = divexact(d[k - 1] * d[k + 1] + along * along, d[k])
        if 100 * swapped >= _LOVASZ * d[k]:
            for j in reversed(range(first, k - 1)):
                shorten(k, j)
            k += 1
            continue
        check()
        vectors[k - 1], vectors[k] = vectors[k], vectors[k - 1]
        forms[k - 1], forms[k] = forms[k], forms[k - 1]
        mu[k - 1], mu[k] = mu[k][:-1], [*mu[k - 1], along]
        for row in mu[k + 1 :]:
            old = row[k]
            row[k] = divexact(d[k + 1] * row[k - 1] - along * old, d[k])
            row[k - 1] = divexact(swapped * old + along * row[k], d[k + 1])
        d[k], k = swapped, max(k - 1, first + 1)
    return LatticeBasis(vectors[first:], forms[first:]), d[first:]
