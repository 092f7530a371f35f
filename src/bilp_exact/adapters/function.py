"""Any function that is called as `scipy.optimize.milp` is."""

import inspect
import sys
from collections.abc import Callable, Mapping
from pkgutil import resolve_name
from typing import Any

from bilp_exact.adapters import arguments
from bilp_exact.adapters.adapter import (
    Adapter,
    Crash,
    Profile,
    RawAnswer,
    SolverError,
    fingerprint,
    restated,
)
from bilp_exact.adapters.arguments import milp_arguments
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import NO_OPTIONS, Options
from bilp_exact.adapters.scripts import Evidence, Script, python_script
from bilp_exact.adapters.thresholds import HIGHS
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import ModelError

_MALFORMED = "the answer is malformed"
# SciPy's codes. Its code 4 is for "unbounded or infeasible", and for errors too.
_STATUSES = {0: "optimal", 1: "limit", 2: "infeasible", 3: "unbounded"}
_SCRIPT = """\
from collections.abc import Mapping
from contextlib import suppress
from pkgutil import resolve_name
from typing import Any, NamedTuple

sys.path.insert(0, "")
{}

def solve(function, model, options):
    costs, keywords = milp_arguments(model)
    answer = function(costs, **keywords, options=options)
    get = answer.get if isinstance(answer, Mapping) else lambda key: getattr(answer, key, None)
    status, x = get("status"), None if get("x") is None else list(get("x"))
    is_error = status == 4 and get("message") and "unbounded" not in str(get("message")).lower()
    is_malformed = x is not None and status in (0, "optimal") and len(x) != len(costs)
    return "error" if is_error or is_malformed else status, get("fun"), x
"""


class Raised(Crash):
    """The user's function raised the exception that is this one's `__cause__`."""


def load(solver: str) -> Adapter:
    function = resolve_name(solver)
    if not callable(function):
        raise SolverError(f"it is a {type(function).__name__}, not a function")
    return FunctionAdapter(function, solver)


class FunctionAdapter(Adapter):
    def __init__(self, function: Callable[..., Any], name: str = "") -> None:
        self._function, self._name = function, name
        version = _version(name.partition(":")[0])
        self.profile = Profile(version)
        if str(getattr(function, "__module__", "")).startswith("scipy.optimize"):
            off = {"presolve": False}
            self.profile = Profile(
                version, {"presolve": [False]}, off, thresholds=HIGHS._replace(solver="SciPy")
            )

    def check(self, options: Options) -> None:
        """Only the function knows its options."""

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        costs, keywords = milp_arguments(model.minimised())
        try:
            returned = self._function(costs, **keywords, options=dict(options))
        except BaseException as error:
            raise Raised(f"the solver raises {type(error).__name__}", str(error)[:200]) from error
        return restated(_claim(returned, len(model.columns)), model)

    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        _, _, definitions = inspect.getsource(arguments).partition(" import FlatModel\n")
        source = _SCRIPT.format(definitions.replace("model: FlatModel", "model"))
        statuses: dict[Any, str] = {**_STATUSES, 4: "infeasible_or_unbounded"}
        statuses |= {str(status): status for status in ClaimStatus if status != ClaimStatus.ERROR}
        function = f"resolve_name({self._name!a})"
        return python_script(model.minimised(), options, fault, source, function, statuses)


def _claim(returned: Any, size: int) -> Claim:
    code, fun, x, message = (
        returned.get(key) if isinstance(returned, Mapping) else getattr(returned, key, None)
        for key in ("status", "fun", "x", "message")
    )
    status = next((word for known, word in _STATUSES.items() if code == known), code)
    if status == 4:
        if message and "unbounded" not in str(message).lower():
            raise Crash("the solver reports an error", str(message))
        status = "infeasible_or_unbounded"
    if status not in list(ClaimStatus):
        found = f"the status {code!r}" if code is not None else f"a {type(returned).__name__}"
        expected = f"a status from 0 to 4, or one of {', '.join(ClaimStatus)}"
        raise Crash(_MALFORMED, f"expected {expected}; found {found}")
    if status == "optimal" and fun is None and x is None:
        raise Crash(_MALFORMED, f"the status is {code}, with neither x nor fun")
    try:
        claim = Claim(status, None if status == "limit" and x is None else fun, x)
    except (ModelError, TypeError) as error:
        raise Crash(_MALFORMED, str(error)) from None
    if isinstance(claim.values, dict):
        raise Crash(_MALFORMED, "x must be a sequence, in the order of the columns")
    if claim.values is not None and len(claim.values) != size:
        raise Crash(_MALFORMED, f"the claim has {len(claim.values)} values for {size} variables")
    return claim


def _version(module: str) -> str:
    package = module.partition(".")[0]
    if version := getattr(sys.modules.get(package), "__version__", None):
        return f"{package} {version}"
    try:
        return fingerprint(sys.modules[module].__file__ or "")
    except (AttributeError, KeyError, OSError):
        return "unknown"
