"""Any function that is called as `scipy.optimize.milp` is."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bilp_exact.adapters.adapter import (
    AS_A_MINIMISATION,
    Adapter,
    Profile,
    Switch,
    fingerprint,
    restated,
)
from bilp_exact.adapters.answer import Answer, Crash, SolverError
from bilp_exact.adapters.drivers import Driver, DriverError
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.highs import THRESHOLDS
from bilp_exact.adapters.options import NO_OPTIONS, Options
from bilp_exact.adapters.scripts import Evidence, Script, python_script
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import ModelError

_MALFORMED = "the answer is malformed"
# SciPy's codes. Its code 4 is for errors too.
_CODES = {0: "optimal", 1: "limit", 2: "infeasible", 3: "unbounded", 4: "infeasible_or_unbounded"}
_RUN = """\
sys.path.insert(0, "")
answer = answer_of({!a}, model, options)
status, objective, message = answer["status"], answer["fun"], str(answer["message"] or "")
x = None if answer["x"] is None else list(answer["x"])
if status == 4 and message and "unbounded" not in message.lower():
    status = "error"
if status in (0, "optimal") and x is not None and len(x) != len(model.columns):
    status = "malformed"
for key, parts in ("duals", model.rows), ("farkas", model.rows), ("ray", model.columns):
    if answer[key] is not None and len(answer[key]) != len(parts):
        status = "malformed"
"""
_ANY = Profile("unknown", restatement=AS_A_MINIMISATION)
_SCIPY = replace(
    _ANY,
    thresholds=THRESHOLDS._replace(solver="SciPy"),
    presolve_off={"presolve": False},
    variations={"presolve": [False]},
    switches=[Switch("presolve", False, "presolve", is_coarse=True)],
)


class Raised(Crash):
    """The user's function raised the exception that is this one's `__cause__`."""


class FunctionAdapter(Adapter):
    """The adapter of a function, which is given as it is or as `package.module:function`."""

    driver, takes_fractions = "function", True

    def __init__(self, solver: Callable[..., Any] | str, python: str | None = None) -> None:
        self._function, self._call = solver, Driver("function", python)
        module, version, file = self._call("origin", solver)
        with suppress(OSError):
            version = version or fingerprint(file or "")
        facts = _SCIPY if module.startswith("scipy.optimize") else _ANY
        self.profile = replace(facts, version=version or facts.version)

    def check(self, options: Options) -> None:
        """Only the function knows its options."""

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> Answer:
        try:
            parts = self._call("answer_of", self._function, model.minimised().plain(), {**options})
        except DriverError as error:
            cause = f"the solver raises {error.kind} at {error.place}"
            raise Raised(cause, error.message[:200], error.traceback) from error.__cause__
        if why := parts.get("not_called"):
            raise SolverError(f"cannot make the function's arguments: {why}")
        return restated(_claim(parts, model), model)

    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        statuses: dict[Any, str] = {**_CODES, **{str(status): status for status in ClaimStatus}}
        del statuses[ClaimStatus.ERROR]
        source, run = self._call.source(before="origin"), _RUN.format(self._function).splitlines()
        return python_script(model.minimised(), options, fault, source, run, statuses)


def _claim(parts: Mapping[str, Any], model: FlatModel) -> Claim:
    code, fun, x, message = (parts[key] for key in ("status", "fun", "x", "message"))
    status = next((word for known, word in _CODES.items() if code == known), code)
    if code == 4 and message and "unbounded" not in str(message).lower():
        raise Crash("the solver reports an error", str(message))
    if status not in list(ClaimStatus):
        found = f"the status {code!r}" if code is not None else f"a {parts['type']}"
        expected = f"a status from 0 to 4, or one of {', '.join(ClaimStatus)}"
        raise Crash(_MALFORMED, f"expected {expected}; found {found}")
    if status == "optimal" and fun is None and x is None:
        raise Crash(_MALFORMED, f"the status is {code}, with neither x nor fun")
    more = {key: parts[key] for key in ("bound", "duals", "farkas", "ray")}
    try:
        claim = Claim(status, None if status == "limit" and x is None else fun, x, **more)
    except (ModelError, TypeError) as error:
        raise Crash(_MALFORMED, str(error)) from None
    for key, vector, size, what in (
        ("x", claim.values, len(model.columns), "variables"),
        ("duals", claim.duals, len(model.rows), "rows"),
        ("farkas", claim.farkas, len(model.rows), "rows"),
        ("ray", claim.ray, len(model.columns), "variables"),
    ):
        if isinstance(vector, dict):
            raise Crash(_MALFORMED, f"{key} must be a sequence, in the order of the {what}")
        if vector is not None and len(vector) != size:
            owner = "the claim" if key == "x" else key
            raise Crash(_MALFORMED, f"{owner} has {len(vector)} values for {size} {what}")
    return claim
