"""Probing: set a 0-1 variable each way in turn, and propagate.

A way that fails fixes the variable, and a bound that both ways imply holds anyway. Each other
literal that is implied gives the conflict graph an edge. A literal is also a slot of a `Domain`:
to make it true is to tighten the opposite one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from bilp_exact.lp.bounds import UPPER
from bilp_exact.methods.branch.conflict_graph import ConflictGraph, at_most_one
from bilp_exact.methods.branch.domain import Change, Conflict, Domain, Prover, side_of
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.propagation import RowPropagator, moving_variables

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact


_PATIENCE = 20  # Variables in a row that may teach nothing.
_MOST_CHANGES = 3_000


def probe(formulation: Formulation, graph: ConflictGraph, check: Callable[[], None]) -> set[int]:
    """Probe the variables that most rows hold. Returns those whose bounds have changed."""
    binaries = graph.binaries
    counts = Counter([j for terms in formulation.rows.values() for j in binaries & terms.keys()])
    if not counts:
        return set()
    domain = Domain(formulation, formulation)
    moves = moving_variables(formulation, domain, with_continuous=True)
    domain.propagators.append(RowPropagator.of_rows(formulation, formulation, domain, moves))
    patience, changes_left = _PATIENCE, _MOST_CHANGES
    for j, _ in counts.most_common():
        check()
        if _propagate(domain) or patience == 0 or changes_left < 0:
            break
        if domain.values[2 * j] + domain.values[2 * j + 1]:
            known = len(domain.trail), len(formulation.conflicts)
            changes_left -= _probe(domain, j, graph, formulation.conflicts)
            is_new = known != (len(domain.trail), len(formulation.conflicts))
            patience = _PATIENCE if is_new else patience - 1
    changes = domain.implied_since(0)
    for change in changes:
        j, side = change.slot >> 1, side_of(change.slot)
        (formulation.upper if side == UPPER else formulation.lower)[j] = mpq(side * change.value)
        if formulation.proof:
            formulation.reasons[j, side] = change.fact
    return {change.slot >> 1 for change in changes}


def _probe(
    domain: Domain, variable: int, graph: ConflictGraph, conflicts: dict[tuple[int, int], Any]
) -> int:
    """Learn from both literals of one variable. Returns the number of changes that this took."""
    prover = domain.prover
    implied: dict[int, dict[int, Change]] = {}  # By literal and slot.
    work = 0
    for literal in 2 * variable, 2 * variable + 1:
        trial = domain.copy()
        slot, value = literal ^ 1, -(literal & 1)
        trial.imply(slot, value, None, ()).fact = prover and prover.assumption(slot, value)
        conflict = _propagate(trial)
        work += len(trial.trail)
        if conflict:
            fixing = domain.imply(literal, -value - 1, None, ())
            if prover:
                fixing.fact = _by_cases(prover, literal, *_bound(fixing), prover.close(conflict))
            return work
        implied[literal] = {change.slot: change for change in trial.implied_since(1)}
    (false, if_false), (true, if_true) = implied.items()
    for slot in sorted(if_false.keys() & if_true.keys()):
        first, second = if_true.pop(slot), if_false.pop(slot)
        common = domain.imply(slot, max(first.value, second.value), None, ())
        if prover:
            common.fact = _by_cases(prover, true, *_bound(common), first.fact, second.fact)
    for literal, changes in (false, if_false), (true, if_true):
        known = graph.neighbors[literal]
        for other, change in changes.items():
            if other >> 1 in graph.binaries and not known >> other & 1:
                edge = min(literal, other), max(literal, other)
                conflicts[edge] = prover and _by_cases(
                    prover, literal, *at_most_one(edge), change.fact
                )
    return work


def _propagate(domain: Domain) -> Conflict | None:
    """Propagate, and give each new bound of an integer its fact."""
    mark = len(domain.trail)
    conflict = domain.propagate()
    if prover := domain.prover:
        for change in domain.implied_since(mark):
            change.fact = change.reason and change.reason.derivation(prover, change)
    return conflict


def _bound(change: Change) -> tuple[dict[int, int], mpq]:
    return {change.slot >> 1: side_of(change.slot)}, mpq(change.value)


def _by_cases(
    prover: Prover,
    literal: int,
    terms: dict[int, int],
    rhs: mpq,
    if_true: Fact,
    if_false: Fact | None = None,
) -> Fact:
    """`terms <= rhs` from a fact for each case of a literal. The default is the case itself."""
    proof, value = prover.proof, -(literal & 1)

    def derivation() -> Fact:
        true, false = prover.assumption(literal ^ 1, value), prover.assumption(literal, -value - 1)
        first, second = (
            proof.derive(prover, terms, rhs, [(fact, mpq(1))]) if fact.terms else fact
            for fact in (if_true, if_false or false)
        )
        return proof.join(first, true, second, false)

    return proof.lazily(terms, rhs, derivation)
