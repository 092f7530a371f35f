"""The sizes of number past which a solver's manual says that it changes or refuses a model."""

import math
from typing import NamedTuple

from bilp_exact.adapters.flat import FlatModel
from bilp_exact.model import Builder, Indicator, Model
from bilp_exact.model.editable import EditableModel


class Thresholds(NamedTuple):
    """A solver that is handed a number past these is not to blame for its answer."""

    solver: str
    infinite: float
    zero: float = 0
    largest_entry: float = math.inf
    zero_is_for_entries_only: bool = True

    def passed_by(self, model: FlatModel) -> str | None:
        """The first threshold that a number of `model` is past, in words."""
        entries = [max(a, -a) for _, _, terms in model.rows for a in terms.values()]
        others = [number for column in model.columns for number in column[:3]]
        others += [side for row in model.rows for side in row[:2]]
        others = [size for number in others if 0 < (size := max(number, -number)) < math.inf]
        small = entries if self.zero_is_for_entries_only else entries + others
        if max(entries + others, default=0) >= self.infinite:
            return f"{self.solver} takes a number of {_short(self.infinite)} or more as infinite"
        if max(entries, default=0) >= self.largest_entry:
            return f"{self.solver} refuses a coefficient of {_short(self.largest_entry)} or more"
        if min(small, default=math.inf) <= self.zero:
            what = "coefficient" if self.zero_is_for_entries_only else "number"
            return f"{self.solver} takes a {what} of {_short(self.zero)} or less as zero"
        return None


def _short(number: float) -> str:
    return f"{number:g}".replace("e+", "e").replace("e-0", "e-")


GUROBI = Thresholds("Gurobi", infinite=1e20, zero=1e-13)
CPLEX = Thresholds("CPLEX", infinite=1e20)
HIGHS = Thresholds("HiGHS", infinite=1e20, zero=1e-9, largest_entry=1e15)
SCIP = Thresholds("SCIP", infinite=1e20, zero=1e-9, zero_is_for_entries_only=False)


def notes_on(model: Model) -> list[str]:
    """The thresholds that `model` is past, for an answer whose solver is not known."""
    build = Builder(model.relaxed())
    for constraint in model.logical_constraints:
        if isinstance(constraint, Indicator):
            build.row(None, constraint.terms, constraint.lower, constraint.upper)
    flat = FlatModel.of(EditableModel.of(build.model), fractions=True)
    return [note for each in (HIGHS, SCIP) if (note := each.passed_by(flat))]
