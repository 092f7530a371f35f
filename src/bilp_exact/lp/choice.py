"""Which engine an LP gets."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from bilp_exact.lp.interface import LP, LinearProgram
from bilp_exact.lp.tableau.engine import DenseLP

if TYPE_CHECKING:
    from bilp_exact.lp.guide.interface import GuideFactory

FEW_INTEGERS = 16
_MOST_DENSE_ROWS = 300
_MOST_DENSE_ENTRIES = 150_000
_MOST_DENSE_ENTRIES_FOR_ONE_LP = 10_000  # A tableau repays its fill only over many solves.


def is_small(rows: int, columns: int) -> bool:
    """Whether an LP of this size is solved before a guide could be loaded."""
    return (rows + 1) * columns <= 4_000


def _is_tiny(program: LinearProgram) -> bool:
    """Whether the whole search is likely to end before a guide could be loaded."""
    factor = 1 if len(program.integers) <= FEW_INTEGERS else 4
    return is_small(len(program.rows), factor * program.size)


def has_guide() -> bool:
    """Whether the extra `highs` can be imported."""
    try:
        import_module("bilp_exact.lp.guide.highs")
    except Exception:  # A broken installation raises more kinds of error than a missing one.
        return False
    return True


class Engines:
    """Makes the LPs of one run, which must then `close` it. `guide` names the one used, if any."""

    def __init__(
        self,
        wish: str,
        first: LinearProgram,
        on_pivot: Callable[[], None],
        check: Callable[[], None],
    ) -> None:
        self._on_pivot, self._check, self._first = on_pivot, check, first
        self.is_tiny = wish != "highs" and _is_tiny(first)
        self.guide: str | None = None
        self._factory: GuideFactory | None = None
        self._release: Callable[[], None] | None = None
        if wish != "none" and not self.is_tiny and has_guide():
            from bilp_exact.lp.guide.highs import HighsGuide, release_threads

            self.guide, self._factory, self._release = "highs", HighsGuide, release_threads
            release_threads()

    def make(self, program: LinearProgram) -> LP:
        """The engine that suits `program`."""
        if self._factory:
            from bilp_exact.lp.guide.engine import GuidedLP

            return GuidedLP(program, self._factory, self._on_pivot, self._check)
        rows = len(program.rows)
        most = _MOST_DENSE_ENTRIES if program.integers else _MOST_DENSE_ENTRIES_FOR_ONE_LP
        if rows > _MOST_DENSE_ROWS or rows * program.size > most:
            from bilp_exact.lp.revised.engine import SparseLP

            return SparseLP(program, self._on_pivot, self._check)
        lp = DenseLP(program, self._on_pivot)
        if program is not self._first:
            lp.forget_unused_columns()
        return lp

    def close(self) -> None:
        """Leave the guide's library as the user's own calls expect to find it."""
        if self._release:
            self._release()
