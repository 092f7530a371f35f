"""The mixed-integer linear program, as the user states it."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from copy import deepcopy
from fractions import Fraction
from typing import Literal

from bilp_exact.model.constraints import (
    SOS,
    Indicator,
    Logical,
    Product,
    Row,
    SemiContinuous,
    booleans_of,
)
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
        self._logic: list[Logical] = []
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

    @property
    def logical_constraints(self) -> Sequence[Logical]:
        """The indicators, special ordered sets, semi-continuous variables and products."""
        return self._logic

    def variable(self, name: str) -> Variable:
        """The variable with this name."""
        if name not in self._variable_named:
            raise ModelError(f"the model has no variable named {quoted(str(name))}")
        return self._variable_named[name]

    def binary(self, name: str) -> Variable:
        """Add a variable that is 0 or 1."""
        return Builder(self).variable(name, ZERO, ONE, True)

    def integer(self, name: str, lower: Number | None = 0, upper: Number | None = None) -> Variable:
        """Add an integer variable. A bound of None is infinite."""
        return Builder(self).variable(name, *self._range(lower, upper), True)

    def continuous(
        self, name: str, lower: Number | None = 0, upper: Number | None = None
    ) -> Variable:
        """Add a continuous variable. A bound of None is infinite."""
        return Builder(self).variable(name, *self._range(lower, upper), False)

    def semicontinuous(self, name: str, lower: Number | None, upper: Number | None) -> Variable:
        """Add a variable that is 0, or else between `lower` and `upper`."""
        return Builder(self).semicontinuous(name, *self._range(lower, upper), False)

    def semiinteger(self, name: str, lower: Number | None, upper: Number | None) -> Variable:
        """Add a variable that is 0, or else an integer between `lower` and `upper`."""
        return Builder(self).semicontinuous(name, *self._range(lower, upper), True)

    def product(
        self, literals: Iterable[Variable | Expression | Constraint], name: str | None = None
    ) -> Variable:
        """Add a Boolean variable that is the product of `literals`, each `x` or `1 - x`."""
        return Builder(self).product(name, map(self._literal, literals))

    def add(
        self,
        constraint: Constraint | Expression | Variable | Number,
        name: str | None = None,
        *,
        lower: Number | None = None,
        upper: Number | None = None,
    ) -> Row:
        """Add a row: a comparison, or an expression with `lower`, `upper` or both."""
        return Builder(self).row(name, *self._linear(constraint, lower, upper))

    def add_indicator(
        self,
        condition: Variable | Expression | Constraint,
        constraint: Constraint | Expression | Variable | Number,
        name: str | None = None,
        *,
        lower: Number | None = None,
        upper: Number | None = None,
    ) -> Indicator:
        """Add a row, given as to `add`, that need hold only if `condition` does.

        The condition is `x == 1` or `x == 0` for a Boolean `x`, or in short `x` or `1 - x`.
        """
        variable, value = self._literal(condition)
        row = self._linear(constraint, lower, upper)
        return Builder(self).indicator(name, variable, value, *row)

    def add_sos(
        self,
        type: Literal[1, 2],
        variables: Iterable[Variable],
        name: str | None = None,
        *,
        weights: Iterable[Number] | None = None,
    ) -> SOS:
        """Let at most `type` of `variables` differ from zero, and two only if they are neighbours.

        They stand in the order given, or else in the order of their `weights`.
        """
        members = [self._index(x) for x in variables]
        places = range(1, len(members) + 1) if weights is None else weights
        numbers = [exact(weight, self.floats) for weight in places]
        if len(numbers) != len(members):
            raise ModelError(f"the set has {len(members)} variables, but {len(numbers)} weights")
        return Builder(self).sos(name, type, zip(members, numbers, strict=True))

    def minimize(self, objective: Expression | Variable | Number) -> None:
        """Set the objective, to be made as small as possible."""
        self.sense, self.objective = "min", self._expression(objective)

    def maximize(self, objective: Expression | Variable | Number) -> None:
        """Set the objective, to be made as large as possible."""
        self.sense, self.objective = "max", self._expression(objective)

    def copy(self) -> Model:
        """An independent model that says the same. `variable` finds its variables by name."""
        copy = self.relaxed()
        for x, twin in zip(self._variables, copy._variables, strict=True):
            twin.is_integer = x.is_integer
        copy._logic = deepcopy(self._logic)
        copy._row_names = self._row_names.copy()
        return copy

    __copy__ = copy

    def relaxed(self) -> Model:
        """The LP relaxation: a copy with no integrality and no logical constraints."""
        build = Builder(Model(self.name, floats=self.floats))
        for x in self._variables:
            build.variable(x.name, x.lower, x.upper, False)
        for name, terms, lower, upper in self._rows:
            build.row(name, terms.copy(), lower, upper)
        build.objective(self.sense, self.objective.terms.copy(), self.objective.constant)
        return build.model

    def _add_variable(
        self, name: str, lower: Fraction | None, upper: Fraction | None, is_integer: bool
    ) -> Variable:
        return Builder(self).variable(name, lower, upper, is_integer)

    def _add_row(
        self,
        name: str | None,
        terms: dict[int, Fraction],
        lower: Fraction | None,
        upper: Fraction | None,
    ) -> Row:
        return Builder(self).row(name, terms, lower, upper)

    def _set_objective(
        self, sense: Literal["min", "max"], terms: dict[int, Fraction], constant: Fraction = ZERO
    ) -> None:
        Builder(self).objective(sense, terms, constant)

    def _linear(
        self, constraint: object, lower: Number | None, upper: Number | None
    ) -> tuple[dict[int, Fraction], Fraction | None, Fraction | None]:
        """The terms and the sides of a row that is given as to `add`."""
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
        return expression.terms.copy(), low, high

    def _literal(self, literal: object) -> tuple[int, int]:
        """A variable, and the value of it that makes `literal` true."""
        equation = literal == 1 if isinstance(literal, Variable | Expression) else literal
        if isinstance(equation, Constraint):
            terms, lower, upper = self._linear(equation, None, None)
            if len(terms) == 1 and lower == upper:
                ((j, a),) = terms.items()
                if abs(a) == 1 and lower in (0, a):
                    return j, int(lower == a)
        raise ModelError(f"expected x, 1 - x, x == 1 or x == 0 for a Boolean x, found {literal!r}")

    def _index(self, variable: object) -> int:
        if not isinstance(variable, Variable):
            raise ModelError(f"expected a variable, found {quoted(repr(variable))}")
        (index,) = self._expression(variable).terms
        return index

    def _range(self, lower: object, upper: object) -> tuple[Fraction | None, Fraction | None]:
        return exact_bound(lower, -1, self.floats), exact_bound(upper, 1, self.floats)

    def _expression(self, value: object) -> Expression:
        if not isinstance(value, Variable | Expression):
            return Expression(self, {}, exact(value, self.floats))
        if value._model is not self:
            raise ModelError(f"{value!r} belongs to another model")
        return value._expression()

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
        lines += [f"{row.name}: {constraint_text(self, row)}" for row in self._rows]
        lines += [f"{each.name}: {constraint_text(self, each)}" for each in self._logic]
        lines += [
            range_text(x.name, x.lower, x.upper) + (", integer" if x.is_integer else "")
            for x in self._variables
        ]
        return "\n".join(lines)


class Builder:
    """How readers, adapters and methods make a model, or add to one.

    Numbers are `Fraction`s already, a variable is its index, and no term is zero. None of that is
    checked, and nothing is copied. A constraint whose name is None is given one.

    >>> build = Builder()
    >>> x = build.variable("x", ZERO, None, True)
    >>> row = build.row(None, {x.index: ONE}, None, Fraction(7, 2))
    >>> build.objective("max", {x.index: ONE})
    >>> print(build.model)
    maximize x
    r1: x <= 7/2
    x >= 0, integer
    """

    __slots__ = ("model",)

    def __init__(self, model: Model | None = None) -> None:
        self.model = Model() if model is None else model

    def variable(
        self, name: str, lower: Fraction | None, upper: Fraction | None, is_integer: bool
    ) -> Variable:
        model = self.model
        _check_name(name, "variable", model._variable_named)
        variable = Variable(model, len(model._variables), name, lower, upper, is_integer)
        model._variables.append(variable)
        model._variable_named[name] = variable
        return variable

    def row(
        self,
        name: str | None,
        terms: dict[int, Fraction],
        lower: Fraction | None,
        upper: Fraction | None,
    ) -> Row:
        rows = self.model._rows
        rows.append(Row(self._claim(name, f"r{len(rows) + 1}"), terms, lower, upper))
        return rows[-1]

    def objective(
        self, sense: Literal["min", "max"], terms: dict[int, Fraction], constant: Fraction = ZERO
    ) -> None:
        self.model.sense, self.model.objective = sense, Expression(self.model, terms, constant)

    def indicator(
        self,
        name: str | None,
        variable: int,
        value: int,
        terms: dict[int, Fraction],
        lower: Fraction | None,
        upper: Fraction | None,
    ) -> Indicator:
        """A row that holds if the Boolean `variable` has `value`, which is 0 or 1."""
        self._require_booleans([variable], "an indicator")
        logic = self.model._logic
        name = self._claim(name, f"indicator{len(logic) + 1}")
        logic.append(indicator := Indicator(name, variable, value, terms, lower, upper))
        return indicator

    def sos(
        self, name: str | None, type: Literal[1, 2], members: Iterable[tuple[int, Fraction]]
    ) -> SOS:
        """A special ordered set. `members` are variables with their weights, in any order."""
        if type not in (1, 2):
            raise ModelError(f"a special ordered set has the type 1 or 2, not {type!r}")
        weights: dict[int, Fraction] = {}
        for j, weight in sorted(members, key=lambda member: member[1]):
            if j in weights:
                raise ModelError(f"{quoted(self.model._variables[j].name)} is twice in one set")
            weights[j] = weight
        if type == 2 and len(set(weights.values())) < len(weights):
            raise ModelError("two members of an SOS2 have the same weight, so it has no order")
        logic = self.model._logic
        name = self._claim(name, f"sos{len(logic) + 1}")
        logic.append(sos := SOS(name, 1 if type == 1 else 2, weights))
        return sos

    def semicontinuous(
        self, name: str, lower: Fraction | None, upper: Fraction | None, is_integer: bool
    ) -> Variable:
        """A variable that is 0 or in this range. If 0 is in the range, it is an ordinary one."""
        if lower is not None and lower > 0:
            x = self.variable(name, ZERO, None if upper is None else max(upper, ZERO), is_integer)
            self.threshold(None, x.index, lower)
        elif upper is not None and upper < 0:
            x = self.variable(name, lower, ZERO, is_integer)
            self.threshold(None, x.index, upper)
        else:
            x = self.variable(name, lower, upper, is_integer)
        return x

    def threshold(self, name: str | None, variable: int, threshold: Fraction) -> None:
        """Keep a variable that exists out of the open interval from 0 to `threshold`."""
        if not threshold:
            raise ModelError("the threshold of a semi-continuous variable cannot be 0")
        name = self._claim(name, f"{self.model._variables[variable].name}_semi")
        self.model._logic.append(SemiContinuous(name, variable, threshold))

    def product(self, name: str | None, literals: Iterable[tuple[int, int]]) -> Variable:
        """A new Boolean that is the product of `literals`, and by default is named `x*~y`."""
        factors = tuple(dict.fromkeys(literals))
        self._require_booleans([j for j, _ in factors], "a product")
        if name is None:
            name = fresh(product_text(self.model, factors), self.model._variable_named)
        x = self.variable(name, ZERO, ONE, True)
        self.conjunction(None, x.index, factors)
        return x

    def conjunction(
        self, name: str | None, variable: int, literals: Iterable[tuple[int, int]]
    ) -> None:
        """Make a Boolean that exists the product of `literals`."""
        product = Product("", variable, tuple(dict.fromkeys(literals)))
        self._require_booleans(booleans_of(product), "a product")
        name = self._claim(name, f"{self.model._variables[variable].name}_product")
        self.model._logic.append(product._replace(name=name))

    def add(self, constraint: Row | Logical) -> None:
        """Add a constraint of another model, which has the same variables in the same order."""
        self._claim(constraint.name, "")
        if isinstance(constraint, Row):
            self.model._rows.append(constraint)
        else:
            self.model._logic.append(constraint)

    def _claim(self, name: str | None, default: str) -> str:
        """Take a constraint's name. Rows and logical constraints share one set of names."""
        names = self.model._row_names
        if name is None:
            name = fresh(default, names)
        else:
            _check_name(name, "row", names)
        names.add(name)
        return name

    def _require_booleans(self, variables: Iterable[int], user: str) -> None:
        for j in variables:
            if not (x := self.model._variables[j]).is_boolean:
                raise ModelError(f"{user} needs a Boolean variable, and {quoted(x.name)} is none")


