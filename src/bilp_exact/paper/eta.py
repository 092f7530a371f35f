"""An iteration's tableau, with its row of polynomials in η: as numbers, as text and as HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from gmpy2 import mpq

from bilp_exact.logic.lowering import lower
from bilp_exact.lp.tableau import Relaxation, to_fraction
from bilp_exact.methods.b_algorithm import canonical
from bilp_exact.methods.b_algorithm import search as searching
from bilp_exact.methods.b_algorithm.boolean_form import Order, sole_cost
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.methods.options import is_bisection, positive_epsilon, threshold_of
from bilp_exact.model import Model, ModelError, display, require_model
from bilp_exact.model.display import Html, table, tag
from bilp_exact.model.expression import ZERO, Notation, range_text, sum_text
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import Number, fraction_text, one_line

if TYPE_CHECKING:
    import sympy

Key: TypeAlias = tuple[str, str | int]
_OBJECTIVE: Key = ("threshold", "t")


class EtaView:
    """The tableau at the end of one iteration. It prints as a table, also in a notebook.

    Its variables are the keys of `values`: ("variable", name), the left sides ("row", name) and
    ("cut", number), and the model's objective ("threshold", "t"). `rows` says how far each basic
    one rises for a unit rise in each nonbasic one. The η row, `reduced_costs`, says the same of
    `objective`, which is the sum of η^(j-1) x_j, and `value` is that sum at this basis.
    """

    def __init__(self, step: Step) -> None:
        """Set up the tableau of `step`, whose model must be as it was in the run."""
        self.step, model = step, step.model
        relaxation = Relaxation(model)
        tableau, gain = relaxation.tableau(), relaxation.objective
        keys: list[Key] = [("variable", x.name) for x in model.variables]
        keys += [*(("row", row.name) for row in model.rows), _OBJECTIVE]
        scales = [1] * len(model.variables) + [*relaxation.scales, relaxation.scale]
        sides = [(x.lower, x.upper) for x in model.variables]
        sides += [(row.lower, row.upper) for row in model.rows]
        sides.append((step.threshold, None) if model.sense == "max" else (None, step.threshold))
        nonbasic = {j: value for j, value in step._nonbasic.items() if j <= gain}
        for number, terms, upper in step._cuts:
            slack = tableau.add_row({model.variable(x).index: a for x, a in terms.items()}, upper)
            keys.append(("cut", number))
            scales.append(1)
            sides.append((None, Fraction(upper)))
            if gain + number in step._nonbasic:
                nonbasic[slack] = mpq(upper)
        tableau.make_nonbasic(nonbasic)
        for j, value in nonbasic.items():
            tableau.move(tableau.column_of[j], value)

        def rates(i: int) -> dict[Key, Fraction]:
            row = tableau.multipliers({i: mpq(1) / scales[i]})
            return {keys[j]: to_fraction(row.get(j, 0) * scales[j]) for j in sorted(nonbasic)}

        self.values = {keys[j]: to_fraction(tableau.values[j] / a) for j, a in enumerate(scales)}
        self.values[_OBJECTIVE] += model.objective.constant
        self.rows = {keys[i]: rates(i) for i in sorted(tableau.basic)}
        self._sides = dict(zip(keys, sides, strict=True))
        # The coefficients of 1, η, η² and so on are the rows of x_1, x_2, x_3 and so on.
        booleans = [rates(model.variable(name).index) for name in step.order]
        self._costs = {keys[j]: [row[keys[j]] for row in booleans] for j in sorted(nonbasic)}
        self._value = [self.values["variable", name] for name in step.order]

    @property
    def eta_0(self) -> Fraction:
        """A number such that any 0 < η <= η0 gives just the lexicographic optima, over G(t) too."""
        return min([Fraction(1, 2), *map(_sign_keeping_bound, self._costs.values())])

    # SymPy only displays these. It is slow to load, and the solver never needs it.

    @cached_property
    def eta(self) -> sympy.Symbol:
        """The symbol η."""
        import sympy

        return sympy.Symbol("eta", positive=True)

    @property
    def objective(self) -> sympy.Expr:
        """The objective (9) of the iteration's LP."""
        import sympy

        return self._polynomial(map(sympy.Symbol, self.step.order))

    @property
    def value(self) -> sympy.Expr:
        """The value of `objective` at this basis."""
        return self._polynomial(self._value)

    @property
    def reduced_costs(self) -> dict[Key, sympy.Expr]:
        """The rise in `objective` for a unit rise in each nonbasic variable."""
        return {key: self._polynomial(cost) for key, cost in self._costs.items()}

    def _polynomial(self, coefficients: Iterable[object]) -> sympy.Expr:
        return sum((self.eta**power * a for power, a in enumerate(coefficients)), 0 * self.eta)

    def __repr__(self) -> str:
        cells = self._cells(fraction_text, one_line)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ("   ".join(map(str.ljust, line, widths)).rstrip() for line in cells)
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> Html:
        header, *lines = self._cells(display.number, display.shown)
        title, grid = display.shown(self._title(), 400), table(header, lines, most=len(lines))
        # Without these classes, a notebook would typeset what stands between two dollar signs.
        return tag("div", tag("p", title), grid, class_="tex2jax_ignore mathjax_ignore")

    def _title(self) -> str:
        step = self.step
        if step.cut and step.alpha:
            left = sum_text((name, Fraction(a)) for name, a in step.cut.terms.items())
            sequel = f"{step.order[step.alpha - 1]} is fractional, so cut {step.cut.number} is "
            sequel += f"{left} <= {step.cut.upper}"
            sequel += "".join(f"; cut {number} is dropped" for number in step.dropped)
        elif step.values is None:
            sequel = "no column can bring every row within its bounds, so the set is empty"
        else:
            sequel = "no Boolean is fractional"
        return one_line(f"run {step.run}, iteration {step.iteration}: {sequel}")

    def _cells(self, number: Notation, name: Callable[[str], str]) -> list[list[str]]:
        """A column for each nonbasic variable, a row for each basic one, and last the η row."""
        columns = [f"{name(_label(key))} = {number(self.values[key])}" for key in self._costs]
        cells = [["basic", "value", *columns]]
        for key, row in self.rows.items():
            bounded = range_text(name(_label(key)), *self._sides[key], number).removesuffix(" free")
            cells.append([bounded, *map(number, [self.values[key], *row.values()])])
        polynomials = self._value, *self._costs.values()
        return [*cells, ["η row", *(_polynomial_text(each, number) for each in polynomials)]]


