"""Lattice branching, for small models that are thin in a direction that is no axis.

The idea is Lenstra's, in "Integer programming with a fixed number of variables". `directions`
measures a node's polyhedron, and has `lll` find the integer forms that take the fewest values on
it. `branching` splits on those. A split on any integer form is valid, and is an ordinary step of
a certificate, so nothing here needs a proof of its own.
"""

from bilp_exact.methods.branch.lattice.branching import search_along_lattice

__all__ = ["search_along_lattice"]
