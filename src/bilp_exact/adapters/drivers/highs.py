"""Calls HiGHS through highspy."""

from itertools import accumulate
from typing import Any

import highspy


def configure(highs: Any, options: Any) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def state(highs: Any, model: Any) -> Any:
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
    return None if highs.passModel(lp) == highspy.HighsStatus.kError else range(lp.num_col_)


def solve(highs: Any, x: Any) -> Any:
    if x is None:
        return "Model error", None, None
    highs.run()
    if (status := highs.modelStatusToString(highs.getModelStatus())) != "Optimal":
        return status, None, None
    return status, highs.getInfo().objective_function_value, list(highs.getSolution().col_value)


def certificate(highs: Any, x: Any, status: str) -> dict[str, Any]:
    info, solution = highs.getInfo(), highs.getSolution()
    if any(kind != highspy.HighsVarType.kContinuous for kind in highs.getLp().integrality_):
        return {"bound": info.mip_dual_bound} if info.valid and info.mip_node_count >= 0 else {}
    if status == "Optimal":
        return {"duals": list(solution.row_dual)} if solution.dual_valid else {}
    # Asked for a ray that it does not have, HiGHS would solve again.
    if hasattr(highs, "getDualRayExist") and highs.getDualRayExist()[1]:
        return {"farkas": list(highs.getDualRay()[2])}
    if hasattr(highs, "getPrimalRayExist") and highs.getPrimalRayExist()[1]:
        return {"ray": list(highs.getPrimalRay()[2])}
    return {}


def read(path: str, options: Any) -> Any:
    configure(highs := new(), options)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        raise ValueError("readModel fails")
    lp = highs.getLp()
    return highs, {name: j for j, name in enumerate(lp.col_names_)}, list(lp.row_names_)


def new() -> Any:
    # HiGHS refuses to run if an earlier run left a pool with another number of threads.
    if hasattr(highspy.Highs, "resetGlobalScheduler"):
        highspy.Highs.resetGlobalScheduler(True)
    return highspy.Highs()


def version() -> str:
    return str(highspy.Highs().version())


def option_names() -> list[str]:
    return dir(highspy.HighsOptions)


def option_type(name: str) -> type | None:
    status, kind = _quiet().getOptionType(name)
    kinds = {"kBool": bool, "kInt": int, "kDouble": float, "kString": str}
    return kinds[kind.name] if status == highspy.HighsStatus.kOk else None


def refusal(name: str, value: Any) -> str | None:
    return "" if _quiet().setOptionValue(name, value) == highspy.HighsStatus.kError else None


def fault(error: Exception) -> str | None:
    """The exceptions of C++ arrive as these. A wrong call of ours gives others."""
    theirs = RuntimeError | ValueError | IndexError | MemoryError | OverflowError
    return f"raises {type(error).__name__}" if isinstance(error, theirs) else None


def list_presolve_rules(log_file: str) -> None:
    """Have HiGHS write the numbers and names of its rules, as it does when they are all off."""
    log = {"log_to_console": False, "log_file": log_file, "log_dev_level": 1}
    configure(highs := new(), {**log, "threads": 1, "presolve_rule_off": 2**31 - 1})
    highs.addVar(0, 1)
    highs.addRow(0, 1, 1, [0], [1])
    highs.run()


def _quiet() -> Any:
    configure(highs := highspy.Highs(), {"output_flag": False})
    return highs
