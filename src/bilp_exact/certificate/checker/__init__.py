"""The certificate checker: the only code that a doubter has to trust.

It uses the standard library alone, and shares nothing with the solver. To audit it, read
`linear` (the arithmetic), `rules` (the lines of a proof, and each step), `vipr` and
`ray` (what a whole file proves), then `problem` (whether that is about the model). `weak` reduces
one more kind of step to those rules. `source` and `numbers` only read.
"""

from typing import IO, Any

from bilp_exact.certificate.checker.outcome import Refused, Unreadable, Verification
from bilp_exact.certificate.checker.ray import check_ray
from bilp_exact.certificate.checker.source import open_words
from bilp_exact.certificate.checker.vipr import check_vipr

__all__ = ["Unreadable", "Verification", "check"]


def check(source: str | IO[bytes], model: Any = None) -> Verification:
    """Check a path or an open file. `model` is None, or has the attributes of a `Model`."""
    try:
        with open_words(source) as words:
            if words.peek().startswith("{"):
                return check_ray(words, model)
            return check_vipr(words, model)
    except Refused as fault:
        return Verification(
            valid=False, claim="nothing is proved", line=fault.line, reason=fault.reason
        )
