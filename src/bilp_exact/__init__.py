"""The exact oracle for mixed 0-1 linear programs.

Only the names listed in ``docs/reference/api.md`` are public. They load on first use, so that the
command starts quickly and the certificate checker can run without the solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bilp_exact.certificate import verify
    from bilp_exact.explaining import Explanation, explain
    from bilp_exact.formats import WriteWarning, read, write
    from bilp_exact.interop.scipy import milp
    from bilp_exact.model import (
        BilpError,
        Constraint,
        Expression,
        Model,
        ModelError,
        ReadError,
        ReadWarning,
        Result,
        Status,
        TooLargeError,
        Variable,
        WriteError,
    )
    from bilp_exact.solving import lexmax, solve
    from bilp_exact.solving.listing import solutions

__version__ = "1.1.0"
__all__ = [
    "BilpError",
    "Constraint",
    "Explanation",
    "Expression",
    "Model",
    "ModelError",
    "ReadError",
    "ReadWarning",
    "Result",
    "Status",
    "TooLargeError",
    "Variable",
    "WriteError",
    "WriteWarning",
    "explain",
    "lexmax",
    "milp",
    "read",
    "solutions",
    "solve",
    "verify",
    "write",
]

_HOMES = dict.fromkeys(__all__, "model") | {
    "Explanation": "explaining",
    "WriteWarning": "formats",
    "explain": "explaining",
    "lexmax": "solving",
    "milp": "interop.scipy",
    "read": "formats",
    "solutions": "solving.listing",
    "solve": "solving",
    "verify": "certificate",
    "write": "formats",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
