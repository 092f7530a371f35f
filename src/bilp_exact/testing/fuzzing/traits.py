"""What is notable about a model, by which duplicates are told.

A shrunk model has kept only the traits that its failure needs. So if another model fails in the
same way and has them all, the same fault most likely explains it.
"""

from fractions import Fraction
from itertools import combinations

from bilp_exact.testing.trial import Trial


def traits(trial: Trial) -> frozenset[str]:
    columns, lines = trial.sketch.columns, trial.sketch.lines
    integers = [x for x in columns if x.is_integer]
    sizes = [abs(a) for row in lines for a in row.terms.values()]
    directions = [_direction(row.terms) for row in lines if row.terms]
    tests = {
        "unbounded": trial.is_unbounded,
        "integers": integers,
        "fractional integer bound": any(end.denominator > 1 for x in integers for end in x.ends),
        "no lower bound": any(x.lower is None for x in columns),
        "two-sided row": any(len(row.ends) == 2 for row in lines),
        "empty row": any(not row.terms for row in lines),
        "parallel rows": any(one == other for one, other in combinations(directions, 2)),
        "tiny coefficient": any(a < Fraction(1, 100) for a in sizes),
        "large coefficient": any(a >= 100 for a in sizes),
    }
    return frozenset(trait for trait, is_there in tests.items() if is_there)


def _direction(terms: dict[int, Fraction]) -> dict[int, Fraction]:
    first = terms[min(terms)]
    return {j: a / first for j, a in terms.items()}
