"""Symmetry: a tree that does not search the images of what it has searched.

`finder` suggests the model's symmetries, `group` checks them, `orbital` branches and fixes with
them, and `lemmas` writes their steps of a certificate.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from bilp_exact.methods.branch.symmetry.group import Group, Structure
from bilp_exact.methods.branch.symmetry.orbital import OrbitalTree
from bilp_exact.methods.branch.tree import Tree
from bilp_exact.model import ModelError

if TYPE_CHECKING:
    from bilp_exact.lp.tableau import Relaxation
    from bilp_exact.methods.branch.context import Context
    from bilp_exact.methods.branch.cuts import CutPool
    from bilp_exact.methods.branch.node import Node

_INSTALL = "pip install 'bilp-exact[symmetry]'"
_NODES_OF_A_STALL = 100
_MOST_ENTRIES = 20_000_000  # In the generators. Finding them cannot be interrupted.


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
    """Looks for symmetry once the tree stalls, and from then on plants trees that use it.

    `hint` says what would have helped a run that is stopped, if anything.
    """

    def __init__(self, relaxation: Relaxation, context: Context) -> None:
        self._relaxation, self._context = relaxation, context
        self._has_looked = context.settings.symmetry == "off"
        self._group: Group | None = None
        self.hint: str | None = None

    def starts(self) -> bool:
        """Whether a symmetry has just been found, so that the tree should be planted anew."""
        context = self._context
        is_due = context.settings.symmetry == "on" or context.nodes >= _NODES_OF_A_STALL
        if self._has_looked or not is_due:
            return False
        self._has_looked = True
        structure = Structure(self._relaxation)
        alike = structure.look_alikes(context.limits.check)
        if not 0 < alike * (len(structure.colours) + len(structure.inequalities)) <= _MOST_ENTRIES:
            return False
        if not has_finder():
            self.hint = f"the model seems symmetric, so the extra `symmetry` may help: {_INSTALL}"
            return False
        from bilp_exact.methods.branch.symmetry.finder import Finder

        if (group := Group(structure, Finder(structure).generators, {})).orbits:
            self._group = group
        return self._group is not None

    def tree(self, root: Node, separator: CutPool | None) -> Tree:
        """A new tree, which uses the symmetry that has been found."""
        if self._group is None:
            return Tree(self._context, root, separator)
        return OrbitalTree(self._context, root, separator, self._group)
