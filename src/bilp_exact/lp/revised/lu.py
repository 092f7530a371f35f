"""Sparse LU factorisation of a basis in exact numbers, with product-form updates.

No pivot is too small in exact arithmetic, so sparsity alone chooses it, by the count of Markowitz
("The elimination form of the inverse and its application to linear programming").
"""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from heapq import heapify, heappop, heappush
from typing import Self, TypeAlias

from gmpy2 import mpq

Sparse: TypeAlias = dict[int, mpq]
Lines: TypeAlias = Mapping[int, Mapping[int, int]]
# In the order of solving: an equation, its unknown, the pivot, and that unknown's other entries.
_Triangle: TypeAlias = list[tuple[int, int, mpq, Sparse]]

_LONG_BITS = 500
_MINUS_ONE = mpq(-1)


class Factors:
    """B = LU, where B holds the `basic` columns of the equations `row's terms - row = 0`.

    A vector is a dict. The entries of a right side are keyed by row, and those of a solution by
    basic variable.
    """

    def __init__(
        self, rows: Lines, columns: Lines, candidates: Iterable[int], check: Callable[[], None]
    ) -> None:
        """Any `candidates` will do: dependent ones are left out, and rows fill the gaps."""
        self._check = check
        self._by_row: _Triangle = []  # U
        self._eliminations: list[tuple[int, Sparse]] = []  # The columns of L.
        self._updates: list[tuple[int, int, mpq, Sparse]] = []
        self._work: dict[int, Sparse] = {row: {} for row in rows}
        candidates = set(candidates)
        for j in sorted(candidates & columns.keys()):
            for row, a in columns[j].items():
                self._work[row][j] = mpq(a)
        self._take_rows(sorted(candidates & rows.keys()))
        self._eliminate()
        self._take_rows(list(self._work))
        above: dict[int, Sparse] = {variable: {} for variable, _, _, _ in self._by_row}
        for _, row, _, rest in self._by_row:
            for j in rest.keys() & above.keys():
                above[j][row] = rest[j]
        self._by_column = [(row, j, pivot, above[j]) for j, row, pivot, _ in reversed(self._by_row)]
        self.basic = set(above)

    def copy(self) -> Self:
        """A copy with updates of its own."""
        twin = copy(self)
        twin._updates, twin.basic = self._updates.copy(), self.basic.copy()
        return twin

    @property
    def updates(self) -> int:
        """How many columns have been replaced since the factorisation."""
        return len(self._updates)

    def _take_rows(self, rows: list[int]) -> None:
        """A row's own variable has its only entry in that row, so it eliminates nothing."""
        self._by_row += [(row, row, _MINUS_ONE, self._work.pop(row)) for row in rows]

    def _eliminate(self) -> None:
        work = self._work
        holders: dict[int, set[int]] = {}
        for row, entries in work.items():
            for j in entries:
                holders.setdefault(j, set()).add(row)
        rows, columns = _Shortest(work), _Shortest(holders)
        while (column := columns.peek()) is not None:
            self._check()
            row = min(holders[column], key=lambda i: len(work[i]))
            if count := (len(holders[column]) - 1) * (len(work[row]) - 1):
                short_row = rows.peek() or row
                its_column = min(work[short_row], key=lambda j: len(holders[j]))
                if (len(holders[its_column]) - 1) * (len(work[short_row]) - 1) < count:
                    row, column = short_row, its_column
            rest = work.pop(row)
            pivot = rest.pop(column)
            factors = {i: work[i].pop(column) / pivot for i in holders.pop(column) if i != row}
            for i, factor in factors.items():
                entries = work[i]
                for j, a in rest.items():
                    if j not in entries:
                        entries[j] = -factor * a
                        holders[j].add(i)
                    elif left := entries[j] - factor * a:
                        entries[j] = left
                    else:
                        del entries[j]
                        holders[j].remove(i)
                rows.note(i)
            for j in rest:
                holders[j].remove(row)
                columns.note(j)
            self._by_row.append((column, row, pivot, rest))
            if factors:
                self._eliminations.append((row, factors))

    def solve(self, right: Sparse) -> Sparse:
        """The x with B x = `right`, which is used up. This is known as FTRAN."""
        for row, factors in self._eliminations:
            if value := right.get(row):
                self._subtract(right, value, factors)
        solution = self._substitute(self._by_column, right)
        for leaving, entering, pivot, rest in self._updates:
            if value := solution.pop(leaving, None):
                solution[entering] = value = value / pivot
                self._subtract(solution, value, rest)
        return {variable: value for variable, value in solution.items() if value}

    def solve_transposed(self, right: Sparse) -> Sparse:
        """The y with y B = `right`, which is used up. This is known as BTRAN."""
        for leaving, entering, pivot, rest in reversed(self._updates):
            if value := right.pop(entering, 0) - self._dot(rest, right):
                right[leaving] = value / pivot
        solution = self._substitute(self._by_row, right)
        for row, factors in reversed(self._eliminations):
            if value := self._dot(factors, solution):
                solution[row] = solution.get(row, 0) - value
        return {row: value for row, value in solution.items() if value}

    def replace(self, leaving: int, entering: int, column: Sparse) -> None:
        """Exchange a basic variable. `column` is what `solve` made of the entering one's."""
        rest = column.copy()
        self._updates.append((leaving, entering, rest.pop(leaving), rest))
        self.basic.remove(leaving)
        self.basic.add(entering)

    def _substitute(self, triangle: _Triangle, right: Sparse) -> Sparse:
        """Solve with U or its transpose.

        Cancelling long fractions is what takes the time. Most entries of a solution share their
        denominator, so once that is long, the rest of the right side is multiplied by it.
        """
        solution, scale = {}, 1
        for equation, unknown, pivot, rest in triangle:
            if equation in right and (value := right.pop(equation)):
                value /= pivot
                solution[unknown] = value / scale
                if len(rest) > 1 and (denominator := value.denominator).bit_length() > _LONG_BITS:
                    self._check()
                    right = {k: a * denominator for k, a in right.items()}
                    value, scale = value * denominator, scale * denominator
                self._subtract(right, value, rest)
        return solution

    def _subtract(self, target: Sparse, factor: mpq, vector: Sparse) -> None:
        if len(vector) > 8:
            self._check()
        for k, a in vector.items():
            target[k] = target[k] - factor * a if k in target else -factor * a

    def _dot(self, first: Sparse, second: Sparse) -> mpq:
        if len(shared := first.keys() & second.keys()) > 8:
            self._check()
        return sum([first[k] * second[k] for k in shared])


class _Shortest:
    """The shortest of some rows or columns that is not empty, as they change."""

    def __init__(self, lines: Mapping[int, Sparse] | Mapping[int, set[int]]) -> None:
        self._lines = lines
        self._heap = [(len(line), key) for key, line in lines.items()]
        heapify(self._heap)

    def note(self, key: int) -> None:
        heappush(self._heap, (len(self._lines[key]), key))

    def peek(self) -> int | None:
        while self._heap:
            length, key = self._heap[0]
            if length and length == len(self._lines.get(key, ())):
                return key
            heappop(self._heap)
        return None
