"""The second opinion: every integer point, and Fourier-Motzkin elimination for the rest.

It shares no arithmetic with the simplex, and uses only Python's own integers and fractions.
`search` walks through the `box` of integer points, and asks `program` for the best continuous part
at each. That rests on `elimination`.
"""

from bilp_exact.methods.enumeration.search import solve

__all__ = ["solve"]
