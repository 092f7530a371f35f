"""Z3's optimiser. The model goes in as SMT-LIB text, which is faster than building terms."""

from fractions import Fraction

import z3

from benchmarks.solvers import Answer
from bilp_exact import Model


def version() -> str:
    return str(z3.get_version_string())


def solve(model: Model) -> Answer:
    optimizer = z3.Optimize()
    optimizer.from_string("\n".join(_statements(model)))
    goal = getattr(optimizer, f"{model.sense}imize")(z3.Real("goal"))
    verdict = optimizer.check()
    if verdict != z3.sat:
        return Answer("infeasible" if verdict == z3.unsat else "unknown")
    infinite, value, _ = (Fraction(part.as_string()) for part in goal.lower_values())
    if infinite:
        return Answer("unbounded")
    return Answer("optimal", value + model.objective.constant)


def _statements(model: Model) -> list[str]:
    is_boolean = [x.is_integer and x.lower == 0 and x.upper == 1 for x in model.variables]

    def total(terms: dict[int, Fraction]) -> str:
        products = (
            f"(ite x{j} {_number(a)} 0.0)" if is_boolean[j] else f"(* {_number(a)} x{j})"
            for j, a in terms.items()
        )
        return f"(+ 0.0 {' '.join(products)})"

    lines = ["(declare-const goal Real)"]
    ranges = [(total(row.terms), row.lower, row.upper) for row in model.rows]
    for j, x in enumerate(model.variables):
        sort = "Bool" if is_boolean[j] else "Int" if x.is_integer else "Real"
        lines.append(f"(declare-const x{j} {sort})")
        if not is_boolean[j]:
            ranges.append((f"x{j}", x.lower, x.upper))
    for left, lower, upper in ranges:
        sides = (("=", lower),) if lower == upper else ((">=", lower), ("<=", upper))
        lines += [f"(assert ({sign} {left} {_number(b)}))" for sign, b in sides if b is not None]
    return [*lines, f"(assert (= goal {total(model.objective.terms)}))"]


def _number(value: Fraction) -> str:
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size
