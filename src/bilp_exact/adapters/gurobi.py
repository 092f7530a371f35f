"""Gurobi, through gurobipy."""

from collections.abc import Mapping
from typing import Any, ClassVar

import gurobipy

from bilp_exact.adapters import thresholds
from bilp_exact.adapters.adapter import Adapter, Crash, Profile, Unfit
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.library import Ending, LibraryAdapter
from bilp_exact.adapters.options import Options, Value, converted, refused, unknown

_LIMITS = "ITERATION NODE TIME SOLUTION USER_OBJ WORK MEM"
_VARIATIONS: dict[str, list[Value]] = {
    "Presolve": [0, 1, 2],
    "Aggregate": [0, 2],
    "PreSparsify": [1],
    "PreDual": [1],
    "DualReductions": [0],
    "Symmetry": [0, 2],
    "Cuts": [0, 3],
    "Heuristics": [0.0],
    "MIPFocus": [1, 2, 3],
    "Method": [0, 1, 2],
    "ScaleFlag": [0, 2],
    "Seed": [1, 2, 3],
}


def load(solver: str) -> Adapter:
    return GurobiAdapter()


def _run(gurobi: Any, model: FlatModel, options: Options) -> Ending:
    with gurobi:
        for name, value in options.items():
            gurobi.setParam(name, value)
        x = [gurobi.addVar(low, up, cost, "CI"[whole]) for low, up, cost, whole in model.columns]
        for lower, upper, terms in model.rows:
            total = gurobipy.LinExpr([(a, x[j]) for j, a in terms.items()])
            if lower == upper or upper >= gurobipy.GRB.INFINITY:
                gurobi.addLConstr(total, "=" if lower == upper else ">", lower)
            elif lower <= -gurobipy.GRB.INFINITY:
                gurobi.addLConstr(total, "<", upper)
            else:
                gurobi.addRange(total, lower, upper)
        gurobi.ObjCon, gurobi.ModelSense = model.constant, -1 if model.maximize else 1
        gurobi.optimize()
        codes = gurobipy.GRB.Status
        status = next(name for name in dir(codes) if getattr(codes, name) == gurobi.Status)
        if status != "OPTIMAL":
            return status, None, None
        return status, gurobi.ObjVal, gurobi.getAttr("X", x)


class GurobiAdapter(LibraryAdapter):
    run = _run
    imports = "import gurobipy"
    constructor = "gurobipy.Model()"
    defaults: ClassVar[Options] = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0.0}
    statuses: ClassVar[Mapping[str, str]] = {
        "OPTIMAL": "optimal",
        "INFEASIBLE": "infeasible",
        "INF_OR_UNBD": "infeasible_or_unbounded",
        "UNBOUNDED": "dual_infeasible",  # Its manual says that this promises no feasible point.
        **{f"{limit}_LIMIT": "limit" for limit in _LIMITS.split()},
        **dict.fromkeys(["CUTOFF", "SUBOPTIMAL"], "limit"),
    }

    def __init__(self) -> None:
        super().__init__()
        self._environment = gurobipy.Env(params={"OutputFlag": 0})
        self.profile = Profile(
            f"Gurobi {'.'.join(map(str, gurobipy.gurobi.version()))}",
            self.accepted(_VARIATIONS),
            presolve_off={"Presolve": 0},
            heuristics_off={"Heuristics": 0.0},
            thresholds=thresholds.GUROBI,
        )

    def instance(self) -> Any:
        return gurobipy.Model(env=self._environment)

    def setting(self, name: str, value: Value) -> Value:
        known = [each for each in dir(gurobipy.GRB.Param) if each[0].isupper()]
        if name.lower() not in map(str.lower, known):
            raise unknown("Gurobi", name, known)
        with self.instance() as gurobi:
            _, kind, _, least, most, _ = gurobi.getParamInfo(name)
            setting = converted(name, int(value) if isinstance(value, bool) else value, kind)
            if kind is not str and not least <= setting <= most:  # Gurobi would only warn.
                raise refused(name, value, f"it takes {least} to {most}")
            try:
                gurobi.setParam(name, setting)
            except gurobipy.GurobiError as error:
                raise refused(name, value, str(error)) from None
        return setting

    def handed(self, model: FlatModel) -> FlatModel:
        return model.regular()

    def blame(self, error: Exception) -> Exception | None:
        if not isinstance(error, gurobipy.GurobiError):
            return None
        if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            return Unfit("the model is too large for Gurobi's licence")
        return Crash(f"Gurobi reports the error {error.errno}", str(error))
