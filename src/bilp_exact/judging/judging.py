"""From a claim to its verdict."""

import os
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from bilp_exact.formats.output import whole_file
from bilp_exact.formats.solutions import Claim
from bilp_exact.judging.claim_check import ClaimCheck
from bilp_exact.judging.consistency import against_itself
from bilp_exact.judging.duality import judge_bound, judge_duals, judge_farkas, judge_ray
from bilp_exact.judging.judgement import NOTHING_KNOWN, TIMED_OUT, Judgement, Verdict
from bilp_exact.judging.optimality import optimality
from bilp_exact.judging.oracle import OnProgress, Oracle
from bilp_exact.judging.questions import is_linear_program
from bilp_exact.judging.status import no_optimum, without_a_point
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.judging.unlisted import filled_in
from bilp_exact.judging.witness import strongest, with_ray, witness_at, witness_near
from bilp_exact.model import Model, ModelError, NoBigMError, ReadWarning, Result, Status
from bilp_exact.model.checks import objective_value, violations
from bilp_exact.model.limits import Stopped
from bilp_exact.model.numbers import Number, quoted
from bilp_exact.solving import solve, start_limits

Reference: TypeAlias = Claim | Result | Mapping[Any, Number] | Iterable[Number]

_FEWEST_VARIABLES_TO_COMPLETE = 100


def judge(
    model: Model,
    claim: Claim,
    *,
    tolerances: Tolerances | None = None,
    strict: bool = False,
    time_limit: Number | None = None,
    exact: Result | None = None,
    reference: Reference | None = None,
    certificate: str | os.PathLike[str] | None = None,
    progress: OnProgress | None = None,
) -> Judgement:
    """Judge what a solver claims about `model`.

    With `strict`, only `exact` passes. `exact` is the model's answer, if it is already known.
    `reference` is another answer. Its point is completed exactly, and if that refutes the claim,
    the model need not be solved.

    For `suboptimal` and `wrong_status`, a proof of that answer is written to `certificate`, unless
    that takes longer than `time_limit` once more. `progress` is as for `solve`.

    >>> model = Model()
    >>> model.maximize(model.integer("count", 0, "7/2"))
    >>> print(judge(model, Claim("optimal", 2, {"count": 2})))
    suboptimal: a feasible point is better by 1, and the gap allows 0.0003
      claimed:   optimal, objective 2
      exact:     optimal, objective 3
      off by:    1
      feasible:  count = 3
    """
    tolerances, oracle = start(model, tolerances, time_limit, progress)
    if not isinstance(claim, Claim):
        raise ModelError(f"expected a Claim object, found {quoted(repr(claim))}")
    claim = filled_in(model, claim, tolerances, oracle)
    check = ClaimCheck(model, claim, tolerances, oracle, strict)
    if reference is not None:
        check.witness = witness_near(model, _point_of(model, reference), oracle)
        if not check.witness.values and oracle.limits.seconds_left:
            note = "the reference is not used: no feasible point has its rounded integers"
            warnings.warn(note, stacklevel=2)
    if exact is not None:
        _require_result_of(model, exact)
        check.exact = strongest(model, exact, check.witness)
    elif check.point and _is_worth_completing(model):
        own = witness_near(model, check.point.values, oracle.briefly())
        check.witness = strongest(model, check.witness, own)
    judgement = decide(check)
    is_misfit = judgement.verdict in (Verdict.INFEASIBLE_POINT, Verdict.WRONG_OBJECTIVE)
    if is_misfit and claim._doubt and claim._is_finite:
        warnings.warn(claim._doubt, ReadWarning, stacklevel=2)
    is_called_feasible = check.value is not None or claim.status in ("optimal", "feasible")
    if is_called_feasible and judgement.exact.status == Status.INFEASIBLE:
        judgement = replace(judgement, margin=oracle.margin(model))
    if certificate is None or judgement.verdict not in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
        return judgement
    if not _write_proof(model, certificate, time_limit, progress):
        return judgement
    return replace(judgement, certificate=os.fspath(certificate))


def _write_proof(
    model: Model,
    path: str | os.PathLike[str],
    time_limit: Number | None,
    progress: OnProgress | None,
) -> bool:
    """Write a checked proof of the model's answer, and say whether there is one."""
    with tempfile.TemporaryDirectory() as folder:
        draft = os.path.join(folder, "proof")
        try:
            proved = solve(
                model, time_limit=time_limit, certificate=draft, verify=True, progress=progress
            )
        except NoBigMError:  # No single file covers the cases.
            return False
        if proved.status == Status.LIMIT:  # The bounds that it proves may refute nothing.
            return False
        with open(draft, "rb") as source, whole_file(path, binary=True) as target:
            shutil.copyfileobj(source, target)
    return True


