"""Infeasible and unbounded variants of a model, which often lose their optimum only just."""

from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.model.expression import ZERO


def infeasible(b: ModelBuilder) -> None:
    """Cut the planted point off, and as a rule all the others."""
    b.pick((_contradict, _contradict, _overreach, _break_parity, _break_empty_row, _no_integer))(b)


def _gap(b: ModelBuilder) -> Fraction:
    return b.pick((Fraction(1), b.fraction() or Fraction(2)))


def _contradict(b: ModelBuilder) -> None:
    """Ask for more than one row allows, or than the sum of two does."""
    b.old_row()
    terms: dict[int, Fraction] = {}
    most = ZERO
    for row in b.some(b.rows, 1, 2):
        way = -1 if row.upper is None else 1
        most += way * row.ends[-1]
        for j, a in row.terms.items():
            terms[j] = terms.get(j, ZERO) + way * a
    b.row(terms, most + _gap(b), None).scale(Fraction(b.pick((1, -1, 2, -2))))


def _overreach(b: ModelBuilder) -> None:
    """Ask for more than the bounds allow."""
    terms = b.terms(1, 4)
    b.row(terms, b.reach(terms, 1) + _gap(b), None).scale(Fraction(b.sign()))


def _break_parity(b: ModelBuilder) -> None:
    """An equality that the relaxation can meet and integers cannot."""
    integers = b.some((j for j in b.indices if b.columns[j].is_integer), 1, 3)
    divisor = b.pick((2, 3))
    terms = {j: Fraction(divisor * b.integer(1, 3) * b.sign()) for j in integers}
    b.fit(terms, "=").shift(Fraction(b.sign()))


def _break_empty_row(b: ModelBuilder) -> None:
    gap = _gap(b)
    b.row({}, gap, b.pick((None, gap, gap + 1))).scale(Fraction(b.sign()))


def _no_integer(b: ModelBuilder) -> None:
    """Bounds with no integer between them."""
    j = b.pliable("integer")
    if b.columns[j].is_integer and b.has_fractions:
        b.columns[j].lower, b.columns[j].upper = sorted(b.point[j] + b.fraction() for _ in "lu")


def unbounded(b: ModelBuilder) -> None:
    """Open a ray: along a variable in no row, two that make up for each other, or one."""
    j = b.pliable(b.pick(("continuous", None)))
    x = b.columns[j]
    if b.one_in(4):
        for row in b.rows:
            b.enter(row, j, ZERO)
        x.cost = -b.magnitude()
    elif (
        "continuous" in b.options.kinds and len(b.columns) < b.options.max_variables and b.one_in(2)
    ):
        partner = b.variable("continuous")
        for row in b.rows:
            b.enter(row, partner, -row.terms.get(j, ZERO))
        b.columns[partner].upper, b.columns[partner].cost = None, -x.cost - b.magnitude()
    else:
        for row in b.rows:
            way = (row.upper is None) - (row.lower is None)
            b.enter(row, j, way * abs(row.terms.get(j, ZERO)))
        x.cost = -b.magnitude()
    x.upper = None
    if b.one_in(3):
        b.stretch(j, -1)
