"""From a claim to its verdict."""

import os
import shutil
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from bilp_exact.formats.output import whole_file
from bilp_exact.formats.solutions import Claim
from bilp_exact.judging.consistency import against_itself
from bilp_exact.judging.hearing import Hearing, Ruling
from bilp_exact.judging.judgement import Judgement, Verdict
from bilp_exact.judging.optimality import optimality
from bilp_exact.judging.oracle import NOTHING_KNOWN, OnProgress, Oracle, OutOfTime
from bilp_exact.judging.status import no_optimum, without_a_point
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.judging.unlisted import filled_in
from bilp_exact.judging.witness import strongest, with_ray, witness_at, witness_near
from bilp_exact.model import Model, ModelError, Result, Status
from bilp_exact.model.checks import objective_value, violations
from bilp_exact.model.numbers import Number, quoted
from bilp_exact.solving import solve

Reference: TypeAlias = Claim | Result | Mapping[Any, Number] | Iterable[Number]

# In a smaller model, the search finds at once what the claimed integers would give.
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
    tolerances = Tolerances() if tolerances is None else tolerances
    for given, kind in ((model, Model), (claim, Claim), (tolerances, Tolerances)):
        if not isinstance(given, kind):
            raise ModelError(f"expected a {kind.__name__} object, found {quoted(repr(given))}")
    oracle = Oracle(time_limit, progress)
    hearing = Hearing(model, filled_in(model, claim, tolerances, oracle), tolerances, oracle)
    if reference is not None:
        hearing.witness = witness_near(model, _point_of(model, reference), oracle)
        if not hearing.witness.values and oracle.seconds_left:
            note = "the reference is not used: no feasible point has its rounded integers"
            warnings.warn(note, stacklevel=2)
    if exact is not None:
        _require_result_of(model, exact)
        hearing.exact = strongest(model, exact, hearing.witness)
    elif hearing.point and len(model.variables) >= _FEWEST_VARIABLES_TO_COMPLETE:
        own = witness_near(model, hearing.point.values, oracle.briefly())
        hearing.witness = strongest(model, hearing.witness, own)
    judgement = _decide(hearing, strict)
    is_called_feasible = hearing.value is not None or claim.status in ("optimal", "feasible")
    if is_called_feasible and judgement.exact.status == Status.INFEASIBLE:
        judgement = replace(judgement, margin=oracle.margin(model))
    if certificate is None or judgement.verdict not in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
        return judgement
    with tempfile.TemporaryDirectory() as folder:
        draft = os.path.join(folder, "proof")
        proved = solve(
            model, time_limit=time_limit, certificate=draft, verify=True, progress=progress
        )
        if proved.status == Status.LIMIT:  # The bounds that it proves may refute nothing.
            return judgement
        with open(draft, "rb") as source, whole_file(certificate, binary=True) as target:
            shutil.copyfileobj(source, target)
    return replace(judgement, certificate=os.fspath(certificate))


def _require_result_of(model: Model, result: Result) -> None:
    """Its optimality is taken on trust, but its point must be one of this model."""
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
    oracle, tolerances = Oracle(time_limit, search=False), tolerances or Tolerances()
    hearing = Hearing(model, filled_in(model, claim, tolerances, oracle), tolerances, oracle)
    known = NOTHING_KNOWN if witness is None else witness_at(model, witness)
    is_optimum_claimed = not (claim.status and claim.status.denies_an_optimum)
    hearing.exact = with_ray(model, known, oracle) if is_optimum_claimed else known
    judgement = _decide(hearing, strict=False)
    return judgement if judgement.failed else None


def completed(
    model: Model, reference: Reference, *, time_limit: Number | None = None
) -> list[Fraction] | None:
    """The best exactly feasible point with the rounded integers of `reference`, if there is one."""
    witness = witness_near(model, _point_of(model, reference), Oracle(time_limit))
    return list(witness.values.values()) or None


def _point_of(model: Model, reference: Reference) -> list[Fraction]:
    if isinstance(reference, Result):
        reference = Claim(values=reference.values or None)
    claim = reference if isinstance(reference, Claim) else Claim(values=reference)
    if (point := claim._point(model)) is None:
        raise ModelError("the reference has no point")
    return [number.value for number in point]


def _decide(hearing: Hearing, strict: bool) -> Judgement:
    try:
        ruling, timed_out = _rule(hearing), False
    except OutOfTime:
        ruling, timed_out = Ruling(Verdict.UNDECIDED, "our time limit came first"), True
    hearing.needs_answer = False
    exact, point, value = hearing.exact, hearing.point, hearing.value
    optimum = exact.objective if exact.status == Status.OPTIMAL else None
    return Judgement(
        **ruling._asdict(),
        claim=hearing.claim,
        exact=exact,
        strict=strict,
        violations=point.violations if point else [],
        value=point.objective if point else None,
        error=None if optimum is None or value is None else abs(value - optimum),
        timed_out=timed_out,
    )


def _rule(hearing: Hearing) -> Ruling:
    status = hearing.claim.status
    if ruling := against_itself(hearing):
        return ruling
    if status and status.denies_an_optimum:
        return no_optimum(hearing, status)
    if hearing.point is None and (ruling := without_a_point(hearing)):
        return ruling
    return optimality(hearing)
