"""The two ways to build a model: `Model` for users, and `Builder` for the rest of the package."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, ValuesView
from copy import deepcopy
from fractions import Fraction
from typing import Any, Literal, SupportsIndex, TypeAlias, overload

from bilp_exact.model.arrays import Array, broadcast, flattened
from bilp_exact.model.constraints import (
    SOS,
    Indicator,
    Logical,
    Product,
    Row,
    SemiContinuous,
    booleans_of,
)
from bilp_exact.model.data import ModelData, Sense, check_name, fresh, product_text
from bilp_exact.model.dense import Arrays, to_arrays
from bilp_exact.model.errors import BilpError, ModelError
from bilp_exact.model.expression import ONE, ZERO, Constraint, Expression, Variable, as_expression
from bilp_exact.model.families import indexed_names, positions, shape_in, spread
from bilp_exact.model.numbers import Number, exact, exact_bound, quoted

_Index: TypeAlias = SupportsIndex | Iterable[Hashable]
_Body: TypeAlias = Constraint | Expression | Variable | Number


class Model(ModelData):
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

    def binaries(self, name: str, index: _Index) -> Any:
        """Add a family of variables that are 0 or 1.

        If `index` is a count or a shape, they come as an array. If it is any other iterable, they
        come as a dict with those keys.
        """
        return self._family(name, index, ZERO, ONE, True)

    def integers(self, name: str, index: _Index, lower: Any = 0, upper: Any = None) -> Any:
        """Add a family of integer variables. A bound is one number, or has one for each."""
        return self._family(name, index, lower, upper, True)

    def continuous_variables(
        self, name: str, index: _Index, lower: Any = 0, upper: Any = None
    ) -> Any:
        """Add a family of continuous variables. A bound is one number, or has one for each."""
        return self._family(name, index, lower, upper, False)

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

    @overload
    def add(
        self,
        constraint: _Body,
        name: str | None = None,
        *,
        lower: Number | None = None,
        upper: Number | None = None,
    ) -> Row: ...

    @overload
    def add(
        self,
        constraint: Iterable[Any],
        name: str | None = None,
        *,
        lower: Any = None,
        upper: Any = None,
    ) -> list[Row]: ...

    def add(
        self, constraint: Any, name: str | None = None, *, lower: Any = None, upper: Any = None
    ) -> Row | list[Row]:
        """Add a row: a comparison, or an expression with `lower`, `upper` or both.

        An array, a list or a generator of those adds one row for each.
        """
        if isinstance(constraint, Iterator | ValuesView):
            constraint = list(constraint)
        shape, items = flattened(constraint)
        if not shape:
            return Builder(self).row(name, *self._linear(constraint, lower, upper))
        rows = list(map(self._linear, items, broadcast(lower, shape), broadcast(upper, shape)))
        names: Iterable[str | None] = [None] * len(rows)
        if name is not None:
            names = indexed_names(name, positions(shape), "row", self._constraint_names)
        return [Builder(self).row(each, *row) for each, row in zip(names, rows, strict=True)]

    def add_indicator(
        self,
        condition: Variable | Expression | Constraint,
        constraint: _Body,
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
        self.objective, self._sense = objective, "min"

    def maximize(self, objective: Expression | Variable | Number) -> None:
        """Set the objective, to be made as large as possible."""
        self.objective, self._sense = objective, "max"

    def remove(self, row_or_name: Row | Logical | str | Iterable[Row | Logical | str]) -> None:
        """Take out a row or a logical constraint, or each of a list."""
        given: list[Any] = [row_or_name]
        if isinstance(row_or_name, Iterable) and not isinstance(row_or_name, str | Row | Logical):
            given = list(row_or_name)
        constraints: list[Row | Logical] = [*self._rows, *self._logic]
        named = {each.name: each for each in constraints}
        for each in given:
            if isinstance(each, str):
                if each not in named:
                    raise ModelError(f"the model has no constraint named {quoted(each)}")
            elif not isinstance(each, Row | Logical):
                raise ModelError(
                    f"expected a row, as `add` returns it, or its name, found {quoted(repr(each))}"
                )
            elif named.get(each.name) != each:
                raise ModelError(f"the constraint {quoted(each.name)} is not in this model")
        self._constraint_names -= {each if isinstance(each, str) else each.name for each in given}
        # New lists, so that a loop over the old ones misses nothing.
        self._rows = [row for row in self._rows if row.name in self._constraint_names]
        self._logic = [each for each in self._logic if each.name in self._constraint_names]

    def copy(self) -> Model:
        """An independent model that says the same. `variable` finds its variables by name."""
        copy = self.relaxed()
        for x, twin in zip(self._variables, copy._variables, strict=True):
            twin.is_integer = x.is_integer
        copy._logic = deepcopy(self._logic)
        copy._constraint_names = self._constraint_names.copy()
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

    def to_arrays(self, *, exact: bool = False) -> Arrays:
        """The model as dense arrays of the nearest floats, or with `exact` of `Fraction`s."""
        return to_arrays(self, exact=exact)

    def _family(self, name: str, index: Any, lower: Any, upper: Any, is_integer: bool) -> Any:
        shape = shape_in(index)
        keys = list(index if shape is None else positions(shape))
        names = indexed_names(name, keys, "variable", self._variable_named)
        ranges = list(map(self._range, *(spread(name, end, keys, shape) for end in (lower, upper))))
        add = Builder(self).variable
        made = [add(each, *ends, is_integer) for each, ends in zip(names, ranges, strict=True)]
        return dict(zip(keys, made, strict=True)) if shape is None else Array(self, shape, made)

    def _linear(
        self, constraint: object, lower: Number | None, upper: Number | None
    ) -> tuple[dict[int, Fraction], Fraction | None, Fraction | None]:
        """The terms and the sides of a row that is given as to `add`."""
        if isinstance(constraint, Constraint):
            if lower is not None or upper is not None:
                raise ModelError("give a comparison, or an expression with sides, but not both")
            expression = as_expression(self, constraint._expression)
            low, high = constraint._lower, constraint._upper
        elif isinstance(constraint, bool):
            # What `sum([]) <= 1` gives: a row with no variable, which holds or does not.
            expression, low, high = as_expression(self, 0), ZERO if constraint else ONE, None
        elif isinstance(constraint, Array):
            raise ModelError("expected one row, found an array: add its items one by one")
        elif lower is None and upper is None:
            raise ModelError(f"the row {constraint!r} has no side: compare it, or give one")
        else:
            expression = as_expression(self, constraint)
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
        (index,) = as_expression(self, variable).terms
        return index

    def _range(self, lower: object, upper: object) -> tuple[Fraction | None, Fraction | None]:
        return exact_bound(lower, -1, self.floats), exact_bound(upper, 1, self.floats)

    def _repr_html_(self) -> str:
        from bilp_exact.model.display import model_html  # Slow to import, and seldom needed.

        return model_html(self)


def require_model(model: object, error: type[BilpError] = ModelError) -> None:
    """Raise `error` unless a caller has passed a `Model`, and not a path or the like."""
    if not isinstance(model, Model):
        raise error(f"expected a Model, found {type(model).__name__}; `read` reads a file")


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

    @staticmethod
    def like(model: Model, constraints: Iterable[Row | Logical]) -> Builder:
        """A builder with the variables and the objective of `model`, and these `constraints`."""
        build = Builder(Model(model.name, floats=model.floats))
        for x in model.variables:
            build.variable(x.name, x.lower, x.upper, x.is_integer)
        for constraint in constraints:
            build.add(constraint)
        build.objective(model.sense, model.objective.terms, model.objective.constant)
        return build

    def variable(
        self, name: str, lower: Fraction | None, upper: Fraction | None, is_integer: bool
    ) -> Variable:
        model = self.model
        variables, named = model._variables, model._variable_named
        check_name(name, "variable", named)
        named[name] = variable = Variable(model, len(variables), name, lower, upper, is_integer)
        variables.append(variable)
        return variable

    def row(
        self,
        name: str | None,
        terms: dict[int, Fraction],
        lower: Fraction | None,
        upper: Fraction | None,
    ) -> Row:
        rows = self.model._rows
        rows.append(row := Row(self._claim(name, f"r{len(rows) + 1}"), terms, lower, upper))
        return row

    def objective(
        self, sense: Sense, terms: dict[int, Fraction], constant: Fraction = ZERO
    ) -> None:
        self.model._sense, self.model._objective = sense, Expression(self.model, terms, constant)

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
        """Make a variable that exists semi-continuous. Its bounds stay as they are."""
        if not threshold:
            raise ModelError("the threshold of a semi-continuous variable cannot be 0")
        name = self._claim(name, f"{self.model._variables[variable].name}_semi")
        self.model._logic.append(SemiContinuous(name, variable, threshold))

    def product(self, name: str | None, literals: Iterable[tuple[int, int]]) -> Variable:
        """A new Boolean that is the product of `literals`, and by default is named `x*~y`."""
        factors = tuple(dict.fromkeys(literals))
        self._require_booleans([j for j, _ in factors], "a product")
        if name is None:
            name = self.unused_name(product_text(self.model, factors))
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

    def unused_name(self, stem: str) -> str:
        """A name for a variable that is new to the model."""
        return fresh(stem, self.model._variable_named)

    def _claim(self, name: str | None, default: str) -> str:
        """Take a constraint's name. Rows and logical constraints share one set of names."""
        names = self.model._constraint_names
        if name is None:
            name = fresh(default, names)
        else:
            check_name(name, "row", names)
        names.add(name)
        return name

    def _require_booleans(self, variables: Iterable[int], user: str) -> None:
        for j in variables:
            if not (x := self.model._variables[j]).is_boolean:
                raise ModelError(
                    f"{user} needs a Boolean variable, and {quoted(x.name)} is not one"
                )
