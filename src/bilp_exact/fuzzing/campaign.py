"""A campaign: try each case, shrink the failures, group them, and keep the groups on disk."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice
from pathlib import Path
from time import monotonic
from typing import Any

from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.options import Options
from bilp_exact.fuzzing.cases import Plan, Problem
from bilp_exact.fuzzing.diagnosis import tried
from bilp_exact.fuzzing.findings import Finding, counted, make_folder
from bilp_exact.fuzzing.harness import TestCase
from bilp_exact.fuzzing.runners import Runner
from bilp_exact.fuzzing.screening import try_case
from bilp_exact.fuzzing.shrinker import Shrinker, size
from bilp_exact.fuzzing.traits import signature
from bilp_exact.judging import Verdict
from bilp_exact.model import BilpError

SHRINKS = 4

_CASES_AHEAD = 64
_HANGS_WAITED_OUT = 3
_LEAST_SECONDS_OF_GRACE = 10


@dataclass
class Campaign:
    """Of the failures with one signature, the first `shrinks` are shrunk.

    After those, up to twice as many again are, if no finding explains them. The rest are counted.
    """

    runner: Runner
    out: Path
    report: Callable[[int, str], None] = lambda cases, note: None
    shrinks: int = SHRINKS
    seed: int | None = field(default=None, init=False)
    interrupted: bool = field(default=False, init=False)
    verdicts: Counter[str] = field(default_factory=Counter, init=False)
    doubts: Counter[str] = field(default_factory=Counter, init=False)
    screened: int = field(default=0, init=False)
    findings: list[Finding] = field(default_factory=list, init=False)
    _profile: Profile | None = field(default=None, init=False)
    _shrunk: Counter[Hashable] = field(default_factory=Counter, init=False)
    _homes: dict[Hashable, Finding] = field(default_factory=dict, init=False)
    _end_of_grace: float = field(default=math.inf, init=False)

    @property
    def cases(self) -> int:
        return self.verdicts.total() + self.screened

    def fuzz(self, plan: Plan, *, cases: int | None, seconds: float = math.inf) -> None:
        """Try cases until either limit. A shrink that is under way then gets a tenth more time."""
        self.seed, harness = plan.seed, self.runner.harness
        deadline = monotonic() + seconds
        self._end_of_grace = deadline + max(_LEAST_SECONDS_OF_GRACE, seconds / 10)
        with self._session(plan.options) as profile:
            if plan.vary_options and not profile.variations:
                raise BilpError(f"we know of no options to vary in {harness.solver.name!r}")
            tasks = (
                partial(
                    try_case, harness, plan.recipe(number, profile), hurry=self._is_in_a_hurry()
                )
                for number in islice(count(), cases)
            )
            for number, case in enumerate(self.runner.results(tasks, depth=_CASES_AHEAD)):
                self._take(case, number)
                self._show("")
                if monotonic() >= deadline:
                    break

    def shrink(self, problem: Problem) -> Finding | None:
        """The finding for one model. Where the solver does not fail, it has no files."""
        with self._session(problem.options) as profile:
            case = self.runner.call(partial(tried, self.runner.harness, *problem))
            self._take(case, None)
            if not self.findings:
                return Finding(case, case.model, profile.version)
        return next(iter(self.findings), None)

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "solver": self.runner.harness.solver.name,
            "solver_version": self._profile and self._profile.version,
            "seed": self.seed,
            "cases": self.cases,
            "screened": self.screened,
            "interrupted": self.interrupted,
            "verdicts": dict(sorted(self.verdicts.items())),
            "findings": [finding.to_json() for finding in self.findings],
        }

    def __str__(self) -> str:
        tally = [f"{count:,} {name}" for name, count in sorted(self.verdicts.items())]
        tally += [f"{self.screened:,} only screened"] if self.screened else []
        summary = f"{counted(len(self.findings), 'finding')} in {counted(self.cases, 'case')}"
        summary += f" with seed {self.seed}"
        if tally and self._profile:
            summary += f", on {self._profile.version}: {', '.join(tally)}"
        return "\n\n".join([*map(str, self.findings), summary])

    @contextmanager
    def _session(self, options: Options) -> Iterator[Profile]:
        """However the block ends, the findings are saved. An interrupt ends it, and no more."""
        solver, is_new = self.runner.harness.solver, not self.out.exists()
        self._profile = self.runner.call(solver.profile)
        self.runner.call(partial(solver.check, dict(options)))
        make_folder(self.out)  # Now, so that a bad path does not cost a finding.
        try:
            yield self._profile
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            for finding in self.findings:
                finding.save(self.out, self.runner.harness)
            if is_new and (self.seed is None or not self.cases):
                with suppress(OSError):  # It goes only if it is empty.
                    self.out.rmdir()

    def _is_in_a_hurry(self) -> bool:
        return self.verdicts[Verdict.HANG] >= _HANGS_WAITED_OUT

    def _take(self, case: TestCase | None, number: int | None) -> None:
        if (
            case and case.verdict == Verdict.HANG and self._is_news(case)
        ):  # Once may be a busy machine.
            case = self.runner.call(partial(tried, self.runner.harness, case.model, case.options))
        if case is None:
            self.screened += 1
            return
        self.verdicts[case.verdict] += 1
        if case.verdict == Verdict.UNDECIDED:
            self.doubts[case.reason] += 1
        if case.symptom is None:
            return
        cases = [] if number is None else [number]
        if self._is_news(case):
            self._shrunk[signature(case)] += 1
            version = self._profile.version if self._profile else ""
            self._shrink(Finding(case, case.model, version, self.seed, number, cases))
        else:
            kin = (each for each in self.findings if each.explains(case))
            next(kin, self._homes[signature(case)]).cases += cases

    def _is_news(self, case: TestCase) -> bool:
        done = self._shrunk[signature(case)]
        if case.verdict == Verdict.HANG or not self.shrinks:
            return not done
        is_explained = any(finding.explains(case) for finding in self.findings)
        return done < self.shrinks or (done < 3 * self.shrinks and not is_explained)

    def _shrink(self, finding: Finding) -> None:
        case, runner = finding.failure, self.runner
        shrinker = Shrinker(case, runner, self._may_go_on)
        try:
            if case.symptom and case.verdict != Verdict.HANG:
                again = partial(tried, runner.harness, case.model, case.options)
                finding.repeats = runner.call(again).symptom == case.symptom
            if finding.repeats and self.shrinks:
                finding.is_shrunk = shrinker.run()
            finding.script = runner.call(partial(runner.harness.script, shrinker.best))
        finally:
            finding.failure = shrinker.best
            self._homes[signature(case)] = finding
            self._group(finding)

    def _group(self, new: Finding) -> None:
        """Merge `new` with the findings that it explains or that explain it. The least stays."""
        kin = [old for old in self.findings if new.explains(old.failure)]
        kin = kin or [old for old in self.findings if old.explains(new.failure)][:1]
        least = min([*kin, new], key=lambda each: (not each.repeats, size(each.failure.model)))
        least.cases = sorted(k for each in (*kin, new) for k in each.cases)
        self.findings = [old for old in self.findings if old is least or old not in kin]
        self._homes = {
            key: least if home is new or home in kin else home for key, home in self._homes.items()
        }
        if least is new:
            self.findings.append(new)
            new.save(self.out, self.runner.harness)
        for old in kin:
            if old is not least:
                old.discard()

    def _show(self, note: str) -> None:
        self.report(self.cases, counted(len(self.findings), "finding") + note)

    def _may_go_on(self, case: TestCase) -> bool:
        variables, rows = len(case.model.columns), len(case.model.rows)
        sizes = f"{counted(variables, 'variable')}, {counted(rows, 'row')}"
        self._show(f"; shrinking {case.verdict}: {sizes}")
        return monotonic() < self._end_of_grace
