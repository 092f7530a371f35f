"""Turning one run into a certificate file."""

import io
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import IO, Any

from bilp_exact.certificate.checker import Unreadable, check
from bilp_exact.certificate.proof import Proof
from bilp_exact.certificate.ray_writer import write_ray
from bilp_exact.certificate.vipr_writer import ViprWriter
from bilp_exact.formats.output import whole_file
from bilp_exact.model import InternalError, Model, Result, Status, WriteError


def record(
    model: Model,
    run: Callable[[Proof], Result],
    path: str | os.PathLike[str] | None,
    *,
    verify: bool,
) -> Result:
    """Call `run` with a proof to fill, and write its certificate to `path`, if there is one.

    With `verify`, nothing is written or returned if the checker refuses the certificate. If that
    is past the checker's limits, the answer comes with a warning, and `stats["verified"]` is False.
    """
    with ExitStack() as files:
        # Opened first, so that a bad path does not cost a whole run.
        streams = [] if path is None else [files.enter_context(whole_file(path))]
        writer = ViprWriter(model, files.enter_context(_scratch()))
        if verify:
            copy = files.enter_context(_scratch())
            streams.append(files.enter_context(io.TextIOWrapper(copy, "ascii")))
        proof = Proof(writer)
        result = run(proof)
        if result.status is Status.UNBOUNDED:
            for stream in streams:
                write_ray(model, result, stream)
        else:
            writer.conclude(result, proof.closure.line if proof.closure else None)
            for stream in streams:
                writer.copy_to(stream, result)
        if verify:
            streams[-1].seek(0)
            return replace(result, stats={**result.stats, "verified": _verify(copy, model, result)})
    return result


def _verify(certificate: IO[bytes], model: Model, result: Result) -> bool:
    """Whether the checker could read the certificate, which must then prove just the result."""
    try:
        checked = check(certificate, model)
    except Unreadable as error:
        message = f"the answer is not verified, as the checker cannot take its proof: {error}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return False
    if not checked.valid:
        raise InternalError(f"the checker refuses our own certificate: {checked.reason}")
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        agrees = checked.kind == str(result.status)
    else:
        ends = (result.objective, result.bound)[:: 1 if model.sense == "max" else -1]
        agrees = (checked.kind, checked.lower, checked.upper) == ("range", *ends)
    if not agrees:
        raise InternalError(f"our own certificate proves something else: {checked.claim}")
    return True


@contextmanager
def _scratch() -> Iterator[IO[bytes]]:
    """A temporary file whose failures are told apart from those of the user's files and code."""
    with ExitStack() as stack:
        with _blaming_the_temporary_folder():
            file = stack.enter_context(tempfile.TemporaryFile(buffering=0))
        yield stack.enter_context(io.BufferedRandom(_Scratch(file.fileno(), "r+", closefd=False)))


class _Scratch(io.FileIO):
    def write(self, data: Any) -> int:
        with _blaming_the_temporary_folder():
            return super().write(data)


@contextmanager
def _blaming_the_temporary_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = f" in {tempfile.tempdir}" if tempfile.tempdir else ""
        raise WriteError(
            f"cannot write the proof to a temporary file{place}: {error.strerror or error}; "
            "TMPDIR chooses another folder"
        ) from error
