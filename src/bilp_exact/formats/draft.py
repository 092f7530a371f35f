"""A model as read so far. Files state things in any order, so it is built only at the end."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from bilp_exact.formats.reading import INFINITE_BOUND, Reading
from bilp_exact.model import (
    SOS,
    Builder,
    Indicator,
    Logical,
    Model,
    ModelError,
    Product,
    ReadError,
    Row,
    SemiContinuous,
)
from bilp_exact.model.data import fresh
from bilp_exact.model.expression import ONE, ZERO


@dataclass(slots=True)
class DraftColumn:
    """A variable whose bounds and type may still change. A semi-continuous one may also be 0."""

    index: int
    lower: Fraction | None = ZERO
    upper: Fraction | None = None
    is_integer: bool = False
    is_semicontinuous: bool = False


class Draft:
    """The parts of a model that a reader has met. Terms may be zero, and names empty."""

    def __init__(self, reading: Reading) -> None:
        self.name = ""
        self.sense: Literal["min", "max"] = "min"
        self.costs: dict[int, Fraction] = {}
        self.constant = ZERO
        self.columns: dict[str, DraftColumn] = {}
        self.rows: list[Row] = []
        self.logic: list[tuple[int | None, Logical]] = []
        self._reading = reading
        self._row_names: set[str] = set()
        self._semicontinuous_lines: dict[str, int | None] = {}

    def column(self, name: str) -> DraftColumn:
        """The column with this name, which is added at its first mention."""
        column = self.columns.get(name)
        if column is None:
            column = self.columns[name] = DraftColumn(len(self.columns))
        return column

    def row_name(self, name: str) -> str:
        """`name`, or none if an earlier row has it."""
        if name and name in self._row_names:
            self._reading.warn("a second row is named {}, and gets a name by its number", name)
            return ""
        self._row_names.add(name)
        return name

    def make_semicontinuous(self, name: str) -> None:
        """Let a column be 0 besides its range, which may be stated later."""
        self.columns[name].is_semicontinuous = True
        self._semicontinuous_lines[name] = self._reading.line

    def add_logical(self, constraint: Logical) -> None:
        """Keep a logical constraint with the current line, which any error in it will name."""
        self.logic.append((self._reading.line, constraint))

    def constrained(self) -> set[int]:
        """The columns that a row or a logical constraint mentions."""
        columns = {j for row in self.rows for j in row.terms}
        for _, each in self.logic:
            if isinstance(each, SOS):
                columns |= each.weights.keys()
            else:
                columns |= {j for case in each.cases() for row in case for j in row.terms}
        return columns

    def cross_infinite_bounds(self) -> None:
        """A model has no lower bound of +∞ or upper bound of -∞, but 1 <= x <= 0 says the same."""
        for column in self.columns.values():
            if column.lower == INFINITE_BOUND or column.upper == -INFINITE_BOUND:
                column.lower, column.upper = ONE, ZERO

    def model(self) -> Model:
        """The finished model."""
        for name, line in self._semicontinuous_lines.items():
            if (upper := self.columns[name].upper) is not None and upper < 0:
                self._reading.line = line
                cause = "the semi-continuous {} is 0 or in its negative range; other solvers differ"
                self._reading.warn(cause, name)
        build = Builder(Model(self.name))
        # The rows go first, so that no name of our making takes the place of one of theirs.
        named = {row.name for row in self.rows} | {each.name for _, each in self.logic}
        for number, (name, terms, lower, upper) in enumerate(self.rows, 1):
            build.row(name or fresh(f"r{number}", named), without_zeros(terms), lower, upper)
        for name, x in self.columns.items():
            add = build.semicontinuous if x.is_semicontinuous else build.variable
            add(name, x.lower, x.upper, x.is_integer)
        build.objective(self.sense, without_zeros(self.costs), self.constant)

        logic = build.model.logical_constraints
        taken = {each.name for each in (*build.model.rows, *logic)}
        for line, each in self.logic:
            try:
                # In a file, a set may have the name of a row.
                add_logical(build, fresh(each.name, taken) if each.name else None, each)
            except ModelError as error:
                raise ReadError(self._reading.file, line, str(error)) from None
            taken.add(logic[-1].name)
        return build.model


def add_logical(build: Builder, name: str | None, constraint: Logical) -> None:
    """Add a constraint from a file, or raise `ModelError` if it makes no sense."""
    match constraint:
        case Indicator(_, variable, value, terms, lower, upper):
            build.indicator(name, variable, value, without_zeros(terms), lower, upper)
        case SOS(_, type, weights):
            build.sos(name, type, weights.items())
        case SemiContinuous(_, variable, threshold):
            build.threshold(name, variable, threshold)
        case Product(_, variable, literals):
            build.conjunction(name, variable, literals)


def set_type(word: str) -> Literal[1, 2]:
    """The type of a special ordered set, from S1 or S2."""
    return 1 if word.endswith("1") else 2


def without_zeros(terms: dict[int, Fraction]) -> dict[int, Fraction]:
    return terms if all(terms.values()) else {j: a for j, a in terms.items() if a}
