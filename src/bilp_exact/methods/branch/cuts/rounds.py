"""One round of cutting: gather cuts, and add the most efficacious of those that differ enough."""

from collections.abc import Callable
from itertools import accumulate

from gmpy2 import mpq

from bilp_exact.lp.dense import DenseLP
from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.cuts.aggregation import Aggregator
from bilp_exact.methods.branch.cuts.gomory import gomory_bases
from bilp_exact.methods.branch.cuts.mir import Rounding, rounding
from bilp_exact.methods.branch.cuts.point import Point
from bilp_exact.methods.branch.cuts.scaling import Cut, scaled_cut
from bilp_exact.methods.branch.formulation import Formulation

_MOST_CUTS = 100
_TERMS_KEPT = 1_000
_TERMS_FOR_A_ROW = 5
_MOST_COSINE = 0.9
_SIZES = 10_000, 1_000_000
_SIZES_IN_A_TABLEAU = 30, 200, 2_000, 50_000  # Each of its entries grows with them.


def add_cuts(formulation: Formulation, lp: LP, check: Callable[[], None]) -> int:
    """Cut off the LP's fractional point. Returns the number of cuts added."""
    point = Point(formulation, lp)
    sizes = _SIZES_IN_A_TABLEAU if isinstance(lp, DenseLP) else _SIZES
    ranked = sorted(Aggregator(formulation, point).bases(check), key=lambda pair: -pair[0])
    found: list[tuple[Cut, Rounding]] = []
    for base in [*[base for _, base in ranked[:_MOST_CUTS]], *gomory_bases(formulation, lp, point)]:
        check()
        if exact := rounding(formulation, lp, base):
            terms = formulation.expand(exact.form)
            if cut := scaled_cut(formulation, lp, point, terms, exact.rhs, sizes):
                found.append((cut, exact))
    found.sort(key=lambda pair: -pair[0].efficacy)
    chosen: list[Cut] = []
    for cut, exact in found:
        check()
        if all(_cosine(cut, other) < _MOST_COSINE for other in chosen):
            reason = None
            if proof := formulation.proof:
                premise = exact.prove(formulation, lp, proof), mpq(1, cut.divisor)
                reason = proof.derive(lp, cut.terms, cut.rhs, [premise])
            formulation.add_row(lp.add_row(cut.terms, cut.rhs, reason), cut.terms)
            chosen.append(cut)
    return len(chosen)


def drop_slack_cuts(formulation: Formulation, lp: LP) -> None:
    """Take away cuts that the basis does not rest on. The shortest stay, for deeper nodes."""
    cuts = sorted(formulation.cuts, key=lambda row: (len(formulation.rows[row]), -row))
    sizes = accumulate(len(formulation.rows[row]) + _TERMS_FOR_A_ROW for row in cuts)
    spare = [row for row, size in zip(cuts, sizes, strict=True) if size > _TERMS_KEPT]
    for row in lp.drop_slack_rows(spare):
        formulation.drop_row(row)


def _cosine(first: Cut, second: Cut) -> float:
    shared = first.terms.keys() & second.terms.keys()
    return sum([first.terms[j] * second.terms[j] for j in shared]) / (first.norm * second.norm)
