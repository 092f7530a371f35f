"""A proved claim, in words and in numbers."""

from fractions import Fraction
from typing import NamedTuple

from bilp_exact.certificate.checker.numbers import text
from bilp_exact.certificate.checker.outcome import Verification


class ClaimedRange(NamedTuple):
    """Bounds on the optimal value. None is no bound."""

    lower: Fraction | None
    upper: Fraction | None

    def moved(self, factor: Fraction, constant: Fraction) -> "ClaimedRange":
        """The range of `factor * objective + constant`, where `factor` is not 0."""
        ends = self if factor > 0 else self[::-1]
        return ClaimedRange(*(None if end is None else factor * end + constant for end in ends))


def infeasible() -> Verification:
    """The proved claim that no point is feasible."""
    return Verification(valid=True, kind="infeasible", claim="the problem is infeasible")


def unbounded() -> Verification:
    """The proved claim that feasible points improve without end."""
    return Verification(valid=True, kind="unbounded", claim="the problem is unbounded")


def within(
    ends: ClaimedRange, sense: str, has_point: bool, noted: Fraction | None = None
) -> Verification:
    """The proved claim that the optimum is within `ends`. Only a comment vouches for `noted`."""
    claim = _sentence(ends, sense, has_point)
    if noted and ends != (None, None):
        claim += (
            f"; with the constant {text(noted)}, which a comment notes and nothing checks, "
            + _sentence(ends.moved(Fraction(1), noted), sense, has_point)
        )
    return Verification(valid=True, kind="range", claim=claim, lower=ends.lower, upper=ends.upper)


def _sentence(ends: ClaimedRange, sense: str, has_point: bool) -> str:
    lower, upper = (None if end is None else text(end) for end in ends)
    if lower and upper:
        extent = lower if lower == upper else f"between {lower} and {upper}"
    elif lower or upper:
        extent = f"at least {lower}" if lower else f"at most {upper}"
    else:
        return "the problem is feasible" if has_point else "the certificate claims nothing"
    return f"the {sense}imum is {extent}" + ("" if has_point else ", if any point is feasible")
