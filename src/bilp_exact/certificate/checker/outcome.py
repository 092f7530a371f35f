"""The ways in which a check can end."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True, kw_only=True, repr=False)
class Verification:
    """What a certificate proves, or why it was refused. It is true exactly when it is `valid`.

    For the `kind` "range", `lower` and `upper` bound the optimal value, and None is no bound.
    A refusal has a `reason`, a `line` unless no one line is to blame, and no `kind`.
    """

    valid: bool
    claim: str
    kind: Literal["infeasible", "range", "unbounded"] | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    line: int | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid: {self.claim}"
        place = "" if self.line is None else f" at line {self.line}"
        return f"refused{place}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Verification: {self}>"


class CertificateError(Exception):
    """A fault that ends a check. `source.open_words` adds the `line`, if that is left out."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.reason, self.line = reason, line


class Refused(CertificateError):
    """The certificate does not prove its claim, or is about another problem."""


class Unreadable(CertificateError):
    """The file cannot be judged: it cannot be read, is no certificate, or is past a limit."""


def clipped(text: str) -> str:
    """`text`, short enough for a message."""
    return text if len(text) <= 60 else f"{text[:40]}...{text[-17:]}"


def quoted(text: str) -> str:
    """A file's text for a message, with control characters escaped."""
    return repr(clipped(text))
