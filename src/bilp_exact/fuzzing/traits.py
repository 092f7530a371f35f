"""What is notable about a model, by which duplicates are told.

A shrunk model has kept only the traits that its failure needs. So if another model fails in the
same way and has them all, the same fault most likely explains it.
"""

from collections.abc import Hashable
from fractions import Fraction

from bilp_exact.fuzzing.harness import Trial


def signature(trial: Trial) -> Hashable:
    """What tells failures apart before they are shrunk."""
    return trial.symptom, trial.needs_presolve, _needed_options(trial)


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
        "parallel rows": len(set(directions)) < len(directions),
        "tiny coefficient": any(a < Fraction(1, 100) for a in sizes),
        "large coefficient": any(a >= 100 for a in sizes),
    }
    options = (f"option {name}" for name in _needed_options(trial))
    return frozenset([*(trait for trait, is_there in tests.items() if is_there), *options])


def _needed_options(trial: Trial) -> frozenset[str]:
    """Those of a hang are not known, since each try would cost a wait."""
    return frozenset(() if trial.verdict == "hang" else trial.options)


def _direction(terms: dict[int, Fraction]) -> frozenset[tuple[int, Fraction]]:
    first = terms[min(terms)]
    return frozenset((j, a / first) for j, a in terms.items())
