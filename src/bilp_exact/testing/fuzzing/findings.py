"""A finding, and the folder that keeps it."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from bilp_exact.formats import WriteWarning, write
from bilp_exact.formats.output import whole_file
from bilp_exact.model import WriteError
from bilp_exact.model.numbers import fraction_text
from bilp_exact.solving import solve
from bilp_exact.testing.fuzzing.reproduction import reproduction
from bilp_exact.testing.fuzzing.traits import traits
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.trial import Bench, Trial
from bilp_exact.testing.verdicts import Judgement, Verdict

_MODELS = ("model.json", "model.mps", "model.lp")


@dataclass(eq=False)
class Finding:
    """`trial` is the smallest failure of its group, and was shrunk from `original`.

    `cases` numbers all the cases in the group. `repeats` is False for a failure that was not
    seen again on a second try, and so could not be shrunk.
    """

    trial: Trial
    original: Sketch
    seed: int | None = None
    case: int | None = None
    cases: list[int] = field(default_factory=list)
    repeats: bool = True
    is_shrunk: bool = False
    file: Path | None = None
    test: Path | None = None
    certificate: Path | None = None
    _folder: Path = field(init=False)
    _made: list[Path] = field(default_factory=list)

    def explains(self, trial: Trial) -> bool:
        """Whether `trial` is likely to be a duplicate of this."""
        is_alike = trial.symptom == self.trial.symptom
        return is_alike and traits(self.trial) <= traits(trial)

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.trial.verdict,
            "reason": self.trial.reason,
            "file": self.file and str(self.file),
            "test": self.test and str(self.test),
            "certificate": self.certificate and str(self.certificate),
            "variables": len(self.trial.sketch.columns),
            "rows": len(self.trial.sketch.lines),
            "shrunk": self.is_shrunk,
            "repeats": self.repeats,
            "seed": self.seed,
            "case": self.case,
            "cases": self.cases,
            "solver_version": self.trial.version,
        }

    def __str__(self) -> str:
        lines = [str(self.trial), *(f"    {x}" for x in str(self.trial.sketch.model()).split("\n"))]
        if not self.repeats:
            lines.append("  It did not fail again on a second try, so it is not shrunk.")
        if self.file:
            seen = f"seen in {counted(len(self.cases), 'case')}, " if self.cases else ""
            lines.append(f"  {seen}saved in {self.file.parent}")
        return "\n".join(lines)

    def save(self, out: Path, bench: Bench) -> None:
        """Write the folder, or bring it up to date. Its name comes from its content."""
        if self.test is None:
            self._save_evidence(out, bench)
        with whole_file(self._folder / "finding.json") as stream:
            stream.write(json.dumps(self._record(bench), indent=2) + "\n")

    def _save_evidence(self, out: Path, bench: Bench) -> None:
        trial, model = self.trial, self.trial.sketch.model()
        digest = hashlib.sha256(f"{bench.solver.name!a} {trial.sketch.digest()}".encode())
        name = f"{trial.verdict}_{digest.hexdigest()[:8]}"
        folder = self._folder = out / name
        test = f"test_{name}.py"
        proof = "certificate.json" if trial.is_unbounded else "certificate.vipr"
        if not folder.exists():
            files = (*_MODELS, "original.json", "finding.json", proof, test)
            self._made = [*(folder / file for file in files), folder]
        make_folder(folder)
        write(self.original.model(), folder / "original.json")
        for file in _MODELS:
            # A format that cannot hold the model as it stands, names and all, is left out.
            with warnings.catch_warnings(action="error"), suppress(WriteWarning, WriteError):
                write(model, folder / file)
        self.file = folder / ("model.mps" if (folder / "model.mps").exists() else "model.json")
        if trial.verdict in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
            solve(model, time_limit=bench.time_limit, certificate=folder / proof, verify=True)
            self.certificate = folder / proof
        with whole_file(folder / test) as stream:
            stream.write(reproduction(name, trial, bench))
        self.test = folder / test

    def discard(self) -> None:
        """Take back what `save` made, and nothing that was there before."""
        for path in self._made:
            with suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()

    def _record(self, bench: Bench) -> dict[str, Any]:
        trial, exact, claim = self.trial, self.trial.exact, self.trial.claim
        names = [x.name for x in trial.sketch.model().variables]
        claimed = dict(zip(names, claim.values, strict=True)) if claim.values else None
        return {
            "format": "bilp-exact-finding",
            "version": 1,
            **self.to_json(),
            "file": self.file and self.file.name,
            "test": self.test and self.test.name,
            "certificate": self.certificate and self.certificate.name,
            "solver": bench.solver.name,
            "exact": {
                **_answer(exact.status, exact.objective, exact.values),
                "ray": _texts(exact.ray),
            },
            "claim": _answer(claim.status, claim.objective, claimed),
            "judgement": trial.outcome.to_json() if isinstance(trial.outcome, Judgement) else None,
            "output": None if isinstance(trial.outcome, Judgement) else trial.outcome.output,
        }


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise WriteError(f"cannot write in the folder {folder}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _answer(status: str | None, objective: Fraction | None, values: Any) -> dict[str, Any]:
    text = None if objective is None else fraction_text(objective)
    return {"status": status, "objective": text, "values": _texts(values)}


def _texts(values: dict[str, Fraction] | None) -> dict[str, str] | None:
    return {name: fraction_text(x) for name, x in values.items()} if values else None
