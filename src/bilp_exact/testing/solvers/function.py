"""Any function that is called as `scipy.optimize.milp` is."""

import math
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from pkgutil import resolve_name
from typing import Any

from bilp_exact.formats.solutions import Claim
from bilp_exact.model import Model
from bilp_exact.model.expression import ZERO
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers.adapter import (
    Adapter,
    Crash,
    SolverError,
    claim_of,
    fingerprint,
    minimised,
    restated,
)

try:
    import numpy
    from scipy.optimize import Bounds, LinearConstraint

    _HAS_SCIPY = True
except ImportError:
    _HAS_SCIPY = False


def load(solver: str, fractions: bool) -> Adapter:
    function = resolve_name(solver)
    if not callable(function):
        raise SolverError(f"it is a {type(function).__name__}, not a function")
    return Adapter(partial(call, function, fractions=fractions), _version(solver.partition(":")[0]))


def call(function: Callable[..., Any], model: Model, *, fractions: bool = False) -> Claim:
    """What `function` claims about `model`. Its exceptions pass through."""
    costs, keywords = _arguments(minimised(model), fractions)
    return restated(_claim(function(costs, **keywords, options={})), model, model)


def _arguments(sketch: Sketch, fractions: bool) -> tuple[Any, dict[str, Any]]:
    """SciPy's own types where it is installed. They cannot hold fractions, so else plain tuples."""
    number: Callable[[Fraction], Any] = Fraction if fractions else float
    size = len(sketch.columns)
    costs = [number(x.cost) for x in sketch.columns]
    integrality = [int(x.is_integer) for x in sketch.columns]
    matrix = [[number(row.terms.get(j, ZERO)) for j in range(size)] for row in sketch.lines]
    bounds, sides = (
        (
            [-math.inf if span.lower is None else number(span.lower) for span in spans],
            [math.inf if span.upper is None else number(span.upper) for span in spans],
        )
        for spans in (sketch.columns, sketch.lines)
    )
    if fractions or not _HAS_SCIPY:
        constraints = (matrix, *sides) if matrix else None
        return costs, {"integrality": integrality, "bounds": bounds, "constraints": constraints}
    return numpy.array(costs), {
        "integrality": numpy.array(integrality),
        "bounds": Bounds(*bounds),
        "constraints": LinearConstraint(numpy.array(matrix).reshape(len(matrix), size), *sides),
    }


def _claim(answer: Any) -> Claim:
    status, fun, x, message = (
        answer.get(key) if isinstance(answer, Mapping) else getattr(answer, key, None)
        for key in ("status", "fun", "x", "message")
    )
    match status:
        case 0 if fun is None and x is None:
            raise Crash("the answer is malformed", "the status is 0, with neither x nor fun")
        case 0:
            return claim_of("optimal", fun, x)
        case 1:
            return claim_of("limit", None if x is None else fun, x)
        case 2:
            return Claim("infeasible")
        case 3:
            return Claim("unbounded")
        # SciPy files "unbounded or infeasible" under "other", along with its errors.
        case 4 if not message or "unbounded" in str(message).lower():
            return Claim("infeasible_or_unbounded")
        case 4:
            raise Crash("the solver reports an error", str(message))
    found = f"the status {status!r}" if status is not None else f"a {type(answer).__name__}"
    raise Crash("the answer is malformed", f"expected a status from 0 to 4, found {found}")


def _version(module: str) -> str:
    package = module.partition(".")[0]
    if version := getattr(sys.modules.get(package), "__version__", None):
        return f"{package} {version}"
    try:
        return fingerprint(sys.modules[module].__file__ or "")
    except (AttributeError, KeyError, OSError):
        return "unknown"
