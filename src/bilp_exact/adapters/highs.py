"""HiGHS, through highspy."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any, ClassVar

import highspy

from bilp_exact.adapters import thresholds
from bilp_exact.adapters.adapter import Adapter, Crash, Profile, RawAnswer
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.library import Ending, LibraryAdapter
from bilp_exact.adapters.options import (
    NO_OPTIONS,
    Options,
    Value,
    converted,
    refused,
    unknown,
)

_KINDS = {"kBool": bool, "kInt": int, "kDouble": float, "kString": str}
_HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")
_HEURISTICS_OFF: dict[str, list[Value]] = {
    "mip_heuristic_effort": [0.0],
    **{f"mip_heuristic_run_{name}": [False] for name in _HEURISTICS},
}
_VARIATIONS: dict[str, list[Value]] = {
    "presolve": ["off"],
    # One bit for each rule. The first six cannot be turned off.
    "presolve_rule_off": [1 << rule for rule in range(6, 20)],
    "mip_root_presolve_only": [True],
    "mip_lifting_for_probing": [0, 1, 2],
    "mip_detect_symmetry": [False],
    "mip_allow_restart": [False],
    "mip_allow_cut_separation_at_nodes": [False],
    **_HEURISTICS_OFF,
    "mip_heuristic_effort": [0.0, 1.0],
    "mip_heuristic_run_zi_round": [True],
    "mip_heuristic_run_shifting": [True],
    "mip_pscost_minreliable": [0],
    "mip_lp_age_limit": [1],
    "mip_pool_soft_limit": [1],
    "simplex_strategy": [4],
    "simplex_scale_strategy": [0, 4],
    "random_seed": [1, 2, 3],
}


def load(solver: str) -> Adapter:
    return HighsAdapter()


def _run(highs: Any, model: FlatModel, options: Options) -> Ending:
    for name, value in options.items():
        highs.setOptionValue(name, value)
    lp, kinds = highspy.HighsLp(), highspy.HighsVarType
    lp.num_col_, lp.num_row_ = len(model.columns), len(model.rows)
    lp.col_lower_, lp.col_upper_, lp.col_cost_, whole = zip(*model.columns, strict=True)
    if any(whole):
        lp.integrality_ = [kinds.kInteger if each else kinds.kContinuous for each in whole]
    lp.row_lower_, lp.row_upper_ = [row[0] for row in model.rows], [row[1] for row in model.rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = [0, *accumulate(len(terms) for _, _, terms in model.rows)]
    lp.a_matrix_.index_ = [j for _, _, terms in model.rows for j in terms]
    lp.a_matrix_.value_ = [a for _, _, terms in model.rows for a in terms.values()]
    lp.offset_ = model.constant
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        return "Model error", None, None
    highs.run()
    if (status := highs.modelStatusToString(highs.getModelStatus())) != "Optimal":
        return status, None, None
    return status, highs.getInfo().objective_function_value, list(highs.getSolution().col_value)


class HighsAdapter(LibraryAdapter):
    run = _run
    imports = "from itertools import accumulate\n\nimport highspy"
    constructor = "highspy.Highs()"
    defaults: ClassVar[Options] = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
    statuses: ClassVar[Mapping[str, str]] = {
        "Optimal": "optimal",
        "Infeasible": "infeasible",
        "Unbounded": "unbounded",
        "Primal infeasible or unbounded": "infeasible_or_unbounded",
        **{f"{what} limit reached": "limit" for what in ("Time", "Iteration", "Solution")},
        **{f"{what} objective reached": "limit" for what in ("Bound on", "Target for")},
    }

    def __init__(self) -> None:
        super().__init__()
        self.profile = Profile(
            f"HiGHS {highspy.Highs().version()}",
            self.accepted(_VARIATIONS),
            presolve_off={"presolve": "off"},
            heuristics_off={name: off for name, (off,) in self.accepted(_HEURISTICS_OFF).items()},
            thresholds=thresholds.HIGHS,
        )

    def instance(self) -> Any:
        return highspy.Highs()

    def setting(self, name: str, value: Value) -> Value:
        highs = self.instance()
        highs.setOptionValue("output_flag", False)
        status, kind = highs.getOptionType(name)
        if status != highspy.HighsStatus.kOk:
            raise unknown("HiGHS", name, [*_VARIATIONS, *dir(highspy.HighsOptions)])
        setting = converted(name, value, _KINDS[kind.name])
        if highs.setOptionValue(name, setting) == highspy.HighsStatus.kError:
            raise refused(name, value)
        return setting

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        # HiGHS refuses to run if an earlier run left a pool with another number of threads.
        reset_pool = getattr(highspy.Highs, "resetGlobalScheduler", bool)  # 1.7 lacks it.
        reset_pool(True)
        try:
            return super().solve(model, options)
        finally:
            reset_pool(True)

    def blame(self, error: Exception) -> Exception | None:
        """The exceptions of C++ arrive as these. A wrong call of ours gives others."""
        if isinstance(error, RuntimeError | ValueError | IndexError | MemoryError | OverflowError):
            return Crash(f"HiGHS raises {type(error).__name__}", str(error))
        return None
