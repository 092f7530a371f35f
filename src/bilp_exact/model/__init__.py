"""Exact numbers, expressions, the model, results and errors."""

from bilp_exact.model.errors import (
    BilpError,
    InternalError,
    ModelError,
    ReadError,
    ReadWarning,
    TooLargeError,
    WriteError,
)
from bilp_exact.model.expression import Constraint, Expression, Variable
from bilp_exact.model.model import Model, Row
from bilp_exact.model.result import Progress, Result, Status

__all__ = [
    "BilpError",
    "Constraint",
    "Expression",
    "InternalError",
    "Model",
    "ModelError",
    "Progress",
    "ReadError",
    "ReadWarning",
    "Result",
    "Row",
    "Status",
    "TooLargeError",
    "Variable",
    "WriteError",
]
