"""An iteration's LP with η written out. SymPy only displays it: the solver never needs SymPy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from bilp_exact.lp.tableau import to_fraction
from bilp_exact.methods.b_algorithm.boolean_form import Order
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import Model, ModelError
from bilp_exact.model.numbers import Number
from bilp_exact.paper._inputs import form_of
from bilp_exact.paper._runs import Run

if TYPE_CHECKING:
    import sympy

Nonbasic = tuple[str, str | int]


@dataclass(frozen=True, kw_only=True)
class EtaView:
    """The optimal basis of one iteration, as polynomials in the symbol `eta`.

    `objective` is the sum of η^(j-1) x_j, and `value` is that sum at the iterate. The keys of
    `reduced_costs` are what is nonbasic: ("variable", name), ("row", name), ("cut", number) or
    ("threshold", "t"). Each cost is the rise in the sum for a unit rise in that variable, that
    left side or the model's objective. With any number 0 < η <= `eta_0`, the sum is greatest
    exactly where the Booleans are lexicographically greatest, over this LP and over G(t) too.
    """

    eta: sympy.Symbol
    objective: sympy.Expr
    value: sympy.Expr
    reduced_costs: dict[Nonbasic, sympy.Expr]
    eta_0: Fraction


def in_eta(
    model: Model, *, order: Order = None, threshold: Number | None = None, iteration: int = 0
) -> EtaView:
    """The objective and the reduced costs at the end of an iteration, and a safe η0.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(10 * x + 2 * y <= 11, name="cap")
    >>> view = in_eta(model)
    >>> view.objective, view.value, view.eta_0
    (eta*y + x, eta/2 + 1, Fraction(1, 6))
    >>> view.reduced_costs
    {('variable', 'x'): 1 - 5*eta, ('row', 'cap'): eta/2}
    """
    import sympy

    form = form_of(model, order)
    run = Run(form, threshold)
    step, cuts = _advance(run, iteration)
    if step.values is None:
        raise ModelError(f"the set of iteration {iteration} is empty, so it has no optimal basis")
    costs = _reduced_costs(run, form.booleans, cuts)
    eta = sympy.Symbol("eta", positive=True)

    def polynomial(coefficients: Iterable[object]) -> sympy.Expr:
        return sympy.Add(*[eta**power * a for power, a in enumerate(coefficients)])

    return EtaView(
        eta=eta,
        objective=polynomial(map(sympy.Symbol, step.order)),
        value=polynomial(step.values[name] for name in step.order),
        reduced_costs={column: polynomial(cost) for column, cost in costs.items()},
        eta_0=min([Fraction(1, 2), *map(_sign_keeping_bound, costs.values())]),
    )


def _advance(run: Run, iteration: int) -> tuple[Step, dict[int, int]]:
    """The step with this number, and the numbers of the cuts then kept, by tableau variable."""
    if not isinstance(iteration, int) or iteration < 0:
        raise ModelError(f"the iteration must be a whole number from 0, not {iteration!r}")
    cuts: dict[int, int] = {}
    for step in run:
        if step.iteration == iteration:
            return step, cuts
        if step.cut:  # By (11), the new cut is the only one whose slack is basic.
            (slack,) = (j for j in run.tableau.basic if j > run.relaxation.objective)
            cuts[slack] = step.cut.number
    raise ModelError(f"there is no iteration {iteration}: the run ends at {step.iteration}")


def _reduced_costs(
    run: Run, booleans: Sequence[int], cuts: dict[int, int]
) -> dict[Nonbasic, list[Fraction]]:
    """Each column's coefficients of 1, η, η² and so on, with the tableau's scaling undone."""
    relaxation, model = run.relaxation, run.relaxation.model
    named: list[tuple[Nonbasic, object]] = [(("variable", x.name), 1) for x in model.variables]
    named += zip([("row", row.name) for row in model.rows], relaxation.scales, strict=True)
    named += [(("threshold", "t"), relaxation.scale)]
    rows = [run.tableau.multipliers({j: 1}) for j in booleans]
    costs = {}
    for j in sorted(run.tableau.nonbasic):
        column, scale = named[j] if j < len(named) else (("cut", cuts[j]), 1)
        costs[column] = [to_fraction(row.get(j, 0) * scale) for row in rows]
    return costs


def _sign_keeping_bound(coefficients: Sequence[Fraction]) -> Fraction:
    """Cauchy's bound: up to it, a polynomial has the sign of its first non-zero coefficient."""
    first, *later = [abs(a) for a in coefficients if a] or [Fraction(1)]
    return first / (first + max(later, default=0))
