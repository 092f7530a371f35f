"""What branch and cut needs of an LP: a point to branch on, and proved bounds with their reasons.

An LP maximises the *gain*, which is the objective in coprime integers. Its variables are the
model's and then one for each row, so that every inequality is a bound on a variable.
"""

from collections.abc import Collection, Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.bounds import Bounds

BASIC = 0
# Where variables are: `BASIC`, or at the bound `LOWER` or `UPPER`. A row that is not listed is
# basic, and a column at its lower bound. As a start it need not be regular, or of the right size.
Basis: TypeAlias = dict[int, int]


class LinearProgram(Bounds, Protocol):
    """The data that an engine starts from. Its rows are numbered on from `size`, with no gap."""

    size: int
    rows: dict[int, dict[int, int]]
    costs: dict[int, int]
    integers: set[int]


class Cutoff(NamedTuple):
    """The gain below which a dual bound prunes. One that equals it does if that `is_included`."""

    gain: mpq
    is_included: bool

    def prunes(self, bound: mpq) -> bool:
        """Whether `bound` leaves no point that is worth finding."""
        return bool(bound <= self.gain if self.is_included else bound < self.gain)


class LpStatus(Enum):
    """How a solve ended. Each is proved, except that an open LP may only seem to be so."""

    OPEN = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()


class LP(Bounds, Protocol):
    """The LP relaxation of one node."""

    is_guided: bool
    values: Any  # By variable. They may be floats, unless none of the integers is `fractional`.
    fractional: list[int]  # Integers with a fractional value strictly within their bounds.
    ray: dict[int, mpq]  # Of an unbounded LP.
    start: Any  # A basis in a form that is cheap to keep, for any copy of this LP to start from.

    @property
    def bound(self) -> mpq:
        """A proved dual bound. If the LP is open with no fractional integer, its exact optimum."""

    @property
    def estimate(self) -> float:
        """The approximate optimum, for ranking."""

    def copy(self) -> Self:
        """A copy with bounds of its own. It is spoilt by adding or dropping a row in the other."""

    def bytes(self) -> int:
        """Estimate the memory that a copy comes to hold.

        It steers the search, so it leaves out the reasons, which only a run with a proof has.
        """

    def tighten(self, variable: int, side: int, bound: mpq, reason: Any = None) -> None:
        """Replace a bound by a tighter one that does not cross the other."""

    def add_row(self, terms: dict[int, int], upper: mpq, reason: Any = None) -> int:
        """Add `terms <= upper`, and return the row's variable."""

    def drop_slack_rows(self, rows: Collection[int]) -> list[int]:
        """Drop those of `rows` that the last solve does not rest on, and return them."""

    def shrink(self) -> None:
        """Forget what the bounds have made needless, if that pays. No row may be added after it."""

    def solve(self, cutoff: Cutoff | None) -> LpStatus:
        """Optimise, as far as `cutoff` makes it worth while."""

    def probe(self, cutoff: Cutoff | None) -> float | None:
        """The estimate after a few pivots, or None if the LP then seems closed. This uses it up."""

    def multipliers(self) -> Mapping[tuple[int, int], mpq]:
        """Weights on sides (row, side) that prove `bound` or infeasibility, with the bounds."""

    def reduced_costs(self, least: mpq) -> Mapping[int, mpq]:
        """The reduced costs behind `bound`, of size `least` or more. Positive at upper bounds."""

    def tableau_rows(self, variables: Sequence[int]) -> list[tuple[dict[int, int], int]]:
        """The approximate rows of the basis inverse for basic `variables`, over a denominator."""

    def basis(self) -> Basis:
        """The basis that the last solve ended at. With no integers, it is the exact one."""
