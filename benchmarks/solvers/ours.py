"""bilp-exact itself."""

from collections.abc import Callable
from fractions import Fraction

from benchmarks.solvers import Answer
from bilp_exact import Model, milp, solve

_ZERO = Fraction(0)


def by_solve(model: Model, method: str, guide: str, verify: bool) -> Callable[[], Answer]:
    def call() -> Answer:
        result = solve(model, method=method, guide=guide, verify=verify)  # type: ignore[arg-type]
        if verify and result.status != "limit" and not result.stats["verified"]:
            return Answer("failed")
        return Answer(str(result.status), result.objective)

    return call


def by_milp(model: Model, method: str) -> Callable[[], Answer]:
    """From dense lists, as a property test holds them. `model` minimises and has no constant."""
    variables, rows = model.variables, model.rows

    def dense(terms: dict[int, Fraction]) -> list[Fraction]:
        return [terms.get(j, _ZERO) for j in range(len(variables))]

    costs, matrix = dense(model.objective.terms), [dense(row.terms) for row in rows]
    arguments = {
        "integrality": [int(x.is_integer) for x in variables],
        "bounds": ([x.lower for x in variables], [x.upper for x in variables]),
        "constraints": (matrix, [row.lower for row in rows], [row.upper for row in rows]),
        "options": None if method == "auto" else {"method": method},
    }

    def call() -> Answer:
        answer = milp(costs, **arguments)  # type: ignore[arg-type]
        return Answer(str(answer.result.status), answer.fun)

    return call
