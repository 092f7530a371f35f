"""What we ask of a floating-point solver. Nothing that it answers is trusted.

A guide knows one LP, whose rows and columns it counts from 0, and maximises its costs.
"""

from collections.abc import Callable, Generator, Sequence
from typing import Any, Literal, NamedTuple, Protocol


class FloatRow(NamedTuple):
    """`lower <= sum of coefficients times columns <= upper`."""

    columns: list[int]
    coefficients: list[float]
    lower: float
    upper: float


class Advice(NamedTuple):
    """What a guide says of an LP. If that is infeasible, the `multipliers` are a Farkas ray."""

    status: Literal["optimal", "cut off", "infeasible", "unknown"]
    gain: float = 0.0
    values: Sequence[float] = ()
    multipliers: Sequence[float] = ()  # Positive on upper sides.
    start: Any = None  # Its basis, in a form of its own.


class Guide(Protocol):
    """Each call ends within a limit of its own, and may raise any exception."""

    def add_rows(self, rows: Sequence[FloatRow]) -> None:
        """Add rows after the last."""

    def drop_rows(self, rows: Sequence[int]) -> None:
        """Drop rows, which are listed in order. The later ones move up."""

    def solve(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: float
    ) -> Advice:
        """Optimise within these bounds on the columns, until the gain is below `cutoff`."""

    def probe(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: float
    ) -> float | None:
        """The gain after a few pivots, or None if the LP then seems infeasible or cut off."""

    def statuses(self, start: Any) -> Sequence[Literal["basic", "lower", "upper"]]:
        """The basis `start`: the columns, and then the rows."""

    def inverse_rows(self, columns: Sequence[int]) -> list[Sequence[float]]:
        """For those of `columns` that the last solve left basic, the rows of the basis inverse."""

    def search(
        self, integers: Sequence[int], seconds: float
    ) -> Generator[tuple[Sequence[float], bool], None, None]:
        """Ever better points of the MILP last solved, and whether each is said to be optimal."""


class GuideFactory(Protocol):
    """Makes a guide with columns but no rows. It calls `check` often while it works."""

    def __call__(
        self,
        costs: Sequence[float],
        lower: Sequence[float],
        upper: Sequence[float],
        check: Callable[[], None],
    ) -> Guide: ...
