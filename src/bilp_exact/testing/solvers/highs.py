"""HiGHS, through highspy."""

import highspy

from bilp_exact.testing.solvers import thresholds
from bilp_exact.testing.solvers.adapter import Adapter, Crash, Profile, RawAnswer
from bilp_exact.testing.solvers.flat import FlatModel
from bilp_exact.testing.solvers.options import (
    NO_OPTIONS,
    Options,
    Value,
    converted,
    refused,
    unknown,
)

_DEFAULTS: Options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
_KINDS = {"kBool": bool, "kInt": int, "kDouble": float, "kString": str}
_STATUSES = {
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
    **dict.fromkeys(["kTimeLimit", "kIterationLimit", "kSolutionLimit"], "limit"),
    **dict.fromkeys(["kObjectiveBound", "kObjectiveTarget"], "limit"),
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
    "mip_heuristic_effort": [0.0, 1.0],
    "mip_heuristic_run_feasibility_jump": [False],
    "mip_heuristic_run_rins": [False],
    "mip_heuristic_run_rens": [False],
    "mip_heuristic_run_root_reduced_cost": [False],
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


class HighsAdapter(Adapter):
    def __init__(self) -> None:
        version = f"HiGHS {highspy.Highs().version()}"
        variations = self.accepted(_VARIATIONS)
        self.profile = Profile(version, variations, {"presolve": "off"}, thresholds.HIGHS)

    def check(self, options: Options) -> None:
        _configure(highspy.Highs(), options)

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        highs = highspy.Highs()
        _configure(highs, options)
        if not _state(model, highs):
            raise Crash("HiGHS refuses the model")
        _reset_threads()
        try:
            highs.run()
        except Exception as error:
            raise Crash(f"HiGHS raises {type(error).__name__}", str(error)) from None
        finally:
            _reset_threads()
        status = highs.getModelStatus()
        if status.name == "kOptimal":
            objective = highs.getInfo().objective_function_value
            return RawAnswer("optimal", objective, list(highs.getSolution().col_value))
        if status.name not in _STATUSES:
            raise Crash(f"HiGHS ends with the status {highs.modelStatusToString(status)!r}")
        return RawAnswer(_STATUSES[status.name])


def _configure(highs: highspy.Highs, options: Options) -> dict[str, Value]:
    """Set our defaults and the `options`, and return them as HiGHS took them."""
    taken = {}
    for name, value in {**_DEFAULTS, **options}.items():
        status, kind = highs.getOptionType(name)
        if status != highspy.HighsStatus.kOk:
            raise unknown("HiGHS", name, [*_VARIATIONS, *dir(highspy.HighsOptions)])
        taken[name] = converted(name, value, _KINDS[kind.name])
        if highs.setOptionValue(name, taken[name]) == highspy.HighsStatus.kError:
            raise refused(name, value)
    return taken


def _state(model: FlatModel, highs: highspy.Highs) -> bool:
    """Pass the model on, and tell whether all of it was taken."""
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.columns), len(model.rows)
    lp.col_lower_, lp.col_upper_, lp.col_cost_, integers = zip(*model.columns, strict=True)
    if any(integers):
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[is_integer] for is_integer in integers]
    lp.row_lower_, lp.row_upper_ = [row[0] for row in model.rows], [row[1] for row in model.rows]
    starts, indices, entries = [0], [], []
    for _, _, terms in model.rows:
        indices += list(terms)
        entries += list(terms.values())
        starts.append(len(indices))
    matrix = lp.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = starts, indices, entries
    lp.offset_ = model.constant
    if model.maximize:
        lp.sense_ = highspy.ObjSense.kMaximize
    return bool(highs.passModel(lp) != highspy.HighsStatus.kError)


def _reset_threads() -> None:
    """HiGHS refuses to run if an earlier run left a pool with another number of threads."""
    if hasattr(highspy.Highs, "resetGlobalScheduler"):  # highspy 1.7 lacks it.
        highspy.Highs.resetGlobalScheduler(True)
