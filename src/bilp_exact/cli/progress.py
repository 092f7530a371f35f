"""Watching a run: a line of progress on a terminal, and a clean stop on Ctrl-C."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from time import monotonic
from typing import Any

from bilp_exact.model import Progress
from bilp_exact.model.numbers import decimal_text

_QUIET_SECONDS = 1
_LONG_SECONDS = 10
_SECONDS_FOR_AN_ECHO = 0.5  # `timeout` and launchers pass one signal on twice.


@contextmanager
def watched(on_long_run: Callable[[], None] = lambda: None) -> Iterator[Callable[[Progress], bool]]:
    """A progress callback that shows a long run on a terminal, and stops it after Ctrl-C."""
    interrupted_at: float | None = None
    display: Any = None
    is_terminal = sys.stderr is not None and sys.stderr.isatty()

    def on_signal(*_: object) -> None:
        nonlocal interrupted_at
        if interrupted_at is None:
            interrupted_at = monotonic()
        elif monotonic() > interrupted_at + _SECONDS_FOR_AN_ECHO:
            raise KeyboardInterrupt

    def on_progress(progress: Progress) -> bool:
        nonlocal display
        if progress.seconds >= _LONG_SECONDS:
            on_long_run()
        if is_terminal and progress.seconds >= _QUIET_SECONDS:
            display = display or stack.enter_context(_live_line())
            display.update(_progress_line(progress), refresh=True)
        return interrupted_at is not None

    with ExitStack() as stack:
        for number in signal.SIGINT, signal.SIGTERM:
            with suppress(ValueError):  # Only the main thread may handle signals.
                stack.callback(signal.signal, number, signal.signal(number, on_signal))
        yield on_progress


def _live_line() -> Any:
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True, markup=False, highlight=False)
    return Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)


def _progress_line(progress: Progress) -> str:
    best, bound = (
        "none" if value is None else decimal_text(value)
        for value in (progress.objective, progress.bound)
    )
    return f"{progress.seconds:.0f} s, {progress.steps:,} steps, best {best}, bound {bound}"
