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
    Printed,
    Rounded,
    check_digits,
    non_finite,
)
from bilp_exact.formats.solutions.names import GUROBI_NAME, Spellings
from bilp_exact.formats.solutions.omitted import implied_values
from bilp_exact.formats.source import numbered_lines
from bilp_exact.model import Model, ModelError, ReadError, ReadWarning
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import decimal_text, fraction_text, parse_number, quoted

_T = TypeVar("_T")
_FEWEST_DECIMALS_BY_HAND = 3
_DIGITS = re.compile(r"[+-]?([0-9]*)(\.[0-9]*)?([eEdD].*)?")


class TextLine(NamedTuple):
    """A line that is not blank, stripped. `number` counts from 1."""

    number: int | None
    text: str


NOWHERE = TextLine(None, "")


class Entry(NamedTuple):
    """The name of a variable or a row, the text of its value, and its index if CPLEX gives one."""

    line: TextLine
    name: str
    text: str
    place: int | None = None


class Precision(NamedTuple):
    """How a solver prints: so many significant digits, and nothing finer than `floor`."""

    digits: int
    floor: Fraction = Fraction(0)


class SolutionText:
    """One solution file, and the model that it is about."""

    def __init__(self, text: str, name: str, model: Model, digits: int | None) -> None:
        check_digits(digits)
        self.text, self.name, self.model, self._digits = text, name, model, digits
        self.lines = [TextLine(number, line.strip()) for number, line in numbered_lines(text)]
        self.listed: set[str] = set()  # The variables that the file's point names.

    def error(self, line: TextLine | None, cause: str) -> ReadError:
        return ReadError(self.name, line and line.number, cause)

    def cut_short(self, missing: str) -> ReadError:
        return self.error(self.lines[-1], f"the file is cut short: {missing} is missing")

    def warn(self, line: TextLine | None, cause: str) -> None:
        warnings.warn(str(self.error(line, cause)), ReadWarning, stacklevel=2)

    def match(self, line: TextLine, pattern: str, expected: str) -> tuple[str, ...]:
        """The groups of `pattern`, which must match all of `line`."""
        if not (match := re.fullmatch(pattern, line.text)):
            raise self.error(line, f"expected {expected}, found {quoted(line.text)}")
        return match.groups("")

    def entry(self, line: TextLine, pattern: str, expected: str) -> Entry:
        """The name and the value that the two groups of `pattern` find in `line`."""
        name, text = self.match(line, pattern, expected)
        return Entry(line, name, text)

    def find(self, start: str, missing: str | None = None) -> int:
        """Where in `lines` the first line that matches the pattern `start` is."""
        for place, line in enumerate(self.lines):
            if re.match(start, line.text):
                return place
        raise self.cut_short(missing or f"the line {start!r}")

    def status(self, line: TextLine, words: str, meanings: Mapping[str, _T]) -> _T:
        if words not in meanings:
            raise self.error(line, f"the status {quoted(words)} is not known")
        return meanings[words]

    def number(self, line: TextLine, text: str, precision: Precision | None = None) -> Printed:
        """A printed number, as rounded as its own digits or the solver's habit suggest."""
        if text == "0":  # Most values of a large model are.
            return Rounded(ZERO, precision.floor if precision else ZERO)
        if word := non_finite(text):
            return word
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
        is_complete: bool = False,
    ) -> dict[str, Printed]:
        """Every variable's value. One that is not listed is 0, give or take `hidden_below`.

        `is_complete` says that the format lists every variable that the solver knows.
        """
        listed = self.vector(entries, precision)
        self.listed = set(listed)
        point = {x.name: Rounded(Fraction(0), hidden_below) for x in self.model.variables}
        point |= {name: x for name, x in listed.items() if isinstance(x, Rounded)}
        listed |= implied_values(self.model, point, listed)
        if is_complete and len(listed) < len(point):
            name = quoted(next(name for name in point if name not in listed))
            raise self.error(None, f"the file has no value for {name}: is this its solution?")
        return {**point, **listed}

    def vector(
        self, entries: Iterable[Entry], precision: Precision | None = None
    ) -> dict[str, Printed]:
        """The numbers that `entries` give to variables, under the model's names."""
        listed: dict[str, Printed] = {}
        strangers: list[Entry] = []
        spellings = Spellings(self.model)
        for entry in entries:
            number = self.number(entry.line, entry.text, precision)
            value = number.value if isinstance(number, Rounded) else number
            name = spellings.variable(entry.name, entry.place)
            if name in listed:
                raise self.error(entry.line, f"the variable {quoted(name)} is given twice")
            if name is not None:
                listed[name] = number
            elif not spellings.is_auxiliary(entry.name, is_one=value == 1):
                if value:
                    raise self._stranger(entry)
                strangers.append(entry)
        if strangers and not listed:
            raise self._stranger(strangers[0])
        if strangers:
            names = ", ".join(quoted(entry.name) for entry in strangers[:5])
            self.warn(
                strangers[0].line,
                f"the model has no variable named {names}{', ...' if strangers[5:] else ''}: "
                "left out, being 0; the solver may have read another model",
            )
        return listed

    def by_row(
        self, entries: Sequence[Entry], precision: Precision | None, *, is_sparse: bool = False
    ) -> dict[str, Printed] | None:
        """A multiplier for each row of an LP, or None if the file's rows cannot be matched.

        Solvers name nameless rows in their own ways, so a full list may go by its order.
        """
        model = self.model
        if model.logical_constraints or any(x.is_integer for x in model.variables):
            return None  # They are those of whichever LP the solver saw last.
        names = [row.name for row in model.rows]
        numbers = [self.number(entry.line, entry.text, precision) for entry in entries]
        listed = {entry.name: number for entry, number in zip(entries, numbers, strict=True)}
        if listed.keys() == set(names) or (is_sparse and listed.keys() <= set(names)):
            return listed
        return dict(zip(names, numbers, strict=True)) if len(names) == len(numbers) else None

    def without_names(self, claim: Claim) -> Claim:
        """`claim`, whose values were given to the variables by their order alone."""
        cause = (
            "the file has no names, so its values were taken in the model's order: "
            "if the solver had its columns in another order, the verdict is void"
        )
        return claim._amended(_doubt=str(self.error(None, cause)))

    def sparse_claim(
        self,
        status: ClaimStatus | None,
        objective: Printed | None,
        entries: Sequence[Entry],
        point: Mapping[str, Printed],
    ) -> Claim:
        """The claim of a file that leaves out its zeros.

        An empty list is the origin only if the objective says so.
        """
        numbers = list(point.values())
        costs = self.model.objective
        at_origin = costs.constant + sum(
            a * x.value for j, a in costs.terms.items() if isinstance(x := numbers[j], Rounded)
        )
        if entries or (
            isinstance(objective, Rounded) and abs(objective.value - at_origin) <= objective.margin
        ):
            return Claim(status, objective, point)
        if objective is not None:
            self.warn(None, "the file lists no variable, so no point is checked")
        return Claim(status, objective)

    def lists_only_integers(self, entries: Iterable[Entry]) -> bool:
        """Whether the model has both kinds of variable, and `entries` has no continuous one."""
        continuous = {x.name for x in self.model.variables if not x.is_integer}
        spellings = Spellings(self.model)
        is_mixed = 0 < len(continuous) < len(self.model.variables)
        return is_mixed and continuous.isdisjoint(spellings.variable(e.name) for e in entries)

    def claim_of_integers(
        self, status: ClaimStatus | None, objective: Printed | None, point: Mapping[str, Printed]
    ) -> Claim:
        """The claim of a file that does not print the continuous variables."""
        unlisted = frozenset(x.name for x in self.model.variables if not x.is_integer)
        values = {name: Rounded(Fraction(0)) if name in unlisted else point[name] for name in point}
        return Claim(status, objective, values)._amended(_unlisted=unlisted)

    @staticmethod
    def text_of(value: object) -> str | None:
        """A number or a string of JSON as text again, since its digits tell how it was rounded."""
        if isinstance(value, bool) or not isinstance(value, int | Fraction):
            return value if isinstance(value, str) else None
        text = decimal_text(value, 30)
        is_decimal = value.denominator != 1 and parse_number(text) == value
        return text if is_decimal else fraction_text(value)

    def _stranger(self, entry: Entry) -> ReadError:
        which = f"named {quoted(entry.name)}" if entry.name else f"for the index {entry.place}"
        hint = "is this its solution?"
        if GUROBI_NAME.fullmatch(entry.name):
            hint = (
                "Gurobi replaces all names if one has a blank or a colon, "
                "so use its MPS file, or its solution in JSON"
            )
        return self.error(entry.line, f"the model has no variable {which}: {hint}")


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
