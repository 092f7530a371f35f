"""A model from SymPy's linear expressions and relations."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from bilp_exact.interop._adapter import missing_library
from bilp_exact.interop._linear import Linear, product, total
from bilp_exact.model import Builder, Model, ModelError, Variable
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import Floats, exact, quoted

try:
    import sympy
except ImportError as error:
    raise missing_library("SymPy") from error

__all__ = ["to_model"]

_UNKNOWNS = (sympy.Symbol, sympy.Indexed)
_LINEAR_FACTS = ("integer", "rational", "positive", "negative", "nonnegative", "nonpositive")


def to_model(
    constraints: Any = (),
    *,
    minimize: Any = None,
    maximize: Any = None,
    integers: Iterable[Any] = (),
    binaries: Iterable[Any] = (),
    floats: Floats = "decimal",
) -> Model:
    """The model with these relations (`<=`, `>=`, `Eq`, and `And` of them) and this objective.

    A symbol is real and free, unless it is listed in `integers` or `binaries` or its assumptions
    say otherwise. A relation in one symbol becomes a bound. Variables are in the order of names.

    >>> x, y = sympy.Symbol("x", integer=True), sympy.Symbol("y", nonnegative=True)
    >>> print(to_model([x + y / 3 <= 4, 2 * x >= 1], maximize=x + y))
    maximize x + y
    r1: x + 1/3 y <= 4
    x >= 1/2, integer
    y >= 0
    """
    if minimize is not None and maximize is not None:
        raise ModelError("give minimize or maximize, but not both")
    build = Builder(Model(floats=floats))
    reader = _SymbolReader(floats)
    goal = minimize if maximize is None else maximize
    objective = reader.linear(0 if goal is None else goal)
    rows = [row for relation in _relations(constraints) if (row := reader.row(relation))]
    integers, binaries = _symbols(integers, "integers"), _symbols(binaries, "binaries")
    variables: dict[object, Variable] = {
        symbol: _add_variable(build, symbol, symbol in integers, symbol in binaries)
        for symbol in sorted(reader.seen | integers | binaries, key=str)
    }

    def terms(linear: Linear) -> dict[int, Fraction]:
        return dict(sorted((variables[symbol].index, a) for symbol, a in linear.terms.items()))

    for body, is_equation in rows:
        side = -body.constant
        if len(body.terms) == 1:
            ((symbol, a),) = body.terms.items()
            lower = side / a if is_equation or a < 0 else None
            _tighten(variables[symbol], lower, side / a if is_equation or a > 0 else None)
        elif body.terms or side < 0 or (is_equation and side):
            build.row(None, terms(body), side if is_equation else None, side)
    build.objective("min" if maximize is None else "max", terms(objective), objective.constant)
    return build.model


class _SymbolReader:
    """Turns expressions into exact sums, and notes the symbols that it meets."""

    def __init__(self, floats: Floats) -> None:
        self._floats = floats
        self.seen: set[Any] = set()

    def row(self, relation: Any) -> tuple[Linear, bool] | None:
        """`relation` as a sum that is <= 0, or = 0 if the flag is set. None says nothing."""
        if relation is sympy.true:
            return None
        if relation is sympy.false:
            return Linear({}, ONE), False
        if isinstance(relation, bool):
            raise ModelError(
                f"expected a relation, found {relation}: SymPy's == compares the form of two "
                "expressions, so write Eq(left, right)"
            )
        if isinstance(relation, sympy.StrictLessThan | sympy.StrictGreaterThan | sympy.Unequality):
            raise ModelError(f"{_text(relation)} is strict: use <=, >= or Eq")
        is_equation = isinstance(relation, sympy.Equality)
        if not is_equation and not isinstance(relation, sympy.LessThan | sympy.GreaterThan):
            raise ModelError(f"expected a relation with <=, >= or Eq, found {_text(relation)}")
        less, more = relation.args if is_equation else (relation.lts, relation.gts)
        if not is_equation and (more is sympy.oo or less is -sympy.oo):
            self.linear(less if more is sympy.oo else more)
            return None
        return total([self.linear(less), self.linear(more).times(-ONE)]), is_equation

    def linear(self, node: Any) -> Linear:
        """`node` as an exact sum."""
        if isinstance(node, sympy.MatrixBase | sympy.MatrixExpr):
            raise ModelError(f"{_text(node)} is a matrix: give its entries one by one")
        if not isinstance(node, sympy.Basic) or node.is_Rational or node.is_Float:
            return Linear({}, exact(node, self._floats))
        if isinstance(node, _UNKNOWNS):
            self.seen.add(node)
            return Linear({node: ONE}, ZERO)
        if node.is_Add:
            return total(map(self.linear, node.args))
        if node.is_Mul:
            if (linear := product(map(self.linear, node.args))) is not None:
                return linear
        elif isinstance(node, sympy.Poly):
            return self.linear(node.as_expr())
        elif (evaluated := node.doit()) != node:
            return self.linear(evaluated)
        if node.free_symbols:
            raise ModelError(f"{_text(node)} is non-linear")
        if getattr(node, "is_irrational", False):
            raise ModelError(f"{_text(node)} is irrational, and only rational numbers are taken")
        raise ModelError(f"{_text(node)} is irrational, or not known to be a finite rational")


def _relations(constraints: Any) -> Iterator[Any]:
    if isinstance(constraints, sympy.And):
        constraints = constraints.args
    if isinstance(constraints, str) or not isinstance(constraints, Iterable):
        yield constraints
    else:
        for item in constraints:
            yield from _relations(item)


def _symbols(given: Any, argument: str) -> set[Any]:
    symbols = [given] if isinstance(given, (*_UNKNOWNS, str)) else list(given)
    for symbol in symbols:
        if not isinstance(symbol, _UNKNOWNS):
            raise ModelError(f"{argument} must hold symbols, but holds {_text(symbol)}")
    return set(symbols)


def _add_variable(build: Builder, symbol: Any, is_integer: bool, is_binary: bool) -> Variable:
    is_integer = is_integer or is_binary or bool(symbol.is_integer)
    _check_assumptions(symbol, is_integer)
    variable = build.variable(str(symbol), None, None, is_integer)
    if symbol.is_extended_nonnegative:
        _tighten(variable, ONE if symbol.is_zero is False else ZERO, None)
    if symbol.is_extended_nonpositive:
        _tighten(variable, None, -ONE if symbol.is_zero is False else ZERO)
    if is_binary:
        _tighten(variable, ZERO, ONE)
    return variable


def _check_assumptions(symbol: Any, is_integer: bool) -> None:
    """SymPy has already simplified by the assumptions, so none of them may be dropped."""
    has_sign = symbol.is_extended_nonnegative or symbol.is_extended_nonpositive
    if symbol.is_zero is False and has_sign and not is_integer:
        raise ModelError(
            f"the sign of {_text(symbol)} is strict: assume nonnegative or nonpositive instead"
        )
    facts = {fact: True for fact in _LINEAR_FACTS if getattr(symbol, f"is_{fact}")}
    if is_integer:
        facts["integer"] = True
    implied = sympy.Symbol("x", **({"real": True} | facts))
    for fact, holds in sorted(symbol.assumptions0.items()):
        if getattr(implied, f"is_{fact}") != holds:
            raise ModelError(
                f"{_text(symbol)} is assumed {'' if holds else 'not '}{fact}, "
                "which a linear program cannot say"
            )


def _tighten(variable: Variable, lower: Fraction | None, upper: Fraction | None) -> None:
    if lower is not None and (variable.lower is None or lower > variable.lower):
        variable.lower = lower
    if upper is not None and (variable.upper is None or upper < variable.upper):
        variable.upper = upper


def _text(node: object) -> str:
    try:
        return quoted(str(node))
    except ValueError:  # Python will not print an integer of thousands of digits.
        return f"a {type(node).__name__} with a long number"
