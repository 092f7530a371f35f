"""A campaign: try each case, shrink the failures, group them, and keep the groups on disk."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import Any

from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.options import OptionError, Options
from bilp_exact.fuzzing.blame import blamed, blamed_parts
from bilp_exact.fuzzing.cases import Plan, Problem
from bilp_exact.fuzzing.diagnosis import run, tried
from bilp_exact.fuzzing.findings import Finding, certificate_of, exhibits_of
from bilp_exact.fuzzing.folder import Saved, inherit, make_folder, save
from bilp_exact.fuzzing.grouping import explains, signature
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.fuzzing.reduction import Reduction
from bilp_exact.fuzzing.runners import Runner
from bilp_exact.fuzzing.screening import try_case
from bilp_exact.fuzzing.shrinker import size
from bilp_exact.judging import Verdict
from bilp_exact.model import BilpError
from bilp_exact.model.display import counted
from bilp_exact.model.limits import Limits

SHRINKS = 4

_CASES_AHEAD = 64
_HANGS_WAITED_OUT = 3
_TIMEOUTS_FOR_A_HANG = 4  # About what it costs to confirm a hang and to try its files.
# Of a campaign's seconds: the work on all failures, on one shrink, and past the end.
_SHARE_OF_FAILURES, _SHARE_OF_A_SHRINK, _SHARE_OF_GRACE = 1 / 2, 1 / 6, 1 / 10
_LEAST_SECONDS = 10


@dataclass
class Campaign:
    """A search for a solver's faults, whose `findings` are saved in the folder `out`.

    Failures wait by signature until they can be looked into. One that is cured by what cures a
    finding is its duplicate. Of the others with one signature, the first `shrinks` are shrunk, and
    then up to twice as many again if no finding explains them. The rest are counted.
    """

    runner: Runner
    out: Path
    report: Callable[[int, str], None] = lambda cases, note: None
    shrinks: int = SHRINKS
    seed: int | None = field(default=None, init=False)
    interrupted: bool = field(default=False, init=False)
    verdicts: Counter[Verdict] = field(default_factory=Counter, init=False)
    doubts: Counter[str] = field(default_factory=Counter, init=False)
    screened: int = field(default=0, init=False)
    findings: list[Finding] = field(default_factory=list, init=False)
    known: list[Finding] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        self.profile: Profile = self.runner.call(Harness.profile)
        self._waiting: dict[Hashable, deque[Finding]] = defaultdict(deque)
        self._shrunk: Counter[Hashable] = Counter()
        self._homes: dict[Hashable, Finding] = {}
        self._limits = Limits()
        self._seconds_for_a_shrink: float | None = None

    @property
    def cases(self) -> int:
        return self.verdicts.total() + self.screened

    def know(self, corpus: Iterable[Saved], options: Options) -> list[str]:
        """Take the findings that still fail as known faults. Return a remark on each other one."""
        remarks = []
        self.runner.call(Harness.check, options)
        for saved in corpus:
            self.report(0, f"trying the known finding {saved.path.name}")
            try:
                case = self.runner.call(tried, saved.editable(), {**options, **saved.options})
            except OptionError as error:
                remarks.append(f"the known finding {saved.path} is not used: {error}")
                continue
            if case.symptom is None:
                remarks.append(f"the known finding {saved.path} does not fail")
            else:
                case = self.runner.call(blamed, case)
                self.known.append(Finding(case, case.model, self.profile, folder=saved.path))
        return remarks

    def fuzz(self, plan: Plan, *, cases: int | None, seconds: float = math.inf) -> None:
        """Try cases until either limit. The work on failures gets at most half of the `seconds`."""
        self.seed, harness = plan.seed, self.runner.harness
        with self._session(plan.options):
            if plan.vary_options and not self.profile.variations:
                name = harness.solver.name
                raise BilpError(f"we know of no options to vary in {name!r}: name them with --vary")
            is_timed, spent = seconds < math.inf, 0.0
            if is_timed:
                self._limits = Limits(seconds + max(_LEAST_SECONDS, seconds * _SHARE_OF_GRACE))
                self._seconds_for_a_shrink = max(_LEAST_SECONDS, seconds * _SHARE_OF_A_SHRINK)
            tasks = (
                partial(try_case, harness, plan.recipe(k, self.profile), hurry=self._is_in_a_hurry)
                for k in islice(count(), cases)
            )
            for number, case in enumerate(self.runner.results(tasks, depth=_CASES_AHEAD)):
                self._take(case, number)
                began = self._limits.seconds
                while self._look_into_one(
                    began * _SHARE_OF_FAILURES - spent if is_timed else math.inf
                ):
                    spent += self._limits.seconds - began
                    began = self._limits.seconds
                self._show("")
                if self._limits.seconds >= seconds:
                    break

    def shrink(self, problem: Problem, saved: Saved | None = None) -> Finding | None:
        """The finding for one model, read from `saved`. If the solver is right, it has no files."""
        case = None
        with self._session(problem.options):
            case = self.runner.call(tried, *problem)
            if (new := self._take(case, None)) and saved:
                inherit(new, saved, self.out, self.runner.harness)
        if self.findings or case is None:
            return next(iter(self.findings), None)
        return Finding(case, case.model, self.profile)

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "solver": self.runner.harness.solver.name,
            "solver_version": self.profile.version,
            "seed": self.seed,
            "cases": self.cases,
            "screened": self.screened,
            "interrupted": self.interrupted,
            "verdicts": dict(sorted(self.verdicts.items())),
            "findings": [finding.to_json() for finding in self.findings],
            "known": [{"finding": str(each.folder), "cases": each.cases} for each in self._seen],
        }

    def __str__(self) -> str:
        tally = [f"{count:,} {name}" for name, count in sorted(self.verdicts.items())]
        tally += [f"{self.screened:,} only screened"] if self.screened else []
        summary = counted(len(self.findings), "new finding" if self.known else "finding")
        summary += f" in {counted(self.cases, 'case')} with seed {self.seed}"
        if tally:
            summary += f", on {self.profile.version}: {', '.join(tally)}"
        known = (f"known: {x.folder}, seen in {counted(len(x.cases), 'case')}" for x in self._seen)
        return "\n\n".join(filter(None, [*map(str, self.findings), "\n".join(known), summary]))

    @property
    def _seen(self) -> list[Finding]:
        return [finding for finding in self.known if finding.cases]

    @property
    def _is_in_a_hurry(self) -> bool:
        return self.verdicts[Verdict.HANG] >= _HANGS_WAITED_OUT

    @contextmanager
    def _session(self, options: Options) -> Iterator[None]:
        """However the block ends, the findings are saved. An interrupt ends it, and no more."""
        is_new = not self.out.exists()
        self.runner.call(Harness.check, options)
        make_folder(self.out)  # Now, so that a bad path does not cost a finding.
        try:
            yield
            while self._look_into_one(math.inf):
                pass
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            for kind, failures in self._waiting.items():
                for new in failures:
                    self._file(new, kind)
            self.findings.sort(key=lambda each: not (each.failure.is_robust and each.repeats))
            for finding in self.findings:
                save(finding, self.out, self.runner.harness)
            if is_new and (self.seed is None or not self.cases):
                with suppress(OSError):  # It goes only if it is empty.
                    self.out.rmdir()

    def _take(self, case: TestCase | None, number: int | None) -> Finding | None:
        """Count a case. If it is a failure, let it wait, and return it as a finding to be."""
        if case is None:
            self.screened += 1
            return None
        may_be_only_slow = case.verdict == Verdict.HANG and number is not None
        if may_be_only_slow and signature(case) not in {*self._homes, *self._waiting}:
            case = self.runner.call(tried, case.model, case.options)
        self.verdicts[case.verdict] += 1
        if case.verdict == Verdict.UNDECIDED:
            self.doubts[case.reason] += 1
        if case.symptom is None:
            return None
        numbers = [] if number is None else [number]
        new = Finding(case, case.model, self.profile, self.seed, number, numbers)
        self._waiting[signature(case)].append(new)
        return new

    def _look_into_one(self, seconds_to_spare: float) -> bool:
        """File a waiting failure of the kind that has had the least work, if there is the time."""
        waits = _TIMEOUTS_FOR_A_HANG * self.runner.harness.timeout
        kinds = [
            kind
            for kind, queue in self._waiting.items()
            if seconds_to_spare >= (waits if queue[0].failure.verdict == Verdict.HANG else 0)
        ]
        if not kinds:
            return False
        kind = min(kinds, key=self._shrunk.__getitem__)
        new, is_news = self._waiting[kind].popleft(), False
        if not self._waiting[kind]:
            del self._waiting[kind]
        try:
            if is_news := self._is_news(new, kind):
                self._shrunk[kind] += 1
                self._investigate(new)
        finally:
            self._file(new, kind, is_news)
        return True

    def _is_news(self, new: Finding, kind: Hashable) -> bool:
        """Whether a failure is worth a shrink. To tell, this looks for its blame."""
        if self._limits.is_reached() and kind in self._homes:
            return False
        olds = [each.failure for each in (*self.known, *self.findings)]
        if cures := {switch for old in olds for switch in blamed_parts(old)}:
            new.failure = self.runner.call(blamed, new.failure, cures)
            if any(blamed_parts(old) and explains(old, new.failure) for old in olds):
                return False
        done = self._shrunk[kind]
        if new.failure.verdict == Verdict.HANG or not self.shrinks:
            return not done and not self._home_of(new)
        if self.shrinks <= done < 3 * self.shrinks:
            new.failure = self.runner.call(blamed, new.failure)
            return not self._home_of(new)
        return done < self.shrinks

    def _investigate(self, finding: Finding) -> None:
        """Shrink a failure, and get its blame and exhibits. An interrupt keeps what is done."""
        failure, runner = replace(finding.failure, blame=None), self.runner
        limits = self._limits.child(self._seconds_for_a_shrink)
        seconds = max(_LEAST_SECONDS, limits.seconds_left / 2)
        brief = replace(runner, harness=runner.harness.within(seconds))
        if failure.verdict != Verdict.HANG:
            again = runner.call(run, failure.model, failure.options)
            finding.repeats = again.symptom == failure.symptom
        is_due = finding.repeats and self.shrinks and not limits.is_reached()
        if is_due and failure.verdict != Verdict.HANG:
            failure = brief.call(blamed, failure)
        limits = self._limits.child(self._seconds_for_a_shrink)
        reduction = Reduction(failure, runner, limits, self._show_shrinking)
        try:
            finding.is_shrunk = bool(is_due) and reduction.run()
        finally:
            finding.failure = reduction.best
            finding.certificate = certificate_of(brief.harness, finding.failure)
        if finding.repeats and finding.failure.blame is None:
            finding.failure = brief.call(blamed, finding.failure)
        finding.exhibits = runner.call(exhibits_of, finding.failure)

    def _home_of(self, new: Finding) -> Finding | None:
        """The first known fault, or else the first finding, that explains `new`."""
        olds = (old for old in (*self.known, *self.findings) if old.repeats or not new.repeats)
        return next((old for old in olds if explains(old.failure, new.failure)), None)

    def _file(self, new: Finding, kind: Hashable, is_news: bool = False) -> None:
        """Count a failure with its group, or make it a finding.

        One that `is_news` may stand better for an older finding's group, and then takes over
        that one's folder. So no folder is ever renamed or removed.
        """
        home = self._home_of(new) or (None if is_news else self._homes.get(kind))
        for old in self.findings if is_news else ():
            is_better = home is None or (
                old is home and size(new.failure.model) < size(old.failure.model)
            )
            is_alike = old.failure.verdict == new.failure.verdict and new.repeats >= old.repeats
            if is_better and is_alike and explains(new.failure, old.failure):
                cases = sorted(old.cases + new.cases)
                vars(old).update(vars(new), cases=cases, folder=old.folder)
                self._homes[kind] = old
                save(old, self.out, self.runner.harness)
                return
        self._homes[kind] = home or new
        if home:
            home.cases = sorted(home.cases + new.cases)
        else:
            self.findings.append(new)
            save(new, self.out, self.runner.harness)

    def _show(self, note: str) -> None:
        self.report(self.cases, counted(len(self.findings), "finding") + note)

    def _show_shrinking(self, case: TestCase) -> None:
        variables, rows = len(case.model.columns), len(case.model.rows)
        sizes = f"{counted(variables, 'variable')}, {counted(rows, 'row')}"
        self._show(f"; shrinking {case.verdict}: {sizes}")
