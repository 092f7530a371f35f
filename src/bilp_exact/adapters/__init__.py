"""Other solvers, behind one interface.

An `Adapter` (adapter.py) hands one solver a `FlatModel` (flat.py) with some options (options.py),
and brings back its answer. Each solver has a module with its adapter, which builds on library.py
for a Python package and on command.py for a program. A solver may crash or hang,
so callers go through a `Solver` (isolation.py), which runs the adapter in another process
(host.py).
"""

import re
from importlib import import_module

from bilp_exact.adapters.adapter import Adapter, SolverError
from bilp_exact.model.numbers import quoted

BUILT_IN = ("highs", "scip", "cbc", "glpk", "gurobi", "cplex", "cpsat")


def adapter_module(solver: str) -> str:
    """The module whose `load` takes a solver of this spelling."""
    if solver in BUILT_IN:
        return f"{__name__}.{solver}"
    if re.fullmatch(r"\w+(\.\w+)*:\w+(\.\w+)*", solver):
        return f"{__name__}.function"
    if "{model}" in solver and "{solution}" in solver:
        return f"{__name__}.command"
    raise SolverError(
        f"the solver must be {', '.join(BUILT_IN)}, package.module:function, or a command with "
        f"{{model}} and {{solution}}; found {quoted(solver)}"
    )


def load(solver: str) -> Adapter:
    """The adapter for `solver`, to run in this process."""
    adapter: Adapter = import_module(adapter_module(solver)).load(solver)
    return adapter
