"""Presolve: a smaller and tighter formulation, in the same variables.

Savelsbergh describes these reductions in "Preprocessing and probing techniques for mixed integer
programming problems". All of them keep every feasible point, since VIPR can prove no other kind.
A row is looked at again whenever a bound of one of its variables changes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress

from bilp_exact.lp.bounds import UPPER, is_fixed, redundant_sides
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.presolve.bound_tightening import tighten_bounds
from bilp_exact.methods.branch.presolve.clique_merging import merge_cliques
from bilp_exact.methods.branch.presolve.coefficient_tightening import tighten_coefficients
from bilp_exact.methods.branch.presolve.implied_integers import substitute_implied_integers
from bilp_exact.methods.branch.presolve.probing import probe
from bilp_exact.methods.branch.presolve.substitution import substitute, substitute_in_costs
from bilp_exact.methods.branch.settings import Settings

__all__ = ["presolve"]

_PASSES = 12  # Two rows can push each other's bounds for ever.


class _Crossed(Exception):
    """Two bounds have crossed, so there is no point, as the LP will show."""


def presolve(
    formulation: Formulation, settings: Settings, check: Callable[[], None]
) -> Formulation:
    """A formulation with the same integer points, whose bounds may cross. This one is used up."""
    with suppress(_Crossed):
        _reduce(formulation, set(formulation.rows), settings, check)
        definitions, rows = substitute_implied_integers(formulation, check)
        substitute_in_costs(formulation, definitions)
        _reduce(formulation, rows, settings, check)
        graph = merge_cliques(formulation, check)
        conflicts = len(formulation.conflicts)
        changed = probe(formulation, graph, check) if settings.probing else set()
        if changed or len(formulation.conflicts) > conflicts:
            rows = {row for row, terms in formulation.rows.items() if not changed.isdisjoint(terms)}
            _reduce(formulation, rows, settings, check)
            merge_cliques(formulation, check)
    return formulation.within(formulation)


def _reduce(
    formulation: Formulation, rows: set[int], settings: Settings, check: Callable[[], None]
) -> None:
    """Reduce `rows`, and those that this affects."""
    lower, upper = formulation.lower, formulation.upper

    def require_room(variables: Iterable[int]) -> None:
        for j in variables:
            if lower[j] is not None and upper[j] is not None and lower[j] > upper[j]:
                raise _Crossed

    require_room([*range(formulation.size), *formulation.rows])
    if not rows:
        return
    fixed = {j for j in range(formulation.size) if is_fixed(formulation, j)}
    rows_of = defaultdict(list)
    for row, terms in formulation.rows.items():
        for j in terms:
            rows_of[j].append(row)
    for _ in range(_PASSES):
        for row in sorted(rows & formulation.rows.keys()):
            check()
            rows.remove(row)
            if not fixed.isdisjoint(formulation.rows[row]):
                substitute(formulation, row, {})
            require_room([row])
            if _drop_redundant_sides(formulation, row) or row in formulation.cuts:
                continue
            changed = tighten_bounds(formulation, row) if settings.bound_tightening else []
            require_room(changed)
            if changed:
                fixed.update([j for j in changed if is_fixed(formulation, j)])
                rows.update(*[rows_of[j] for j in changed])
            elif settings.coefficient_tightening and tighten_coefficients(formulation, row):
                rows.add(row)


def _drop_redundant_sides(formulation: Formulation, row: int) -> bool:
    """Drop the sides that the bounds imply, unless of an equation. Returns if the row has gone."""
    redundant = redundant_sides(formulation, row, formulation.rows[row])
    if len(redundant) == 2:
        formulation.drop_row(row)
        return True
    if redundant and not is_fixed(formulation, row):
        (formulation.upper if redundant[0] == UPPER else formulation.lower)[row] = None
    return False
