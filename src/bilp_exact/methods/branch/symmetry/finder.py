"""Suggesting symmetries, as the automorphisms of a coloured graph.

igraph finds them with BLISS: Junttila and Kaski, "Engineering an efficient canonical labeling tool
for large and sparse graphs". It is only a guide, as `group` checks what it says.
"""

from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property

import igraph

from bilp_exact.methods.branch.symmetry.group import Marks, Permutation, Structure, numbered


class Finder:
    """A graph with a vertex for each variable and for each inequality.

    An inequality is joined to its variables of one coefficient directly, and to those of each other
    coefficient through a vertex of that colour.
    """

    def __init__(self, structure: Structure) -> None:
        colours: list[Hashable] = list(structure.colours)
        edges = []
        for terms, rhs in structure.inequalities:
            by_coefficient = defaultdict(list)
            for j, a in sorted(terms):
                by_coefficient[a].append(j)
            row = len(colours)
            for a in sorted(by_coefficient):
                if (vertex := len(colours)) != row:
                    edges.append((vertex, row))
                colours.append((a, rhs if vertex == row else None))
                edges += [(j, vertex) for j in by_coefficient[a]]
        self._variables = range(len(structure.colours))
        self._colours = numbered(colours)
        self._edges = edges

    @cached_property
    def _graph(self) -> igraph.GraphBase:
        return igraph.GraphBase(len(self._colours), self._edges)  # `Graph` would load NumPy.

    def generators(self, marks: Marks) -> list[Permutation]:
        """Generators of the symmetries that also keep the `marks` of some variables."""
        colours = self._colours.copy()
        for j, number in zip(marks, numbered((colours[j], marks[j]) for j in marks), strict=True):
            colours[j] = len(colours) + number
        try:
            found = self._graph.automorphism_group(color=colours)
            return [{j: to[j] for j in self._variables if to[j] != j} for to in found]
        except Exception:  # A guide that fails costs time, and never the answer.
            return []
