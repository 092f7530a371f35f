"""Turning a run into a proof, and checking proofs.

Importing this package loads the checker and nothing else, so it needs only the standard library.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from bilp_exact.certificate.checker import Unreadable, Verification, check

if TYPE_CHECKING:
    from bilp_exact.model import Model

__all__ = ["Verification", "verify"]


def verify(certificate_path: str | os.PathLike[str], model: Model | None = None) -> Verification:
    """Check a certificate and, given a `model`, that it is about that very model.

    A certificate that does not prove its claim gives a result that is not `valid`. A file that
    cannot be read, is no certificate at all, or is past a limit raises `ReadError`.
    """
    if model is not None:
        from bilp_exact.model import Model, ModelError

        if not isinstance(model, Model):
            raise ModelError(f"expected a Model, as read() returns, found {type(model).__name__}")
    path = os.fspath(certificate_path)
    try:
        return check(path, model)
    except Unreadable as error:
        from bilp_exact.model import ReadError

        raise ReadError("<stdin>" if path == "-" else path, error.line, error.reason) from None
