"""The program that runs HiGHS for us, in a process of its own.

It reads requests from its standard input, each the name of a method of `Solver` with its arguments,
and writes the replies. It imports nothing of our package, so that it starts quickly.
HiGHS minimises, and counts the columns of an LP from 0 and then its rows.
"""

from __future__ import annotations

import marshal
import os
import sys
import time
from collections.abc import Callable
from threading import Lock, Semaphore, Thread
from typing import IO, Any

Changes = list[tuple[int, float, float]]  # Variables, and their new bounds.

OLDEST_HIGHS = (1, 11)  # Before it, a callback reads past the end of a solution.
SECONDS_BETWEEN_BEATS = 0.2
AT_LOWER, IN_BASIS, AT_UPPER = 0, 1, 2

_OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}
_LP_OPTIONS = {
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_COLD_OPTIONS = {
    "presolve": "on",
    "simplex_dual_edge_weight_strategy": -1,
    "dual_simplex_cost_perturbation_multiplier": 1.0,
}
_WARM_OPTIONS = {
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which needs no weights for a new basis.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
_MIP_OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
_PROBE_PIVOTS = 20
_CHECKS_FOR_ONE_AT_THE_ROOT = 8


def send(stream: IO[bytes], message: Any) -> None:
    """Write one message to an unbuffered pipe."""
    data = marshal.dumps(message)
    left = memoryview(len(data).to_bytes(8) + data)
    while left:
        left = left[stream.write(left) :]


def receive(stream: IO[bytes]) -> Any:
    """Read one message from an unbuffered pipe, or raise `EOFError`."""

    def read(size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            if not (part := stream.read(min(size - len(data), 1 << 16))):
                raise EOFError
            data += part
        return data

    return marshal.loads(read(int.from_bytes(read(8))))


class Solver:
    """One LP, the bases that it has had, and a search for integer points."""

    def __init__(self, core: Any) -> None:
        self._core, self._highs = core, _new_highs(core, _LP_OPTIONS | _WARM_OPTIONS)
        self._bases: dict[int, Any] = {}
        self._held: int | None = None  # The number of the basis that HiGHS is at.
        self._search: _Search | None = None
        self._columns = 0

    def load(
        self,
        costs: list[float],
        lower: list[float],
        upper: list[float],
        starts: list[int],
        columns: list[int],
        coefficients: list[float],
    ) -> None:
        """Replace the LP. Its matrix comes row by row."""
        lp, count = self._core.HighsLp(), len(costs)
        lp.num_col_, lp.num_row_ = count, len(lower) - count
        lp.col_lower_, lp.row_lower_ = lower[:count], lower[count:]
        lp.col_upper_, lp.row_upper_ = upper[:count], upper[count:]
        matrix = lp.a_matrix_
        matrix.format_ = self._core.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = starts, columns, coefficients
        lp.col_cost_ = costs
        self._held, self._columns = None, count
        self._highs.clearModel()
        self._highs.passModel(lp)

    def solve(self, changes: Changes, start: int | bytes | None, cutoff: float, number: int) -> Any:
        """Optimise, and keep the basis under `number`.

        The reply is the status, the objective, the columns' values, the rows' multipliers or a
        Farkas ray, the pivots, and whether there is a basis.
        """
        highs = self._highs
        status = self._run(
            changes, start, cutoff, 10_000 + 20 * (highs.getNumRow() + self._columns)
        )
        found, pivots = highs.getInfoValue("simplex_iteration_count")
        pivots = pivots if found == self._core.HighsStatus.kOk else 0
        if has_basis := (basis := highs.getBasis()).valid:
            self._bases[number], self._held = basis, number
        values: list[float] = []
        multipliers: list[float] = []
        if status == "kInfeasible":
            _, has_ray, ray = highs.getDualRay()
            multipliers = ray.tolist() if has_ray else []
        elif status in ("kOptimal", "kObjectiveBound"):
            solution = highs.getSolution()
            values = solution.col_value if status == "kOptimal" else []
            multipliers = solution.row_dual
        return status, highs.getObjectiveValue(), values, multipliers, pivots, has_basis

    def probe(self, changes: Changes, start: int | bytes | None, cutoff: float) -> float | None:
        """The objective after a few pivots, or None if the LP then seems closed."""
        status = self._run(changes, start, cutoff, _PROBE_PIVOTS)
        objective: float = self._highs.getObjectiveValue()
        is_past = status == "kOptimal" and objective > cutoff
        return None if is_past or status in ("kInfeasible", "kObjectiveBound") else objective

    def _run(self, changes: Changes, start: int | bytes | None, cutoff: float, pivots: int) -> str:
        highs = self._highs
        self._restore(changes, start)
        self._held = None
        highs.setOptionValue("objective_bound", cutoff)
        highs.setOptionValue("simplex_iteration_limit", pivots)
        if start is None:
            _set_options(highs, _COLD_OPTIONS)
            highs.run()
            _set_options(highs, _WARM_OPTIONS)
        # Presolve leaves a basis only at an optimum.
        if (start is not None or not highs.getBasis().valid) and highs.run().name == "kError":
            return "kSolveError"
        return str(highs.getModelStatus().name)

    def _restore(self, changes: Changes, start: int | bytes | None) -> None:
        highs, count = self._highs, self._columns
        for k, low, high in changes:
            if k < count:
                highs.changeColBounds(k, low, high)
            else:
                highs.changeRowBounds(k - count, low, high)
        if isinstance(start, bytes):
            kinds = [*map(self._core.HighsBasisStatus, (AT_LOWER, IN_BASIS, AT_UPPER))]
            basis, statuses = self._core.HighsBasis(), [kinds[each] for each in start]
            basis.col_status, basis.row_status = statuses[:count], statuses[count:]
            highs.setBasis(basis)
        elif start is not None and start != self._held:
            highs.setBasis(self._bases[start])

    def statuses(self, number: int) -> bytes:
        """A kept basis, by variable."""
        basis = self._bases[number]
        return bytes(map(int, basis.col_status + basis.row_status))

    def inverse_rows(self, changes: Changes, start: int | bytes | None, columns: list[int]) -> Any:
        """For those of `columns` that are basic, the rows of the basis inverse."""
        highs = self._highs
        self._restore(changes, start)
        self._held = start if isinstance(start, int) else None
        place = {j: k for k, j in enumerate(highs.getBasicVariables()[1].tolist())}
        return [highs.getBasisInverseRow(place[j])[1].tolist() for j in columns if j in place]

    def begin_search(
        self, changes: Changes, costs: list[float], integers: list[int], cutoff: float
    ) -> None:
        """Set up a search of the LP's integer points, with these costs."""
        self._restore(changes, None)
        lp, kinds = self._highs.getLp(), self._core.HighsVarType
        integrality = [kinds.kContinuous] * self._columns
        for j in integers:
            integrality[j] = kinds.kInteger
        lp.col_cost_, lp.integrality_ = costs, integrality
        highs = _new_highs(self._core, _MIP_OPTIONS | {"objective_bound": cutoff})
        highs.passModel(lp)
        self._search = _Search(self._core, highs)

    def search(self, checks: float, target: float) -> Any:
        """Go on with the search. See `_Search.resume`."""
        return self._search and self._search.resume(checks, target)

    def forget(self, bases: list[int]) -> None:
        """Free some kept bases."""
        for number in bases:
            self._bases.pop(number, None)

    def reset(self) -> bool:
        """Forget a run, so that the next is the same as in a new process."""
        if self._search:
            self._search.cancel()
        Solver.__init__(self, self._core)
        return True


class _Search:
    """HiGHS's branch and cut, in a thread that sleeps between its turns.

    Its work is counted in the times that it checks its limits, which is the same in every run.
    """

    def __init__(self, core: Any, highs: Any) -> None:
        self._highs, self._kinds = highs, core.cb.HighsCallbackType
        self._its_turn, self._our_turn = Semaphore(0), Semaphore(0)
        self._points: list[tuple[float, list[float]]] = []
        self._checks = self._most_checks = self._target = 0.0
        self._status: str | None = None
        self._is_cancelled = False
        Thread(target=self._run).start()

    def resume(self, checks: float, target: float) -> Any:
        """Search until `checks` have been made in all, or a point's objective reaches `target`.

        The reply is the checks so far, the new points with their objectives, and the status if
        the search has ended.
        """
        self._points, self._most_checks, self._target = [], checks, target
        if self._status is None:
            self._its_turn.release()
            self._our_turn.acquire()
        return self._checks, self._points, self._status

    def cancel(self) -> None:
        """Let the search end at once."""
        self._is_cancelled = True
        self.resume(0, 0)

    def _run(self) -> None:
        highs, status = self._highs, "kSolveError"
        self._its_turn.acquire()
        try:
            highs.setCallback(self._hear, None)
            highs.startCallback(self._kinds.kCallbackMipInterrupt)
            highs.startCallback(self._kinds.kCallbackMipImprovingSolution)
            if highs.run().name != "kError":
                # The callback does not hear of a point that presolve alone has found.
                if (solution := highs.getSolution()).value_valid:
                    self._points.append((highs.getObjectiveValue(), solution.col_value))
                status = highs.getModelStatus().name
        finally:
            del self._highs  # It holds its callback, so the two would keep each other alive.
            self._status = status
            self._our_turn.release()

    def _hear(self, kind: int, _message: str, told: Any, reply: Any, _data: object) -> None:
        if kind == int(self._kinds.kCallbackMipImprovingSolution):
            self._points.append((told.objective_function_value, [*map(float, told.mip_solution)]))
            if told.objective_function_value <= self._target:
                self._pause()
            return
        self._checks += 1 / _CHECKS_FOR_ONE_AT_THE_ROOT if told.mip_node_count else 1
        if self._checks >= self._most_checks:
            self._pause()
        reply.user_interrupt = self._is_cancelled

    def _pause(self) -> None:
        if not self._is_cancelled:
            self._our_turn.release()
            self._its_turn.acquire()


def _new_highs(core: Any, options: dict[str, Any]) -> Any:
    highs = core._Highs()
    _set_options(highs, _OPTIONS | options)
    return highs


def _set_options(highs: Any, options: dict[str, Any]) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def _load_highs() -> Any:
    """Import the bindings of HiGHS, or return None if they are too old or broken."""
    try:
        import highspy

        core = highspy._core
        return (
            core if (core.HIGHS_VERSION_MAJOR, core.HIGHS_VERSION_MINOR) >= OLDEST_HIGHS else None
        )
    except Exception:
        return None


def _beat(reply: Callable[[Any], None], began: list[float]) -> None:
    """During a request, report its processor seconds. If nobody is left to listen, exit."""
    try:
        while True:
            time.sleep(SECONDS_BETWEEN_BEATS)
            for start in began.copy():
                reply((False, time.process_time() - start))
    finally:
        os._exit(1)


def main() -> None:
    """Serve requests until the pipe is closed. A request that fails gets None for its reply."""
    sys.path += sys.argv[1:]
    requests, replies = os.fdopen(0, "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    os.dup2(2, 1)  # Some releases of HiGHS print, whatever their options say.
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    lock, began = Lock(), list[float]()

    def reply(message: Any) -> None:
        with lock:
            send(replies, message)

    Thread(target=_beat, args=(reply, began)).start()
    core = _load_highs()
    reply((True, core is not None))
    solver = Solver(core)
    while True:
        name, arguments, needless_bases = receive(requests)
        began.append(time.process_time())
        solver.forget(needless_bases)
        try:
            answer = getattr(solver, name)(*arguments)
        except Exception:
            answer = None
        began.clear()
        reply((True, answer))


if __name__ == "__main__":
    try:
        main()
    finally:
        os._exit(0)  # A search may still be asleep inside HiGHS.
