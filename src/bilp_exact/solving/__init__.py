"""`solve` and `lexmax`: check the options, run a method, and check its answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from os import PathLike
from typing import Literal

from bilp_exact.logic.lowering import lower
from bilp_exact.methods.b_algorithm import canonical
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import Model, ModelError, Progress, Result, Status, Variable
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.model.numbers import Number, exact, exact_bound
from bilp_exact.solving.job import Job, Observer, checked_result, in_own_variables

__all__ = ["lexmax", "solve"]

METHODS = ("auto", "b", "branch", "enumerate")
GUIDES = ("auto", "highs", "none")
SEARCHES = ("sweep", "bisect")


def solve(
    model: Model,
    *,
    method: Literal["auto", "b", "branch", "enumerate"] = "auto",
    guide: Literal["auto", "highs", "none"] = "auto",
    search: Literal["sweep", "bisect"] | None = None,
    epsilon: Number | None = None,
    time_limit: Number | None = None,
    order: Sequence[Variable | str] | None = None,
    certificate: str | PathLike[str] | None = None,
    verify: bool = False,
    trace: str | PathLike[str] | None = None,
    on_step: Callable[[Step], None] | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """Solve `model` exactly. docs/reference/api.md describes each option.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.continuous("y", 0, 2)
    >>> row = model.add(2 * x + 3 * y <= 4)
    >>> model.maximize(x + y)
    >>> result = solve(model)
    >>> print(result.status, result.objective, result[y])
    optimal 5/3 2/3
    """
    limits = start_limits(model, time_limit, progress)
    _require_one_of("method", method, METHODS)
    _require_one_of("guide", guide, GUIDES)
    if search is not None:
        _require_one_of("search", search, SEARCHES)
    wants_steps = on_step is not None and not isinstance(on_step, Observer)
    needs_b = order is not None or trace is not None or wants_steps
    if needs_b and method not in ("auto", "b"):
        raise ModelError(f"only the method 'b' has an order, a trace and steps, not {method!r}")
    lowering = lower(model)
    model = lowering.model
    job = Job(
        model,
        limits,
        "b" if method == "auto" and (needs_b or search) else method,
        guide,
        bisect=search == "bisect" if search else epsilon is not None,
        epsilon=None if epsilon is None else _positive(epsilon),
        order=order,
    )

    def run(on_step: Callable[[Step], None] | None) -> Result:
        if certificate is None and not verify:
            return job.run(on_step, None)
        from bilp_exact.certificate.recording import record

        return record(model, lambda proof: job.run(on_step, proof), certificate, verify=verify)

    return in_own_variables(lowering, _traced(model, run, trace, on_step))


def lexmax(
    model: Model,
    *,
    order: Sequence[Variable | str] | None = None,
    threshold: Number | None = None,
    time_limit: Number | None = None,
    trace: str | PathLike[str] | None = None,
    on_step: Callable[[Step], None] | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """The feasible point whose integer part is lexicographically greatest, by the B-algorithm.

    The objective plays no part, unless only points that reach `threshold` are to count.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(2 * x + 2 * y <= 3)
    >>> print(*lexmax(model).values.values(), *lexmax(model, order=[y, x]).values.values())
    1 0 0 1
    """
    limits = start_limits(model, time_limit, progress)
    try:
        least = exact_bound(threshold, -1 if model.sense == "max" else 1, model.floats)
    except ModelError as error:
        raise ModelError(f"the threshold: {error}") from None
    lowering = lower(model)
    model = lowering.model

    def run(on_step: Callable[[Step], None] | None) -> Result:
        try:
            outcome = canonical.lexmax(model, limits, order, least, on_step)
        except Stopped:
            outcome = Outcome(Status.LIMIT, None, {"iterations": 0})
        return checked_result(model, outcome, "b", limits, is_optimum=False, threshold=least)

    return in_own_variables(lowering, _traced(model, run, trace, on_step))


def _traced(
    model: Model,
    run: Callable[[Callable[[Step], None] | None], Result],
    trace: str | PathLike[str] | None,
    on_step: Callable[[Step], None] | None,
) -> Result:
    if trace is None:
        return run(on_step)
    from bilp_exact.formats.output import whole_file
    from bilp_exact.methods.b_algorithm.trace import TraceWriter

    with whole_file(trace) as stream:
        writer = TraceWriter(stream)

        def write_and_tell(step: Step) -> None:
            writer.add(step)
            if on_step:
                on_step(step)

        result = run(write_and_tell)
        writer.finish(model, result)
    return result


def start_limits(
    model: Model, time_limit: Number | None, progress: Callable[[Progress], bool | None] | None
) -> Limits:
    """Check what every run is given, and start its clock."""
    if not isinstance(model, Model):
        raise ModelError(f"expected a Model, found {type(model).__name__}; `read` reads a file")
    if time_limit is None:
        return Limits(None, progress)
    try:
        seconds = exact_bound(time_limit, 1)
    except ModelError as error:
        raise ModelError(f"the time limit: {error}") from None
    if seconds is not None and seconds < 0:
        raise ModelError(f"the time limit must not be negative, but it is {time_limit}")
    return Limits(None if seconds is None or seconds > 10**12 else float(seconds), progress)


def _positive(epsilon: Number) -> Fraction:
    try:
        value = exact(epsilon)
    except ModelError as error:
        raise ModelError(f"epsilon: {error}") from None
    if value <= 0:
        raise ModelError(f"epsilon must be positive, but it is {epsilon}")
    return value


def _require_one_of(option: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ModelError(f"{option} must be one of {', '.join(choices)}, not {value!r}")
