"""One measurement in a process of its own, with a limit on its processor time."""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from math import ceil
from multiprocessing.connection import Connection
from time import clock_gettime, monotonic
from typing import NamedTuple

import psutil

from benchmarks.solvers import SOLVERS, Answer
from bilp_exact import Model, read, solve
from bilp_exact.lp.guide.process import stop_guides

Task = Callable[[], Callable[[], Answer]]
_EVERYONE = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN


class Measurement(NamedTuple):
    """`megabytes` is the peak of the process and its guide together, or None if it was killed."""

    answer: Answer
    seconds: float
    megabytes: float | None = None


def solving(solver: str, load: Callable[[], Model]) -> Callable[[], Answer]:
    """With its arguments bound, the task of solving one model."""
    warm_up = read("Maximize x + y \n Subject To \n 2 x + 2 y <= 3 \n Binary x y \n End")
    for name in ("b", "branch") if solver == "default" else (solver,):
        SOLVERS[name].prepare(warm_up)()  # Lazy imports are no part of the time.
    if SOLVERS[solver].method and SOLVERS[solver].guide != "none":
        solve(warm_up, guide="highs", verify=SOLVERS[solver].verifies)
    return SOLVERS[solver].prepare(load())


def measure(task: Task, limit: float) -> Measurement:
    """Call `task`, and time the call that it returns."""
    # A child of this process would inherit its peak memory. The fork server's is small.
    context = multiprocessing.get_context("forkserver")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(task, limit, sender), daemon=True)
    started = monotonic()
    process.start()
    sender.close()
    with receiver:
        try:
            run: Measurement = receiver.recv()
        except EOFError:
            process.join()
            # Exact catches the limit's signal and exits, so the exit code cannot tell.
            return Measurement(
                Answer("limit" if monotonic() - started >= limit else "failed"), limit
            )
    process.join()
    return run if run.seconds <= limit else Measurement(Answer("limit"), limit)


def processor_seconds() -> float:
    """The time of this process and of its children. Other programs do not add to it."""
    # Under a limit on processor time, Linux moves `process_time` only at each clock tick.
    ended = sum(usage.ru_utime + usage.ru_stime for usage in map(resource.getrusage, _EVERYONE))
    return ended + sum(map(_seconds_so_far, psutil.Process().children()))


def _seconds_so_far(child: psutil.Process) -> float:
    if sys.platform == "linux":
        return clock_gettime(~child.pid << 3 | 2)  # The process's own clock, in nanoseconds.
    return float(sum(child.cpu_times()[:2]))


def _work(task: Task, limit: float, sender: Connection) -> None:
    call = task()
    start = processor_seconds()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (ceil(start + limit), ceil(start + limit) + 5))
    answer = call()
    seconds = processor_seconds() - start
    stop_guides()
    peak = sum(resource.getrusage(who).ru_maxrss for who in _EVERYONE)
    sender.send(Measurement(answer, seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)))
