"""HiGHS, in floating point, with one thread and no gap."""

from fractions import Fraction
from itertools import accumulate
from math import inf

import highspy

from benchmarks.solvers import Answer
from bilp_exact import Model

_OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
_KINDS = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger


def version() -> str:
    return str(highspy.Highs().version())


def solve(model: Model) -> Answer:
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.passModel(_program(model))
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return Answer(status, Fraction(highs.getObjectiveValue()) if status == "optimal" else None)


def _program(model: Model) -> highspy.HighsLp:
    variables, rows = model.variables, model.rows
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(variables), len(rows)
    program.sense_ = getattr(highspy.ObjSense, f"k{model.sense.title()}imize")
    program.offset_ = float(model.objective.constant)
    program.col_cost_ = [float(model.objective.terms.get(x.index, 0)) for x in variables]
    program.integrality_ = [_KINDS[x.is_integer] for x in variables]
    program.col_lower_ = [_side(x.lower, -inf) for x in variables]
    program.col_upper_ = [_side(x.upper, inf) for x in variables]
    program.row_lower_ = [_side(row.lower, -inf) for row in rows]
    program.row_upper_ = [_side(row.upper, inf) for row in rows]
    matrix = program.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = list(accumulate((len(row.terms) for row in rows), initial=0))
    matrix.index_ = [j for row in rows for j in row.terms]
    matrix.value_ = [float(a) for row in rows for a in row.terms.values()]
    return program


def _side(value: Fraction | None, missing: float) -> float:
    return missing if value is None else float(value)
