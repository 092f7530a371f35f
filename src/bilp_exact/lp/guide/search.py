"""The guide's own branch and cut, which sleeps between its turns."""

from contextlib import suppress
from math import ceil
from time import monotonic
from typing import Any

from gmpy2 import mpq

from bilp_exact.lp.guide.process import NONSENSE, Guide
from bilp_exact.lp.guide.scaling import objective_limit

_VERDICTS = "kOptimal", "kObjectiveBound", "kInfeasible"
_LEAST_WORK_IN_A_SECOND = 50_000


class Search:
    """A search that the guide has been set up for. It ends with the guide's process."""

    def __init__(self, guide: Guide, integers: dict[int, int], unit: int, entries: int) -> None:
        """`integers` gives the guide's column of each, and `unit` is the gain of its objective."""
        self._guide, self._process = guide, guide.process
        self._integers, self._unit = integers, unit
        self._work_for_a_check = 3_000 + 3 * entries
        self.work = 0  # In the units of `Guide.work`.
        self.is_over = False
        self.is_complete = False  # It says that no point is better than its last.

    def resume(self, work: int, target: mpq, seconds: float) -> list[tuple[mpq, dict[int, int]]]:
        """Search until it has done `work` in all, or finds a point with the gain `target`.

        The result has the gain and the integers of each new point, best first. If the turn takes
        more than `seconds`, the search is given up.
        """
        reply: Any = self._guide.process is self._process and self._guide.ask(
            "search",
            work / self._work_for_a_check,
            objective_limit(target / self._unit),
            more_patience=(work - self.work) / _LEAST_WORK_IN_A_SECOND,
            deadline=monotonic() + seconds,
        )
        self.is_over = True
        with suppress(*NONSENSE):
            checks, found, status = reply
            points = [
                (mpq(-objective) * self._unit, {j: round(x[k]) for j, k in self._integers.items()})
                for objective, x in reversed(found)
            ]
            self.work = max(
                self.work + self._work_for_a_check, ceil(checks * self._work_for_a_check)
            )
            self.is_over, self.is_complete = status is not None, status in _VERDICTS
            return points
        return []
