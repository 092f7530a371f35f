"""What a model holds, and how it reads as text. `Model` adds the ways to build one."""

from collections.abc import Container, Iterable, Sequence
from typing import Literal, TypeAlias

from bilp_exact.model.arrays import Array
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
    ZERO,
    Expression,
    Notation,
    Variable,
    as_expression,
    range_text,
    sum_text,
)
from bilp_exact.model.numbers import Floats, Number, fraction_text, quoted

Sense: TypeAlias = Literal["min", "max"]

_SENSES: tuple[Sense, Sense] = "min", "max"


class ModelData:
    """Variables, constraints and an objective. Each assignment is checked."""

    def __init__(self, name: str = "", *, floats: Floats = "decimal") -> None:
        self._name = name
        self.floats = floats
        self._sense: Sense = "min"
        self._objective = Expression(self, {}, ZERO)
        self._variables: list[Variable] = []
        self._rows: list[Row] = []
        self._logic: list[Logical] = []
        self._variable_named: dict[str, Variable] = {}
        self._constraint_names: set[str] = set()

    @property
    def name(self) -> str:
        return self._name

    @name.setter
    def name(self, name: str) -> None:
        if not isinstance(name, str):
            raise ModelError(f"a model's name must be a string, not {name!r}")
        self._name = name

    @property
    def floats(self) -> Floats:
        """How the floats that are given from now on are read."""
        return self._floats

    @floats.setter
    def floats(self, floats: Floats) -> None:
        if floats not in ("decimal", "binary"):
            raise ModelError(f"floats must be 'decimal' or 'binary', not {floats!r}")
        self._floats = floats

    @property
    def sense(self) -> Sense:
        return self._sense

    @sense.setter
    def sense(self, word: str) -> None:
        for sense in _SENSES:
            if str(word).lower() in (sense, f"{sense}imize", f"{sense}imise"):
                self._sense = sense
                return
        raise ModelError(f"the sense must be 'min' or 'max', not {word!r}")

    @property
    def objective(self) -> Expression:
        return self._objective

    @objective.setter
    def objective(self, objective: Expression | Variable | Number) -> None:
        self._objective = as_expression(self, objective)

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

    def _rename(self, x: Variable, name: str) -> None:
        check_name(name, "variable", () if name == x.name else self._variable_named)
        self._variable_named[name] = self._variable_named.pop(x.name)

    def _allow_non_boolean(self, x: Variable) -> None:
        for constraint in self._logic:
            if x.index in booleans_of(constraint):
                names = quoted(x.name), quoted(constraint.name)
                raise ModelError("{} must stay Boolean for the constraint {}".format(*names))

    def _array(self, item: object) -> Array:
        return Array(self, (), [item])

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        logic = f", {len(self._logic)} logical constraints" if self._logic else ""
        return f"<Model{name}: {len(self._variables)} variables, {len(self._rows)} rows{logic}>"

    def __str__(self) -> str:
        constraints: list[Row | Logical] = [*self._rows, *self._logic]
        lines = [f"{self.sense}imize {self.objective!r}"]
        lines += [f"{each.name}: {constraint_text(self, each)}" for each in constraints]
        lines += [
            range_text(x.name, x.lower, x.upper) + (", integer" if x.is_integer else "")
            for x in self._variables
        ]
        return "\n".join(lines)


def constraint_text(
    model: ModelData, constraint: Row | Logical, number: Notation = fraction_text
) -> str:
    """A row or a logical constraint as people write it, without its name."""
    x = model.variables
    match constraint:
        case Row(_, terms, lower, upper):
            body = sum_text(((x[j].name, a) for j, a in terms.items()), ZERO, number)
            return range_text(body, lower, upper, number)
        case Indicator(name, j, value, terms, lower, upper):
            row = constraint_text(model, Row(name, terms, lower, upper), number)
            return f"{x[j].name} = {value} -> {row}"
        case SOS(_, type, weights):
            return f"SOS{type}({', '.join(x[j].name for j in weights)})"
        case SemiContinuous():
            return " or ".join(constraint_text(model, row, number) for (row,) in constraint.cases())
        case Product(_, j, literals):
            return f"{x[j].name} = {product_text(model, literals)}"


def product_text(model: ModelData, literals: Iterable[tuple[int, int]]) -> str:
    """A product of literals, such as `x*~y`."""
    factors = (("" if value else "~") + model.variables[j].name for j, value in literals)
    return "*".join(factors) or "1"


def unnamed_products(model: ModelData) -> set[str]:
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


def claim(name: str, taken: set[str]) -> str:
    """A `fresh` name, which is added to `taken`."""
    taken.add(name := fresh(name, taken))
    return name


def check_name(name: object, kind: str, taken: Container[str]) -> None:
    """Raise `ModelError` unless `name` can name a new variable or row."""
    if not isinstance(name, str) or not name:
        raise ModelError(f"a {kind}'s name must be a non-empty string, not {name!r}")
    if name in taken:
        raise ModelError(f"the model already has a {kind} named {quoted(name)}")
