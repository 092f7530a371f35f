"""What the readers share: a place in the file, its warnings, and its numbers."""

import re
from fractions import Fraction
from typing import Literal, NoReturn

from bilp_exact.model import ModelError, ReadError, ReadWarning
from bilp_exact.model.numbers import MAX_DIGITS, parse_number, quoted

INFINITE_BOUND = 10**30
INFINITE_TO_SOLVERS = 10**20
MAX_TOTAL_DIGITS = 200_000_000
INFINITIES = {
    sign + word: -1 if sign == "-" else 1 for sign in ("", "+", "-") for word in ("inf", "infinity")
}
# How each program whose habits matter signs its files, in the comments at their start.
_SIGNATURES = {
    "Gurobi": r"(?m)^\s*\\\s*LP\s+format\W+for\s+model\s+browsing",
    "Xpress": r"FICO\s+Xpress",
    "CPLEX": r"ENCODING=",
    "OR-Tools": r"MPModelProtoExporter",
    "CBC": r"\A\s*\\Problem\s+name:",
    "Pyomo": r"Pyomo",
}
_NO_BOUND: dict[str | None, str] = {"Pyomo": "10E20", "Xpress": "1e+20", "CPLEX": "1e+20"}


class Reading:
    """One pass over a file. Errors and warnings name `line`, which the reader keeps current."""

    def __init__(self, file: str, text: str = "") -> None:
        self.file = file
        self.writer = _writer_of(text)
        self.line: int | None = None
        self._warnings: dict[str, tuple[str, int]] = {}
        self._numbers: dict[str, Fraction] = {}
        self._digits = 0

    def fail(self, cause: str) -> NoReturn:
        raise ReadError(self.file, self.line, cause) from None

    def expected_fields(self, what: str, fields: list[str]) -> NoReturn:
        self.fail(f"expected {what}, found {quoted(' '.join(fields))}")

    def refuse(self, feature: str) -> NoReturn:
        self.fail(f"{feature} are not supported: expected a linear model")

    def warn(self, cause: str, *names: str) -> None:
        """Note a warning, with `names` for each {} in `cause`. Repeats are only counted."""
        first, count = self._warnings.get(cause) or (cause.format(*map(quoted, names)), 0)
        if not count:
            first = f"{self.file}:{self.line}: {first}"
        self._warnings[cause] = first, count + 1

    def note_pool(self, kind: str) -> None:
        """Say what becomes of a row that the file sets aside as "lazy" or among the "cuts"."""
        if kind == "lazy":
            self.warn("lazy constraints are read as rows; some other solvers drop them")
        else:
            self.warn("user cuts are no part of the model, and are dropped; other solvers differ")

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
            size = abs(value.numerator) // value.denominator
            if size < INFINITE_TO_SOLVERS:
                return value
            if size < INFINITE_BOUND and text.lstrip("+-") != _NO_BOUND.get(self.writer):
                self.warn("the bound {} is read exactly; most solvers take it as infinite", text)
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
        if abs(value.numerator) >= INFINITE_TO_SOLVERS * value.denominator:
            self.warn("the side {} is read exactly; other solvers take it as infinite", text)
        return value

    def counted(self, value: Fraction) -> Fraction:
        """Count a number's digits against the limit. Six characters, 1e9999, make ten thousand."""
        self._digits += _digits(value.numerator) + _digits(value.denominator)
        if self._digits > MAX_TOTAL_DIGITS:
            self.fail(f"the numbers have more than {MAX_TOTAL_DIGITS:,} digits in all, the limit")
        return value


def looks_numeric(text: str) -> bool:
    """Whether a field that may be a name or a number is meant as a number, even a faulty one."""
    return re.fullmatch(r"(?i)[-+]?(inf|infinity|nan|[0-9.][-+0-9.,/ed]*)", text) is not None


def _writer_of(text: str) -> str | None:
    comments = re.match(r"(?:\s*+[*\\].*+)*+", text)
    head = comments[0][:2000] if comments else ""
    return next((name for name, mark in _SIGNATURES.items() if re.search(mark, head)), None)


def _digits(integer: int) -> int:
    return integer.bit_length() * 3 // 10
