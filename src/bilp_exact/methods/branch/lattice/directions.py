"""The directions to branch on: a basis of the integer forms, from the widest to the thinnest.

Divide each row and each variable by its width over the polyhedron. The sum of their squares is a
norm in which the polyhedron is about round, so a basis that is reduced in this norm ends with the
thin directions. An equation has no width, and weighs most. What a ray changes weighs nothing.

The best points lie in a thin slice below the dual bound, whose shape can differ from the whole's.
So once there is an incumbent, we measure the deepest slice that should hold only a few points.
"""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import is_fixed
from bilp_exact.lp.floats import bits
from bilp_exact.lp.tableau.engine import DenseLP
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.lattice.lll import LatticeBasis, reduce_basis

_MOST_POINTS_IN_A_SLICE = 4_000


class Directions(NamedTuple):
    """A basis for the points whose gain is at least `floor`, or for all if that is None."""

    basis: LatticeBasis
    floor: mpq | None
    unbounded: int  # So many of the first forms have no bound on those points.
    ray: dict[int, mpq]  # It leads away from every side that any ray does.
    log_nodes: float  # About the logarithm, to base 2, of the nodes that list those points.


class WidthEstimator:
    """Estimates the widths of nodes, to find their thin directions. `reductions` is its work."""

    def __init__(self, formulation: Formulation, check: Callable[[], None]) -> None:
        self._formulation, self._check = formulation, check
        free = [j for j in range(formulation.size) if not is_fixed(formulation, j)]
        self.integers = [j for j in free if j in formulation.integers]
        self._continuous = [j for j in free if j not in formulation.integers]
        rows = [*formulation.rows.values(), formulation.costs]
        lengths = sorted(sum(map(abs, terms.values())).bit_length() for terms in rows)
        self.row_bits = lengths[-1]
        self.minor_bits = sum(lengths[-len(free) :]) + len(free)  # No minor of the rows has more.
        self.cost = len(free) ** 2 * (1 + self.minor_bits // 500)  # Of a reduction, in nodes.
        self.reductions = 0

    def directions(
        self,
        lp: DenseLP,
        rows: Mapping[int, Mapping[int, int]],
        start: LatticeBasis,
        cutoff: mpq | None,
    ) -> Directions:
        """Find those at the optimum of `lp`, which has the formulation's rows and these `rows`."""
        found = self._reduce(lp, rows, start, cutoff)
        # A corner of the polyhedron is a simplex, which fills 1 / n! of its box.
        most = math.log2(min(4 * math.factorial(len(self.integers)), _MOST_POINTS_IN_A_SLICE))
        if cutoff is None or found.log_nodes <= most:
            return found
        top, is_integer = lp.bound, self._formulation.gain_is_integer
        if is_integer:
            top = mpq(top // 1)
        shallow, deep = -1 if is_integer else -2 * self.minor_bits, bits(top - cutoff)
        last, best = found, None
        while deep - shallow > 1:
            middle = (shallow + deep) // 2
            last = self._reduce(lp, rows, last.basis, top - mpq(2) ** middle)
            if last.log_nodes <= most:
                shallow, best = middle, last
            else:
                deep = middle
        return best or last

    def _reduce(
        self,
        lp: DenseLP,
        rows: Mapping[int, Mapping[int, int]],
        start: LatticeBasis,
        floor: mpq | None,
    ) -> Directions:
        self.reductions += 1
        variables = self._continuous + self.integers
        forms = {j: {j: 1} for j in variables} | self._formulation.rows | dict(rows)
        widths, ray = lp.widths(forms, floor)
        widths |= {j: widths[j] + 1 for j in self.integers if widths.get(j)}  # Both ends count.
        if floor is not None:
            forms[-1], widths[-1] = self._formulation.costs, lp.bound - floor
        sizes = [bits(width) for width in widths.values() if width] or [0]
        nothing = mpq(2) ** (min(0, *sizes) - self.minor_bits)
        # A variable with no width still gets the weight 1, which is next to nothing beside `unit`.
        light = 0 if widths.keys() >= set(variables) else 2 * self.minor_bits
        unit = 2 ** (max(0, *sizes) + 2 * light + 10)
        weights = dict.fromkeys(variables, 1)
        weights |= {j: int(unit / (width or nothing)) for j, width in widths.items()}
        images = []
        for j, weight in weights.items():
            terms = [forms[j].get(k, 0) for k in self.integers]
            image = [forms[j].get(k, 0) for k in self._continuous]
            image += [sum(map(mul, terms, vector)) for vector in start.vectors]
            images.append([weight * a for a in image])
        columns = list(zip(*images, strict=True))
        gram = [[sum(map(mul, a, b)) for b in columns[: k + 1]] for k, a in enumerate(columns)]
        basis, determinants = reduce_basis(gram, start, self._check)
        lengths = [math.log2(int(b)) / 2 - math.log2(int(a)) / 2 for a, b in pairwise(determinants)]
        unbounded = sum([length < light for length in lengths])
        log_widths = [math.log2(unit) - length for length in lengths[unbounded:]]
        point = [lp.values[j] for j in self.integers]
        values = [sum(map(mul, form, point)) for form in basis.forms[unbounded:]]
        return Directions(basis, floor, unbounded, ray, _log_nodes(values, log_widths))


def _log_nodes(values: list[mpq], log_widths: list[float]) -> float:
    """Estimate `log_nodes`. A form too thin to reach an integer ends the search at once."""
    for value, log_width in zip(values, log_widths, strict=True):
        if value % 1 and bits(min(value % 1, -value % 1)) > log_width + 3:
            return 0
    return sum([max(0, log_width) for log_width in log_widths])
