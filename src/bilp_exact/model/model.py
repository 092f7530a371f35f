"""The mixed-integer linear program, as the user states it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from bilp_exact.model.errors import ModelError
from bilp_exact.model.expression import (
    ONE,
    ZERO,
    Constraint,
    Expression,
    Variable,
    range_text,
    sum_text,
)
from bilp_exact.model.numbers import Floats, Number, exact, exact_bound, quoted


class Row(NamedTuple):
    """`lower <= sum of terms <= upper`. A side of None is infinite, and no term is zero."""

    name: str
    terms: dict[int, Fraction]
    lower: Fraction | None
    upper: Fraction | None


class Model:
    """Variables, rows and an objective, all rational. Without an objective it minimises 0.

    >>> model = Model()
    >>> pick, count = model.binary("pick"), model.integer("count", 0, 7)
    >>> row = model.add(4 * pick + count / 3 <= 5, name="cap")
    >>> model.maximize(0.1 * pick + count)
    >>> print(model)
    maximize 1/10 pick + count
    cap: 4 pick + 1/3 count <= 5
    0 <= pick <= 1, integer
    0 <= count <= 7, integer
    """

    def __init__(self, name: str = "", *, floats: Floats = "decimal") -> None:
        if floats not in ("decimal", "binary"):
            raise ModelError(f"floats must be 'decimal' or 'binary', not {floats!r}")
        self.name = name
        self.floats: Floats = floats
        self.sense: Literal["min", "max"] = "min"
        self.objective = Expression(self, {}, ZERO)
        self._variables: list[Variable] = []
        self._rows: list[Row] = []
        self._variable_named: dict[str, Variable] = {}
        self._row_names: set[str] = set()

    @property
    def variables(self) -> Sequence[Variable]:
        """The variables in the model's order, which is the order of their making."""
        return self._variables

    @property
    def rows(self) -> Sequence[Row]:
        """The rows, in the order of their adding."""
        return self._rows

    def variable(self, name: str) -> Variable:
        """The variable with this name."""
        if name not in self._variable_named:
            raise ModelError(f"the model has no variable named {quoted(str(name))}")
        return self._variable_named[name]

    def binary(self, name: str) -> Variable:
        """Add a variable that is 0 or 1."""
        return self._add_variable(name, ZERO, ONE, True)

    def integer(self, name: str, lower: Number | None = 0, upper: Number | None = None) -> Variable:
        """Add an integer variable. A bound of None is infinite."""
        return self._add_variable(name, *self._range(lower, upper), True)

    def continuous(
        self, name: str, lower: Number | None = 0, upper: Number | None = None
    ) -> Variable:
        """Add a continuous variable. A bound of None is infinite."""
        return self._add_variable(name, *self._range(lower, upper), False)

    def add(
        self,
        constraint: Constraint | Expression | Variable | Number,
        name: str | None = None,
        *,
        lower: Number | None = None,
        upper: Number | None = None,
    ) -> Row:
        """Add a row: a comparison, or an expression with `lower`, `upper` or both."""
        if isinstance(constraint, Constraint):
            if lower is not None or upper is not None:
                raise ModelError("give a comparison, or an expression with sides, but not both")
            expression = self._expression(constraint._expression)
            low, high = constraint._lower, constraint._upper
        elif isinstance(constraint, bool):
            # What `sum([]) <= 1` gives: a row with no variable, which holds or does not.
            expression, low, high = self._expression(0), ZERO if constraint else ONE, None
        elif lower is None and upper is None:
            raise ModelError(f"the row {constraint!r} has no side: compare it, or give one")
        else:
            expression = self._expression(constraint)
            low, high = self._range(lower, upper)
        low, high = (None if side is None else side - expression.constant for side in (low, high))
        return self._add_row(name, expression.terms.copy(), low, high)

    def minimize(self, objective: Expression | Variable | Number) -> None:
        """Set the objective, to be made as small as possible."""
        self.sense, self.objective = "min", self._expression(objective)

    def maximize(self, objective: Expression | Variable | Number) -> None:
        """Set the objective, to be made as large as possible."""
        self.sense, self.objective = "max", self._expression(objective)

    # Readers and adapters build through the next three: exact numbers in, nothing copied.

    def _add_variable(
        self, name: str, lower: Fraction | None, upper: Fraction | None, is_integer: bool
    ) -> Variable:
        _check_name(name, "variable", name in self._variable_named)
        variable = Variable(self, len(self._variables), name, lower, upper, is_integer)
        self._variables.append(variable)
        self._variable_named[name] = variable
        return variable

    def _add_row(
        self,
        name: str | None,
        terms: dict[int, Fraction],
        lower: Fraction | None,
        upper: Fraction | None,
    ) -> Row:
        """`terms` must hold no zero."""
        if name is None:
            name = f"r{len(self._rows) + 1}"
            while name in self._row_names:
                name += "_"
        _check_name(name, "row", name in self._row_names)
        row = Row(name, terms, lower, upper)
        self._rows.append(row)
        self._row_names.add(name)
        return row

    def _set_objective(
        self, sense: Literal["min", "max"], terms: dict[int, Fraction], constant: Fraction = ZERO
    ) -> None:
        """`terms` must hold no zero."""
        self.sense, self.objective = sense, Expression(self, terms, constant)

    def _range(self, lower: object, upper: object) -> tuple[Fraction | None, Fraction | None]:
        return exact_bound(lower, -1, self.floats), exact_bound(upper, 1, self.floats)

    def _expression(self, value: object) -> Expression:
        if not isinstance(value, Variable | Expression):
            return Expression(self, {}, exact(value, self.floats))
        if value._model is not self:
            raise ModelError(f"{value!r} belongs to another model")
        return value._expression()

    def _row_text(self, row: Row) -> str:
        terms = ((self._variables[j].name, a) for j, a in row.terms.items())
        return range_text(sum_text(terms), row.lower, row.upper)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Model{name}: {len(self._variables)} variables, {len(self._rows)} rows>"

    def _with_bounds(
        self, bounds: Iterable[tuple[Fraction | None, Fraction | None]], *, is_relaxed: bool = False
    ) -> Model:
        """A copy with other bounds. A relaxed one has no integer variable."""
        copy = Model()
        for x, (lower, upper) in zip(self.variables, bounds, strict=True):
            copy._add_variable(x.name, lower, upper, x.is_integer and not is_relaxed)
        for row in self.rows:
            copy._add_row(*row)
        copy._set_objective(self.sense, self.objective.terms, self.objective.constant)
        return copy

    def _repr_html_(self) -> str:
        from bilp_exact.model.display import model_html

        return model_html(self)

    def __str__(self) -> str:
        lines = [f"{self.sense}imize {self.objective!r}"]
        lines += [f"{row.name}: {self._row_text(row)}" for row in self._rows]
        lines += [
            range_text(x.name, x.lower, x.upper) + (", integer" if x.is_integer else "")
            for x in self._variables
        ]
        return "\n".join(lines)


def _check_name(name: object, kind: str, is_taken: bool) -> None:
    if not isinstance(name, str) or not name:
        raise ModelError(f"a {kind}'s name must be a non-empty string, not {name!r}")
    if is_taken:
        raise ModelError(f"the model already has a {kind} named {quoted(name)}")
