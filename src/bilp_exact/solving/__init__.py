"""`solve` and `lexmax`: check the options, run a method, and check its answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from typing import Literal

from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.methods.options import is_bisection, positive_epsilon, require_one_of, threshold_of
from bilp_exact.model import (
    Expression,
    Model,
    ModelError,
    Progress,
    Result,
    Status,
    Variable,
    require_model,
)
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import Number, exact_bound
from bilp_exact.solving.duals import LazyDuals
from bilp_exact.solving.job import Job
from bilp_exact.solving.start import Start, started
from bilp_exact.solving.ties import break_ties, tie_breakers

__all__ = ["lexmax", "solve"]

METHODS = ("auto", "b", "branch", "enumerate", "reference")
GUIDES = ("auto", "highs", "none")
SYMMETRIES = ("auto", "on", "off")


def solve(
    model: Model,
    *,
    method: Literal["auto", "b", "branch", "enumerate", "reference"] = "auto",
    guide: Literal["auto", "highs", "none"] = "auto",
    symmetry: Literal["auto", "on", "off"] = "auto",
    search: Literal["sweep", "bisect"] | None = None,
    epsilon: Number | None = None,
    time_limit: Number | None = None,
    start: Start | None = None,
    then: Iterable[Expression | Variable | Number] | None = None,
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
    require_one_of("method", method, METHODS)
    require_one_of("guide", guide, GUIDES)
    require_one_of("symmetry", symmetry, SYMMETRIES)
    if symmetry == "on":
        from bilp_exact.methods.branch.symmetry import require_finder

        require_finder()
    job = Job(
        limits,
        method,
        guide,
        # The rule for symmetry is our checker's own, so a file has it only on request.
        symmetry="off" if symmetry == "auto" and certificate is not None else symmetry,
        bisect=is_bisection(search, epsilon),
        epsilon=None if epsilon is None else positive_epsilon(epsilon),
        order=order,
        verify=verify,
        certificate=certificate,
        trace=trace,
        on_step=on_step,
    )
    needs_b = order is not None or job.wants_steps
    if needs_b and method not in ("auto", "b"):
        raise ModelError(f"only the method 'b' has an order, a trace and steps, not {method!r}")
    if method == "auto" and (needs_b or search):
        job = job._replace(method="b")
    objectives = [] if then is None else tie_breakers(model, then)
    if objectives and epsilon is not None:
        raise ModelError("then breaks ties among exact optima, so leave out epsilon")
    if start is not None:
        job = started(job, model, start)
    result = job.solve(model)
    if objectives:
        result = break_ties(job, model, result, objectives)
    if result.status is Status.OPTIMAL:
        result = replace(result, _duals=LazyDuals(model, result.values, guide))
    return result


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
    job = Job(limits, "b", order=order, trace=trace, on_step=on_step, is_lexmax=True)
    return job._replace(threshold=threshold_of(model, threshold)).solve(model)


def start_limits(
    model: Model, time_limit: Number | None, progress: Callable[[Progress], bool | None] | None
) -> Limits:
    """Check what every run is given, and start its clock."""
    require_model(model)
    if time_limit is None:
        return Limits(None, progress)
    try:
        seconds = exact_bound(time_limit, 1)
    except ModelError as error:
        raise ModelError(f"the time limit: {error}") from None
    if seconds is not None and seconds < 0:
        raise ModelError(f"the time limit must not be negative, but it is {time_limit}")
    return Limits(None if seconds is None or seconds > 10**12 else float(seconds), progress)
