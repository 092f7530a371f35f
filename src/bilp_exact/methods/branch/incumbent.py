"""The incumbent, and the cutoff that it sets."""

from gmpy2 import mpq

from bilp_exact.lp.bounds import Bound
from bilp_exact.lp.interface import Cutoff
from bilp_exact.methods.branch.formulation import Formulation


class Incumbent:
    """The best point so far, its `gain` in the model, and the cutoffs in the formulation's costs.

    `dual_bound` covers all that has been pruned. It is above `gain` only because of `epsilon`.
    """

    def __init__(self, formulation: Formulation, epsilon: mpq | None, to_beat: mpq | None) -> None:
        """Only points whose gain is above `to_beat` are looked for."""
        self._epsilon = epsilon
        self.values: list[mpq] | None = None
        self.gain: Bound = None if to_beat is None else formulation.model_gain(to_beat)
        self.dual_bound: Bound = self.gain
        self.solutions = 0
        self.cutoff: Cutoff | None = None
        self.exact_cutoff: Cutoff | None = None  # With no regard to epsilon.
        self.follow(formulation)

    def follow(self, formulation: Formulation) -> None:
        """State the cutoffs for `formulation`."""
        self._formulation = formulation
        if self.gain is None:
            return
        gain, is_integer = (
            (self.gain - formulation.offset) / formulation.unit,
            formulation.gain_is_integer,
        )
        self.cutoff = self.exact_cutoff = (
            Cutoff(mpq(gain // 1 + 1), False) if is_integer else Cutoff(gain, True)
        )
        if self._epsilon is not None:
            gain += self._epsilon / formulation.unit
            self.cutoff = Cutoff(mpq(-(-gain // 1)) if is_integer else gain, False)

    def accept(self, values: list[mpq], optimum: mpq) -> None:
        """Keep the better point that an LP has for its optimum."""
        self.values, self.gain = values, self._formulation.model_gain(optimum)
        self.solutions += 1
        if self.dual_bound is None or self.gain > self.dual_bound:
            self.dual_bound = self.gain
        self.follow(self._formulation)

    def note_pruned(self, bound: mpq) -> None:
        """Give up the points within `bound`, which the cutoff prunes."""
        if self._epsilon is not None:
            self.dual_bound = max(self.dual_bound, self._formulation.model_gain(bound))
