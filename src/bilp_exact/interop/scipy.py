"""`scipy.optimize.milp`, with exact numbers. It needs neither SciPy nor NumPy."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any

from bilp_exact.interop._adapter import located, solve_keywords, summary
from bilp_exact.model import Builder, Model, ModelError, Progress, Result, Status, matrices
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import Floats, exact, fraction_text, quoted
from bilp_exact.solving import solve

__all__ = ["MilpResult", "milp"]

# The exact optimum is within any gap, and presolve cannot change it.
_OTHER_OPTIONS = ("floats", "disp", "node_limit", "mip_rel_gap", "presolve")
_STATUSES = {
    Status.OPTIMAL: (0, "Optimization terminated successfully. The optimum is exact."),
    Status.EPSILON_OPTIMAL: (0, "Optimization terminated successfully. The gap is below epsilon."),
    Status.LIMIT: (1, "Time or iteration limit reached."),
    Status.INFEASIBLE: (2, "The problem is infeasible."),
    Status.UNBOUNDED: (3, "The problem is unbounded."),
}


class MilpResult(dict[str, Any]):
    """The fields of SciPy's result, as keys and as attributes. `result` is that of `solve`."""

    status: int
    success: bool
    message: str
    x: list[Fraction] | None
    fun: Fraction | None
    mip_node_count: int
    mip_dual_bound: Fraction | None
    mip_gap: Fraction | float | None
    result: Result

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return "\n".join(f"{key:>14}: {_text(value)}" for key, value in self.items())


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> MilpResult:
    """Minimise `c @ x`, called as `scipy.optimize.milp` is.

    `bounds` may be a plain `(lower, upper)`, and a constraint a plain `(A, lower, upper)`.
    `options` also takes "floats" and the keywords of `solve`.

    >>> answer = milp([-1, -1], integrality=[1, 0], bounds=(0, 5), constraints=([1, 3], None, 7))
    >>> answer.status, answer.fun, answer.x
    (0, Fraction(-17, 3), [Fraction(5, 1), Fraction(2, 3)])
    """
    if options is None:
        options = {}
    elif not isinstance(options, Mapping):
        raise ModelError(f"options must be a dict, not {quoted(repr(options))}")
    keywords = solve_keywords(options, _OTHER_OPTIONS) if options else {}
    if (node_limit := options.get("node_limit")) is not None:
        keywords["progress"] = _stop_after(node_limit, keywords.get("progress"))
    model = _model(c, integrality, bounds, constraints, options.get("floats", "decimal"))
    result = solve(model, **keywords)
    if options.get("disp"):
        print(summary(result))
    return _answer(result)


def _model(c: Any, integrality: Any, bounds: Any, constraints: Any, floats: Floats) -> Model:
    build = Builder(Model(floats=floats))
    place = "c"
    try:
        costs = matrices.vector(c)
        if not (size := len(costs)):
            raise ModelError("expected at least one cost")
        build.objective("min", matrices.terms(costs, floats))
        place = "integrality"
        kinds = matrices.broadcast(_kinds(integrality), size)
        place = "bounds"
        lower, upper = _bounds(bounds)
        lower, upper = (
            matrices.sides(lower, -1, size, floats),
            matrices.sides(upper, 1, size, floats),
        )
        for j, kind in enumerate(kinds):
            if kind < 2:
                build.variable(f"x{j}", lower[j], upper[j], kind == 1)
            else:
                build.semicontinuous(f"x{j}", lower[j], upper[j], kind == 3)
        place = "constraints"
        blocks = _blocks(constraints)
        for k, block in enumerate(blocks):
            if len(blocks) > 1:
                place = f"constraints[{k}]"
            _add_rows(build, *_parts(block))
    except ModelError as error:
        raise located(error, place) from None
    return build.model


def _kinds(integrality: Any) -> list[int]:
    """0 is continuous, 1 integer, 2 semi-continuous and 3 semi-integer."""
    kinds = [0] if integrality is None else matrices.vector(integrality)
    return [kind if type(kind) is int and 0 <= kind <= 3 else _kind(kind) for kind in kinds]


def _kind(kind: object) -> int:
    number = exact(kind)
    if isinstance(kind, str) or number not in range(4):
        raise ModelError(f"expected the number 0, 1, 2 or 3, found {quoted(fraction_text(number))}")
    return int(number)


def _bounds(bounds: Any) -> tuple[Any, Any]:
    if bounds is None:
        return 0, None
    if hasattr(bounds, "lb"):
        return bounds.lb, bounds.ub
    arguments = matrices.entries(bounds)
    if arguments is None or not 1 <= len(arguments) <= 3:
        raise ModelError("expected Bounds, or (lower, upper) with a number or a vector for each")
    return arguments[0], arguments[1] if len(arguments) > 1 else None


def _blocks(constraints: Any) -> Sequence[Any]:
    """`constraints` as a list, even if it is one constraint."""
    if constraints is None:
        return []
    items = matrices.entries(constraints)
    # A constraint's second item is a number or a vector. In a list, it is another constraint.
    if items is None or (len(items) > 1 and _is_side(items[1])):
        return [constraints]
    return items


def _is_side(value: Any) -> bool:
    items = matrices.entries(value)
    if items is None:
        return not hasattr(value, "lb")
    return not items or (not hasattr(items[0], "tocoo") and matrices.entries(items[0]) is None)


def _parts(constraint: Any) -> Sequence[Any]:
    """The matrix and the sides. As in SciPy, a fourth item is `keep_feasible`, and is ignored."""
    if isinstance(constraint, (tuple, list)) and 1 <= len(constraint) <= 4:
        return constraint[:3]
    if hasattr(constraint, "A") and hasattr(constraint, "lb"):
        return constraint.A, constraint.lb, constraint.ub
    raise ModelError(
        f"expected a LinearConstraint or (A, lower, upper), found {type(constraint).__name__}"
    )


def _add_rows(build: Builder, matrix: Any, lower: Any = None, upper: Any = None) -> None:
    model = build.model
    rows = matrices.matrix(matrix, len(model.variables), model.floats)
    lower = matrices.sides(lower, -1, len(rows), model.floats)
    upper = matrices.sides(upper, 1, len(rows), model.floats)
    for i, terms in enumerate(rows):
        build.row(None, terms, lower[i], upper[i])


def _stop_after(
    node_limit: object, progress: Callable[[Progress], bool | None] | None
) -> Callable[[Progress], bool]:
    if not isinstance(node_limit, Integral) or int(node_limit) < 0:
        raise ModelError("node_limit must be an integer that is not negative")
    limit = int(node_limit)
    return lambda now: (progress is not None and progress(now) is True) or now.steps >= limit


def _answer(result: Result) -> MilpResult:
    status, message = _STATUSES[result.status]
    fun, bound, stats = result.objective, result.bound, result.stats
    return MilpResult(
        message=message,
        success=status == 0,
        status=status,
        fun=fun,
        x=None if fun is None else list(result.values.values()),
        mip_node_count=stats.get("nodes", stats.get("iterations", stats.get("points", 0))),
        mip_dual_bound=bound,
        mip_gap=_gap(fun, bound),
        result=result,
    )


def _gap(fun: Fraction | None, bound: Fraction | None) -> Fraction | float | None:
    if fun is None or bound is None:
        return None
    if fun == bound:
        return ZERO
    return (fun - bound) / abs(fun) if fun else math.inf


def _text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return fraction_text(value) if isinstance(value, Fraction) else str(value)
