"""The lines of a proof, each kept only until the last use that the file states for it."""

from collections.abc import Iterable
from typing import NamedTuple

from bilp_exact.certificate.checker.linear import LinearConstraint
from bilp_exact.certificate.checker.outcome import Refused


class ProofLine(NamedTuple):
    """`constraint` holds wherever the lines with the indices `assumptions` do."""

    constraint: LinearConstraint
    assumptions: frozenset[int] = frozenset()


class Ledger(dict[int, ProofLine]):
    """The lines by index. The problem's own constraints come first, and are never forgotten."""

    def __init__(self, given: Iterable[LinearConstraint]) -> None:
        super().__init__(enumerate(map(ProofLine, given)))
        self.next_index = len(self)
        self._last_used_by: dict[int, list[int]] = {}

    def __missing__(self, index: int) -> ProofLine:
        if index < self.next_index:
            raise Refused(f"constraint {index} is used after its stated last use")
        raise Refused(f"constraint {index} does not come before this one")

    def append(self, line: ProofLine, last_use: int | None) -> None:
        """Give `line` the next index, and forget the lines that no later one may use."""
        index = self.next_index
        self.next_index += 1
        self[index] = line
        if last_use is not None:
            self._last_used_by.setdefault(max(last_use, index), []).append(index)
        for spent in self._last_used_by.pop(index, ()):
            del self[spent]
