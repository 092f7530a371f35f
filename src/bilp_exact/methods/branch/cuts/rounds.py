"""A round of cutting: gather cuts, and add the most efficacious of those that differ enough."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.cuts.aggregation import Aggregator
from bilp_exact.methods.branch.cuts.gomory import gomory_bases
from bilp_exact.methods.branch.cuts.mir import Base, Rounding, rounding
from bilp_exact.methods.branch.cuts.point import LpPoint
from bilp_exact.methods.branch.cuts.scaling import ScaledCut, scaled_cut
from bilp_exact.methods.branch.formulation import Formulation

_MOST_COSINE = 0.9
_TERMS_FOR_A_ROW = 5
_FEW_FRACTIONS = 3
_SHORT_CUT = 50  # Terms
_NODES_BETWEEN_TRIES = 5


class _Allowance(NamedTuple):
    cuts: int  # In a round, or from all nodes together.
    sizes: tuple[int, ...]  # Of the coefficients, to be tried in this order.
    slack_terms: int  # In the cuts that are kept although they are slack.


def _allowance(lp: LP) -> _Allowance:
    """Exact pivots pay for each cut with longer numbers in every row."""
    if lp.is_guided:
        return _Allowance(100, (10_000, 1_000_000), 1_000)
    return _Allowance(30, (30, 200, 2_000, 50_000), 0)


def add_cuts(formulation: Formulation, lp: LP, check: Callable[[], None]) -> int:
    """ScaledCut off the root's fractional point. Returns the number of cuts added."""
    point = LpPoint(formulation, lp, lp.values)
    ranked = sorted(Aggregator(formulation, point).bases(check), key=lambda pair: -pair[0])
    bases = [
        *[base for _, base in ranked[: _allowance(lp).cuts]],
        *gomory_bases(formulation, lp, point),
    ]
    return _add_best(formulation, lp, point, bases, check, formulation.size)


class NodeSeparator:
    """Gomory cuts from nodes of the tree. They use only the root's bounds, and so hold in all.

    A node with very few fractional integers often passes its fraction on from one to the next,
    where a single cut on their sum would do. Each try that finds nothing puts the next further off.
    """

    def __init__(self, formulation: Formulation, root: LP, check: Callable[[], None]) -> None:
        self._formulation, self._root, self._check = formulation, root, check
        self._wait = self._interval = _NODES_BETWEEN_TRIES
        self._cuts_left = _allowance(root).cuts

    def cuts_off(self, node: LP) -> bool:
        """Whether cuts were added to the root. Its copies, `node` included, are then spoilt."""
        self._wait -= 1
        if self._wait > 0 or self._cuts_left <= 0 or len(node.fractional) > _FEW_FRACTIONS:
            return False
        formulation, root = self._formulation, self._root
        point = LpPoint(formulation, root, node.values)
        bases = gomory_bases(formulation, node, point)
        added = _add_best(formulation, root, point, bases, self._check, _SHORT_CUT)
        self._cuts_left -= added
        self._wait = self._interval = _NODES_BETWEEN_TRIES if added else self._interval * 9 // 8 + 1
        return added > 0


def _add_best(
    formulation: Formulation,
    lp: LP,
    point: LpPoint,
    bases: Iterable[Base],
    check: Callable[[], None],
    most_terms: int,
) -> int:
    sizes = _allowance(lp).sizes
    found: list[tuple[ScaledCut, Rounding]] = []
    for base in bases:
        check()
        if exact := rounding(formulation, lp, base):
            terms = formulation.expand(exact.form)
            cut = scaled_cut(formulation, lp, point, terms, exact.rhs, sizes)
            if cut and len(cut.terms) <= most_terms:
                found.append((cut, exact))
    found.sort(key=lambda pair: -pair[0].efficacy)
    chosen: list[ScaledCut] = []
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
    most = _allowance(lp).slack_terms
    spare = [row for row, size in zip(cuts, sizes, strict=True) if size > most]
    for row in lp.drop_slack_rows(spare):
        formulation.drop_row(row)


def _cosine(first: ScaledCut, second: ScaledCut) -> float:
    shared = first.terms.keys() & second.terms.keys()
    return sum([first.terms[j] * second.terms[j] for j in shared]) / (first.norm * second.norm)
