"""Implied-bound cuts: if y = 0 forces x <= b, and x <= u in any case, then x <= b + (u - b) y.

They turn one row with a big M for a sum of flows into a tight row for each flow.
"""

from collections.abc import Iterator
from functools import partial

from bilp_exact.lp.floats import to_float
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

_LEAST_VIOLATION = 1e-4  # As a share of u - b.


def separate(point: LpPoint) -> Iterator[Cut]:
    """The implied bounds that the point violates, the most violated first."""
    violated = []
    for implied in point.graph.implied_bounds:
        if point.gap[implied.literal >> 1] and (step := to_float(implied.loose - implied.tight)):
            room = to_float(implied.loose) - implied.side * point.values[implied.variable]
            if (violation := point.truth(implied.literal) - room / step) > _LEAST_VIOLATION:
                violated.append((violation, implied))
    for _, implied in sorted(violated, key=lambda pair: -pair[0]):
        yield Cut(*implied.inequality(), partial(implied.derive, point.formulation))
