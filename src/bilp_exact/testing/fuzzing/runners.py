"""Where trials run: in this process, in local processes, or on a Dask cluster.

Trials come back in the order asked for, and all that is decided is decided on that order.
That is why the findings do not depend on where they ran.
"""

import multiprocessing
import os
import signal
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, TypeAlias

from bilp_exact.model import BilpError
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers.isolation import dismiss
from bilp_exact.testing.trial import Bench, Trial

_SECONDS_TO_CONNECT = 10
_KEPT = "what was found so far is saved"

_Start: TypeAlias = Callable[[Sketch, bool], Callable[[], Trial]]
"""Start a trial, in a hurry or not, and return the function that waits for it."""


@dataclass(frozen=True)
class Runner:
    bench: Bench
    start: _Start
    width: int

    def trial(self, sketch: Sketch) -> Trial:
        return self.start(sketch, False)()

    def trials(self, asks: Iterable[tuple[Sketch, bool]], *, depth: int = 1) -> Iterator[Trial]:
        """A trial for each sketch and its hurry, with `depth` of them under way for each worker."""
        waiting: deque[Callable[[], Trial]] = deque()
        for sketch, hurry in asks:
            waiting.append(self.start(sketch, hurry))
            if len(waiting) >= self.width * depth:
                yield waiting.popleft()()
        while waiting:
            yield waiting.popleft()()


@contextmanager
def running(bench: Bench, *, jobs: int = 1, scheduler: str | None = None) -> Iterator[Runner]:
    """A runner, all of whose processes end with the block."""
    bench = replace(bench, solver=replace(bench.solver, owner=uuid.uuid4().hex))
    with ExitStack() as stack:
        if scheduler is not None:
            yield stack.enter_context(_on_dask(bench, scheduler))
        elif jobs > 1:
            yield stack.enter_context(_in_processes(bench, jobs))
        else:
            stack.callback(dismiss, bench.solver.owner)
            yield Runner(bench, lambda sketch, hurry: partial(bench.run, sketch, hurry), 1)


@contextmanager
def _in_processes(bench: Bench, jobs: int) -> Iterator[Runner]:
    context = multiprocessing.get_context("spawn")
    far_end, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _hold_on, (far_end, bench.solver.owner))

    def start(sketch: Sketch, hurry: bool) -> Callable[[], Trial]:
        # A process born here inherits the mask, and so leaves Ctrl-C to us from its first moment.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return pool.submit(bench.run, sketch, hurry).result
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    with pool, far_end, lifeline:
        try:
            yield Runner(bench, start, jobs)
        except BrokenExecutor:
            raise BilpError(f"one of the processes was killed; {_KEPT}") from None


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


@contextmanager
def _on_dask(bench: Bench, address: str) -> Iterator[Runner]:
    if not address.strip():
        raise BilpError("the address of the scheduler is empty")
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise BilpError('a scheduler needs Dask: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise BilpError(f"cannot reach the Dask scheduler at {address!r}: {error}") from None

    def start(sketch: Sketch, hurry: bool) -> Any:
        # As one closed call, or Dask would take the dataclasses apart in search of its own types.
        return client.submit(partial(bench.run, sketch, hurry), pure=False).result

    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
        except TimeoutError:
            raise BilpError(f"the Dask scheduler at {address!r} has no worker") from None
        try:
            yield Runner(bench, start, sum(client.nthreads().values()))
        except (CancelledError, KilledWorker, OSError) as error:
            raise BilpError(f"lost the Dask cluster ({type(error).__name__}); {_KEPT}") from None
        finally:
            with suppress(Exception):  # The cluster may be gone, and then so are the hosts.
                client.run(dismiss, bench.solver.owner, on_error="ignore")
