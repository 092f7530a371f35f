"""What every method is handed, and what it hands back."""

import math
from collections.abc import Callable
from fractions import Fraction
from time import monotonic
from typing import Any, NamedTuple

from bilp_exact.model import Progress, Status

_SECONDS_BETWEEN_REPORTS = 0.1


class Outcome(NamedTuple):
    """A method's answer, not yet checked. `point` and `ray` are in the model's order.

    `bound` is in the model's own terms, constant included. An optimum needs none.
    """

    status: Status
    point: list[Fraction] | None
    stats: dict[str, Any]
    bound: Fraction | None = None
    ray: list[Fraction] | None = None


class Stopped(Exception):
    """A limit was reached. The method catches this and returns what it has proved."""


class Limits:
    """The clock of one run. A method calls `check` often, and sets `snapshot` for progress."""

    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], bool | None] | None = None,
    ) -> None:
        self._start = monotonic()
        self._deadline = math.inf if time_limit is None else self._start + time_limit
        self._progress = progress
        self.is_timed = time_limit is not None
        self.pivots = 0
        self._next_look = self._deadline if progress is None else self._start
        self.snapshot: Callable[[], tuple[int, Fraction | None, Fraction | None]]
        self.snapshot = lambda: (0, None, None)

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return monotonic() - self._start

    @property
    def seconds_left(self) -> float:
        """The time until the limit, which is infinite if there is none."""
        return max(0.0, self._deadline - monotonic())

    def count_pivot(self) -> None:
        """Count one pivot of the simplex method, and check."""
        self.pivots += 1
        if monotonic() >= self._next_look:
            self.check()

    def check(self) -> None:
        """Raise `Stopped` once time is up or the progress callback has returned True."""
        now = monotonic()
        if now < self._next_look:
            return
        if now >= self._deadline or (
            self._progress and self._progress(Progress(now - self._start, *self.snapshot())) is True
        ):
            self._deadline = self._next_look = -math.inf
            raise Stopped
        self._next_look = min(self._deadline, now + _SECONDS_BETWEEN_REPORTS)