def constraint_text(model: Model, constraint: Row | Logical) -> str:
    """A row or a logical constraint as people write it, without its name."""
    x = model.variables
    match constraint:
        case Row(_, terms, lower, upper):
            return range_text(sum_text((x[j].name, a) for j, a in terms.items()), lower, upper)
        case Indicator(name, j, value, terms, lower, upper):
            row = constraint_text(model, Row(name, terms, lower, upper))
            return f"{x[j].name} = {value} -> {row}"
        case SOS(_, type, weights):
            return f"SOS{type}({', '.join(x[j].name for j in weights)})"
        case SemiContinuous():
            return " or ".join(constraint_text(model, row) for (row,) in constraint.cases())
        case Product(_, j, literals):
            return f"{x[j].name} = {product_text(model, literals)}"


def product_text(model: Model, literals: Iterable[tuple[int, int]]) -> str:
    factors = (("" if value else "~") + model.variables[j].name for j, value in literals)
    return "*".join(factors) or "1"


def unnamed_products(model: Model) -> set[str]:
    """The names of the variables that only stand for a term such as `x1 ~x2` in a file."""
    return {
        name
        for each in model.logical_constraints
        if isinstance(each, Product)
        and (name := model.variables[each.variable].name).rstrip("_")
        == product_text(model, each.literals).rstrip("_")
    }


def fresh(name: str, taken: Container[str]) -> str:
    """`name`, with as many underscores as make it a new one."""
    while name in taken:
        name += "_"
    return name


def _check_name(name: object, kind: str, taken: Container[str]) -> None:
    if not isinstance(name, str) or not name:
        raise ModelError(f"a {kind}'s name must be a non-empty string, not {name!r}")
    if name in taken:
        raise ModelError(f"the model already has a {kind} named {quoted(name)}")
