"""One round of cutting: gather cuts, and add the deepest of those that differ enough."""

from bilp_exact.methods.branch.cuts.aggregation import Aggregator
from bilp_exact.methods.branch.cuts.gomory import gomory_bases
from bilp_exact.methods.branch.cuts.mir import Rounding, rounding
from bilp_exact.methods.branch.cuts.shrinking import Cut, shrink
from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.run import Limits
from bilp_exact.simplex import Tableau

_MOST_CUTS = 30
_MOST_COSINE = 0.9


def add_cuts(program: Program, tableau: Tableau, fractional: list[int], limits: Limits) -> int:
    """Cut off the tableau's optimum. Returns the number of cuts added."""
    found: list[tuple[Cut, Rounding]] = []
    for bases in Aggregator(program, tableau).bases(), gomory_bases(program, tableau, fractional):
        for base in bases:
            limits.check()
            if (exact := rounding(program, tableau, base)) and (
                cut := shrink(program, tableau, program.expand(exact.form), exact.rhs)
            ):
                found.append((cut, exact))
    found.sort(key=lambda pair: -pair[0].depth)
    chosen: list[Cut] = []
    for cut, exact in found:
        if len(chosen) < _MOST_CUTS and all(_cosine(cut, other) < _MOST_COSINE for other in chosen):
            reason = None
            if proof := program.proof:
                premise = exact.prove(program, tableau, proof)
                reason = proof.derive(tableau, cut.terms, cut.rhs, [(premise, cut.scale)])
            program.cuts.add(program.add(tableau, cut.terms, cut.rhs, reason))
            chosen.append(cut)
    return len(chosen)


def drop_loose_cuts(program: Program, tableau: Tableau) -> None:
    """Take away the cuts that the basis does not rest on, as the paper's rule (11) does."""
    for row in tableau.basic & program.cuts:
        program.drop(tableau, row)


def _cosine(first: Cut, second: Cut) -> float:
    shared = first.terms.keys() & second.terms.keys()
    return sum([first.terms[j] * second.terms[j] for j in shared]) / (first.norm * second.norm)
