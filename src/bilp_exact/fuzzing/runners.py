"""Where tasks run: in this process, in local processes, or on a Dask cluster.

Results come back in the order asked for, and all that is decided is decided on that order.
That is why the findings do not depend on where they ran.
"""

import multiprocessing
import os
import signal
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, TypeAlias, TypeVar

from bilp_exact.adapters.isolation import dismiss
from bilp_exact.fuzzing.cluster import connected
from bilp_exact.fuzzing.harness import Harness
from bilp_exact.model import BilpError

T = TypeVar("T")
Task: TypeAlias = Callable[[], T]


@dataclass(frozen=True)
class Runner:
    """The workers that run tasks on a harness.

    `start` starts a task on one of the `width` workers, and returns the call that waits for it.
    """

    harness: Harness
    start: Callable[[Task[Any]], Task[Any]] = lambda task: task
    width: int = 1

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """What `function` returns for the harness and these `arguments`, on one of the workers."""
        result: T = self.start(partial(function, self.harness, *arguments))()
        return result

    def results(self, tasks: Iterable[Task[T]], *, depth: int = 1) -> Iterator[T]:
        """The result of each task. In time, `depth` tasks are under way for each worker."""
        waiting: deque[Task[T]] = deque()
        for count, task in enumerate(tasks):
            waiting.append(self.start(task))
            if self.width == 1 or len(waiting) >= self.width * min(depth, 1 + count // 8):
                yield waiting.popleft()()
        while waiting:
            yield waiting.popleft()()


@contextmanager
def running(harness: Harness, *, jobs: int = 1, scheduler: str | None = None) -> Iterator[Runner]:
    """A runner, all of whose processes end with the block."""
    harness = replace(harness, solver=replace(harness.solver, owner=uuid.uuid4().hex))
    with ExitStack() as stack:
        if scheduler is not None:
            cluster = stack.enter_context(connected(scheduler, harness.solver.owner))
            yield Runner(harness, cluster.start, cluster.width)
        elif jobs > 1:
            yield stack.enter_context(_in_processes(harness, jobs))
        else:
            stack.callback(dismiss, harness.solver.owner)
            yield Runner(harness)


@contextmanager
def _in_processes(harness: Harness, jobs: int) -> Iterator[Runner]:
    context = multiprocessing.get_context("spawn")
    far_end, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _hold_on, (far_end, harness.solver.owner))

    def start(task: Task[T]) -> Task[T]:
        # A process born here inherits the mask, and so leaves Ctrl-C to us from its first moment.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return pool.submit(task).result
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    with pool, far_end, lifeline:
        try:
            yield Runner(harness, start, jobs)
        except BrokenExecutor:
            raise BilpError("one of the processes was killed") from None


def _hold_on(lifeline: Connection, owner: str) -> None:
    """End this worker once the other end of `lifeline` closes, as it also does if we are killed."""

    def watch() -> None:
        wait([lifeline, alarm])
        dismiss(owner)
        os._exit(0)

    # The pool terminates its other workers when one ends, but each has a host to end first.
    alarm, ring = os.pipe()
    signal.signal(signal.SIGTERM, lambda *_: os.write(ring, b"!"))
    threading.Thread(target=watch, daemon=True).start()
