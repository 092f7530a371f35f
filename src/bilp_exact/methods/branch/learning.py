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

# The models that it takes.
_WIDEST = 1_000  # On wider integers it would only try one value after another.
_MOST_ENTRIES = 8_000_000  # In the domains of all levels.
_MOST_CONTINUOUS_COSTS = 3  # With more, the cutoff bounds none of them.

# Its share of the work, against that of the rest of the run.
_EVEN_LEVELS = 7.0  # With nogoods from so many levels, it is as likely to end as the tree is.
_INTEGERS_FOR_A_LEVEL = 5  # With few integers, even a listing of all points has few levels.
_LEVELS_OF_AN_LP = 15  # Added for a nogood that took an LP, as a node of the tree costs no more.
_MEMORY = 100  # About so many nogoods count in the mean of their levels.
_LEAST_SHARE, _LEAST_SHARE_WITH_NO_INCUMBENT, _MOST_SHARE = 0.01, 0.1, 3.0
_CREDIT = 200_000  # Work that the rest of the run is taken to have done when it starts.
_SHORT_TRIAL = 15  # With no more nogoods than this, a trial gets thrice the work.


class Learning:
    """Gives conflict-driven search its turns.

    It ends soon where its nogoods come from few levels, which a short trial shows. So their mean
    sets its share of the run's work, which `total_work` counts. A better incumbent makes better
    nogoods, so one that another search has found earns it a new trial.
    """

    def __init__(self, context: Context, total_work: Callable[[], int]) -> None:
        self._context, self._total_work = context, total_work
        self._search: _Search | None = None
        self._unsuited: Formulation | None = None
        self._work = self._solutions = 0
        self._next_trial = 0  # In total work, which must double between trials.
        self._trial_start = self._conflicts = 0  # Its own work before this trial; nogoods since.
        self._levels = 0.0

    def take_turn(self, root: Node) -> bool:
        """Catch up with the rest of the run. Returns whether that closes `root`."""
        context, incumbent = self._context, self._context.incumbent
        if not (context.settings.learning_work and root.conflicts):
            return False
        if incumbent.solutions > self._solutions and self._total_work() >= self._next_trial:
            self._solutions, self._next_trial = incumbent.solutions, 2 * self._total_work()
            self._trial_start, self._conflicts = self._work, 0
        while self._is_due() and not context.is_cut_off(root):
            if not (self._search and self._search.is_below(root)):
                if context.formulation is self._unsuited or not _suits(
                    context.formulation, root.lp
                ):
                    self._search, self._unsuited = None, context.formulation
                    return False
                self._search = _Search(context, root)
            before, solutions = self._total_work(), incumbent.solutions
            if (levels := self._search.learn_one()) is None:
                return True
            self._work += self._total_work() - before
            if incumbent.solutions > solutions:
                self._solutions = incumbent.solutions
            else:
                self._conflicts += 1
                self._levels += (levels - self._levels) / min(self._conflicts, _MEMORY)
        return False

    def _is_due(self) -> bool:
        context = self._context
        trial = context.settings.learning_work * (1 if self._conflicts > _SHORT_TRIAL else 3)
        if self._work < self._trial_start + trial:
            return True
        least = _LEAST_SHARE if context.incumbent.cutoff else _LEAST_SHARE_WITH_NO_INCUMBENT
        even = min(_EVEN_LEVELS, len(context.formulation.integers) / _INTEGERS_FOR_A_LEVEL)
        share = (even / max(self._levels, 1)) ** 6 if self._conflicts else 0
        others = self._total_work() - self._work + _CREDIT
        return self._work < min(max(share, least), _MOST_SHARE) * others


class _Search:
    """The search below one root, whose integers all have bounds."""

    def __init__(self, context: Context, root: Node) -> None:
        self._context, self._root, self._top = context, root, root.copy()
        context.start_propagating(
            self._top, with_continuous=context.settings.continuous_propagation
        )
        self._root_trail = cast(Domain, root.domain).trail
        self._root_changes = len(self._root_trail)
        self._pool = cast(ConflictPool, self._top.conflicts)
        self._levels = [cast(Domain, self._top.domain)]  # The domain after each decision.
        self._order = [j for j in sorted(context.formulation.integers) if not is_fixed(root.lp, j)]
        point = context.incumbent.values or root.lp.values
        self._targets = {j: round(point[j]) for j in self._order}  # The values to try first.
        self._restarts, self._conflicts_left = 1, _CONFLICTS_PER_RESTART

    def is_below(self, root: Node) -> bool:
        """Whether `root` is the node that this search started from, and has the same bounds."""
        return root is self._root and len(self._root_trail) == self._root_changes

    def learn_one(self) -> int | None:
        """Go on to the next nogood and return its number of levels, or None if the root closes."""
        levels = self._levels
        self._context.count_node()
        if len(levels) == 1 and self._top.propagate():
            return None
        conflict = levels[-1].propagate() or self._descend()
        nogood = self._pool.learn(levels[-1], conflict or self._complete(levels[-1]), inf) or []
        self._conflicts_left -= 1
        if self._conflicts_left:
            self._jump_back(nogood[1].depth if len(nogood) > 1 else 0)
        else:
            self._restarts += 1
            self._conflicts_left = _CONFLICTS_PER_RESTART * _luby(self._restarts)
            self._jump_back(0)
        return len({change.depth for change in nogood}) + (0 if conflict else _LEVELS_OF_AN_LP)

    def _descend(self) -> Conflict | None:
        """Decide on the most active integers until a conflict comes, or all are fixed."""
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
        return None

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
            self._context.work += 10 + len(domain.values) // 50 + 4 * len(domain.trail)
            for change in domain.implied_since(0):
                targets[change.slot >> 1] = change.value if change.slot & 1 else -change.value
        del self._levels[depth + 1 :]


def _suits(formulation: Formulation, bounds: Bounds) -> bool:
    """Whether the cutoff can propagate, and the integers are narrow and not too many to copy."""
    if len(formulation.costs.keys() - formulation.integers) > _MOST_CONTINUOUS_COSTS:
        return False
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
