"""Turning a run into a proof, and checking proofs.

A method tells `proof` what it learns, which puts that in the steps of VIPR. `recording` opens the
files for a run, and `vipr_writer` or `ray_writer` fills them. `checker` reads them back.

Importing this package loads the checker and nothing else, so it needs only the standard library.
"""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING

from bilp_exact.certificate.checker import Unreadable, Verification, check

if TYPE_CHECKING:
    from bilp_exact.model import Model

__all__ = ["Verification", "verify"]

_FOR_THE_LOWERED_MODEL = "for the lowered model, whose big-M rows replace the logical constraints"


def verify(certificate_path: str | os.PathLike[str], model: Model | None = None) -> Verification:
    """Check a certificate and, given a `model`, that it is about that very model.

    A certificate that does not prove its claim gives a result that is not `valid`. A file that
    cannot be read, is no certificate at all, or is past a limit raises `ReadError`.

    A certificate is linear, so it is held against the lowered form of a model that has logical
    constraints. The lowering is then trusted too.
    """
    is_lowered = False
    if model is not None:
        from bilp_exact.logic.lowering import lower
        from bilp_exact.model import require_model

        require_model(model)
        is_lowered, model = bool(model.logical_constraints), lower(model).model
    path = os.fspath(certificate_path)
    try:
        result = check(path, model)
    except Unreadable as error:
        from bilp_exact.model import ReadError

        raise ReadError("<stdin>" if path == "-" else path, error.line, error.reason) from None
    if is_lowered and result.valid:
        return replace(result, claim=f"{result.claim}, {_FOR_THE_LOWERED_MODEL}")
    return result
