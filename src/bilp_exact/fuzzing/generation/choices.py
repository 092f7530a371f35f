"""Every random choice, made from one primitive that a seed or Hypothesis can supply.

A draw of 0 always gives the simplest choice, since that is where Hypothesis shrinks to.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import TypeAlias, TypeVar

T = TypeVar("T")

Draw: TypeAlias = Callable[[int], int]
"""Given n, one of 0, 1, ..., n - 1."""


def seeded(seed: int | str) -> Draw:
    """Draws that depend on `seed` alone: Python keeps `random()` the same in every release."""
    random = Random(str(seed)).random
    return lambda count: int(random() * count)


class Choices:
    """Random choices of several kinds, all made from one source of draws."""

    def __init__(self, draw: Draw) -> None:
        self._draw = draw

    def integer(self, low: int, high: int) -> int:
        return low + self._draw(high - low + 1) if high > low else low

    def pick(self, items: Sequence[T]) -> T:
        return items[self._draw(len(items)) if len(items) > 1 else 0]

    def one_in(self, count: int) -> bool:
        return self.integer(1, count) == count

    def tenths(self, share: int) -> bool:
        """True in `share` cases of ten."""
        return share > 0 and self._draw(10) >= 10 - share

    def sign(self) -> int:
        return self.pick((1, -1))

    def repeat(self, low: int, high: int) -> Iterator[int]:
        """From `low` to `high` turns. Each has its own draw, so Hypothesis can delete any one."""
        for turn in range(high):
            if turn >= low and not self.integer(0, high - turn):
                return
            yield turn

    def shuffled(self, items: Iterable[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.integer(0, last)) for last in reversed(range(len(left)))]

    def some(self, items: Iterable[T], low: int, high: int) -> list[T]:
        """From `low` to `high` distinct items, as far as there are so many."""
        left = list(items)
        turns = self.repeat(low, min(high, len(left)))
        return [left.pop(self.integer(0, len(left) - 1)) for _ in turns]
