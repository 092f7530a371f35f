"""What the readers of solution files share: numbered lines, printed numbers, names."""

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from bilp_exact.formats.solutions.claim import (
    FEWEST_DIGITS_PRINTED,
    Claim,
    ClaimStatus,
    Rounded,
    check_digits,
)
from bilp_exact.formats.source import numbered_lines
from bilp_exact.model import Model, ModelError, ReadError, ReadWarning
from bilp_exact.model.numbers import parse_number, quoted

_T = TypeVar("_T")
_FEWEST_DECIMALS_BY_HAND = 3
_DIGITS = re.compile(r"[+-]?([0-9]*)(\.[0-9]*)?([eEdD].*)?")


class Line(NamedTuple):
    """A line that is not blank, stripped. `number` counts from 1."""

    number: int | None
    text: str


class Entry(NamedTuple):
    """A variable's name and the text of its value."""

    line: Line
    name: str
    text: str


class Precision(NamedTuple):
    """How a solver prints: so many significant digits, and nothing finer than `floor`."""

    digits: int
    floor: Fraction = Fraction(0)


class Sheet:
    """One solution file, and the model that it is about."""

    def __init__(self, text: str, name: str, model: Model, digits: int | None) -> None:
        check_digits(digits)
        self.text, self.name, self.model, self._digits = text, name, model, digits
        self.lines = [Line(number, line.strip()) for number, line in numbered_lines(text)]

    def error(self, line: Line | None, cause: str) -> ReadError:
        return ReadError(self.name, line and line.number, cause)

    def cut_short(self, missing: str) -> ReadError:
        return self.error(self.lines[-1], f"the file is cut short: {missing} is missing")

    def warn(self, line: Line | None, cause: str) -> None:
        warnings.warn(str(self.error(line, cause)), ReadWarning, stacklevel=2)

    def match(self, line: Line, pattern: str, expected: str) -> tuple[str, ...]:
        """The groups of `pattern`, which must match all of `line`."""
        if not (match := re.fullmatch(pattern, line.text)):
            raise self.error(line, f"expected {expected}, found {quoted(line.text)}")
        return match.groups("")

    def find(self, start: str, missing: str | None = None) -> int:
        """Where in `lines` the first line that matches the pattern `start` is."""
        for place, line in enumerate(self.lines):
            if re.match(start, line.text):
                return place
        raise self.cut_short(missing or f"the line {start!r}")

    def status(self, line: Line, words: str, meanings: Mapping[str, _T]) -> _T:
        if words not in meanings:
            raise self.error(line, f"the status {quoted(words)} is not known")
        return meanings[words]

    def number(self, line: Line, text: str, precision: Precision | None = None) -> Rounded:
        """A printed number, as rounded as its own digits or the solver's habit suggest."""
        try:
            value = parse_number(text)
        except ModelError as error:
            raise self.error(line, str(error)) from None
        if "/" in text:
            return Rounded(value)
        margins = [_margin_shown(text, value, is_habit_known=precision is not None)]
        if precision:
            margins += Rounded.to_digits(value, precision.digits).margin, precision.floor
        if self._digits:
            margins.append(Rounded.to_digits(value, self._digits).margin)
        return Rounded(value, max(margins))

    def point(
        self,
        entries: Iterable[Entry],
        precision: Precision | None = None,
        *,
        hidden_below: Fraction = Fraction(0),
    ) -> dict[str, Rounded]:
        """Every variable's value. One that is not listed is 0, give or take `hidden_below`."""
        point = {x.name: Rounded(Fraction(0), hidden_below) for x in self.model.variables}
        seen: set[str] = set()
        strangers: list[Entry] = []
        respelt = _respellings(point)
        for entry in entries:
            number = self.number(entry.line, entry.text, precision)
            name = entry.name if entry.name in point else respelt.get(entry.name)
            if name in seen:
                raise self.error(entry.line, f"the variable {quoted(entry.name)} is given twice")
            if name is not None:
                point[name] = number
                seen.add(name)
            elif number.value:
                raise self._stranger(entry)
            else:
                strangers.append(entry)
        if strangers and not seen:
            raise self._stranger(strangers[0])
        if strangers:
            names = ", ".join(quoted(entry.name) for entry in strangers[:5])
            self.warn(
                strangers[0].line,
                f"the model has no variable named {names}{', ...' if strangers[5:] else ''}: "
                "left out, being 0; the solver may have read another model",
            )
        return point

    def sparse_claim(
        self,
        status: ClaimStatus | None,
        objective: Rounded | None,
        entries: Sequence[Entry],
        point: Mapping[str, Rounded],
    ) -> Claim:
        """Where zeros are left out, an empty list is the origin only if the objective says so."""
        constant = self.model.objective.constant
        is_origin = objective is not None and abs(objective.value - constant) <= objective.margin
        if entries or is_origin:
            return Claim(status, objective, point)
        if objective is not None:
            self.warn(None, "the file lists no variable, so no point is checked")
        return Claim(status, objective)

    def _stranger(self, entry: Entry) -> ReadError:
        cause = f"the model has no variable named {quoted(entry.name)}: is this its solution?"
        return self.error(entry.line, cause)


def digits_shown(text: str) -> int:
    """The significant digits in a decimal number's text.

    >>> [digits_shown(text) for text in ("0.00120", "-1.5e+10", "300", "1/3")]
    [3, 2, 3, 0]
    """
    match = _DIGITS.fullmatch(text)
    return len((match[1] + (match[2] or "")[1:]).lstrip("0")) if match else 0


def _margin_shown(text: str, value: Fraction, *, is_habit_known: bool) -> Fraction:
    """Half a unit in the last place of a decimal that is long enough to have been cut off."""
    digits, decimals = digits_shown(text), len(re.split("[eEdD]", text.partition(".")[2])[0])
    is_long = decimals and max(digits, decimals) >= FEWEST_DIGITS_PRINTED
    if not is_long and (is_habit_known or decimals < _FEWEST_DECIMALS_BY_HAND):
        return Fraction(0)
    if not value:
        return Fraction(0) if re.search("[eEdD]", text) else Fraction(1, 2 * 10**decimals)
    # The 16th and 17th digits of a double are noise.
    return Rounded.to_digits(value, 15 if digits in (16, 17) else digits).margin


def _respellings(names: Iterable[str]) -> dict[str, str | None]:
    """Solvers drop or replace the blanks that a fixed MPS file may have in its names."""
    respelt: dict[str, str | None] = {}
    for name in names:
        if " " in name:
            for other in (name.replace(" ", ""), name.replace(" ", "_")):
                respelt[other] = None if other in respelt else name
    return respelt
