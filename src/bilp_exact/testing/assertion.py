"""The assertion of a property test."""

from collections.abc import Callable
from typing import Any

from bilp_exact.adapters.adapter import Crash
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.host import Failure
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import Options, checked_options
from bilp_exact.fuzzing.harness import TIME_LIMIT, TIMEOUT, editable, rounded
from bilp_exact.judging import Claim, Judgement, Tolerances, Verdict, judge
from bilp_exact.model import Model, ModelError


def assert_solves(
    solver: Callable[..., Any] | str,
    model: Model,
    *,
    options: Options | None = None,
    tolerances: Tolerances | None = None,
    strict: bool = False,
    fractions: bool = False,
    timeout: float = TIMEOUT,
    time_limit: float | None = TIME_LIMIT,
) -> Judgement:
    """Raise `AssertionError`, with the evidence and the model, unless `solver` solves `model`.

    A function with the call shape of `scipy.optimize.milp` runs in this process. A string names
    a solver as `bilp-exact fuzz --solver` does, and that runs apart, for `timeout` seconds at
    most. `options` are the solver's own, by name. With `fractions`,
    the solver gets exact numbers in place of doubles.

    >>> from bilp_exact import milp
    >>> from bilp_exact.testing import random_model
    >>> assert_solves(milp, random_model(1), strict=True)
    <Judgement: exact>
    """
    __tracebackhide__ = True
    handed = editable(model) if fractions else rounded(editable(model))
    model, options = handed.to_model(), checked_options(options)
    for name, seconds in (("timeout", timeout), ("time limit", time_limit)):
        if seconds is not None and not seconds > 0:
            raise ModelError(f"the {name} must be more than 0 seconds, not {seconds!r}")
    if isinstance(solver, str):
        apart = Solver(solver, fractions)
        answer, excuse = apart.ask(handed, timeout, options=options).answer, apart.excuse(handed)
    elif callable(solver):
        answer, excuse = _call(solver, FlatModel.of(handed, fractions=fractions), options)
    else:
        raise ModelError(f"the solver must be a function or a string, not {solver!r}")
    if isinstance(answer, Failure):
        failure = f"undecided: {excuse}" if excuse else f"{answer.verdict}: {answer}"
        output = "".join(f"\n  | {line}".rstrip() for line in answer.output.splitlines())
        raise AssertionError(f"{failure}{output}\n\n{model}")
    outcome = judge(model, answer, tolerances=tolerances, strict=strict, time_limit=time_limit)
    if excuse:
        outcome = outcome.excused(excuse)
    # A test that passed on `undecided` would pass a solver that always gives up.
    if outcome.passed and outcome.verdict != Verdict.UNDECIDED:
        return outcome
    raise AssertionError(f"{outcome}\n\n{model}")


def _call(
    function: Callable[..., Any], model: FlatModel, options: Options
) -> tuple[Claim | Failure, str | None]:
    """The answer, and any excuse for a failure. The function's exceptions pass through."""
    from bilp_exact.adapters.function import FunctionAdapter, Raised  # Imports SciPy.

    adapter = FunctionAdapter(function)
    thresholds = adapter.profile.thresholds
    excuse = thresholds.passed_by(model) if thresholds else None
    try:
        return adapter.solve(model, options).claim(), excuse
    except Raised as raised:
        error = raised.__cause__ or raised
    except Crash as crash:
        return Failure("crash", crash.cause, crash.detail), excuse
    raise error
