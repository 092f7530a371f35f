"""Conflict-driven search: decide, propagate, learn a nogood, and jump back, with no LP.

On a puzzle or a schedule the LP sees little that propagation does not, and costs many times more.
This is the loop of Eén and Sörensson, "An extensible SAT-solver". The LP is asked only when every
integer is fixed, and then gives a new incumbent or a dual proof.

The proof is that of the nogoods. The last of them closes the root.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import cast

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bounds, is_fixed
from bilp_exact.lp.interface import LpStatus
from bilp_exact.methods.branch.conflicts import ConflictPool, dual_conflict
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.domain import Conflict, Domain
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.node import Node
from bilp_exact.model import InternalError

_CONFLICTS_PER_RESTART = 50  # Times a term of Luby's sequence.
_WIDEST = 1_000  # On wider integers it would only try one value after another.
_MOST_ENTRIES = 8_000_000  # In the domains of all levels.
_MEMORY = 100  # About so many nogoods count in the mean of their levels.
_EVEN_LEVELS = 7.5  # With nogoods from so many levels, it is as likely to end as the tree is.
_INTEGERS_FOR_A_LEVEL = 5  # With few integers, even a listing of all points has few levels.
_SHARES = 0.01, 3.0  # The least and the most of its work, against the rest of the run's.
_LEAST_SHARE_WITH_NO_INCUMBENT = 0.1
_CREDIT = 100_000  # Work that the rest of the run is taken to have done when it starts.


class Learning:
    """Gives conflict-driven search its turns.

    It ends soon where its nogoods come from few levels, which shows after a few dozen of them. So
    their mean sets its share of the run's work, which `total_work` counts.
    """

    def __init__(self, context: Context, total_work: Callable[[], int]) -> None:
        self._context, self._total_work = context, total_work
        self._search: _Search | None = None
        self._work = self._conflicts = 0
        self._levels = 0.0
        self._is_suited = True  # Until the root is found not to be.

    def take_turn(self, root: Node) -> bool:
        """Catch up with the rest of the run. Returns whether that closes `root`."""
        context = self._context
        if not (context.settings.learning_work and root.conflicts and self._is_suited):
            return False
        while self._is_due() and not context.is_cut_off(root):
            before = self._total_work()
            if self._search is None:
                if not _suits(context.formulation, root.lp):
                    self._is_suited = False
                    return False
                self._search = _Search(context, root)
            if (levels := self._search.learn_one()) is None:
                return True
            self._conflicts += 1
            self._levels += (levels - self._levels) / min(self._conflicts, _MEMORY)
            self._work += self._total_work() - before
        return False

    def drop_search(self) -> None:
        """Forget the search, as its root is about to change."""
        self._search, self._is_suited = None, True

    def _is_due(self) -> bool:
        least, most = _SHARES
        if self._context.incumbent.cutoff is None:
            least = _LEAST_SHARE_WITH_NO_INCUMBENT
        even = min(_EVEN_LEVELS, len(self._context.formulation.integers) / _INTEGERS_FOR_A_LEVEL)
        share = min(max((even / max(self._levels, 1)) ** 5, least), most)
        others = self._total_work() - self._work + _CREDIT
        return self._work < max(self._context.settings.learning_work, share * others)


class _Search:
    """The search below one root, whose integers all have bounds."""

    def __init__(self, context: Context, root: Node) -> None:
        self._context, self._root, self._top = context, root, root.copy()
        context.start_propagating(
            self._top, with_continuous=context.settings.continuous_propagation
        )
        self._pool = cast(ConflictPool, self._top.conflicts)
        self._levels = [cast(Domain, self._top.domain)]  # The domain after each decision.
        self._order = [j for j in sorted(context.formulation.integers) if not is_fixed(root.lp, j)]
        point = context.incumbent.values or root.lp.values
        self._targets = {j: round(point[j]) for j in self._order}  # The values to try first.
        self._restarts, self._conflicts_left = 1, _CONFLICTS_PER_RESTART

    def learn_one(self) -> int | None:
        """Go on to the next nogood and return its number of levels, or None if the root closes."""
        levels = self._levels
        self._context.count_node()
        if len(levels) == 1 and self._top.propagate():
            return None
        conflict = levels[-1].propagate() or self._descend()
        nogood = self._pool.learn(levels[-1], conflict, inf) or []
        self._conflicts_left -= 1
        if self._conflicts_left:
            self._jump_back(nogood[1].depth if len(nogood) > 1 else 0)
        else:
            self._restarts += 1
            self._conflicts_left = _CONFLICTS_PER_RESTART * _luby(self._restarts)
            self._jump_back(0)
        return len({change.depth for change in nogood})

    def _descend(self) -> Conflict:
        """Decide on the most active integers until a conflict comes."""
        levels = self._levels
        self._order.sort(key=self._pool.activity.__getitem__, reverse=True)
        values = levels[-1].values
        for j in self._order:
            while (low := -values[2 * j]) != (high := values[2 * j + 1]):
                self._context.limits.check()
                levels.append(domain := levels[-1].copy())
                values, target = domain.values, self._targets[j]
                if target < high:
                    domain.decide(j, UPPER, max(target, low))
                else:
                    domain.decide(j, LOWER, high)
                if conflict := domain.propagate():
                    return conflict
        return self._complete(levels[-1])

    def _complete(self, domain: Domain) -> Conflict:
        """Solve the LP with every integer fixed, after which no better point has these values."""
        context, lp = self._context, self._root.lp.copy()
        for j in self._order:
            value = mpq(domain.values[2 * j + 1])
            for side, bound in (LOWER, lp.lower[j]), (UPPER, lp.upper[j]):
                if bound != value:
                    lp.tighten(j, side, value)
        status = lp.solve(context.incumbent.exact_cutoff)
        context.work += 2 * sum(map(len, context.formulation.rows.values()))
        if status is LpStatus.OPEN:
            context.incumbent.accept(lp.values.copy(), lp.bound)
        cutoff = None if status is LpStatus.INFEASIBLE else context.incumbent.exact_cutoff
        if conflict := dual_conflict(context.formulation, lp, domain, cutoff):
            return conflict
        raise InternalError("an LP with every integer fixed has left a better point open")

    def _jump_back(self, depth: int) -> None:
        """Drop the deeper levels, and aim at the values that they had."""
        targets = self._targets
        for domain in self._levels[depth + 1 :]:
            self._context.work += 10 + len(domain.values) // 50 + 2 * len(domain.trail)
            for change in domain.implied_since(0):
                targets[change.slot >> 1] = change.value if change.slot & 1 else -change.value
        del self._levels[depth + 1 :]


def _suits(formulation: Formulation, bounds: Bounds) -> bool:
    """Whether the integers are narrow, and so few that each decision can have its own domain."""
    ranges = [(bounds.lower[j], bounds.upper[j]) for j in formulation.integers]
    if any(None in ends or ends[1] - ends[0] > _WIDEST for ends in ranges):
        return False
    free = sum([low != high for low, high in ranges])
    return free * (4 * formulation.size + len(formulation.rows)) <= _MOST_ENTRIES


def _luby(position: int) -> int:
    """A term of the sequence 1, 1, 2, 1, 1, 2, 4, 1, ... of Luby, Sinclair and Zuckerman."""
    while position & (position + 1):
        position -= (1 << position.bit_length() - 1) - 1
    return (position + 1) // 2
