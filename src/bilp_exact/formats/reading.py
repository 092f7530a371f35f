"""What the readers share: a place in the file, its numbers, and the model as read so far."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NoReturn

from bilp_exact.model import Model, ModelError, ReadError, ReadWarning
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import MAX_DIGITS, parse_number, quoted

INFINITE_BOUND = 10**30
MAX_TOTAL_DIGITS = 200_000_000
INFINITIES = {
    sign + word: -1 if sign == "-" else 1 for sign in ("", "+", "-") for word in ("inf", "infinity")
}


class Reading:
    """One pass over a file. Errors and warnings name `line`, which the reader keeps current."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.line: int | None = None
        self._warnings: dict[str, tuple[str, int]] = {}
        self._numbers: dict[str, Fraction] = {}
        self._digits = 0

    def fail(self, cause: str) -> NoReturn:
        raise ReadError(self.file, self.line, cause) from None

    def refuse(self, feature: str) -> NoReturn:
        self.fail(f"{feature} are not supported: expected a linear model")

    def warn(self, cause: str, *names: str) -> None:
        """Note a warning, with `names` for each {} in `cause`. Repeats are only counted."""
        first, count = self._warnings.get(cause) or (cause.format(*map(quoted, names)), 0)
        if not count:
            first = f"{self.file}:{self.line}: {first}"
        self._warnings[cause] = first, count + 1

    def warnings(self) -> list[ReadWarning]:
        return [
            ReadWarning(first + (f" (and {count - 1:,} more like it)" if count > 1 else ""))
            for first, count in self._warnings.values()
        ]

    def number(self, text: str) -> Fraction:
        """The exact value of `text`. Equal texts share one object, which saves time and memory."""
        value = self._numbers.get(text)
        if value is None:
            try:
                value = self._numbers[text] = self.counted(parse_number(text))
            except ModelError as error:
                self.refuse_comma(text)
                self.fail(str(error))
        return value

    def refuse_comma(self, text: str) -> None:
        if re.match(r"[+-]?[0-9.]*,[0-9]", text):
            self.fail(
                f"{quoted(text)} has a decimal comma or a thousands separator: "
                "expected a number with a decimal point and no grouping"
            )

    def add(self, first: Fraction, second: Fraction) -> Fraction:
        """Their sum, within the limits: a long sum of fractions would take quadratic time."""
        if not second:
            return first
        total = self.counted(first + second)
        if _digits(total.denominator) > 2 * MAX_DIGITS:
            self.fail(f"a sum has more than {MAX_DIGITS:,} digits, the limit")
        return total

    def bound(self, text: str, side: Literal[-1, 1]) -> Fraction | None:
        """A variable's lower (`side` -1) or upper (+1) bound. None is no bound.

        The other side's infinity is ±`INFINITE_BOUND`, until `Draft.cross_infinite_bounds`.
        """
        sign = INFINITIES.get(text.lower())
        if sign is None:
            value = self.number(text)
            if -INFINITE_BOUND < value < INFINITE_BOUND:
                return value
            sign = 1 if value > 0 else -1
        if sign == side:
            return None
        self.warn("no value meets the infinite bound {}; other solvers refuse it", text)
        return Fraction(sign * INFINITE_BOUND)

    def side(self, text: str, side: Literal[-1, 1]) -> Fraction | None:
        """A row's lower or upper side. Only the word for it is infinite."""
        sign = INFINITIES.get(text.lower())
        if sign == -side:
            which = "an upper" if side > 0 else "a lower"
            self.fail(f"expected {which} side that a row can meet, but {quoted(text)} is infinite")
        return None if sign else self.finite_side(text)

    def finite_side(self, text: str) -> Fraction:
        value = self.number(text)
        if abs(value.numerator) >= INFINITE_BOUND * value.denominator:
            self.warn("the side {} is read exactly; other solvers take it as infinite", text)
        return value

    def counted(self, value: Fraction) -> Fraction:
        """Six characters, 1e9999, make ten thousand digits, so the file's size is not enough."""
        self._digits += _digits(value.numerator) + _digits(value.denominator)
        if self._digits > MAX_TOTAL_DIGITS:
            self.fail(f"the numbers have more than {MAX_TOTAL_DIGITS:,} digits in all, the limit")
        return value


def _digits(integer: int) -> int:
    return integer.bit_length() * 3 // 10


@dataclass(slots=True)
class Column:
    """A variable whose bounds and type may still change."""

    index: int
    lower: Fraction | None = ZERO
    upper: Fraction | None = None
    is_integer: bool = False


class Draft:
    """A model as read so far. Terms may be zero, and rows may lack a name."""

    def __init__(self) -> None:
        self.name = ""
        self.sense: Literal["min", "max"] = "min"
        self.costs: dict[int, Fraction] = {}
        self.constant = ZERO
        self.columns: dict[str, Column] = {}
        self.rows: list[tuple[str, dict[int, Fraction], Fraction | None, Fraction | None]] = []

    def column(self, name: str) -> Column:
        """The column with this name, which is added at its first mention."""
        column = self.columns.get(name)
        if column is None:
            column = self.columns[name] = Column(len(self.columns))
        return column

    def cross_infinite_bounds(self) -> None:
        """A model has no lower bound of +∞ or upper bound of -∞, but 1 <= x <= 0 says the same."""
        for column in self.columns.values():
            if column.lower == INFINITE_BOUND or column.upper == -INFINITE_BOUND:
                column.lower, column.upper = ONE, ZERO

    def model(self) -> Model:
        model = Model(self.name)
        for name, column in self.columns.items():
            model._add_variable(name, column.lower, column.upper, column.is_integer)
        taken = {name for name, *_ in self.rows}
        for number, (name, terms, lower, upper) in enumerate(self.rows, 1):
            if not name:
                name = f"r{number}"
                while name in taken:
                    name += "_"
            model._add_row(name, _without_zeros(terms), lower, upper)
        model._set_objective(self.sense, _without_zeros(self.costs), self.constant)
        return model


def _without_zeros(terms: dict[int, Fraction]) -> dict[int, Fraction]:
    return terms if all(terms.values()) else {j: a for j, a in terms.items() if a}
