"""Judging parts of a solver: a cut must lose no point, and a presolve must keep an optimum."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from bilp_exact.formats.solutions import Claim
from bilp_exact.judging import questions
from bilp_exact.judging.claim_check import ClaimCheck
from bilp_exact.judging.judgement import TIMED_OUT, Judgement, Verdict, Violation
from bilp_exact.judging.judging import decide, start
from bilp_exact.judging.oracle import Oracle
from bilp_exact.judging.points import size_of
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.judging.witness import beyond
from bilp_exact.model import Constraint, Model, ModelError, Result, Status, require_model
from bilp_exact.model.checks import dot, objective_value
from bilp_exact.model.expression import ONE
from bilp_exact.model.limits import Stopped
from bilp_exact.model.numbers import Number, decimal_text, quoted

Postsolve: TypeAlias = Callable[[dict[str, Fraction]], Mapping[Any, Number] | Iterable[Number]]

_VALID = Judgement(Verdict.EXACT, "every feasible point meets the cut")


def judge_cut(
    model: Model,
    constraint: Constraint | bool,
    *,
    tolerances: Tolerances | None = None,
    strict: bool = False,
    time_limit: Number | None = None,
) -> Judgement:
    """Judge a cut, which every feasible point of `model` must meet with a row's tolerance.

    The cut may be in the variables of a copy or a relaxation of `model`.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(2 * x + 3 * y <= 4)
    >>> judge_cut(model, x + y <= 1)
    <Judgement: exact>
    >>> print(judge_cut(model, x + 2 * y <= 1))
    wrong_cut: a feasible point breaks the cut by 1
      off by:    1
      violated:  row 'cut' is 2, above its upper side 1 by 1, with 2e-06 allowed
      feasible:  y = 1, all else 0
    """
    tolerances, oracle = start(model, tolerances, time_limit)
    if not isinstance(constraint, Constraint | bool):
        found = quoted(repr(constraint))
        raise ModelError(f"expected a comparison such as x + y <= 1 for the cut, found {found}")
    owner: Any = model if isinstance(constraint, bool) else constraint._expression._model
    own_terms, lower, upper = owner._linear(constraint, None, None)
    terms = {model.variable(owner.variables[j].name).index: a for j, a in own_terms.items()}
    judgement = _VALID
    try:
        for sign, side in (-1, lower), (1, upper):
            if side is not None and not judgement.failed:
                judgement = _side_of_cut(model, terms, sign, side, tolerances, oracle) or judgement
    except Stopped:
        judgement = TIMED_OUT
    return replace(judgement, strict=strict)


def _side_of_cut(
    model: Model,
    terms: dict[int, Fraction],
    sign: int,
    side: Fraction,
    tolerances: Tolerances,
    oracle: Oracle,
) -> Judgement | None:
    """The judgement on the upper (`sign` 1) or lower side of a cut, unless it is exactly valid."""
    outwards, judgement = {j: sign * a for j, a in terms.items()}, None
    # A row's tolerance grows with its terms, so a smaller violation may be the worse one.
    for tolerance in None, tolerances:
        question = questions.violating(model, outwards, sign * side, tolerance)
        result = oracle.attempt(question)
        if result.values or result.status == Status.OPTIMAL:
            point = beyond(question, result, ONE)
            if objective_value(question, point) > 0:
                value, size = dot(terms, point), size_of(terms, point)
                miss = Violation("row", "cut", value, side, tolerances._slack(side, size))
                is_wrong = miss.amount > miss.allowed
                judgement = Judgement(
                    Verdict.WRONG_CUT if is_wrong else Verdict.WITHIN_TOLERANCE,
                    f"a feasible point breaks the cut by {decimal_text(miss.amount)}",
                    {x.name: point[x.index] for x in model.variables},
                    violations=[miss],
                    error=miss.amount,
                )
                if is_wrong:
                    break
                continue
        if result.status == Status.LIMIT:
            raise Stopped
        break
    return judgement


def judge_presolve(
    model: Model,
    reduced: Model,
    postsolve: Postsolve | None = None,
    *,
    tolerances: Tolerances | None = None,
    strict: bool = False,
    time_limit: Number | None = None,
) -> Judgement:
    """Judge a presolve, by taking the exact answer to `reduced` as a claim about `model`.

    `postsolve` takes the values of `reduced` by name, and returns a point of `model`. Without it,
    the optima are compared, and the point is judged too if both models have the same variables.

    >>> model = Model()
    >>> model.maximize(model.integer("count", 0, "7/2"))
    >>> reduced = model.copy()
    >>> reduced.variable("count").upper = 2
    >>> judgement = judge_presolve(model, reduced)
    >>> print(judgement.verdict, judgement.better_point["count"])
    wrong_presolve 3
    """
    tolerances, oracle = start(model, tolerances, time_limit)
    require_model(reduced)
    if not (postsolve is None or callable(postsolve)):
        raise ModelError(f"postsolve must be a function, not {quoted(repr(postsolve))}")
    names = [x.name for x in reduced.variables]

    def check_of(answer: Result) -> ClaimCheck:
        values = dict(zip(names, answer.values.values(), strict=False))
        if answer.status != Status.OPTIMAL:
            claim = Claim(answer.status)
        elif postsolve:
            if (point := postsolve(values)) is None:
                raise ModelError("postsolve must return a point of the model, but it returned None")
            claim = Claim("optimal", None, point)
        else:
            is_same = values.keys() == {x.name for x in model.variables}
            claim = Claim("optimal", answer.objective, values if is_same else None)
        return ClaimCheck(model, claim, tolerances, oracle, strict)

    try:
        judgement = decide(check_of(oracle.answer(reduced)))
        if not judgement.verdict.is_bug:
            return judgement
        # A reduction that was worked out in floats may miss the optimum by a rounding error.
        if judgement.better_point is not None and judgement.claim.status != "unbounded":
            wide = questions.widened(reduced, tolerances._replace(integrality=0))
            if _reaches(check_of(oracle.answer(wide)), judgement.exact):
                reason = "the reduced model keeps an optimum only within the tolerances"
                return replace(judgement, verdict=Verdict.WITHIN_TOLERANCE, reason=reason)
    except Stopped:
        return replace(TIMED_OUT, strict=strict)
    reason = f"the reduced model's answer is wrong for the model: {judgement.reason}"
    return replace(judgement, verdict=Verdict.WRONG_PRESOLVE, reason=reason)


def _reaches(check: ClaimCheck, exact: Result) -> bool:
    """Whether the claim, feasible or not, is as good as the `exact` answer within the gap."""
    if check.value is None or exact.objective is None:
        return str(check.claim.status) == exact.status
    return check.sign * (exact.objective - check.value) <= check.gap(check.value, exact.objective)
