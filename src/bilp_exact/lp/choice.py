"""Which engine an LP gets."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from bilp_exact.lp.interface import LP, Basis, LinearProgram
from bilp_exact.lp.tableau.engine import DenseLP

if TYPE_CHECKING:
    from bilp_exact.lp.guide.process import Guide

FEW_INTEGERS = 16
_MOST_DENSE_ROWS = 300
_MOST_DENSE_ENTRIES = 150_000
_MOST_DENSE_ENTRIES_FOR_ONE_LP = 10_000  # A tableau repays its fill only over many solves.
_WORK_OF_LOADING = 25_000_000  # The guide and a new root, in pivots times their tableau's bytes.


def is_small(rows: int, columns: int, numbers: Iterable[int] = ()) -> bool:
    """Whether an LP of this size is solved before a guide could be loaded.

    If any of its `numbers` is long, each entry counts as four.
    """
    entries = (rows + 1) * columns
    return entries <= 1_000 or (entries <= 4_000 and all(abs(a) < 2**40 for a in numbers))


def _is_tiny(program: LinearProgram) -> bool:
    """Whether the whole search is likely to end before a guide could be loaded."""
    rows = program.rows.values()
    if not program.integers:
        return is_small(len(rows), program.size, (a for row in rows for a in row.values()))
    return is_small(len(rows), program.size * (1 if len(program.integers) <= FEW_INTEGERS else 4))


def has_guide() -> bool:
    """Whether the extra `highs` is there, in a release that can guide."""
    from bilp_exact.lp.guide.process import can_guide

    return can_guide()


class Engines:
    """Makes the LPs of one run, which must then `close` it."""

    def __init__(
        self,
        wish: str,
        first: LinearProgram,
        on_pivot: Callable[[], None],
        check: Callable[[], None],
    ) -> None:
        self._on_pivot, self._check, self._first = on_pivot, check, first
        self.is_tiny = wish != "highs" and _is_tiny(first)
        self._may_start_guide = wish != "none"
        self._last: LP | None = None
        self._guide: Guide | None = None

    @property
    def guide(self) -> str | None:
        """The name of the guide, if one has been used."""
        return "highs" if self._guide else None

    @property
    def work(self) -> int:
        """What the guided LPs have cost, in about microseconds. It is the same in every run."""
        return self._guide.work if self._guide else 0

    def make(self, program: LinearProgram, basis: Basis | None = None) -> LP:
        """Make the engine that suits `program`. It may start from `basis`."""
        if not self.is_tiny:
            self._start_guide()
        if self._guide:
            from bilp_exact.lp.guide.engine import GuidedLP

            return GuidedLP(program, self._guide, self._on_pivot, basis)
        rows = len(program.rows)
        most = _MOST_DENSE_ENTRIES if program.integers else _MOST_DENSE_ENTRIES_FOR_ONE_LP
        is_large = rows > _MOST_DENSE_ROWS or rows * program.size > most
        if is_large or basis:  # A tableau would have to pivot its way to the basis.
            from bilp_exact.lp.revised.engine import SparseLP

            return SparseLP(program, self._on_pivot, self._check, basis)
        lp = self._last = DenseLP(program, self._on_pivot)
        if program is not self._first:
            lp.forget_unused_columns()
        return lp

    def call_in_guide(self, pivots: int) -> bool:
        """Start the guide if so many exact pivots cost more than that. Returns whether it did."""
        is_due = self._last is not None and pivots * self._last.bytes() > _WORK_OF_LOADING
        return is_due and self._start_guide()

    def _start_guide(self) -> bool:
        if not self._may_start_guide:
            return False
        from bilp_exact.lp.guide.process import Guide

        self._may_start_guide, guide = False, Guide(self._check)
        self._guide = guide if guide.is_ready() else None
        return self._guide is not None

    def close(self) -> None:
        """Leave the guide's process to the next run."""
        if self._guide:
            self._guide.close()
