"""Orbital branching and fixing, after Ostrowski, Linderoth, Rossi and Smriglio.

Call the lower bounds that a node has from branching its *raises*. Its other bounds follow from
those, for every point that is still worth finding: even a branch x <= b does, as its sibling takes
care of x > b. A symmetry that keeps the raises therefore sends each upper bound to another that
holds. So the branches x = 1 and x = 0 become x = 1 and "all of its orbit is 0".

proofs/branching.md has the proof, under "Orbital fixing".
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import UPPER
from bilp_exact.methods.branch.symmetry.lemmas import Fixing
from bilp_exact.methods.branch.tree import Tree

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact
    from bilp_exact.methods.branch.context import Context
    from bilp_exact.methods.branch.cuts import CutPool
    from bilp_exact.methods.branch.node import Node
    from bilp_exact.methods.branch.symmetry.group import Group

LARGE_ORBIT = 4  # From this size on, it is a better guide to a branch than pseudo-costs are.
_RETRIES = 2  # For a larger group after an idle raise, which may swap with earlier ones.


class _Frame(NamedTuple):
    """What a node knows of symmetry, for as long as any may be left."""

    group: Group | None  # Symmetries that keep the raises, or None until they are needed.
    raises: Mapping[int, mpq]
    assumptions: tuple[Fact, ...] = ()  # Of the raises, if there is a proof.
    path: bytes = b""  # From the root: 0 for each raise, and 1 for its sibling.
    idle: int = 0  # How many raises in a row were of variables that no symmetry moved.


class OrbitalTree(Tree):
    """A tree that fixes whole orbits, starting with those of the model's `group`."""

    def __init__(
        self, context: Context, root: Node, separator: CutPool | None, group: Group
    ) -> None:
        super().__init__(context, root, separator)
        self._group = group
        self._fixings: list[tuple[bytes, Fixing]] = []
        if self._current:
            self._current.frame = _Frame(group, {})

    def search(self, nodes: int) -> bool:
        """Go on for at most so many nodes. Returns whether every node is closed."""
        if is_done := super().search(nodes):
            self._prove_fixings()
        return is_done

    def give_up(self) -> None:
        """Close every open node in the proof, with the dual bound that it has."""
        super().give_up()
        self._prove_fixings()

    def _prove_fixings(self) -> None:
        """Prove each fixing after those that it rests on, which have the earlier paths."""
        fixings, self._fixings = self._fixings, []
        for _, fixing in sorted(fixings, key=lambda entry: entry[0]):
            fixing.prove()

    def _branch(self, node: Node) -> Node | None:
        if frame := node.frame:
            node.frame = frame._replace(group=frame.group or self._group.keeping(frame.raises))
            if any(node.lp.values[j] > node.lp.upper[j] for j in self._fix_orbits(node)):
                return node
        return super()._branch(node)

    def _choose(self, node: Node) -> int:
        if node.frame:
            values, orbit_of = node.lp.values, node.frame.group.orbit_of
            size, _, variable = max(
                (len(orbit_of.get(j, ())), -abs(2 * (values[j] % 1) - 1), j)
                for j in node.lp.fractional
            )
            if size >= LARGE_ORBIT:
                return variable
        return super()._choose(node)

    def _split(self, node: Node, variable: int, floor: mpq) -> tuple[Node, Node]:
        below, above = super()._split(node, variable, floor)
        if frame := node.frame:
            idle = 0 if variable in frame.group.orbit_of else frame.idle + 1
            above.frame = None
            if idle <= _RETRIES or frame.group.orbits:
                above.frame = _Frame(
                    None if idle <= _RETRIES else frame.group,
                    {**frame.raises, variable: floor + 1},
                    (*frame.assumptions, above.case[1]) if above.case else (),
                    frame.path + b"\0",
                    idle,
                )
            below.frame = frame._replace(path=frame.path + b"\1")
            self._fix_orbits(below)
        return below, above

    def _fix_orbits(self, node: Node) -> list[int]:
        """Fix each integer whose lower bound is the upper bound of another in its orbit."""
        frame, lower, upper, fixed = node.frame, node.lp.lower, node.lp.upper, []
        for orbit in frame.group.orbits:
            if not (bounded := [(upper[j], j) for j in orbit if upper[j] is not None]):
                continue
            bound, source = min(bounded)
            if targets := [j for j in orbit if lower[j] == bound != upper[j]]:
                reasons: dict[int, Fact] = {}
                if node.proof:
                    fixing = Fixing(
                        node.proof, node, frame.group, frame.assumptions, source, targets
                    )
                    self._fixings.append((frame.path, fixing))
                    reasons = fixing.reasons
                for j in targets:
                    node.tighten(j, UPPER, bound, reasons.get(j))
                fixed += targets
        return fixed
