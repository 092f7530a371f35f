"""A model restated, with the same meaning, in the forms that MPS, LP and OPB have.

Each writer applies the steps that its format needs. Every step that changes something leaves a
note, so nothing is lost in silence.
"""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from bilp_exact.formats.decimals import is_decimal, least_factor
from bilp_exact.formats.reading import INFINITE_BOUND
from bilp_exact.logic.lowering import lower as lower_logic
from bilp_exact.model import (
    SOS,
    Indicator,
    Logical,
    Model,
    ModelError,
    Product,
    Row,
    SemiContinuous,
    WriteError,
)
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import decimal_text, fraction_text, nearest_float, quoted


class WrittenColumn(NamedTuple):
    """A variable as a file states it. A semi-continuous one is 0, or between its bounds."""

    name: str
    lower: Fraction | None
    upper: Fraction | None
    is_integer: bool
    is_semicontinuous: bool = False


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
    """A model on its way into a format.

    `rows` has the indicators too, since they are renamed, split and scaled alike.
    """

    def __init__(
        self,
        model: Model,
        holds: Callable[[Model, Logical], bool],
        *,
        portable: bool,
        scale_objective: bool,
    ) -> None:
        self.portable, self._may_scale = portable, scale_objective
        self._renamed: list[tuple[str, str, str]] = []
        self._notes: dict[str, tuple[str, int]] = {}
        self.source = model = self._lowered_unless_held(model, holds)
        self.title = "".join(c if c.isprintable() else "_" for c in model.name).strip()[:60]
        self.sense = model.sense
        self.costs, self.constant = dict(model.objective.terms), model.objective.constant
        self.columns = [
            WrittenColumn(x.name, x.lower, x.upper, x.is_integer) for x in model.variables
        ]
        self.rows: list[Row | Indicator] = list(model.rows)
        self.sets: list[SOS] = []
        self.products: list[Product] = []
        for each in model.logical_constraints:
            match each:
                case Indicator():
                    self.rows.append(each)
                case SOS():
                    self.sets.append(each)
                case Product():
                    self.products.append(each)
                case SemiContinuous(_, j, threshold):
                    x = self.columns[j]
                    lower = max(threshold, x.lower or ZERO)  # It may have had a threshold already.
                    self.columns[j] = x._replace(lower=lower, is_semicontinuous=True)
        self.names = Names(each.name for each in (*self.columns, *self.rows, *self.sets))

    def _lowered_unless_held(self, model: Model, holds: Callable[[Model, Logical], bool]) -> Model:
        logic = model.logical_constraints
        first = next((each for each in logic if self.portable or not holds(model, each)), None)
        if first is None:
            return model
        who = "some solvers" if self.portable else "the format"
        try:
            lowered = lower_logic(model).model
        except ModelError as error:
            cause = f"{who} cannot take {quoted(first.name)}, and the model cannot be lowered"
            raise WriteError(f"{cause}: {error}") from None
        self.note(
            f"{who} cannot take {{}}, so the lowered model is written: "
            "Booleans and rows stand for the logical constraints",
            first.name,
        )
        return lowered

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

    def rename(self, is_legal: Callable[[str], bool]) -> None:
        legal = partial(self.legal, is_legal=is_legal)
        self.columns = [x._replace(name=legal("variable", x.name)) for x in self.columns]
        self.rows = [row._replace(name=legal("row", row.name)) for row in self.rows]
        self.sets = [each._replace(name=legal("set", each.name)) for each in self.sets]

    def legal(self, kind: str, name: str, is_legal: Callable[[str], bool]) -> str:
        """`name`, or a new one like it if the format cannot hold that."""
        if is_legal(name):
            return name
        stem = re.sub(r"\W+", "_", name[:60], flags=re.ASCII)
        return self.renamed(kind, name, self.names.fresh(stem if is_legal(stem) else f"_{stem}"))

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
        """Make a row of each bound that the format cannot hold, and leave a weaker bound."""
        for j in sorted(self.conditions()):
            self.make_binary(j)
        for j, x in enumerate(self.columns):
            lower, upper = x.lower, x.upper
            whole = (
                self.portable and x.is_integer
            )  # GLPK declines a fractional bound on an integer.
            low, high = _bound(lower, math.floor, whole), _bound(upper, math.ceil, whole)
            if self.portable and low is not None and high is not None and low > high:
                high = low
            if (low, high) != (lower, upper):
                self.columns[j] = x._replace(lower=low, upper=high)
                self.add_bound_row(
                    j, None if low == lower else lower, None if high == upper else upper
                )

    def make_binary(self, j: int) -> None:
        """Give a Boolean variable the bounds 0 and 1. A row takes any tighter one."""
        x = self.columns[j]
        lower = None if x.lower is None or x.lower <= 0 else x.lower
        upper = None if x.upper is None or x.upper >= 1 else x.upper
        if lower is not None or upper is not None:
            self.add_bound_row(j, lower, upper)
        elif (x.lower, x.upper) != (ZERO, ONE):
            self.note("the bounds of {} are rounded to 0 and 1", x.name)
        self.columns[j] = x._replace(lower=ZERO, upper=ONE)

    def conditions(self) -> set[int]:
        """The variables of the indicators' conditions, which solvers want declared as binary."""
        return {row.variable for row in self.rows if isinstance(row, Indicator)}

    def add_bound_row(self, j: int, lower: Fraction | None, upper: Fraction | None) -> None:
        name = self.columns[j].name
        self.rows.append(Row(self.names.fresh(f"bound_{j + 1}"), {j: ONE}, lower, upper))
        self.note("a bound on {} is written as a row", name)

    def split_rows(self, *, keep_ranges: bool) -> None:
        """Write a row with two sides as two. A range cannot cross, or be an indicator's."""
        rows: list[Row | Indicator] = []
        for row in self.rows:
            name, lower, upper = row.name, row.lower, row.upper
            may_range = keep_ranges and isinstance(row, Row)
            if lower is None or upper is None or lower == upper or (may_range and lower < upper):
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
        for i, row in enumerate(self.rows):
            name, terms, lower, upper = row.name, row.terms, row.lower, row.upper
            factor = least_factor([*terms.values(), lower or ZERO, upper or ZERO], to_integers)
            if factor != 1:
                lower, upper = (None if side is None else side * factor for side in (lower, upper))
                terms = {j: a * factor for j, a in terms.items()}
                self.rows[i] = row._replace(terms=terms, lower=lower, upper=upper)
                self.note(f"the row {{}} is scaled, so that its numbers are {kind}", name)
        factor = least_factor([*self.costs.values(), self.constant], to_integers)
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

    def tidy_sets(self) -> None:
        """Leave out empty sets, and renumber weights that are no distinct doubles to a solver."""
        sets = []
        for each in self.sets:
            weights = list(each.weights.values())
            doubles = set(map(nearest_float, weights))
            if not weights:
                self.note("the set {} has no member, and is left out", each.name)
            elif all(map(is_decimal, weights)) and len(doubles) == len(weights):
                sets.append(each)
            else:
                places = {j: Fraction(place) for place, j in enumerate(each.weights, 1)}
                sets.append(each._replace(weights=places))
                self.note("the weights of the set {} are written as 1, 2, ...", each.name)
        self.sets = sets

    def minimize(self) -> None:
        if self.sense == "max":
            self.sense = "min"
            self._multiply_objective(-1)
            self.note("the objective is negated and minimised")

    def move_constant_to_column(self, *, is_integer: bool = False) -> None:
        if self.constant or not self.columns:
            name = self.names.fresh("constant")
            self.costs[len(self.columns)], self.constant = self.constant, ZERO
            self.columns.append(WrittenColumn(name, ONE, ONE, is_integer))
            self.note(
                "the objective's constant is the cost of a new variable, {}, fixed at 1", name
            )

    def _multiply_objective(self, factor: int) -> None:
        self.costs = {j: a * factor for j, a in self.costs.items()}
        self.constant *= factor


def fits_lp_and_mps(model: Model, constraint: Logical) -> bool:
    """Whether these two formats have the constraint, in a form that their readers agree on."""
    if not isinstance(constraint, SemiContinuous):
        return not isinstance(constraint, Product)
    x, threshold = model.variables[constraint.variable], constraint.threshold
    has_gap = (x.lower is None or x.lower <= 0) and (x.upper is None or x.upper >= threshold)
    is_plain = 0 < threshold < INFINITE_BOUND and is_decimal(threshold)
    return has_gap and is_plain and not x.is_boolean


def _bound(
    value: Fraction | None, outwards: Callable[[Fraction], int], whole: bool
) -> Fraction | None:
    if value is not None and least_factor([value], whole) != 1:
        value = Fraction(outwards(value))
    if value is None or abs(value) < INFINITE_BOUND:
        return value
    return ZERO if (value > 0) == (outwards is math.floor) else None
