"""Which part of the solver is at fault? Switch its parts off, one at a time, and ask again.

A part is blamed if the answer is right without it. That names the faulty reduction, and also each
earlier one that prepares the model for it.
"""

from collections.abc import Container, Iterator
from dataclasses import replace

from bilp_exact.adapters.adapter import Switch
from bilp_exact.adapters.answer import Failure
from bilp_exact.adapters.options import Options
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.judging import Claim, ClaimStatus, Verdict
from bilp_exact.model import Status
from bilp_exact.model.limits import Limits

_SECONDS_FOR_A_VERDICT = 2.0


def blamed(harness: Harness, failure: TestCase, among: Container[Switch] | None = None) -> TestCase:
    """The failure with its blame: the fine switches that cure it, or else the coarse ones.

    If `among` is given, only those switches are tried. Our time limit ends the sweep.
    """
    found = [*cures(harness, failure, among)]
    return replace(failure, blame=tuple([each for each in found if not each.is_coarse] or found))


def cures(harness: Harness, failure: TestCase, among: Container[Switch] | None) -> Iterator[Switch]:
    """Each switch that makes the answer right, with the coarse ones first."""
    sweep, limits = Sweep(harness, failure), Limits(harness.time_limit)
    switches = harness.profile().switches_under(failure.options)
    for switch in sorted(switches, key=lambda switch: not switch.is_coarse):
        is_due = (among is None or _unmasked(switch) in among) and not limits.is_reached()
        if is_due and sweep.is_cured_by({switch.name: switch.value}):
            yield switch


def blamed_parts(case: TestCase) -> frozenset[Switch]:
    """The fine switches that cure the failure, in a form that does not depend on its options."""
    return frozenset(_unmasked(switch) for switch in case.blame or () if not switch.is_coarse)


def _unmasked(switch: Switch) -> Switch:
    return switch._replace(value=switch.bit) if switch.bit else switch


class Sweep:
    """Asks for the model of one failure again and again, under other options."""

    def __init__(self, harness: Harness, failure: TestCase) -> None:
        # Without one of its parts a solver may never end, and this is not worth the whole wait.
        self._harness = replace(harness, timeout=harness.timeout / 4).within(_SECONDS_FOR_A_VERDICT)
        self._failure = failure
        self._judged: dict[str, bool | None] = {}

    def is_cured_by(self, change: Options) -> bool | None:
        """Whether the answer is right with this `change` of options, or None if we cannot tell."""
        options = {**self._failure.options, **change}
        answer = self._harness.ask(self._failure.model, options, hurry=True)
        if isinstance(answer, Failure):
            return False if answer.verdict == Verdict.CRASH else None
        claim = answer.claim()
        if (key := repr(claim)) not in self._judged:  # Most switches change nothing.
            self._judged[key] = self._is_right(claim)
        return self._judged[key]

    def _is_right(self, claim: Claim) -> bool | None:
        model, known = self._failure.model, self._failure.exact
        if claim.status == ClaimStatus.LIMIT:
            return None
        if known.status == Status.LIMIT:  # The witness that showed the failure is all we have.
            return self._harness.refuted(model, {}, claim) is None
        case = self._harness.judged(model, {}, claim, known)
        return None if case.verdict == Verdict.UNDECIDED else case.has_passed
