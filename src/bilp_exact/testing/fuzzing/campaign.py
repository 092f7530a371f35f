"""A campaign: try each case, shrink the failures, group them, and keep the groups on disk."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bilp_exact.model import Model
from bilp_exact.testing.fuzzing.findings import Finding, counted, make_folder
from bilp_exact.testing.fuzzing.runners import Runner
from bilp_exact.testing.fuzzing.shrinker import Shrinker, size
from bilp_exact.testing.generation import build
from bilp_exact.testing.generation.choices import seeded
from bilp_exact.testing.generation.options import ModelOptions
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.trial import Symptom, Trial, sketch_of

SHRINKS = 4

_TRIALS_AHEAD = 8
_HANGS_WAITED_OUT = 3


@dataclass
class Campaign:
    """Of each symptom, the first `shrinks` failures are shrunk.

    After those, up to twice as many again are, if no finding explains them. The rest are counted.
    """

    runner: Runner
    out: Path
    report: Callable[[int, str], None] = lambda cases, note: None
    shrinks: int = SHRINKS
    seed: int | None = field(default=None, init=False)
    version: str | None = field(default=None, init=False)
    interrupted: bool = field(default=False, init=False)
    verdicts: Counter[str] = field(default_factory=Counter, init=False)
    findings: list[Finding] = field(default_factory=list, init=False)
    _shrunk: Counter[Symptom | None] = field(default_factory=Counter, init=False)

    def fuzz(self, cases: int, seed: int, options: ModelOptions) -> None:
        """Case k is `random_model(f"{seed}/{k}")`. An interrupt ends the campaign, and no more."""
        self.seed = seed
        self._run(build(seeded(f"{seed}/{case}"), options) for case in range(cases))

    def shrink(self, model: Model) -> Finding | None:
        """The finding for one model. Where the solver does not fail, it has no files."""
        self._run([sketch_of(model)])
        if self.findings or not self.verdicts:
            return next(iter(self.findings), None)
        return Finding(self._last, self._last.sketch)

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "solver": self.runner.bench.solver.name,
            "solver_version": self.version,
            "seed": self.seed,
            "cases": self.verdicts.total(),
            "interrupted": self.interrupted,
            "verdicts": dict(sorted(self.verdicts.items())),
            "findings": [finding.to_json() for finding in self.findings],
        }

    def __str__(self) -> str:
        tally = ", ".join(f"{count:,} {name}" for name, count in sorted(self.verdicts.items()))
        head = (
            f"{counted(len(self.findings), 'finding')} in {counted(self.verdicts.total(), 'case')}"
        )
        summary = f"{head} with seed {self.seed}" + f", on {self.version}: {tally}" * bool(tally)
        return "\n\n".join([*map(str, self.findings), summary])

    def _run(self, sketches: Iterable[Sketch]) -> None:
        is_new = not self.out.exists()
        make_folder(self.out)  # Now, so that a bad path does not cost a finding.
        asks = ((sketch, self.verdicts["hang"] >= _HANGS_WAITED_OUT) for sketch in sketches)
        try:
            for case, trial in enumerate(self.runner.trials(asks, depth=_TRIALS_AHEAD)):
                self._take(trial, None if self.seed is None else case)
                self._show("")
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            for finding in self.findings:
                finding.save(self.out, self.runner.bench)
            if is_new and (self.seed is None or not self.verdicts):
                with suppress(OSError):  # It goes only if it is empty.
                    self.out.rmdir()

    def _take(self, trial: Trial, case: int | None) -> None:
        if trial.verdict == "hang" and self._is_worth_shrinking(trial):
            trial = self.runner.trial(trial.sketch)  # Once may have been a busy machine.
        self._last, self.version = trial, trial.version
        self.verdicts[trial.verdict] += 1
        if trial.symptom is None:
            return
        cases = [] if case is None else [case]
        if self._is_worth_shrinking(trial):
            self._shrunk[trial.symptom] += 1
            self._shrink(Finding(trial, trial.sketch, self.seed, case, cases))
        else:
            alike = [each for each in self.findings if each.trial.symptom == trial.symptom]
            next((each for each in alike if each.explains(trial)), alike[0]).cases += cases

    def _is_worth_shrinking(self, trial: Trial) -> bool:
        done = self._shrunk[trial.symptom]
        quota = 1 if trial.verdict == "hang" else self.shrinks
        is_explained = any(finding.explains(trial) for finding in self.findings)
        return done < quota or (done < 3 * quota and not is_explained)

    def _shrink(self, finding: Finding) -> None:
        trial = finding.trial
        shrinker = Shrinker(trial, self.runner, self._show_shrinking)
        try:
            if trial.verdict != "hang":
                finding.repeats = self.runner.trial(trial.sketch).symptom == trial.symptom
            if finding.repeats:
                shrinker.run()
                finding.is_shrunk = True
        finally:
            finding.trial = shrinker.best
            self._group(finding)

    def _group(self, new: Finding) -> None:
        """Merge `new` with the findings that it explains or that explain it. The least stays."""
        kin = [old for old in self.findings if new.explains(old.trial)]
        kin = kin or [old for old in self.findings if old.explains(new.trial)][:1]
        least = min([*kin, new], key=lambda each: (not each.repeats, size(each.trial.sketch)))
        least.cases = sorted(case for each in (*kin, new) for case in each.cases)
        self.findings = [old for old in self.findings if old is least or old not in kin]
        if least is new:
            self.findings.append(new)
            new.save(self.out, self.runner.bench)
        for old in kin:
            if old is not least:
                old.discard()

    def _show(self, note: str) -> None:
        self.report(self.verdicts.total(), counted(len(self.findings), "finding") + note)

    def _show_shrinking(self, trial: Trial) -> None:
        variables, rows = len(trial.sketch.columns), len(trial.sketch.lines)
        sizes = f"{counted(variables, 'variable')}, {counted(rows, 'row')}"
        self._show(f"; shrinking {trial.verdict}: {sizes}")
