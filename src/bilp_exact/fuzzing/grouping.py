"""Do two failures have one cause? Their blame tells, and else what their models have in common.

A shrunk model has kept only what its failure needs. So if each switch that cures it cures another
failure too, one fault most likely explains both. Where no fine switch is to blame, the same is
guessed of a failure that has the same symptom and all of the shrunk model's traits.
"""

from collections.abc import Hashable
from fractions import Fraction

from bilp_exact.adapters.answer import Failure
from bilp_exact.fuzzing.blame import blamed_parts
from bilp_exact.fuzzing.harness import TestCase
from bilp_exact.judging import Verdict


def explains(shrunk: TestCase, other: TestCase) -> bool:
    """Whether `other` is likely to be a duplicate of `shrunk`, and no better evidence."""
    if other.is_robust and not shrunk.is_robust:
        return False
    if (parts := blamed_parts(shrunk)) and other.blame is not None:
        # One wrong reduction gives a wrong status here and a wrong optimum there.
        are_answers = not any(isinstance(each.outcome, Failure) for each in (shrunk, other))
        return (are_answers or shrunk.symptom == other.symptom) and parts <= blamed_parts(other)
    is_alike = (shrunk.symptom, shrunk.needs_presolve) == (other.symptom, other.needs_presolve)
    return is_alike and not blamed_parts(other) and _traits(shrunk) <= _traits(other)


def signature(case: TestCase) -> Hashable:
    """What tells failures apart before they are shrunk."""
    return case.symptom, case.is_robust, case.needs_presolve, _needed_options(case)


def _traits(case: TestCase) -> frozenset[str]:
    """What is notable about the model and the options."""
    columns, rows = case.model.columns, case.model.rows
    integers = [x for x in columns if x.is_integer]
    sizes = [abs(a) for row in rows for a in row.terms.values()]
    directions = [_direction(row.terms) for row in rows if row.terms]
    tests = {
        "unbounded": case.is_unbounded,
        "integers": integers,
        "fractional integer bound": any(end.denominator > 1 for x in integers for end in x.ends),
        "no lower bound": any(x.lower is None for x in columns),
        "two-sided row": any(len(row.ends) == 2 for row in rows),
        "empty row": any(not row.terms for row in rows),
        "parallel rows": len(set(directions)) < len(directions),
        "tiny coefficient": any(a < Fraction(1, 100) for a in sizes),
        "large coefficient": any(a >= 100 for a in sizes),
    }
    options = (f"option {name}" for name in _needed_options(case))
    return frozenset([*(trait for trait, is_there in tests.items() if is_there), *options])


def _needed_options(case: TestCase) -> frozenset[str]:
    """The options that the failure is known to need. Those of a hang are not sorted out."""
    return frozenset(() if case.verdict == Verdict.HANG else case.options)


def _direction(terms: dict[int, Fraction]) -> frozenset[tuple[int, Fraction]]:
    first = terms[min(terms)]
    return frozenset((j, a / first) for j, a in terms.items())
