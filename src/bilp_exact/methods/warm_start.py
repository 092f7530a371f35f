"""What the solve of a linear program leaves to the next one, which may be of a changed model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import takewhile
from typing import Any

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.interface import BASIC, Basis
from bilp_exact.lp.tableau import Relaxation, Tableau, maximize
from bilp_exact.lp.tableau.relaxation import ScaledRow, over_one_denominator
from bilp_exact.model import Model, Row

_MOST_BITS = 1_600_000  # On a larger tableau, a few exact pivots cost more than a guided solve.
_MOST_NEW_ROWS = 64


class WarmStart:
    """A basis by name, and perhaps its tableau. Neither can change an optimum."""

    # A pickle leaves these out.
    _tableau: Tableau | None = None
    _rows: Sequence[Row] = ()  # Copies of the model's, as they were.
    _scaled: Sequence[ScaledRow] = ()

    def __init__(self, model: Model, basis: Basis) -> None:
        names = _names(model)
        self._places = dict.fromkeys(names[len(model.variables) :], BASIC)
        self._places |= {names[j]: place for j, place in basis.items() if j < len(names)}

    def __getstate__(self) -> dict[str, Any]:
        return {"_places": self._places}

    @classmethod
    def of_tableau(cls, relaxation: Relaxation, tableau: Tableau) -> WarmStart:
        """Keep a tableau of `relaxation`, without the rows that its basis does not rest on."""
        model, values, upper = relaxation.model, tableau.values, tableau.upper
        tableau = tableau.detached(len(model.variables))
        sides = {j: UPPER if values[j] == upper[j] else LOWER for j in tableau.nonbasic}
        kept = cls(model, dict.fromkeys(tableau.basic, BASIC) | sides)
        kept._tableau, kept._scaled = tableau, relaxation.scaled
        kept._rows = [Row(row.name, row.terms.copy(), row.lower, row.upper) for row in model.rows]
        return kept

    def basis(self, model: Model) -> Basis:
        """The basis in the numbering of `model`, as far as that has the same names."""
        places = self._places
        return {j: places[name] for j, name in enumerate(_names(model)) if name in places}

    def suits_a_tableau(self, model: Model, point: Iterable[Fraction]) -> bool:
        """Whether to `resume`. The old `point` shows how long the tableau's entries will be."""
        # A row that was tight takes up room, and so may a new one.
        rows = sum(self._places.get(("row", row.name)) != BASIC for row in model.rows)
        bits = max((x.denominator.bit_length() for x in point), default=0)
        return (rows + 1) * len(model.variables) * (2 * bits + 30 + rows) <= _MOST_BITS

    def scaled_rows(self, model: Model) -> Sequence[ScaledRow]:
        """The first rows of the relaxation of `model`, as far as they have not changed."""
        same = takewhile(bool, map(tuple.__eq__, self._rows, model.rows))
        return self._scaled[: sum(same)]

    def resume(self, relaxation: Relaxation) -> Tableau:
        """Optimise `relaxation` from this basis. Its tableau gets a row only if that is broken."""
        size, basis = len(relaxation.model.variables), self.basis(relaxation.model)
        rows, gain = dict(enumerate(relaxation.rows, size)), relaxation.objective
        bounds = [*relaxation.lower, None], [*relaxation.upper, None]
        at_upper = {j for j, place in basis.items() if place == UPPER}
        if self._tableau and self._fits(self._tableau, size, rows):
            tableau = self._tableau.copy()
            tableau.on_pivot = relaxation.on_pivot
        else:
            tableau = Tableau([], bounds[0][:size], bounds[1][:size], (), relaxation.on_pivot)
            tableau.replace_bounds(*bounds, at_upper)
            tight = [j for j in rows if basis.get(j, BASIC) != BASIC]
            for j in tight:
                tableau.set_row(j, rows[j])
            tableau.make_nonbasic({j for j in range(size) if basis.get(j) != BASIC}.union(tight))
        tableau.replace_bounds(*bounds, at_upper)
        tableau.set_row(gain, relaxation.costs)
        while (obstacle := maximize(tableau, gain)).conflict is None:
            missing = sorted(rows.keys() - tableau.basic - tableau.column_of.keys())
            if not (broken := missing if obstacle.ray else _broken(tableau, rows, missing)):
                break
            for j in broken:
                tableau.set_row(j, rows[j])
        return tableau

    def _fits(self, tableau: Tableau, size: int, rows: dict[int, dict[int, int]]) -> bool:
        """Whether the tableau's columns stand for the same linear forms as before."""
        return len(tableau.nonbasic) == size and all(
            j < size or rows.get(j) == self._scaled[j - size].terms for j in tableau.nonbasic
        )


def _broken(tableau: Tableau, rows: dict[int, dict[int, int]], missing: list[int]) -> list[int]:
    """Some of the `missing` rows that the tableau's point breaks, if it breaks any."""
    point, below = over_one_denominator(dict(enumerate(tableau.values[: len(tableau.nonbasic)])))
    broken = []
    for j in missing:
        left = sum([a * point[k] for k, a in rows[j].items()])
        low, high = tableau.lower[j], tableau.upper[j]
        if (low is not None and left < low * below) or (high is not None and left > high * below):
            broken.append(j)
    return broken[-_MOST_NEW_ROWS:]


def _names(model: Model) -> list[tuple[str, str]]:
    return [("variable", x.name) for x in model.variables] + [("row", r.name) for r in model.rows]
