"""A file as a stream of words, so that a proof never has to fit in memory."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TextIO

from bilp_exact.certificate.checker.outcome import CertificateError, Refused, Unreadable, quoted

MAX_BYTES = 128 * 2**20
_LEAST_BYTES_A_LINE = 128  # Or a tiny archive of empty lines would take minutes to refuse.
_EXPONENT = re.compile(r"[eEdD](?<=[0-9.].)[+-]?0*([0-9]{3,5})\b")  # 1e9999 counts as its digits.
_CUT_SHORT = "the file ends too soon: it is cut short, or a count is too high"

_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ\x00": lzma}
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Words:
    """The words of a text. `line` is the number of the line that was read last."""

    def __init__(self, stream: TextIO) -> None:
        self.line = 0
        self._stream = stream
        self._text = ""
        self._words: list[str] = []
        self._next = 0
        self._allowance = MAX_BYTES

    def peek(self) -> str:
        """The next word, which stays unread. It is empty at the end of the file."""
        while self._next == len(self._words):
            self._text = self._stream.readline(self._allowance + 1)
            if not self._text:
                return ""
            self.line += 1
            self._words, self._next = self._spend(self._text).split(), 0
        return self._words[self._next]

    def take(self, count: int) -> list[str]:
        """The next `count` words."""
        taken: list[str] = []
        while len(taken) < count:
            if not self.peek():
                raise Refused(_CUT_SHORT)
            more = self._words[self._next : self._next + count - len(taken)]
            self._next += len(more)
            taken += more
        return taken

    def word(self) -> str:
        """The next word."""
        if not (word := self.peek()):
            raise Refused(_CUT_SHORT)
        self._next += 1
        return word

    def expect(self, *choices: str) -> str:
        """The next word, which must be one of `choices`."""
        word = self.word()
        if word not in choices:
            raise Refused(f"expected {' or '.join(choices)}, found {quoted(word)}")
        return word

    def accept(self, word: str) -> bool:
        """Read `word` if it comes next on this same line."""
        is_next = self._words[self._next : self._next + 1] == [word]
        self._next += is_next
        return is_next

    def rest_of_line(self) -> list[str]:
        """The words that are left on this line."""
        return self.take(len(self._words) - self._next)

    def rest_of_file(self) -> str:
        """The text from the start of this line to the end."""
        return self._text + self._spend(self._stream.read(self._allowance + 1))

    def renew_allowance(self) -> None:
        """Start the size limit afresh. It holds for each step, as a proof can be of any length."""
        self._allowance = MAX_BYTES

    def _spend(self, text: str) -> str:
        self._allowance -= max(len(text), _LEAST_BYTES_A_LINE)
        self._allowance -= sum(int(match[1]) for match in _EXPONENT.finditer(text))
        if self._allowance < 0:
            raise Unreadable(f"the problem or one step is past the limit of {MAX_BYTES >> 20} MiB")
        return text


@contextmanager
def open_words(source: str | IO[bytes]) -> Iterator[Words]:
    """Read a path, an open file, or standard input for "-".

    Its first bytes tell its compression and encoding.
    """
    try:
        with ExitStack() as stack:
            file = sys.stdin.buffer if source == "-" else source
            if isinstance(file, str):
                file = stack.enter_context(open(file, "rb"))
            stream = _decoded(file, stack)
            words = Words(stream)
            try:
                yield words
            except CertificateError as fault:
                fault.line = fault.line or words.line or None
                raise
    except (OSError, EOFError, UnicodeError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise Unreadable(f"cannot read the file: {cause}") from None
    except MemoryError:
        raise Unreadable("there is not enough memory to check the file") from None


def _decoded(file: Any, stack: ExitStack) -> TextIO:
    # Wrappers are detached, not closed, since closing one would close standard input.
    file = io.BufferedReader(file)
    stack.callback(file.detach)
    for magic, module in _DECOMPRESSORS.items():
        if file.peek(8).startswith(magic):
            file = stack.enter_context(module.open(file))
            break
    start = file.peek(8)
    encoding = next((name for bom, name in _ENCODINGS.items() if start.startswith(bom)), None)
    stream = io.TextIOWrapper(file, encoding or "utf-8-sig", errors="surrogateescape")
    stack.callback(stream.detach)
    return stream
