"""Reading a Pyomo model. Its own linear forms add and divide in floats, so we walk its trees."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Literal

from bilp_exact.interop._adapter import located, missing_library
from bilp_exact.interop._linear import Linear, product, total
from bilp_exact.model import Builder, Model, ModelError
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import Floats, exact, exact_bound, quoted

try:
    import pyomo.environ as pyo
    from pyomo.core import expr as nodes
    from pyomo.core.base.block import BlockData
    from pyomo.core.base.component import ActiveComponent
except ImportError as error:
    raise missing_library("Pyomo") from error

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.Suffix)
_EXTREMES = (nodes.numeric_expr.MaxExpression, nodes.numeric_expr.MinExpression)


class TreeReader:
    """Turns expressions into exact sums. `meaning` gives the sum for a variable, unless fixed."""

    def __init__(self, floats: Floats, meaning: Callable[[Any], Linear]) -> None:
        self._floats, self._meaning = floats, meaning
        self._walker = nodes.StreamBasedExpressionVisitor(exitNode=self._combine)

    def linear(self, expression: Any) -> Linear:
        """`expression` as an exact sum."""
        linear: Linear = self._walker.walk_expression(expression)
        return linear

    def side(self, expression: Any, side: Literal[-1, 1]) -> Fraction | None:
        """A lower (`side` -1) or upper (+1) limit, which may be missing or infinite."""
        if expression is None:
            return None
        if isinstance(expression, _EXTREMES[side > 0]):  # A bound and a domain, together.
            limits = [x for part in expression.args if (x := self.side(part, side)) is not None]
            return (min if side > 0 else max)(limits, default=None)
        rough = pyo.value(expression, exception=False)
        if rough in (-math.inf, math.inf):
            return exact_bound(rough, side)
        return self.linear(expression).constant

    def _combine(self, node: Any, parts: list[Linear]) -> Linear:
        if not hasattr(node, "is_expression_type"):
            return Linear({}, exact(node, self._floats))
        if not node.is_expression_type():
            return self._leaf(node)
        if node.is_named_expression_type():
            return parts[0]
        linear = None
        if isinstance(node, nodes.SumExpression):
            linear = total(parts)
        elif isinstance(node, nodes.ProductExpression):
            linear = product(parts)
        elif isinstance(node, nodes.NegationExpression):
            linear = parts[0].times(-ONE)
        elif not any(part.terms for part in parts):
            linear = Linear({}, self._evaluate(node, [part.constant for part in parts]))
        elif isinstance(node, nodes.DivisionExpression) and not parts[1].terms:
            linear = parts[0].times(self._evaluate(node, [ONE, parts[1].constant]))
        elif isinstance(node, nodes.PowExpression) and parts[1] == Linear({}, ONE):
            linear = parts[0]
        elif isinstance(node, nodes.Expr_ifExpression) and not parts[0].terms:
            linear = parts[1] if parts[0].constant else parts[2]
        if linear is None:
            raise ModelError(f"{quoted(str(node))} is non-linear")
        return linear

    def _leaf(self, node: Any) -> Linear:
        if node.is_variable_type() and not node.fixed:
            return self._meaning(node)
        value = pyo.value(node, exception=False)
        if value is None:
            raise ModelError(f"{quoted(node.name)} has no value")
        return Linear({}, exact(value, self._floats))

    def _evaluate(self, node: Any, arguments: list[Fraction]) -> Fraction:
        """A constant. It is exact unless Pyomo's function, such as a root, returns a float."""
        try:
            value = node._apply_operation(arguments)
        except (ArithmeticError, ValueError) as error:
            raise ModelError(f"{quoted(str(node))} has no value") from error
        return exact(value, self._floats)


