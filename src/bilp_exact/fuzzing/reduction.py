"""Shrink a solver's failure, for as long as it is the same fault and no easier to dismiss."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from bilp_exact.adapters.adapter import Switch
from bilp_exact.fuzzing import edits
from bilp_exact.fuzzing.blame import blamed_parts, cures
from bilp_exact.fuzzing.diagnosis import recurrence, tried, with_caveats, with_fewer_options
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.fuzzing.runners import Runner
from bilp_exact.fuzzing.shrinker import Shrinker, edited, flaws
from bilp_exact.judging import Verdict
from bilp_exact.model import Status
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.limits import Limits

_PERHAPS_UNBOUNDED = (Status.UNBOUNDED, Status.LIMIT)


class Reduction:
    """The shrinking of one failure. `show` is called with the latest step, after each try."""

    def __init__(
        self, failure: TestCase, runner: Runner, limits: Limits, show: Callable[[TestCase], None]
    ) -> None:
        self._steps = [failure]
        self._runner, self._limits, self._show = runner, limits, show
        self._is_hang = self._is_hurried = failure.verdict == Verdict.HANG
        self._parts = blamed_parts(failure)
        self._confirmed: TestCase | None = None

    @property
    def best(self) -> TestCase:
        """The smallest failure so far, also after an interrupt.

        The steps on a hang are taken in a hurry, so none counts until it is confirmed.
        """
        return self._confirmed or self._steps[0 if self._is_hang else -1]

    def run(self) -> bool:
        """Shrink, and tell whether that ran to its end."""
        shrinker = Shrinker(self._latest.model, self._test, self._limits, self._claimed_points)
        # Each step on a hang costs a wait, which its digits are not worth.
        while self._firm_up(shrinker) | shrinker.step(finely=not self._is_hang):
            self._drop_options()
        is_complete = not self._limits.is_reached()
        return self._confirm() and is_complete

    @property
    def _latest(self) -> TestCase:
        return self._steps[-1]

    def _claimed_points(self) -> edits.Points:
        values = self._latest.claim.values
        return [values] if isinstance(values, list) else []

    def _test(self, candidates: Iterable[EditableModel]) -> Iterator[EditableModel | None]:
        for case in self._retries(candidates):
            if case:
                self._steps.append(case)
            yield case.model if case else None

    def _retries(self, candidates: Iterable[EditableModel]) -> Iterator[TestCase | None]:
        harness, before = self._runner.harness, self._limits.seconds
        retry = partial(_retried, harness, self._latest, self._parts)
        tasks = (partial(retry, candidate, hurry=self._is_hurried) for candidate in candidates)
        for case in self._runner.results(tasks):
            # Once the solver has stalled on a candidate, it is likely to on many more.
            self._is_hurried |= self._limits.seconds - before > harness.timeout / 2
            before = self._limits.seconds
            self._show(self._latest)
            yield case

    def _firm_up(self, shrinker: Shrinker) -> bool:
        """Look for a model nearby, of any size, whose failure has fewer caveats."""
        latest = self._latest
        if latest.is_robust or latest.verdict == Verdict.WITHIN_TOLERANCE:
            return False
        model, own_flaws = latest.model, flaws(latest.model)
        nearby = (edited(model, edit) for edit in edits.firm_up(model, [model.point]))
        for case in self._retries(each for each in nearby if flaws(each) <= own_flaws):
            if case and case.caveats != latest.caveats:
                self._steps.append(case)
                shrinker.restart(case.model)
                return True
            if self._limits.is_reached():
                break
        return False

    def _drop_options(self) -> None:
        latest = self._latest
        if latest.options and not self._limits.is_reached():
            case = self._runner.call(_with_fewer_options, latest, self._is_hurried)
            if len(case.options) < len(latest.options) and _is_as_firm(case, latest):
                self._steps.append(case)

    def _confirm(self) -> bool:
        """Keep the last step that fails in a new process, and tell whether it is the last of all.

        A hurried step may have taken a slow solve for a hang, or the solver may have kept some
        state. Shrinking also drives a hang to the edge of the wait, so it must outlast twice that.
        """
        harness = self._runner.harness
        patient = replace(self._runner, harness=replace(harness, timeout=2 * harness.timeout))
        good, bad, tries = 0, len(self._steps), 0
        self._confirmed = self._steps[0]
        while bad - good > 1 and (tries < 2 or not self._limits.is_reached()):
            place = (good + bad) // 2 if tries else bad - 1
            step = self._steps[place]
            case = patient.call(tried, step.model, step.options)
            if case.symptom == step.symptom:
                good, self._confirmed = place, case
            else:
                bad = place
            tries += 1
        return bad == len(self._steps)


def _retried(
    harness: Harness,
    latest: TestCase,
    parts: frozenset[Switch],
    candidate: EditableModel,
    *,
    hurry: bool,
) -> TestCase | None:
    """The failure on `candidate`, unless it is another fault or would sooner be waved away.

    It must have the symptom, and one of the `parts` that were blamed at the start must cure it.
    Many solvers misname unbounded models, and all come close to their tolerances.
    """
    case = recurrence(harness, latest, candidate, latest.options, hurry=hurry)
    if not case or (case.is_unbounded and latest.exact.status not in _PERHAPS_UNBOUNDED):
        return None
    case = with_caveats(harness, case)
    is_kept = _is_as_firm(case, latest) and (not parts or any(cures(harness, case, parts)))
    return case if is_kept else None


def _with_fewer_options(harness: Harness, failure: TestCase, hurry: bool) -> TestCase:
    case = with_fewer_options(harness, failure, hurry=hurry)
    return failure if case is failure else with_caveats(harness, case)


def _is_as_firm(case: TestCase, other: TestCase) -> bool:
    return {*(case.caveats or ())} <= {*(other.caveats or ())}
