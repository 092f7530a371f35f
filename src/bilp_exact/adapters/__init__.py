"""Other solvers, behind one interface.

An `Adapter` (adapter.py) hands one solver a `FlatModel` (flat.py) with some options (options.py),
and brings back an `Answer` (answer.py). Each built-in solver has a module with all of its facts,
which builds on library.py for a Python package and on command.py for a program. Only `drivers`
import a solver. A solver may crash or hang, so callers go through a `Solver` (isolation.py), which
runs the adapter in another process (host.py).
"""

import re

from bilp_exact.adapters import cbc, cplex, cpsat, glpk, gurobi, highs, lp_solve, scip, xpress
from bilp_exact.adapters.adapter import Adapter
from bilp_exact.adapters.answer import SolverError
from bilp_exact.adapters.command import UserCommandAdapter
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.function import FunctionAdapter
from bilp_exact.model import Builder, Indicator, Model
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import quoted

_ADAPTERS: dict[str, type[Adapter]] = {
    "highs": highs.HighsAdapter,
    "scip": scip.ScipAdapter,
    "cbc": cbc.CbcAdapter,
    "glpk": glpk.GlpkAdapter,
    "lp_solve": lp_solve.LpSolveAdapter,
    "gurobi": gurobi.GurobiAdapter,
    "cplex": cplex.CplexAdapter,
    "xpress": xpress.XpressAdapter,
    "cpsat": cpsat.CpSatAdapter,
}
BUILT_IN = tuple(_ADAPTERS)


def adapter_class(solver: str) -> type[Adapter]:
    """The adapter for a solver of this spelling."""
    if solver in _ADAPTERS:
        return _ADAPTERS[solver]
    if re.fullmatch(r"\w+(\.\w+)*:\w+(\.\w+)*", solver):
        return FunctionAdapter
    if "{model}" in solver and "{solution}" in solver:
        return UserCommandAdapter
    raise SolverError(
        f"the solver must be {', '.join(BUILT_IN)}, package.module:function, or a command with "
        f"{{model}} and {{solution}}; found {quoted(solver)}"
    )


def threshold_notes(model: Model) -> list[str]:
    """The usual thresholds that `model` is past, for an answer whose solver is not known."""
    build = Builder(model.relaxed())
    for constraint in model.logical_constraints:
        if isinstance(constraint, Indicator):
            build.row(None, constraint.terms, constraint.lower, constraint.upper)
    flat = FlatModel.of(EditableModel.of(build.model), fractions=True)
    usual = (_ADAPTERS[name].profile.thresholds for name in ("highs", "scip"))
    return [note for thresholds in usual if thresholds and (note := thresholds.passed_by(flat))]
