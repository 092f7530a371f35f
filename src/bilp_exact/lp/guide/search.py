"""The guide's own branch and cut, which sleeps between its turns."""

from contextlib import suppress
from time import monotonic
from typing import Any

from gmpy2 import mpq

from bilp_exact.lp.guide.process import NONSENSE, Guide
from bilp_exact.lp.guide.scaling import objective_limit

_VERDICTS = "kOptimal", "kObjectiveBound", "kInfeasible"
_LEAST_WORK_IN_A_SECOND = 50_000


class Search:
    """A search that the guide has been set up for. It ends with the guide's process."""

    def __init__(self, guide: Guide, integers: dict[int, int], unit: int, work: float) -> None:
        """`integers` gives the guide's column of each, and `unit` is the gain of its objective.

        `work` is about what it does between two checks at its root.
        """
        self._guide, self._process = guide, guide.process
        self._integers, self._unit = integers, unit
        self.work_for_a_check = work  # In the units of `Guide.work`.
        self.checks = 0.0  # Of its limits. They measure its work, and are the same in every run.
        self._seconds = 0.0
        self.is_over = False
        self.is_complete = False  # It says that no point is better than its last.

    def resume(
        self, most_checks: float, target: mpq, seconds: float
    ) -> list[tuple[mpq, dict[int, int]]]:
        """Search until it has made `most_checks` in all, or finds a point with the gain `target`.

        The result has the gain and the integers of each new point, best first. The search is given
        up once all its turns have taken `seconds`.
        """
        began = monotonic()
        reply: Any = self._guide.process is self._process and self._guide.ask(
            "search",
            most_checks,
            objective_limit(target / self._unit),
            more_patience=(most_checks - self.checks)
            * self.work_for_a_check
            / _LEAST_WORK_IN_A_SECOND,
            deadline=began + seconds - self._seconds,
        )
        self._seconds += monotonic() - began
        self.is_over = True  # Unless the reply makes sense.
        with suppress(*NONSENSE):
            checks, found, status = reply
            points = [
                (mpq(-objective) * self._unit, {j: round(x[k]) for j, k in self._integers.items()})
                for objective, x in reversed(found)
            ]
            self.checks = max(self.checks + 1 / 8, checks)
            self.is_over = status is not None or self._seconds > seconds
            self.is_complete = status in _VERDICTS
            return points
        return []
