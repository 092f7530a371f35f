"""HiGHS, through highspy."""

import highspy

from bilp_exact.formats.solutions import Claim
from bilp_exact.model import Model
from bilp_exact.testing.solvers.adapter import Adapter, Crash, claim_of, lower, upper

_STATUSES = {
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
}


def load(solver: str, fractions: bool) -> Adapter:
    return Adapter(_solve, f"HiGHS {highspy.Highs().version()}")


def _solve(model: Model) -> Claim:
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(option, value)
    if not _state(model, highs):
        return Claim("limit")  # HiGHS refuses numbers past its documented range.
    # HiGHS refuses to run if an earlier run left a pool with another number of threads.
    highspy.Highs.resetGlobalScheduler(True)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    status = highs.getModelStatus()
    if status.name == "kOptimal":
        return claim_of("optimal", highs.getObjectiveValue(), highs.getSolution().col_value)
    if status.name not in _STATUSES:
        raise Crash(f"HiGHS ends with the status {highs.modelStatusToString(status)!r}")
    return Claim(_STATUSES[status.name])


def _state(model: Model, highs: highspy.Highs) -> bool:
    """Pass the model on, and tell whether all of it was taken."""
    replies = []
    for x in model.variables:
        cost = float(model.objective.terms.get(x.index, 0))
        replies.append(highs.addCol(cost, lower(x.lower), upper(x.upper), 0, [], []))
        if x.is_integer:
            highs.changeColIntegrality(x.index, highspy.HighsVarType.kInteger)
    for row in model.rows:
        terms = list(row.terms), [float(a) for a in row.terms.values()]
        replies.append(highs.addRow(lower(row.lower), upper(row.upper), len(row.terms), *terms))
    highs.changeObjectiveOffset(float(model.objective.constant))
    if model.sense == "max":
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highspy.HighsStatus.kError not in replies
