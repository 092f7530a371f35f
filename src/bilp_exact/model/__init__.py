"""Exact numbers, expressions, the model, results and errors.

Each module uses only those named before it. `numbers` and `matrices` make a user's input exact.
`expression` and `arrays` are the algebra, and `constraints` the rows and logical constraints that
come of it. `data` holds these, `checks` judges a point against them, and `display` shows them.
`families` indexes variables, `model` builds and edits them all, and `result` is the answer.
`limits` is the clock of a run, and `editable` a model that may be taken apart.
"""

from bilp_exact.model.constraints import SOS, Indicator, Logical, Product, Row, SemiContinuous
from bilp_exact.model.data import constraint_text, unnamed_products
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
from bilp_exact.model.model import Builder, Model, require_model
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
    "constraint_text",
    "require_model",
    "unnamed_products",
]
