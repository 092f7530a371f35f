"""The assertion of a property test."""

from collections.abc import Callable
from typing import Any

from bilp_exact.adapters.answer import Failure, NoAnswer
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.function import FunctionAdapter, Raised
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import Options, checked_options
from bilp_exact.fuzzing.findings import in_decimals
from bilp_exact.fuzzing.harness import (
    TIME_LIMIT,
    TIMEOUT,
    described,
    editable,
    require_seconds,
    rounded,
    stated,
)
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
    most. `options` are the solver's own, by name. With `fractions`, the solver gets exact numbers
    in place of doubles.

    >>> from bilp_exact import milp
    >>> from bilp_exact.testing import random_model
    >>> assert_solves(milp, random_model(1), strict=True)
    <Judgement: exact>
    """
    __tracebackhide__ = True
    handed = editable(model) if fractions else rounded(editable(model))
    model, options = handed.to_model(), checked_options(options)
    require_seconds(timeout, time_limit)
    if isinstance(solver, str):
        apart = Solver(solver, fractions)
        answer = stated(apart.solve(handed, timeout, options=options))
        profile, excuse = apart.profile(), apart.excuse(handed)
    elif callable(solver):
        adapter, flat = FunctionAdapter(solver), FlatModel.of(handed, fractions=fractions)
        profile, answer = adapter.profile, _answer_here(adapter, flat, options)
        excuse = profile.thresholds.passed_by(flat) if profile.thresholds else None
    else:
        raise ModelError(f"the solver must be a function or a string, not {solver!r}")
    if isinstance(answer, Failure):
        failure = Failure(Verdict.UNDECIDED, excuse, output=answer.output) if excuse else answer
        raise AssertionError(f"{described(failure)}\n\n{in_decimals(model)}")
    if tolerances is None or isinstance(tolerances, Tolerances):  # Else `judge` says what is wrong.
        tolerances = profile.tolerances(tolerances or Tolerances())
    outcome = judge(model, answer, tolerances=tolerances, strict=strict, time_limit=time_limit)
    if excuse:
        outcome = outcome.excused(excuse)
    # A test that passed on `undecided` would pass a solver that always gives up.
    if outcome.passed and outcome.verdict != Verdict.UNDECIDED:
        return outcome
    raise AssertionError(f"{outcome}\n\n{in_decimals(model)}")


def _answer_here(adapter: FunctionAdapter, model: FlatModel, options: Options) -> Claim | Failure:
    """The answer of a function in this process, whose own exceptions pass through."""
    try:
        return adapter.solve(model, options).claim()
    except Raised as raised:
        error = raised.__cause__ or raised
    except NoAnswer as none:
        return none.failure
    raise error
