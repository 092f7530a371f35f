"""Proofs that a subsystem is infeasible, and the members that such a proof rests on."""

import io
from collections.abc import Mapping
from functools import partial

from gmpy2 import mpq

from bilp_exact.certificate.proof import Proof
from bilp_exact.certificate.recording import record
from bilp_exact.certificate.vipr_writer import Cited, ViprWriter
from bilp_exact.explaining.subsystem import Member, Subsystem
from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods import branch
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.solving.job import checked_result

_SIDES = {"lower": LOWER, "upper": UPPER}
_ALL = -1


def solved_with_premises(model: Model, limits: Limits) -> tuple[Result, Subsystem]:
    """Solve a model with no logic. If it is infeasible, so is the subsystem that comes with it."""
    proof = Proof(tracker := _Tracker(model))
    result = _solved(model, limits, proof)
    return result, tracker.premises(proof.closure.line if proof.closure else None)


def solved_and_verified(model: Model, limits: Limits) -> Result:
    """Solve a model with no logic, and have the checker confirm the answer."""
    return record(model, partial(_solved, model, limits), None, verify=True)


def _solved(model: Model, limits: Limits, proof: Proof) -> Result:
    limits = limits.child()
    limits.is_timed = True  # The search is finite, so it need not give up.
    # With no objective, strong branching has nothing to measure.
    outcome = branch.solve(model, limits, branch.Settings(reliability_branching=False), proof=proof)
    if outcome.status is Status.LIMIT:
        raise Stopped
    return checked_result(model, outcome, "branch", limits)


class _Tracker(ViprWriter):
    """Writes no line, but notes for each the members that it rests on, as the bits of a number."""

    def __init__(self, model: Model) -> None:
        super().__init__(model, io.BytesIO())
        self._whole = whole = Subsystem.whole(model)
        row_index = {row.name: i for i, row in enumerate(model.rows, len(model.variables))}
        owners = [row_index[member.name] for member in whole.rows]
        owners += [model.variable(member.name).index for member in whole.bounds]
        # The two sides of an equation share a line, and the sign of its weight tells which is used.
        self._members: dict[int, dict[int, int]] = {}
        for k, (index, member) in enumerate(zip(owners, whole.rows + whole.bounds, strict=True)):
            side = _SIDES[str(member.side)]
            self._members.setdefault(self.given(index, side), {})[side] = 1 << k
        self._rests_on = [sum(self._members.get(k, {}).values()) for k in range(self._lines)]

    def write(
        self, terms: Mapping[int, mpq] | None, side: int, rhs: mpq, rule: str, cited: Cited
    ) -> int:
        used = _ALL if rule.startswith("sym") else 0  # A line's image rests on other members.
        for line in cited:
            if isinstance(cited, dict) and len(sides := self._members.get(line, {})) == 2:
                used |= sides[side if cited[line] > 0 else -side]
            else:
                used |= self._rests_on[line]
        self._rests_on.append(used)
        return len(self._rests_on) - 1

    def premises(self, line: int | None) -> Subsystem:
        """The members that `line` rests on, or all if there is no such line."""
        used, (rows, bounds, _) = _ALL if line is None else self._rests_on[line], self._whole

        def kept(members: list[Member], first: int) -> list[Member]:
            return [member for k, member in enumerate(members, first) if used >> k & 1]

        return Subsystem(kept(rows, 0), kept(bounds, len(rows)))
