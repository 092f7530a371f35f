"""From a path or a stream to text: the one place that unpacks, decodes and limits input."""

import codecs
import os
import re
import sys
import warnings
from collections.abc import Iterator
from typing import IO, Any, TypeAlias

from bilp_exact.model import ReadError, ReadWarning

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

MAX_BYTES = 128 * 2**20
MAX_XZ_MEMORY = 256 * 2**20

_PACKED = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ)"
    rb"|(?P<zip>PK\x03\x04)|(?P<zstd>\x28\xb5\x2f\xfd)"
)
# The mark of UTF-32-LE starts with that of UTF-16-LE, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# In Shift JIS, GBK and Big5, a letter's second byte may be what Windows-1252 takes for a backslash
# or a no-break space. Outside a comment, that would start one or split a name.
_HALF_A_LETTER = re.compile(rb"(?<![^\r\n])(?![ \t]*+[*$])[^\\\r\n]*?[\x81-\x9f\xa1-\xfe][\\\xa0]")
_SAYS_LATIN_1 = re.compile(rb"(?i)encoding\s*=\s*\"?ISO-8859-1\b")  # As CPLEX's files do.


def read_text(source: Source) -> tuple[str, str]:
    """The text of a path, of "-" or of an open file, and a name for it in messages.

    Every line break in the text is a single line feed.
    """
    name = name_of(source)
    try:
        if source == "-":
            content = _drain(getattr(sys.stdin, "buffer", sys.stdin), name)
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as stream:
                content = _drain(stream, name)
        else:
            content = _drain(source, name)
    except ReadError:
        raise
    except FileNotFoundError:
        raise ReadError(name, None, "no such file") from None
    except Exception as error:  # A caller's stream may raise anything.
        cause = getattr(error, "strerror", None) or error
        raise ReadError(name, None, f"cannot read it: {cause}") from error

    text = content if isinstance(content, str) else _decode(_unpack(content, name), name)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise ReadError(name, line, "expected text, found binary data (a zero byte)")
    return text, name


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, each with its number, without a list of them all."""
    number, counted = 1, 0
    for match in re.finditer(r"\S.*", text):
        start = text.rfind("\n", 0, match.start()) + 1
        number += text.count("\n", counted, start)
        counted = start
        yield number, text[start : match.end()]


def name_of(source: Source) -> str:
    """What messages call a path or a stream."""
    if source == "-":
        return "<stdin>"
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "<stream>"


def _drain(stream: IO[Any], name: str) -> str | bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**20):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise ReadError(name, None, f"it is larger than the limit of {MAX_BYTES >> 20} MiB")
    return "".join(chunks) if chunks and isinstance(chunks[0], str) else b"".join(chunks)


def _unpack(data: bytes, name: str) -> bytes:
    """Every member of a compressed file.

    The standard library's file classes would pass over a damaged later member in silence.
    """
    match = _PACKED.match(data)
    if not match:
        return data
    kind = match.lastgroup
    if kind in ("zip", "zstd"):
        raise ReadError(name, None, f"it is a {kind} archive: unpack it, or use gzip, bzip2 or xz")

    import bz2
    import lzma
    import zlib

    def start_member() -> Any:
        if kind == "xz":
            return lzma.LZMADecompressor(lzma.FORMAT_XZ, MAX_XZ_MEMORY)
        return zlib.decompressobj(wbits=31) if kind == "gzip" else bz2.BZ2Decompressor()

    pieces, room, member = [], MAX_BYTES, start_member()
    for start in range(0, len(data), 4096):
        packed = data[start : start + 4096]
        while packed := packed.lstrip(b"\0") if member.eof else packed:
            member = start_member() if member.eof else member
            try:
                pieces.append(member.decompress(packed, room + 1))
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise ReadError(name, None, f"cannot unpack the {kind} data: {error}") from None
            room -= len(pieces[-1])
            if room < 0:
                cause = f"it unpacks to more than the limit of {MAX_BYTES >> 20} MiB"
                raise ReadError(name, None, cause)
            packed = member.unused_data
    if not member.eof:
        raise ReadError(name, None, f"the {kind} data is cut short")
    return b"".join(pieces)


def _decode(data: bytes, name: str) -> str:
    encoding = _declared_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding or "utf-8").count("\n") + 1
    if encoding:
        raise ReadError(name, line, f"expected {encoding.upper()} text, as the file's start says")
    if b"\0" in data:
        raise ReadError(name, None, "expected text, found binary data")
    if match := _HALF_A_LETTER.search(data):
        cause = "the text is not UTF-8, and this line's meaning depends on its code page"
        line = data.count(b"\n", 0, match.start()) + 1
        raise ReadError(name, line, f"{cause}: save the file as UTF-8")
    # One character for each byte keeps names distinct, whichever code page was meant.
    table = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
    if not _SAYS_LATIN_1.search(data[:200]):
        cause = "the text is not UTF-8, so it is read as Windows-1252; that affects names only"
        warnings.warn(ReadWarning(f"{name}:{line}: {cause}"), stacklevel=4)
    return data.decode("latin-1").translate(table)


def _declared_encoding(data: bytes) -> str | None:
    """By the byte-order mark, or else by where the zero bytes of the first characters fall."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    return {
        (True, False, True, False): "utf-16-le",
        (False, True, False, True): "utf-16-be",
        (True, False, False, False): "utf-32-le",
        (False, False, False, True): "utf-32-be",
    }.get(tuple(map(bool, data[:4])))  # type: ignore[arg-type]
