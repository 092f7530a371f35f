"""What the solve of a linear program leaves to the next one, which may be of a changed model."""

from __future__ import annotations

from typing import Any

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.interface import BASIC, Basis
from bilp_exact.lp.tableau import Relaxation, Tableau
from bilp_exact.model import Model

_MOST_TABLEAU_ENTRIES = 10_000  # Beyond these, factorising the basis anew is as fast.


class WarmStart:
    """A basis by name and, for a small LP, its whole tableau. Neither can change an optimum."""

    _tableau: Tableau | None = None  # A pickle leaves it out.
    _rows: list[dict[int, int]]  # Those that it was made from.

    def __init__(self, model: Model, basis: Basis) -> None:
        names = _names(model)
        self._places = {names[j]: place for j, place in basis.items() if j < len(names)}

    @classmethod
    def of_tableau(cls, relaxation: Relaxation, tableau: Tableau) -> WarmStart:
        """Keep a tableau of `relaxation` whose objective has no bound."""
        values, upper = tableau.values, tableau.upper
        sides = {j: UPPER if values[j] == upper[j] else LOWER for j in tableau.nonbasic}
        kept = cls(relaxation.model, dict.fromkeys(tableau.basic, BASIC) | sides)
        kept._tableau, kept._rows = tableau.detached(), relaxation.rows
        return kept

    def basis(self, model: Model) -> Basis:
        """The basis in the numbering of `model`, as far as that has the same names."""
        places = self._places
        return {j: places[name] for j, name in enumerate(_names(model)) if name in places}

    def may_resume(self, model: Model) -> bool:
        """Whether the size of `model` suits the tableau."""
        columns, rows = len(model.variables), len(model.rows)
        return (
            self._tableau is not None
            and len(self._tableau.nonbasic) == columns
            and len(self._rows) <= rows
            and (rows + 1) * columns <= _MOST_TABLEAU_ENTRIES
        )

    def resume(self, relaxation: Relaxation) -> Tableau | None:
        """A tableau of `relaxation` at this basis, if only bounds, costs and later rows differ."""
        if self._tableau is None or not self.may_resume(relaxation.model):
            return None
        if relaxation.rows[: len(self._rows)] != self._rows:
            return None
        tableau = self._tableau.copy()
        tableau.on_pivot = relaxation.on_pivot
        tableau.drop_row(len(tableau.values) - 1)  # The objective, which must come last.
        for terms in *relaxation.rows[len(self._rows) :], relaxation.costs:
            tableau.add_row(terms, None)
        tableau.replace_bounds([*relaxation.lower, None], [*relaxation.upper, None])
        return tableau

    def __getstate__(self) -> dict[str, Any]:
        return {"_places": self._places}


def _names(model: Model) -> list[tuple[str, str]]:
    return [("variable", x.name) for x in model.variables] + [("row", r.name) for r in model.rows]
