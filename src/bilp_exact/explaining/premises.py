"""The members of a model that a proof of its infeasibility rests on."""

import io
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.certificate.proof import Fact, Proof
from bilp_exact.certificate.recording import record
from bilp_exact.certificate.vipr_writer import Cited, ViprWriter
from bilp_exact.explaining.subsystem import Subsystem
from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods import branch
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.solving.job import checked_result

_ALL = -1  # Every bit is set.


class _Step(NamedTuple):
    terms: Mapping[int, mpq] | None
    side: int
    rhs: mpq
    rule: str
    cited: Cited


class Attempt(ViprWriter):
    """A solve of a model with no logic, whose proof is kept in memory. A limit raises `Stopped`.

    For each line of the proof it notes the members that the line rests on, as the bits of a number.
    """

    def __init__(self, model: Model, limits: Limits) -> None:
        super().__init__(model, io.BytesIO())
        self._whole, self._first, self._written = Subsystem.whole(model), self._lines, list[_Step]()
        # The two sides of an equation share a line, and the sign of its weight tells which is used.
        self._bits: dict[int, dict[int, int]] = {}
        for k, (index, side) in enumerate(_places(self._whole, model)):
            self._bits.setdefault(self.given(index, side), {})[side] = 1 << k
        self._rests_on = [sum(self._bits.get(line, {}).values()) for line in range(self._first)]

        limits, proof = limits.child(), Proof(self)
        limits.is_timed = True  # The search is finite, so it need not give up.
        self.result = checked_result(
            model, branch.solve(model, limits, proof=proof), "branch", limits
        )
        if self.result.status is Status.LIMIT:
            raise Stopped
        self._closing = proof.closure.line if proof.closure else 0

    def write(
        self, terms: Mapping[int, mpq] | None, side: int, rhs: mpq, rule: str, cited: Cited
    ) -> int:
        """Keep a derived line, and return its number."""
        used = _ALL if rule.startswith("sym") else 0  # A line's image rests on other members.
        for line in cited:
            if isinstance(cited, dict) and len(sides := self._bits.get(line, {})) == 2:
                used |= sides[side if cited[line] > 0 else -side]
            else:
                used |= self._rests_on[line]
        self._written.append(_Step(terms, side, rhs, rule, cited))
        self._rests_on.append(used)
        return len(self._rests_on) - 1

    def premises(self) -> Subsystem:
        """The members that the proof of infeasibility rests on."""
        used, (rows, bounds, _) = self._rests_on[self._closing], self._whole
        return Subsystem(
            [member for k, member in enumerate(rows) if used >> k & 1],
            [member for k, member in enumerate(bounds, len(rows)) if used >> k & 1],
        )

    def verify(self) -> None:
        """Have the checker confirm that the proof holds for a model of its premises alone."""
        premises, used = self.premises(), self._rests_on[self._closing]
        part = premises.model(self._model)

        def replay(proof: Proof) -> Result:
            writer, places = (
                proof._writer,
                (_places(premises, each) for each in (self._model, part)),
            )
            lines = {self.given(*old): writer.given(*new) for old, new in zip(*places, strict=True)}
            for permutation in self._symmetries:
                writer.symmetry(permutation)
            for line, step in enumerate(self._written, self._first):
                if not self._rests_on[line] & ~used:
                    cited: Cited = tuple(lines[k] for k in step.cited)
                    if isinstance(step.cited, dict):
                        cited = dict(zip(cited, step.cited.values(), strict=True))
                    lines[line] = writer.write(*step._replace(cited=cited))
            proof.closure = Fact({}, mpq(-1), lines[self._closing], mpq(1))
            return self.result

        record(part, replay, None, verify=True)


def _places(subsystem: Subsystem, model: Model) -> list[tuple[int, int]]:
    """Each member's index in a proof about `model`, where rows follow variables, and its side."""
    rows = {row.name: i for i, row in enumerate(model.rows, len(model.variables))}
    places = [(rows[name], side) for name, side in subsystem.rows]
    places += [(model.variable(name).index, side) for name, side in subsystem.bounds]
    return [(index, LOWER if side == "lower" else UPPER) for index, side in places]
