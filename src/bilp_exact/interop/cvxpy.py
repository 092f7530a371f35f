"""A solver for CVXPY: `problem.solve(solver=BilpExact())`."""

import traceback
from collections.abc import Mapping
from typing import Any

from bilp_exact.interop._adapter import (
    duals_in_time,
    missing_library,
    solve_keywords,
    summary,
    with_point,
)
from bilp_exact.model import Builder, Model, ModelError, Result, Status, matrices
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import Floats, exact, exact_bound, nearest_float, quoted
from bilp_exact.solving import solve

try:
    import cvxpy
    import numpy
    from cvxpy import settings
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
except ImportError as error:
    raise missing_library("CVXPY") from error

__all__ = ["BilpExact"]

_IGNORED = ("use_quad_obj",)  # CVXPY's own, which it passes on to every solver.
_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.EPSILON_OPTIMAL: settings.OPTIMAL_INACCURATE,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.LIMIT: settings.USER_LIMIT,
}


class BilpExact(ConicSolver):  # type: ignore[misc]
    """Solves exactly a problem that CVXPY can make linear. `options` are the keywords of `solve`.

    CVXPY's variables get the nearest floats. `result` and `value` give the exact numbers, and
    `model` is what was solved.
    """

    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS
    # Given the chance, CVXPY works out bounds for its own variables, in floating point.
    BOUNDED_VARIABLES = False

    def __init__(self, *, floats: Floats = "decimal", **options: Any) -> None:
        super().__init__()
        self._floats, self._options = floats, solve_keywords(options, ())
        self._columns: dict[int, int] = {}
        self.model = Model(floats=floats)
        self.result: Result | None = None

    def name(self) -> str:
        """The name that CVXPY reports."""
        return "BILP_EXACT"

    def import_solver(self) -> None:
        """Do nothing, as there is no other program to find."""

    def cite(self, data: object) -> str:
        """The paper, for `solve(bibtex=True)`."""
        return (
            "@article{finkelshtein1965, author = {Finkelshtein, Yu. Yu.}, year = {1965}, title = "
            "{On an algorithm for solving integer linear programming problems with Boolean "
            "variables}}"
        )

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """CVXPY's conic form of a problem, and what `invert` needs to undo it."""
        data, inverse_data = super().apply(problem)
        return data | {"problem": _users_problem()}, inverse_data

    def solve_via_data(
        self,
        data: Mapping[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, Any],
        solver_cache: object = None,
    ) -> dict[str, Any]:
        """Solve what `apply` has made, and answer in CVXPY's terms, in which it minimises."""
        self.result = None
        keywords = self._options | solve_keywords(solver_opts, _IGNORED)
        program, problem = data[settings.PARAM_PROB], data["problem"]
        sign = -1 if isinstance(problem.objective, cvxpy.Maximize) else 1
        self._columns = _first_columns(problem, program)
        self.model = _to_model(program, sign, self._floats)
        self.result = result = solve(self.model, **keywords)
        if verbose:
            print(summary(result))
        duals, _ = duals_in_time(self.model, result, keywords) or ({}, {})
        return {
            "result": result,
            "value": None if result.objective is None else nearest_float(sign * result.objective),
            "duals": [nearest_float(sign * duals[row.name]) for row in self.model.rows if duals],
        }

    def invert(self, solution: Mapping[str, Any], inverse_data: Any) -> Any:
        """The answer as CVXPY holds it."""
        result = solution["result"]
        status = _STATUSES[result.status]
        stats = {settings.SOLVE_TIME: result.stats["seconds"], settings.EXTRA_STATS: result}
        if solution["value"] is None:
            if result.status is Status.LIMIT:
                raise cvxpy.SolverError("bilp-exact reached its limit before it found a point")
            return failure_solution(status, stats)
        point = numpy.array([nearest_float(value) for value in result.values.values()])
        duals = {}
        if solution["duals"]:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(numpy.array(solution["duals"]), extract_dual_value, constraints)
        return Solution(status, solution["value"], {inverse_data[self.VAR_ID]: point}, duals, stats)

    def value(self, variable: Any) -> Any:
        """The exact value of a variable after a solve: a `Fraction`, or an array of them."""
        values = list(with_point(self.result).values.values())
        is_variable = isinstance(variable, cvxpy.Variable)
        if not is_variable or variable.id not in self._columns:
            raise ModelError(
                "expected a variable of the problem, with a name of its own and no structure "
                f"such as symmetry, found {quoted(str(variable))}"
            )
        start = self._columns[variable.id]
        items = numpy.array(values[start : start + variable.size], object)
        return items.reshape(variable.shape, order="F")[()]


def _users_problem() -> Any:
    """The problem being solved. A solver is told neither its sense nor its variables."""
    callers = (frame.f_locals.get("self") for frame, _ in traceback.walk_stack(None))
    return next(each for each in callers if isinstance(each, cvxpy.Problem))


def _first_columns(problem: Any, program: Any) -> dict[int, int]:
    """Where the entries of each of the user's variables start, by its id."""
    columns = {}
    for x in problem.variables():
        # CVXPY replaces a variable that has attributes by one of the same name.
        twins = [y for y in program.variables if y.id == x.id]
        twins = twins or [y for y in program.variables if y.name() == x.name()]
        if len(twins) == 1 and twins[0].shape == x.shape:
            columns[x.id] = program.var_id_to_col[twins[0].id]
    return columns


def _to_model(program: Any, sign: int, floats: Floats) -> Model:
    """Minimise `c x + d`, or maximise its negative, with `A x + b` first zero and then positive."""
    costs, constant, matrix, sides = program.apply_parameters()
    build, size = Builder(Model(floats=floats)), len(costs)
    booleans = {int(j) for (j,) in program.x.boolean_idx}
    integers = {int(j) for (j,) in program.x.integer_idx}
    for j in range(size):
        lower, upper = (ZERO, ONE) if j in booleans else (None, None)
        build.variable(f"x{j}", lower, upper, j in booleans or j in integers)
    rows = zip(matrices.matrix(matrix, size, floats), matrices.vector(sides), strict=True)
    for i, (terms, side) in enumerate(rows):
        lower = exact_bound(-side, -1, floats)
        build.row(None, terms, lower, lower if i < program.cone_dims.zero else None)
    terms = {j: sign * a for j, a in matrices.terms(matrices.vector(costs), floats).items()}
    build.objective("min" if sign > 0 else "max", terms, sign * exact(constant, floats))
    return build.model
