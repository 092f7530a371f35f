"""What is notable about a model, by which duplicates are told.

A shrunk model has kept only the traits that its failure needs. So if another model fails in the
same way and has them all, the same fault most likely explains it.
"""

from collections.abc import Hashable
from fractions import Fraction

from bilp_exact.fuzzing.harness import TestCase
from bilp_exact.judging import Verdict


def signature(case: TestCase) -> Hashable:
    """What tells failures apart before they are shrunk."""
    return case.symptom, case.needs_presolve, _needed_options(case)


def traits(case: TestCase) -> frozenset[str]:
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
    """Those of a hang are not known, since each try would cost a wait."""
    return frozenset(() if case.verdict == Verdict.HANG else case.options)


def _direction(terms: dict[int, Fraction]) -> frozenset[tuple[int, Fraction]]:
    first = terms[min(terms)]
    return frozenset((j, a / first) for j, a in terms.items())