def start(
    model: Model,
    tolerances: Tolerances | None,
    time_limit: Number | None,
    progress: OnProgress | None = None,
) -> tuple[Tolerances, Oracle]:
    """Check what every judgement is given, and start its clock."""
    oracle = Oracle(start_limits(model, time_limit, progress))
    if not isinstance(tolerances, Tolerances | None):
        raise ModelError(f"expected a Tolerances object, found {quoted(repr(tolerances))}")
    return tolerances or Tolerances(), oracle


def _is_worth_completing(model: Model) -> bool:
    """Whether fixing the claimed integers is likely to give a witness sooner than a search."""
    return len(model.variables) >= _FEWEST_VARIABLES_TO_COMPLETE and not is_linear_program(model)


def _require_result_of(model: Model, result: Result) -> None:
    """Refuse a result whose point is not one of `model`. Its optimality is taken on trust."""
    if not result.values:
        return
    point = [result.values[x.name] for x in model.variables if x.name in result.values]
    if (
        len(point) < len(model.variables)
        or any(violations(model, point))
        or result.objective not in (None, objective_value(model, point))
    ):
        raise ModelError("`exact` is the result of another model: its point does not fit this one")


def refute(
    model: Model,
    claim: Claim,
    witness: Sequence[Fraction] | None,
    *,
    tolerances: Tolerances | None = None,
    time_limit: Number | None = None,
) -> Judgement | None:
    """The judgement on a claim that is shown to be wrong with no search, or else None.

    The evidence is the claim itself, an improving ray, and the point `witness` if it is exactly
    feasible. Only linear programs are solved, and most often none.
    """
    tolerances, oracle = start(model, tolerances, time_limit)
    oracle = oracle._replace(search=False)
    claim = filled_in(model, claim, tolerances, oracle)
    check = ClaimCheck(model, claim, tolerances, oracle, strict=False)
    known = NOTHING_KNOWN if witness is None else witness_at(model, witness)
    is_optimum_claimed = not (claim.status and claim.status.denies_an_optimum)
    check.exact = with_ray(model, known, oracle) if is_optimum_claimed else known
    judgement = decide(check)
    return judgement if judgement.failed else None


def completed(
    model: Model, reference: Reference, *, time_limit: Number | None = None
) -> list[Fraction] | None:
    """The best exactly feasible point with the rounded integers of `reference`, if there is one."""
    _, oracle = start(model, None, time_limit)
    witness = witness_near(model, _point_of(model, reference), oracle)
    return list(witness.values.values()) or None


def _point_of(model: Model, reference: Reference) -> list[Fraction]:
    if isinstance(reference, Result):
        reference = Claim(values=reference.values or None)
    claim = reference if isinstance(reference, Claim) else Claim(values=reference)
    if (point := claim._point(model)) is None:
        raise ModelError("the reference has no point")
    return [number.value for number in point]


def decide(check: ClaimCheck) -> Judgement:
    """The verdict on the worst part of the claim, with its evidence."""
    judgement = _in_time(_judge_answer, check) or TIMED_OUT
    # A certificate with neither a status nor a point is all that is claimed.
    is_void = check.claim.status is None and check.value is None
    check.needs_answer = False
    for rule in judge_ray, judge_farkas, judge_duals, judge_bound:
        if not judgement.verdict.is_bug and (other := _in_time(rule, check)):
            is_worse = judgement.verdict == Verdict.EXACT and other.verdict != Verdict.EXACT
            if is_void or is_worse or other.verdict.is_bug or other.timed_out:
                judgement, is_void = other, False
    exact, point, error = check.exact, check.point, judgement.error
    optimum = exact.objective if exact.status == Status.OPTIMAL else None
    if error is None and optimum is not None and check.value is not None:
        error = abs(check.value - optimum)
    return replace(
        judgement,
        claim=check.claim,
        exact=exact,
        strict=check.strict,
        violations=point.violations if point else [],
        value=point.objective if point else None,
        error=error,
    )


def _in_time(rule: Callable[[ClaimCheck], Judgement | None], check: ClaimCheck) -> Judgement | None:
    try:
        return rule(check)
    except Stopped:
        return TIMED_OUT


def _judge_answer(check: ClaimCheck) -> Judgement:
    """Judge the status, the point and the objective."""
    status = check.claim.status
    if judgement := against_itself(check):
        return judgement
    if status and status.denies_an_optimum:
        return no_optimum(check, status)
    if check.point is None and (judgement := without_a_point(check)):
        return judgement
    return optimality(check)
