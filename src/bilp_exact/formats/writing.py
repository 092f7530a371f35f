"""A model restated, with the same meaning, in the forms that MPS, LP and OPB have.

Each writer applies the steps that its format needs. Every step that changes something leaves a
note, so nothing is lost in silence.
"""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from bilp_exact.formats.reading import INFINITE_BOUND
from bilp_exact.model import InternalError, Model, Row, WriteError
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import MAX_DIGITS, MAX_EXPONENT, decimal_text, fraction_text, quoted

_TOO_LONG = f"a number would have more than {MAX_DIGITS:,} digits, the limit"


class Column(NamedTuple):
    name: str
    lower: Fraction | None
    upper: Fraction | None
    is_integer: bool


class Names:
    """Hands out names that are not taken."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._repeats: dict[str, int] = {}

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            name = f"{stem}_{self._repeats[stem]}"
        self._taken.add(name)
        return name


class Restatement:
    def __init__(self, model: Model, *, portable: bool, scale_objective: bool) -> None:
        self.portable, self._may_scale = portable, scale_objective
        self.title = "".join(c if c.isprintable() else "_" for c in model.name).strip()[:60]
        self.sense = model.sense
        self.costs, self.constant = dict(model.objective.terms), model.objective.constant
        self.columns = [Column(x.name, x.lower, x.upper, x.is_integer) for x in model.variables]
        self.rows = list(model.rows)
        self.names = Names([x.name for x in self.columns] + [row.name for row in self.rows])
        self._renamed: list[tuple[str, str, str]] = []
        self._notes: dict[str, tuple[str, int]] = {}

    def note(self, text: str, *names: str) -> None:
        """Record a change, with `names` for each {} in `text`. Repeats are only counted."""
        first, count = self._notes.get(text) or (text.format(*map(quoted, names)), 0)
        self._notes[text] = first, count + 1

    def notes(self) -> list[str]:
        return [
            first + (f" (and {count - 1:,} more like it)" if count > 1 else "")
            for first, count in self._notes.values()
        ]

    def comments(self) -> Iterator[str]:
        """The changed names, as short lines of ASCII that no solver can take for anything else."""
        for kind, old, new in self._renamed:
            text = json.dumps(old)
            yield f"{kind} {new} was {text if len(text) <= 150 else text[:147] + '...'}"

    def rename(self, is_legal: Callable[[str], bool], *, rows: bool = True) -> None:
        def legal(kind: str, name: str) -> str:
            if is_legal(name):
                return name
            stem = re.sub(r"\W+", "_", name[:60], flags=re.ASCII)
            return self.renamed(
                kind, name, self.names.fresh(stem if is_legal(stem) else f"_{stem}")
            )

        self.columns = [x._replace(name=legal("variable", x.name)) for x in self.columns]
        if rows:
            self.rows = [row._replace(name=legal("row", row.name)) for row in self.rows]

    def renamed(self, kind: str, old: str, new: str) -> str:
        if old != new:
            self._renamed.append((kind, old, new))
            self.note("the format cannot hold the name {}, which is written as {}", old, new)
        return new

    def drop_free_rows(self) -> None:
        for row in self.rows:
            if row.lower is None and row.upper is None:
                self.note("the row {} has no side, and is left out", row.name)
        self.rows = [row for row in self.rows if row.lower is not None or row.upper is not None]

    def move_bounds_to_rows(self) -> None:
        """A row takes each bound that the format cannot. A weaker bound stays behind."""
        for j, (name, lower, upper, is_integer) in enumerate(self.columns):
            whole = self.portable and is_integer  # GLPK declines a fractional bound on an integer.
            low, high = _bound(lower, math.floor, whole), _bound(upper, math.ceil, whole)
            if self.portable and low is not None and high is not None and low > high:
                high = low
            if (low, high) != (lower, upper):
                self.columns[j] = Column(name, low, high, is_integer)
                self.add_bound_row(
                    j, None if low == lower else lower, None if high == upper else upper
                )

    def add_bound_row(self, j: int, lower: Fraction | None, upper: Fraction | None) -> None:
        name = self.columns[j].name
        self.rows.append(Row(self.names.fresh(f"bound_{j + 1}"), {j: ONE}, lower, upper))
        self.note("a bound on {} is written as a row", name)

    def split_rows(self, *, keep_ranges: bool) -> None:
        """Two rows take the place of one with two sides. No range can say that they cross."""
        rows = []
        for row in self.rows:
            name, _, lower, upper = row
            if lower is None or upper is None or lower == upper or (keep_ranges and lower < upper):
                rows.append(row)
                continue
            stem = re.sub(r"\W+", "_", name[:60], flags=re.ASCII)
            second = self.names.fresh(f"upper_{stem}")
            rows += [row._replace(upper=None), row._replace(name=second, lower=None)]
            self.note("the two sides of {} are written as two rows", name)
        self.rows = rows

    def scale(self, *, to_integers: bool) -> None:
        """Multiply each row, and if allowed the objective, by the least integer that will do."""
        kind = "integers" if to_integers else "finite decimals"
        for i, (name, terms, lower, upper) in enumerate(self.rows):
            factor = _factor([*terms.values(), lower or ZERO, upper or ZERO], to_integers)
            if factor != 1:
                lower, upper = (None if side is None else side * factor for side in (lower, upper))
                self.rows[i] = Row(name, {j: a * factor for j, a in terms.items()}, lower, upper)
                self.note(f"the row {{}} is scaled, so that its numbers are {kind}", name)
        factor = _factor([*self.costs.values(), self.constant], to_integers)
        if factor == 1:
            return
        times = f"{fraction_text(factor)}" if factor < 10**30 else f"about {decimal_text(factor)}"
        if not self._may_scale:
            raise WriteError(
                f"the objective cannot be written in {kind} without scaling it by {times}, which "
                "changes its value: write JSON, or allow it with --scale-objective "
                "(scale_objective=True)"
            )
        self._multiply_objective(factor)
        self.note(f"the objective is scaled by {times}")

    def minimize(self) -> None:
        if self.sense == "max":
            self.sense = "min"
            self._multiply_objective(-1)
            self.note("the objective is negated and minimised")

    def move_constant_to_column(self) -> None:
        if self.constant or not self.columns:
            name = self.names.fresh("constant")
            self.costs[len(self.columns)], self.constant = self.constant, ZERO
            self.columns.append(Column(name, ONE, ONE, False))
            self.note(
                "the objective's constant is the cost of a new variable, {}, fixed at 1", name
            )

    def _multiply_objective(self, factor: int) -> None:
        self.costs = {j: a * factor for j, a in self.costs.items()}
        self.constant *= factor


def _bound(
    value: Fraction | None, outwards: Callable[[Fraction], int], whole: bool
) -> Fraction | None:
    if value is not None and _factor([value], whole) != 1:
        value = Fraction(outwards(value))
    if value is None or abs(value) < INFINITE_BOUND:
        return value
    return ZERO if (value > 0) == (outwards is math.floor) else None


def _factor(values: Iterable[Fraction], to_integers: bool) -> int:
    """The least integer whose product with each value is an integer, or a finite decimal."""
    factor = gmpy2.mpz(1)
    for denominator in {value.denominator for value in values} - {1}:
        factor = gmpy2.lcm(factor, denominator)
        if factor.num_digits() > 2 * MAX_DIGITS:
            raise WriteError(_TOO_LONG)
    return int(factor if to_integers else gmpy2.remove(gmpy2.remove(factor, 2)[0], 5)[0])


def is_decimal(value: Fraction) -> bool:
    return bool(gmpy2.remove(gmpy2.remove(value.denominator, 2)[0], 5)[0] == 1)


def exact_decimal(value: Fraction, *, exponent: bool = True) -> str:
    """A finite decimal in full. Long runs of zeros, which CBC refuses, become an exponent.

    >>> [exact_decimal(Fraction(text)) for text in ("-5/2", "1/1000", "1e9", "25e-40")]
    ['-2.5', '0.001', '1000000000', '2.5e-39']
    """
    places = max(gmpy2.remove(value.denominator, prime)[1] for prime in (2, 5))
    digits, rest = divmod(abs(value.numerator) * gmpy2.mpz(10) ** places, value.denominator)
    if rest:
        raise InternalError(f"{fraction_text(value)} is not a finite decimal")
    text = str(digits).rjust(places + 1, "0")
    text = f"{text[:-places]}.{text[-places:]}" if places else text
    if exponent and len(text) > 20:
        significant, power = str(digits).rstrip("0"), len(str(digits)) - 1 - places
        if abs(power) <= MAX_EXPONENT:
            text = min(
                text, f"{significant[0]}.{significant[1:]}".rstrip(".") + f"e{power}", key=len
            )
    if len(text) - ("." in text) > MAX_DIGITS:
        raise WriteError(_TOO_LONG)
    return f"-{text}" if value < 0 else text
