"""Try one case, and spend an exact solve on it only where that is cheap or likely to pay.

An answer is suspect if its point is infeasible, if the planted point beats it, or if the solver
answers otherwise on an equivalent copy. That last is metamorphic testing (Chen, Cheung and Yiu).
Floats decide only which answers get judged: every failure comes from an exact judgement.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import fsum
from typing import NamedTuple

from bilp_exact.adapters.adapter import RawAnswer
from bilp_exact.adapters.host import Failure, Reply
from bilp_exact.fuzzing.cases import Case
from bilp_exact.fuzzing.diagnosis import diagnosed, examined
from bilp_exact.fuzzing.generation import MAX_VARIABLES
from bilp_exact.fuzzing.generation.choices import Choices, seeded
from bilp_exact.fuzzing.harness import Harness, Trial
from bilp_exact.judging import Tolerances, Verdict
from bilp_exact.model.editable import EditableModel, Span
from bilp_exact.model.expression import ONE

_ONE_SAMPLE_IN = 20
_SECONDS_FOR_A_SAMPLE = 1.0


class CaseReport(NamedTuple):
    """`verdict` is None for a case that was only screened. Only a failure comes with its trial."""

    verdict: str | None
    reason: str = ""
    failure: Trial | None = None

    @classmethod
    def of(cls, trial: Trial) -> "CaseReport":
        return cls(trial.verdict, trial.reason, trial if trial.symptom else None)


def try_case(bench: Harness, case: Case, *, hurry: bool) -> CaseReport:
    choose = Choices(seeded(f"{case.name}/runs"))
    sketch, options = bench.handed(case.sketch()), case.draw_options(choose)
    reply = bench.ask(sketch, options, hurry=hurry)
    is_judged = case.is_judged or bench.strict or len(sketch.columns) <= MAX_VARIABLES
    if is_judged or is_suspect(sketch, reply, bench.tolerances):
        return _report(bench, examined(bench, sketch, options, reply))

    copy = bench.handed(equivalent(sketch, choose, flip_signs=case.may_flip_signs))
    other_options = case.draw_options(choose)
    other = bench.ask(copy, other_options, hurry=hurry)
    if is_suspect(copy, other, bench.tolerances) or _disagree(reply, other, bench.tolerances):
        trial = examined(bench, sketch, options, reply)
        if trial.symptom is None:
            second = examined(bench, copy, other_options, other)
            trial = trial if second.symptom is None else second
        return _report(bench, trial)

    if choose.one_in(_ONE_SAMPLE_IN):  # A solver may be wrong in the same way on both.
        trial = bench.within(_SECONDS_FOR_A_SAMPLE).judged(sketch, options, reply)
        if trial.verdict != Verdict.UNDECIDED:
            return _report(bench, trial)
    return CaseReport(None)


def _report(bench: Harness, trial: Trial) -> CaseReport:
    return CaseReport.of(diagnosed(bench, trial))


def equivalent(sketch: EditableModel, choose: Choices, *, flip_signs: bool) -> EditableModel:
    """The same problem with its rows and columns shuffled, and some of each turned round.

    A column is mirrored within its bounds, so a Boolean stays one, and the optimum keeps its value.
    """
    copy = sketch.copy()
    copy.lines = choose.shuffled(copy.lines)
    copy.keep_columns(choose.shuffled(range(len(copy.columns))))
    mirrors = {
        j: sum(x.ends, Fraction())
        for j, x in enumerate(copy.columns if flip_signs else ())
        if len(x.ends) != 1 and choose.one_in(3)
        if not x.is_integer or all(end.denominator == 1 for end in x.ends)
    }
    for j, total in mirrors.items():
        copy.constant += copy.columns[j].cost * total
        copy.columns[j].cost *= -1
        if copy.point:
            copy.point[j] = total - copy.point[j]
    for row in copy.lines:
        for j in row.terms.keys() & mirrors.keys():
            row.shift(-row.terms[j] * mirrors[j])
            row.terms[j] = -row.terms[j]
        if flip_signs and choose.one_in(3):
            row.scale(-ONE)
        row.tidy()
    return copy


def is_suspect(sketch: EditableModel, reply: Reply, tolerances: Tolerances) -> bool:
    """Whether the answer looks wrong, by itself or next to the sketch's point."""
    raw = reply.raw
    if isinstance(raw, Failure):
        return True
    if raw.status == "infeasible":
        return sketch.has_feasible_point()
    if raw.status in ("unbounded", "infeasible_or_unbounded", "dual_infeasible"):
        return not any(_is_open(sketch, j) for j in range(len(sketch.columns)))
    try:
        return raw.status != "optimal" or not _looks_optimal(sketch, raw, tolerances)
    except (ArithmeticError, TypeError, ValueError):  # Not even numbers, or not the right count.
        return True


def _looks_optimal(sketch: EditableModel, raw: RawAnswer, tolerances: Tolerances) -> bool:
    """Each test is written so that NaN fails it."""
    if raw.objective is None or raw.values is None:
        return False
    claimed, values = float(raw.objective), list(map(float, raw.values))
    slack, off_integer = float(tolerances.feasibility), float(tolerances.integrality)

    def holds(span: Span, value: float) -> bool:
        is_above = span.lower is None or value >= float(span.lower) - slack
        return is_above and (span.upper is None or value <= float(span.upper) + slack)

    if not all(
        holds(x, value) and (not x.is_integer or abs(value - round(value)) <= off_integer)
        for x, value in zip(sketch.columns, values, strict=True)
    ) or not all(holds(row, _activity(row.terms, values)) for row in sketch.lines):
        return False
    if not abs(claimed - _objective(sketch, values)) <= slack * max(1, abs(claimed)):
        return False
    if not sketch.point:
        return True
    gain = _objective(sketch, map(float, sketch.point)) - claimed
    is_beaten = (gain if sketch.sense == "max" else -gain) > _gap(claimed, tolerances)
    return not (is_beaten and sketch.has_feasible_point())


def _disagree(one: Reply, other: Reply, tolerances: Tolerances) -> bool:
    """Of two answers that are not suspect by themselves."""
    first, second = one.raw, other.raw
    if isinstance(first, Failure) or isinstance(second, Failure):
        return True
    if first.status != second.status:
        return True
    values = float(first.objective or 0), float(second.objective or 0)
    return first.status == "optimal" and abs(values[0] - values[1]) > _gap(values[0], tolerances)


def _is_open(sketch: EditableModel, j: int) -> bool:
    """Whether variable j lacks a bound on the side where the objective improves."""
    x = sketch.columns[j]
    return x.cost != 0 and (x.upper if (x.cost > 0) == (sketch.sense == "max") else x.lower) is None


def _activity(terms: Mapping[int, Fraction], values: list[float]) -> float:
    return fsum(a.numerator / a.denominator * values[j] for j, a in terms.items())


def _objective(sketch: EditableModel, values: Iterable[float]) -> float:
    products = (float(x.cost) * value for x, value in zip(sketch.columns, values, strict=True))
    return fsum(products) + float(sketch.constant)


def _gap(objective: float, tolerances: Tolerances) -> float:
    return max(float(tolerances.absolute_gap), float(tolerances.gap) * abs(objective))
