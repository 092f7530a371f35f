"""HiGHS as a `Guide`. Importing this module needs the extra `highs`."""

import atexit
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from itertools import accumulate
from threading import Event, Thread
from typing import Any, Literal

import highspy
import numpy as np

from bilp_exact.lp.guide.interface import Advice, FloatRow

_COMMON_OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}
_LP_OPTIONS = {
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_MIP_OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
_DEVEX = 1  # Steepest edge would have to compute its weights anew for each basis that it is given.
_PROBE_PIVOTS = 20
_SECONDS_BETWEEN_CHECKS = 0.2

_Status, _Callback = highspy.HighsModelStatus, highspy.cb.HighsCallbackType
_STATUSES: dict[int, Literal["basic", "lower", "upper"]] = {
    int(highspy.HighsBasisStatus.kBasic): "basic",
    int(highspy.HighsBasisStatus.kUpper): "upper",
}


class HighsGuide:
    """HiGHS minimises, so costs, gains and multipliers change sign on their way."""

    def __init__(
        self,
        costs: Sequence[float],
        lower: Sequence[float],
        upper: Sequence[float],
        check: Callable[[], None],
    ) -> None:
        self._highs, self._check = _new_highs(_LP_OPTIONS), check
        self._lower, self._upper = np.array(lower), np.array(upper)
        self._highs.addVars(len(costs), self._lower, self._upper)
        self._highs.changeColsCost(len(costs), _indices(range(len(costs))), -np.array(costs))
        self._start: Any = None  # The basis that HiGHS holds, if we have a name for it.
        self._is_warm = False

    def add_rows(self, rows: Sequence[FloatRow]) -> None:
        starts = list(accumulate([len(row.columns) for row in rows], initial=0))
        self._highs.addRows(
            len(rows),
            np.array([row.lower for row in rows]),
            np.array([row.upper for row in rows]),
            starts.pop(),
            _indices(starts),
            _indices([j for row in rows for j in row.columns]),
            np.array([a for row in rows for a in row.coefficients]),
        )

    def drop_rows(self, rows: Sequence[int]) -> None:
        self._highs.deleteRows(len(rows), _indices(rows))

    def solve(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: float
    ) -> Advice:
        highs = self._highs
        pivots = 10_000 + 20 * (highs.getNumRow() + highs.getNumCol())
        status = self._run(lower, upper, start, cutoff, pivots)
        self._start = basis if (basis := highs.getBasis()).valid else None
        if status == _Status.kInfeasible:
            _, has_ray, ray = highs.getDualRay()
            return Advice("infeasible", 0.0, (), (-ray).tolist() if has_ray else (), self._start)
        if status not in (_Status.kOptimal, _Status.kObjectiveBound):
            return Advice("unknown", start=self._start)
        solution = highs.getSolution()
        return Advice(
            "optimal" if status == _Status.kOptimal else "cut off",
            -highs.getObjectiveValue(),
            solution.col_value,
            [-y for y in solution.row_dual],
            self._start,
        )

    def probe(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: float
    ) -> float | None:
        status = self._run(lower, upper, start, cutoff, _PROBE_PIVOTS)
        self._start, gain = None, -float(self._highs.getObjectiveValue())
        is_closed = status in (_Status.kInfeasible, _Status.kObjectiveBound)
        return None if is_closed or (status == _Status.kOptimal and gain < cutoff) else gain

    def _run(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: float, pivots: int
    ) -> Any:
        highs, low, high = self._highs, np.array(lower), np.array(upper)
        (changed,) = ((low != self._lower) | (high != self._upper)).nonzero()
        highs.changeColsBounds(len(changed), changed, low[changed], high[changed])
        self._lower, self._upper = low, high
        if start is not None and start is not self._start:
            highs.setBasis(start)
        highs.setOptionValue("objective_bound", -cutoff)
        highs.setOptionValue("simplex_iteration_limit", pivots)
        if self._is_warm:  # Most such solves take less time than starting a thread does.
            highs.setOptionValue("time_limit", highs.getRunTime() + _SECONDS_BETWEEN_CHECKS)
            highs.run()
            if (status := highs.getModelStatus()) != _Status.kTimeLimit:
                return status
        self._run_at_length()
        if not self._is_warm:
            self._is_warm = True
            highs.setOptionValue("presolve", "off")
            if not highs.getBasis().valid:  # Presolve leaves none if there is no optimum.
                self._run_at_length()
            highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        return highs.getModelStatus()

    def _run_at_length(self) -> None:
        with closing(_in_a_thread(self._highs, 10 + self._highs.getNumNz() / 200)) as pauses:
            for _ in pauses:
                self._check()

    def statuses(self, start: Any) -> list[Literal["basic", "lower", "upper"]]:
        return [_STATUSES.get(int(each), "lower") for each in start.col_status + start.row_status]

    def inverse_rows(self, columns: Sequence[int]) -> list[Sequence[float]]:
        place = {j: k for k, j in enumerate(self._highs.getBasicVariables()[1].tolist())}
        return [self._highs.getBasisInverseRow(place[j])[1].tolist() for j in columns if j in place]

    def search(
        self, integers: Sequence[int], seconds: float
    ) -> Generator[tuple[Sequence[float], bool], None, None]:
        highs = _new_highs(_MIP_OPTIONS)
        found: list[list[float]] = []
        highs.passModel(self._highs.getLp())
        kinds = np.full(len(integers), int(highspy.HighsVarType.kInteger), np.uint8)
        highs.changeColsIntegrality(len(integers), _indices(integers), kinds)
        with closing(_in_a_thread(highs, seconds, found.append)) as pauses:
            seen = 0
            for _ in pauses:
                self._check()
                if len(found) > seen:
                    seen = len(found)
                    yield found[-1], False
        if (solution := highs.getSolution()).value_valid:
            yield solution.col_value, highs.getModelStatus() == _Status.kOptimal


def release_threads() -> None:
    """HiGHS refuses to run on a pool that another instance has started with another size."""
    if hasattr(highspy.Highs, "resetGlobalScheduler"):
        highspy.Highs.resetGlobalScheduler(True)


def _new_highs(options: dict[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in (_COMMON_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    return highs


def _indices(numbers: Sequence[int]) -> Any:
    return np.array(numbers, np.int32)


def _in_a_thread(
    highs: Any, seconds: float, on_point: Callable[[list[float]], None] | None = None
) -> Generator[None, None, None]:
    """Run HiGHS, and yield now and then. So limits and Ctrl-C act even if it stalls."""
    is_cancelled = Event()

    def hear(kind: int, _message: str, told: Any, reply: Any, _data: object) -> None:
        if on_point and kind == int(_Callback.kCallbackMipImprovingSolution):
            on_point(list(told.mip_solution))
        elif is_cancelled.is_set():
            reply.user_interrupt = True

    def work() -> None:
        try:
            highs.run()
        except Exception:
            return  # The model's status then says that nothing was found.
        finally:
            release_threads()

    kinds = [_Callback.kCallbackSimplexInterrupt]
    if on_point:
        kinds = [_Callback.kCallbackMipInterrupt, _Callback.kCallbackMipImprovingSolution]
    highs.setCallback(hear, None)
    for kind in kinds:
        highs.startCallback(kind)
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    thread = Thread(target=work, daemon=True)
    thread.start()
    try:
        for _ in range(int(2 * seconds / _SECONDS_BETWEEN_CHECKS) + 10):
            thread.join(_SECONDS_BETWEEN_CHECKS)
            if not thread.is_alive():
                break
            yield
        else:
            raise TimeoutError("HiGHS ignores its time limit")
    finally:
        is_cancelled.set()
        thread.join(_SECONDS_BETWEEN_CHECKS)
        if thread.is_alive():
            atexit.register(thread.join, 5)  # Python aborts if a thread calls back as it exits.
    for kind in kinds:
        highs.stopCallback(kind)
