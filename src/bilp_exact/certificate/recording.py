"""Turning one run into a certificate file."""

import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack

from bilp_exact.certificate.proof import Proof
from bilp_exact.certificate.ray_writer import write_ray
from bilp_exact.certificate.vipr_writer import ViprWriter
from bilp_exact.formats.output import whole_file
from bilp_exact.model import InternalError, Model, Result, Status


def record(
    model: Model,
    run: Callable[[Proof], Result],
    path: str | os.PathLike[str] | None,
    *,
    verify: bool,
) -> Result:
    """Call `run` with a proof to fill, and write its certificate to `path`, if there is one.

    With `verify`, the checker must accept the certificate before anything is written or returned.
    """
    with ExitStack() as files:
        # Opened first, so that a bad path does not cost a whole run.
        streams = [] if path is None else [files.enter_context(whole_file(path))]
        steps, stack = (files.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        writer = ViprWriter(model, steps, stack)
        proof = Proof(writer)
        result = run(proof)
        if verify:
            copy = os.path.join(files.enter_context(tempfile.TemporaryDirectory()), "proof")
            streams.append(files.enter_context(open(copy, "w", encoding="ascii")))
        if result.status is Status.UNBOUNDED:
            for stream in streams:
                write_ray(model, result, stream)
        else:
            writer.conclude(result, proof.closure.line if proof.closure else None)
            for stream in streams:
                writer.copy_to(stream, result)
        if verify:
            streams[-1].close()
            _confirm(copy, model, result)
    return result


def _confirm(path: str, model: Model, result: Result) -> None:
    from bilp_exact.certificate import verify

    checked = verify(path, model)
    if not checked.valid:
        raise InternalError(f"the checker refuses our own certificate: {checked.reason}")
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        agrees = checked.kind == str(result.status)
    else:
        ends = (result.objective, result.bound)[:: 1 if model.sense == "max" else -1]
        agrees = (checked.kind, checked.lower, checked.upper) == ("range", *ends)
    if not agrees:
        raise InternalError(f"our own certificate proves something else: {checked.claim}")
