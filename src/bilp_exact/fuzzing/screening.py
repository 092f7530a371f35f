"""Try one case, and spend an exact solve on it only where that is cheap or likely to pay.

An answer is suspect if its point is infeasible, if the planted point beats it, or if the solver
answers otherwise on an equivalent copy. That last is metamorphic testing (Chen, Cheung and Yiu).
Floats decide only which answers get judged: every failure comes from an exact judgement.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import fsum

from bilp_exact.adapters.answer import Answer, Failure
from bilp_exact.fuzzing.cases import Recipe
from bilp_exact.fuzzing.diagnosis import diagnosed, examined
from bilp_exact.fuzzing.generation import MAX_VARIABLES
from bilp_exact.fuzzing.generation.choices import Choices, seeded
from bilp_exact.fuzzing.harness import Harness, TestCase, stated
from bilp_exact.judging import Tolerances, Verdict
from bilp_exact.model.editable import EditableModel, Span
from bilp_exact.model.expression import ONE

_ONE_SAMPLE_IN = 20
_SECONDS_FOR_A_SAMPLE = 1.0


def try_case(harness: Harness, recipe: Recipe, *, hurry: bool) -> TestCase | None:
    """The judged case, or None if it was only screened."""
    choose = Choices(seeded(f"{recipe.name}/runs"))
    model, options = harness.handed(recipe.build()), recipe.draw_options(choose)
    answer = harness.ask(model, options, hurry=hurry)
    is_judged = recipe.is_judged or harness.strict or len(model.columns) <= MAX_VARIABLES
    if is_judged or is_suspect(model, answer, harness.tolerances):
        return diagnosed(harness, examined(harness, model, options, stated(answer)))

    copy = harness.handed(equivalent(model, choose, flip_signs=recipe.may_flip_signs))
    other_options = recipe.draw_options(choose)
    other = harness.ask(copy, other_options, hurry=hurry)
    if is_suspect(copy, other, harness.tolerances) or _disagree(answer, other, harness.tolerances):
        case = examined(harness, model, options, stated(answer))
        if case.symptom is None:
            second = examined(harness, copy, other_options, stated(other))
            case = case if second.symptom is None else second
        return diagnosed(harness, case)

    if choose.one_in(_ONE_SAMPLE_IN):  # A solver may be wrong in the same way on both.
        case = harness.within(_SECONDS_FOR_A_SAMPLE).judged(model, options, stated(answer))
        if case.verdict != Verdict.UNDECIDED:
            return diagnosed(harness, case)
    return None


def equivalent(model: EditableModel, choose: Choices, *, flip_signs: bool) -> EditableModel:
    """The same problem with its rows and columns shuffled, and some of each turned round.

    A column is mirrored within its bounds, so a Boolean stays one, and the optimum keeps its value.
    """
    copy = model.copy()
    copy.rows = choose.shuffled(copy.rows)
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
    for row in copy.rows:
        for j in row.terms.keys() & mirrors.keys():
            row.shift(-row.terms[j] * mirrors[j])
            row.terms[j] = -row.terms[j]
        if flip_signs and choose.one_in(3):
            row.scale(-ONE)
        row.tidy()
    return copy


def is_suspect(model: EditableModel, answer: Answer | Failure, tolerances: Tolerances) -> bool:
    """Whether the answer looks wrong, by itself or next to the model's point."""
    if isinstance(answer, Failure):
        return True
    if any(each is not None for each in (answer.duals, answer.farkas, answer.ray)):
        return True  # To judge these takes only linear programs.
    if answer.status == "infeasible":
        return model.has_feasible_point()
    if answer.status in ("unbounded", "infeasible_or_unbounded", "dual_infeasible"):
        return not any(_is_open(model, j) for j in range(len(model.columns)))
    try:
        return answer.status != "optimal" or not _looks_optimal(model, answer, tolerances)
    except (ArithmeticError, TypeError, ValueError):  # Not even numbers, or not the right count.
        return True


def _looks_optimal(model: EditableModel, answer: Answer, tolerances: Tolerances) -> bool:
    """Whether the point, its objective and the bound fit. NaN in the first two fails each test."""
    if answer.objective is None or answer.values is None:
        return False
    claimed, values = float(answer.objective), list(map(float, answer.values))
    slack, off_integer = float(tolerances.feasibility), float(tolerances.integrality)

    def holds(span: Span, value: float) -> bool:
        is_above = span.lower is None or value >= float(span.lower) - slack
        return is_above and (span.upper is None or value <= float(span.upper) + slack)

    if not all(
        holds(x, value) and (not x.is_integer or abs(value - round(value)) <= off_integer)
        for x, value in zip(model.columns, values, strict=True)
    ) or not all(holds(row, _activity(row.terms, values)) for row in model.rows):
        return False
    if not abs(claimed - _objective(model, values)) <= slack * max(1, abs(claimed)):
        return False
    sign = 1 if model.sense == "max" else -1
    if answer.bound is not None and sign * (claimed - answer.bound) > slack:
        return False
    if not model.point:
        return True
    gain = sign * (_objective(model, map(float, model.point)) - claimed)
    return not (gain > _gap(claimed, tolerances) and model.has_feasible_point())


def _disagree(first: Answer | Failure, second: Answer | Failure, tolerances: Tolerances) -> bool:
    """Whether two answers differ, neither of which is suspect by itself."""
    if isinstance(first, Failure) or isinstance(second, Failure):
        return True
    if first.status != second.status:
        return True
    values = float(first.objective or 0), float(second.objective or 0)
    return first.status == "optimal" and abs(values[0] - values[1]) > _gap(values[0], tolerances)


def _is_open(model: EditableModel, j: int) -> bool:
    """Whether variable j lacks a bound on the side where the objective improves."""
    x = model.columns[j]
    return x.cost != 0 and (x.upper if (x.cost > 0) == (model.sense == "max") else x.lower) is None


def _activity(terms: Mapping[int, Fraction], values: list[float]) -> float:
    return fsum(a.numerator / a.denominator * values[j] for j, a in terms.items())


def _objective(model: EditableModel, values: Iterable[float]) -> float:
    products = (float(x.cost) * value for x, value in zip(model.columns, values, strict=True))
    return fsum(products) + float(model.constant)


def _gap(objective: float, tolerances: Tolerances) -> float:
    return max(float(tolerances.absolute_gap), float(tolerances.gap) * abs(objective))
