"""The proof of an orbital fixing.

The fixing is one split, on the sum of its variables. The far side is closed when the tree is done:

1. The case x > b of the variable that had the bound x <= b is a contradiction. That may rest on
   cuts, presolve, conflicts and reduced costs, none of which need be symmetric.
2. But each of those rests on the model and on splits along the path. Joining the contradiction with
   the closed side of each split that is no raise leaves a lemma: the raises and x > b close a case.
3. The rule `sym` sends the lemma round the orbit, one generator at a time.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from bilp_exact.lp.bounds import UPPER
from bilp_exact.methods.branch.node import Node, Split, close
from bilp_exact.model import InternalError

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof
    from bilp_exact.methods.branch.symmetry.group import Group


class Fixing:
    """The `targets` get the upper bound of `source`. `reasons` has the fact for each of them."""

    def __init__(
        self,
        proof: Proof,
        node: Node,
        group: Group,
        raises: tuple[Fact, ...],
        source: int,
        targets: list[int],
    ) -> None:
        """Let `node` go on under the assumption that they have it."""
        lp, terms = node.lp, dict.fromkeys(targets, UPPER)
        self._proof, self._group, self._raises = proof, group, raises
        self._source, self._targets = source, targets
        self._bound, self._reason = lp.upper[source], lp.reasons[source, UPPER]
        self._lower = proof.keep(lp, terms)
        kept, self._beyond = proof.split(terms, self._bound * len(targets))
        self._split = Split(node.case)
        node.case = self._split, kept
        self.reasons = proof.each_fixed(self._lower, terms, kept)

    def prove(self) -> None:
        """Close the far side, once each split above it, but for the raises, has a side closed."""
        proof, steps = self._proof, self._group.reach(self._source)
        at_most, above = {}, {}
        for j in self._source, *steps:
            at_most[j], above[j] = proof.split({j: 1}, self._bound)
        lemmas = {self._source: self._lemma(above[self._source])}
        tightest = {j: fact for fact in self._raises for j in fact.terms}
        for k, (j, generator) in steps.items():
            images = {
                fact: tightest[generator.get(i, i)] for fact in self._raises for i in fact.terms
            }
            lemmas[k] = proof.image(
                lemmas[j], tuple(generator.items()), images | {above[j]: above[k]}
            )
        premises = [(fact, 1) for fact in (self._beyond, *[at_most[j] for j in self._targets])]
        closure = proof.refute(self._lower, premises)
        for j in self._targets:
            closure = proof.join(closure, at_most[j], lemmas[j], above[j])
        close(proof, (self._split, self._beyond), closure)

    def _lemma(self, above: Fact) -> Fact:
        """A closure that rests on nothing but the raises, and on the source being `above`."""
        proof, case = self._proof, self._split.parent
        closure = proof.refute(self._lower, [(above, 1), (self._reason, 1)])
        while case:
            split, assumption = case
            if assumption not in self._raises and not (split.use and split.use.plan):
                if split.closed is None or split.closed[1] is assumption:
                    raise InternalError("an orbital fixing rests on a case that is still open")
                closure = proof.join(closure, assumption, *split.closed)
            case = split.parent
        return closure
