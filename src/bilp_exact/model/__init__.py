"""Exact numbers, expressions, the model, results and errors."""

from bilp_exact.model.constraints import SOS, Indicator, Logical, Product, Row, SemiContinuous
from bilp_exact.model.errors import (
    BilpError,
    InternalError,
    ModelError,
    NoBigMError,
    ReadError,
    ReadWarning,
    TooLargeError,
    WriteError,
)
from bilp_exact.model.expression import Constraint, Expression, Variable
from bilp_exact.model.model import Builder, Model
from bilp_exact.model.result import Progress, Result, Status

__all__ = [
    "SOS",
    "BilpError",
    "Builder",
    "Constraint",
    "Expression",
    "Indicator",
    "InternalError",
    "Logical",
    "Model",
    "ModelError",
    "NoBigMError",
    "Product",
    "Progress",
    "ReadError",
    "ReadWarning",
    "Result",
    "Row",
    "SemiContinuous",
    "Status",
    "TooLargeError",
    "Variable",
    "WriteError",
]
