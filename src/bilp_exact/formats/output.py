"""Files that are written whole or not at all."""

import io
import os
import re
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

from bilp_exact.model import WriteError

COMPRESSED = (".gz", ".bz2", ".xz")


@contextmanager
def whole_file(path: str | os.PathLike[str], binary: bool = False) -> Iterator[IO[Any]]:
    """A stream whose content reaches `path` only if the block ends without an exception.

    Text is UTF-8. A name that ends in .gz, .bz2 or .xz is compressed; "-" is standard output.
    """
    name = os.fsdecode(path)
    if not name or "\0" in name:
        raise WriteError(f"cannot write {name!r}: it is not a file name")
    try:
        destination = _spooled(name) if _is_stream(name) else _replaced(name)
        with destination as descriptor, ExitStack() as layers:
            stream: Any = layers.enter_context(open(descriptor, "wb", closefd=False))
            if name.lower().endswith(COMPRESSED):
                stream = layers.enter_context(_compressor(stream, name.lower()))
            if not binary:
                stream = layers.enter_context(io.TextIOWrapper(stream, "utf-8", newline="\n"))
            yield stream
    except (OSError, UnicodeEncodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise WriteError(f"cannot write {name}: {cause}") from error


def _is_stream(name: str) -> bool:
    """Whether `name` is a pipe, a device or an open descriptor, which must not be replaced."""
    if name == "-" or _descriptor(name) is not None:
        return True
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _descriptor(name: str) -> int | None:
    """The descriptor of this process that `name` stands for, if any."""
    path = os.path.abspath(name)
    match = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", path)
    return int(match[1]) if match else {"/dev/stdout": 1, "/dev/stderr": 2}.get(path)


@contextmanager
def _replaced(name: str) -> Iterator[int]:
    """Write beside the file, then rename. A link stays a link, and the file keeps its mode."""
    target, mode = os.path.realpath(name), None
    if name.endswith(("/", os.sep)) or os.path.isdir(target):
        raise WriteError(f"cannot write {name}: it is a folder")
    if os.path.exists(target):
        mode = stat.S_IMODE(os.stat(target).st_mode)
        if not os.access(target, os.W_OK):
            raise WriteError(f"cannot write {name}: it is read-only")
    draft = os.path.join(os.path.dirname(target), f".bilp-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                os.chmod(draft, mode)
            yield file.fileno()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def _spooled(name: str) -> Iterator[int]:
    """Hold everything back, then pass it on."""
    import tempfile

    with tempfile.TemporaryFile() as spool:
        yield spool.fileno()
        spool.seek(0)
        sys.stdout.flush()
        if name != "-":
            descriptor = _descriptor(name)  # Opening it anew would empty what `>>` appends to.
            is_path = descriptor is None
            with open(name if descriptor is None else descriptor, "wb", closefd=is_path) as stream:
                shutil.copyfileobj(spool, stream)
        elif hasattr(sys.stdout, "buffer"):
            shutil.copyfileobj(spool, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:  # As in a notebook.
            sys.stdout.write(spool.read().decode(errors="replace"))


def _compressor(stream: IO[bytes], name: str) -> Any:
    import bz2
    import gzip
    import lzma

    if name.endswith(".gz"):  # Without a name or a time, equal content gives equal bytes.
        return gzip.GzipFile("", "wb", 6, stream, mtime=0)
    return bz2.BZ2File(stream, "wb") if name.endswith(".bz2") else lzma.LZMAFile(stream, "wb")
