"""Symmetry: a tree that does not search the images of what it has searched.

`finder` suggests the model's symmetries, `group` checks them, `orbital` branches and fixes with
them, and `lemmas` writes their steps of a certificate.
"""

from __future__ import annotations

from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING

from bilp_exact.methods.branch.symmetry.group import Group, Structure
from bilp_exact.methods.branch.symmetry.orbital import LARGE_ORBIT, OrbitalTree
from bilp_exact.methods.branch.tree import Tree
from bilp_exact.model import ModelError

if TYPE_CHECKING:
    from bilp_exact.lp.tableau import Relaxation
    from bilp_exact.methods.branch.context import Context
    from bilp_exact.methods.branch.cuts import CutPool
    from bilp_exact.methods.branch.node import Node

_INSTALL = "pip install 'bilp-exact[symmetry]'"
_STALL = 10_000  # Nodes times nonzeros. A search that long costs more than loading the finder.
_NODES_FOR_THE_ROOT = 10
# Looking for symmetry cannot be interrupted, so it must be short.
_MOST_NONZEROS = 200_000
_MOST_ENTRIES = 20_000_000  # That the generators could have.


def has_finder() -> bool:
    """Whether the extra `symmetry` can be imported."""
    try:
        import_module("bilp_exact.methods.branch.symmetry.finder")
    except Exception:  # A broken installation raises more kinds of error than a missing one.
        return False
    return True


def require_finder() -> None:
    """Refuse `symmetry="on"` if the extra is missing."""
    if not has_finder():
        raise ModelError(f"symmetry 'on' needs igraph: {_INSTALL}")


class Symmetry:
    """Looks for symmetry once the tree stalls, and from then on plants trees that use it."""

    def __init__(self, relaxation: Relaxation, context: Context) -> None:
        self._relaxation, self._context = relaxation, context
        self._wish, self._has_looked = context.settings.symmetry, False
        self._group: Group | None = None

    def starts(self) -> bool:
        """Whether a symmetry has just been found, so that the tree should be planted anew."""
        if self._has_looked or self._wish == "off":
            return False
        work = (self._context.nodes + _NODES_FOR_THE_ROOT) * self._nonzeros
        if self._wish == "auto" and work < _STALL:
            return False
        self._has_looked = True
        if self._structure and has_finder():
            from bilp_exact.methods.branch.symmetry.finder import Finder

            group = Group(self._structure, Finder(self._structure).generators, {})
            self._group = group if group.orbits else None
        return self._group is not None

    @property
    def is_rich(self) -> bool:
        """Whether most integers lie in large orbits, so that a tree may end sooner than cuts do."""
        orbits = self._group.orbits if self._group else []
        moved = sum(len(orbit) for orbit in orbits if len(orbit) > LARGE_ORBIT)
        return 2 * moved > len(self._context.formulation.integers)

    @property
    def hint(self) -> str | None:
        """What may help a run that is stopped, if the model seems symmetric."""
        if self._wish != "off" and self._structure and not has_finder():
            return f"the model seems symmetric, so the extra `symmetry` may help: {_INSTALL}"
        if self._wish == "off" and self._context.formulation.proof and self._structure:
            return "the model seems symmetric, but this proof may use that only with symmetry 'on'"
        return None

    @cached_property
    def _nonzeros(self) -> int:
        return sum(map(len, self._relaxation.rows))

    @cached_property
    def _structure(self) -> Structure | None:
        """The model's structure, if it may have a symmetry and is small enough for the finder."""
        if self._nonzeros > _MOST_NONZEROS:
            return None
        structure = Structure(self._relaxation)
        vertices = len(structure.colours) + len(structure.inequalities)
        return structure if 0 < structure.look_alikes() * vertices <= _MOST_ENTRIES else None

    def tree(self, root: Node, separator: CutPool | None) -> Tree:
        """A new tree, which uses the symmetry that has been found."""
        if self._group is None:
            return Tree(self._context, root, separator)
        return OrbitalTree(self._context, root, separator, self._group)