class _Found(Exception):
    """Ends a run at the iteration that was asked for."""


def in_eta(
    model: Model,
    *,
    order: Order = None,
    threshold: Number | None = None,
    iteration: int = 0,
    run: int = 0,
    search: Literal["sweep", "bisect"] | None = None,
    epsilon: Number | None = None,
) -> EtaView:
    """The tableau of one iteration of `lexmax` or, given a `search` or an `epsilon`, of `solve`.

    The sweep begins as `lexmax` does, so with no `threshold` its later iterations count too.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(10 * x + 2 * y <= 11, name="cap")
    >>> view = in_eta(model)
    >>> view.objective, view.value, view.eta_0
    (eta*y + x, eta/2 + 1, Fraction(1, 6))
    >>> view.reduced_costs
    {('variable', 'x'): 1 - 5*eta, ('row', 'cap'): eta/2}
    """
    require_model(model)
    for name, number in ("run", run), ("iteration", iteration):
        if not isinstance(number, int) or number < 0:
            raise ModelError(f"the {name} must be a whole number from 0, not {number!r}")
    model, least = lower(model.copy()).model, threshold_of(model, threshold)
    is_search = search is not None or epsilon is not None
    if is_search and least is not None:
        raise ModelError("a search chooses its own thresholds, so leave out `threshold`")
    last: list[Step] = []

    def listen(step: Step) -> None:
        if step.run <= run:
            last[:] = [step]
        if (step.run, step.iteration) >= (run, iteration):
            raise _Found

    with suppress(_Found):
        if is_search or (least is None and sole_cost(model) is None):
            bisect = is_bisection(search, epsilon)
            accuracy = None if epsilon is None else positive_epsilon(epsilon)
            searching.solve(
                model, Limits(), bisect=bisect, epsilon=accuracy, order=order, on_step=listen
            )
        else:
            canonical.lexmax(model, Limits(), order, least, listen)
    (step,) = last
    if step.run < run:
        raise ModelError(f"there is no run {run}: the last one is {step.run}")
    if step.iteration < iteration:
        raise ModelError(f"there is no iteration {iteration}: the run ends at {step.iteration}")
    return EtaView(step)


def _label(key: Key) -> str:
    kind, name = key
    return {"variable": f"{name}", "threshold": "objective"}.get(kind, f"{kind} {name}")


def _polynomial_text(coefficients: Sequence[Fraction], number: Notation) -> str:
    constant, *later = coefficients or [ZERO]
    terms = [("η" if k == 1 else f"η^{k}", a) for k, a in enumerate(later, 1) if a]
    if constant:  # It leads, as it outweighs the rest.
        terms.insert(0, (number(abs(constant)), constant / abs(constant)))
    return sum_text(terms, ZERO, number)


def _sign_keeping_bound(coefficients: Sequence[Fraction]) -> Fraction:
    """Cauchy's bound: up to it, a polynomial has the sign of its first non-zero coefficient."""
    first, *later = [abs(a) for a in coefficients if a] or [Fraction(1)]
    return first / (first + max(later, default=0))
