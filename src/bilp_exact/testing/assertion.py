"""The assertion of a property test."""

from collections.abc import Callable
from typing import Any

from bilp_exact.model import Model, ModelError
from bilp_exact.testing.solvers.adapter import Crash
from bilp_exact.testing.solvers.isolation import Solver
from bilp_exact.testing.trial import TIME_LIMIT, TIMEOUT, Bench, rounded, sketch_of
from bilp_exact.testing.verdicts import Judgement, Tolerances, Verdict, judge


def assert_solves(
    solver: Callable[..., Any] | str,
    model: Model,
    *,
    tolerances: Tolerances | None = None,
    strict: bool = False,
    fractions: bool = False,
    timeout: float = TIMEOUT,
    time_limit: float | None = TIME_LIMIT,
) -> Judgement:
    """Raise `AssertionError`, with the evidence and the model, unless `solver` solves `model`.

    A function with the call shape of `scipy.optimize.milp` runs in this process. A string names
    a solver as `bilp-exact fuzz --solver` does, and that runs apart, for `timeout` seconds at
    most. With `fractions`, the solver gets exact numbers in place of doubles.

    >>> from bilp_exact import milp
    >>> from bilp_exact.testing import random_model
    >>> assert_solves(milp, random_model(1), strict=True)
    <Judgement: exact>
    """
    __tracebackhide__ = True
    sketch = sketch_of(model) if fractions else rounded(sketch_of(model))
    handed = sketch.model()
    outcome: object
    if isinstance(solver, str):
        trial = Bench(Solver(solver, fractions), tolerances, strict, timeout, time_limit).run(
            sketch
        )
        outcome = trial.outcome if isinstance(trial.outcome, Judgement) else trial
    elif callable(solver):
        from bilp_exact.testing.solvers.function import call  # Imports SciPy.

        try:
            claim = call(solver, handed, fractions=fractions)
        except Crash as crash:
            outcome = f"crash: {crash}"
        else:
            outcome = judge(
                handed, claim, tolerances=tolerances, strict=strict, time_limit=time_limit
            )
    else:
        raise ModelError(f"the solver must be a function or a string, not {solver!r}")
    # A test that passed on `undecided` would pass a solver that always gives up.
    if isinstance(outcome, Judgement) and outcome.passed and outcome.verdict != Verdict.UNDECIDED:
        return outcome
    raise AssertionError(f"{outcome}\n\n{handed}")