def read(block: Any, floats: Floats) -> tuple[Model, list[Any], list[Any]]:
    """The active part of `block` as a `Model`, and Pyomo's own for each variable and each row."""
    _check_components(block)
    build = Builder(Model(block.name, floats=floats))
    used: dict[int, Any] = {}

    def meaning(variable: Any) -> Linear:
        used[id(variable)] = variable
        return Linear({id(variable): ONE}, ZERO)

    reader = TreeReader(floats, meaning)
    sense, objective = _objective(block, reader)
    constraints = list(block.component_data_objects(pyo.Constraint, active=True))
    rows = [_row(row, reader) for row in constraints]
    sets = list(block.component_data_objects(pyo.SOSConstraint, active=True))
    used |= {id(x): x for sos in sets for x in sos.get_variables()}
    declared = {id(x): k for k, x in enumerate(block.model().component_data_objects(pyo.Var))}
    if stranger := next((x.name for key, x in used.items() if key not in declared), None):
        raise ModelError(f"the variable {quoted(stranger)} is not part of this model")
    variables = sorted(used.values(), key=lambda x: declared[id(x)])
    index: dict[object, int] = {id(x): _add_variable(build, x, reader) for x in variables}
    for name, body, lower, upper in rows:
        build.row(name, {index[key]: a for key, a in body.terms.items()}, lower, upper)
    for sos in sets:
        with _inside("set", sos):
            members = [(index[id(x)], reader.linear(w).constant) for x, w in sos.get_items()]
            build.sos(sos.name, sos.level, members)
    costs = {index[key]: a for key, a in objective.terms.items()}
    build.objective(sense, costs, objective.constant)
    return build.model, variables, constraints


def _check_components(block: Any) -> None:
    if not isinstance(block, BlockData):
        kind = f"{type(block).__module__}.{type(block).__name__}"
        raise ModelError(f"expected a ConcreteModel or a Block of pyomo.environ, found {kind}")
    if not block.parent_component().is_constructed():
        raise ModelError("the model is abstract: solve the one that create_instance() returns")
    for component in block.component_objects(active=True):
        kind = component.ctype.__name__
        if component.ctype is pyo.Suffix and component.local_name == "sosno":
            raise ModelError("the suffix 'sosno' is not supported: use an SOSConstraint")
        if kind not in ("DerivativeVar", "Integral") and (
            component.ctype in _UNDERSTOOD or not _has_active_part(component)
        ):
            continue
        raise ModelError(f"{kind} components, such as {quoted(component.name)}, are not supported")


def _has_active_part(component: Any) -> bool:
    return isinstance(component, ActiveComponent) and any(x.active for x in component.values())


def _objective(block: Any, reader: TreeReader) -> tuple[Literal["min", "max"], Linear]:
    objectives = list(block.component_data_objects(pyo.Objective, active=True))
    if not objectives:
        return "min", Linear({}, ZERO)
    if len(objectives) > 1:
        names = " and ".join(quoted(objective.name) for objective in objectives[:2])
        raise ModelError(f"only one objective can be active, but {names} are")
    with _inside("objective", objectives[0]):
        linear = reader.linear(objectives[0].expr)
    return "max" if objectives[0].sense == pyo.maximize else "min", linear


def _row(row: Any, reader: TreeReader) -> tuple[str, Linear, Fraction | None, Fraction | None]:
    with _inside("constraint", row):
        below, middle, above = row.to_bounded_expression()
        body, sides = reader.linear(middle), (reader.side(below, -1), reader.side(above, 1))
    lower, upper = (None if side is None else side - body.constant for side in sides)
    return row.name, body, lower, upper


def _add_variable(build: Builder, x: Any, reader: TreeReader) -> int:
    with _inside("variable", x):
        if x.fixed:  # A constant in each row, but it keeps its place in a special ordered set.
            value = reader.linear(x).constant
            return build.variable(x.name, value, value, False).index
        if not x.is_integer() and not x.is_continuous():
            raise ModelError("its domain is not an interval of the reals or of the integers")
        lower, upper = reader.side(x.lower, -1), reader.side(x.upper, 1)
        return build.variable(x.name, lower, upper, x.is_integer()).index


@contextmanager
def _inside(kind: str, component: Any) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise located(error, f"the {kind} {quoted(component.name)}") from None
