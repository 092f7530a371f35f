"""The clock of a run, which every loop that can take long looks at."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from time import monotonic

from bilp_exact.model.result import Progress

_SECONDS_BETWEEN_REPORTS = 0.1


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

    def child(self, seconds: float | None = None) -> Limits:
        """The limits of one part of this run, which stops after `seconds` or when the run does.

        After a `Stopped`, the parent's `check` tells which of the two it was.
        """
        allowed = min(self.seconds_left, math.inf if seconds is None else seconds)
        ask_parent = None if self._progress is None else lambda _: self.is_reached()
        return Limits(None if allowed == math.inf else allowed, ask_parent)

    def is_reached(self) -> bool:
        """Whether time is up or the progress callback has returned True."""
        try:
            self.check()
        except Stopped:
            return True
        return False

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
