"""A finding, and the folder that keeps it."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from bilp_exact.adapters.host import Failure
from bilp_exact.adapters.options import Options, checked_options, option_texts
from bilp_exact.adapters.scripts import Script
from bilp_exact.formats import WriteWarning, read, write
from bilp_exact.formats.output import whole_file
from bilp_exact.fuzzing.bug_report import PRESOLVE, bug_report
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.fuzzing.privacy import portable_solver, without_paths
from bilp_exact.fuzzing.reproduction import reproduction
from bilp_exact.fuzzing.traits import traits
from bilp_exact.judging import Judgement, Verdict
from bilp_exact.model import Model, ModelError, Status, WriteError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import fraction_text, quoted
from bilp_exact.solving import solve

FORMAT, VERSION = "bilp-exact-finding", 1
RECORD = "finding.json"

_MOST_LINES_SHOWN = 30
_ROLES = ("file", "test", "certificate", "script", "report")


@dataclass(eq=False)
class Finding:
    """`failure` is the smallest of its group, and was shrunk from `original`.

    `cases` numbers all the cases in the group. `repeats` is False for a failure that was not
    seen again on a second try, and so could not be shrunk. `paths` has the saved files by role.
    """

    failure: TestCase
    original: EditableModel
    solver_version: str
    seed: int | None = None
    case: int | None = None
    cases: list[int] = field(default_factory=list)
    repeats: bool = True
    is_shrunk: bool = False
    script: Script | None = None
    paths: dict[str, Path] = field(default_factory=dict)
    _made: Path | None = None

    def explains(self, case: TestCase) -> bool:
        """Whether `case` is likely to be a duplicate of this."""
        own = self.failure
        is_alike = (case.symptom, case.needs_presolve) == (own.symptom, own.needs_presolve)
        return is_alike and traits(own) <= traits(case)

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.failure.verdict,
            "reason": self.failure.reason,
            "options": dict(self.failure.options),
            "needs_presolve": self.failure.needs_presolve,
            **{role: str(self.paths[role]) if role in self.paths else None for role in _ROLES},
            "variables": len(self.failure.model.columns),
            "rows": len(self.failure.model.rows),
            "shrunk": self.is_shrunk,
            "repeats": self.repeats,
            "seed": self.seed,
            "case": self.case,
            "cases": self.cases,
            "solver_version": self.solver_version,
        }

    def __str__(self) -> str:
        case = self.failure
        lines = [str(case)]
        if case.options:
            lines.append(f"  options:   {' '.join(option_texts(case.options))}")
        variables, rows = len(case.model.columns), len(case.model.rows)
        if variables + rows <= _MOST_LINES_SHOWN:
            lines += [f"    {line}" for line in str(case.model.to_model()).split("\n")]
        else:
            sizes = f"{counted(variables, 'variable')} and {counted(rows, 'row')}"
            lines.append(f"  The model has {sizes}.")
        if case.needs_presolve is not None:
            lines.append(f"  {PRESOLVE[case.needs_presolve]}")
        if not self.repeats:
            lines.append("  It did not fail again on a second try, so it is not shrunk.")
        if self.paths:
            seen = f"seen in {counted(len(self.cases), 'case')}, " if self.cases else ""
            lines.append(f"  {seen}saved in {self.paths['file'].parent}")
        return "\n".join(lines)

    def save(self, out: Path, harness: Harness) -> None:
        """Write the folder, or bring it up to date. Its name comes from its content."""
        solver = portable_solver(harness.solver.name, harness.solver.directory)
        case = _shareable(self.failure, harness.solver.directory)
        if not self.paths:
            self.paths = self._save_evidence(out, case, harness, solver)
        record = json.dumps(self._record(case, solver), indent=2)
        _write_text(self.paths["file"].with_name(RECORD), record + "\n")

    def _save_evidence(
        self, out: Path, case: TestCase, harness: Harness, solver: str
    ) -> dict[str, Path]:
        content = f"{solver!a} {sorted(case.options.items())!a} {case.model.digest()}"
        name = f"{case.verdict}_{hashlib.sha256(content.encode()).hexdigest()[:8]}"
        folder, model = out / name, case.model.to_model()
        if not folder.exists():
            self._made = folder
        make_folder(folder)
        write(self.original.to_model(), folder / "original.json")
        paths = {"file": _write_models(model, folder)}
        if case.verdict in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
            proof = folder / ("certificate.json" if case.is_unbounded else "certificate.vipr")
            proved = solve(model, time_limit=harness.time_limit, certificate=proof, verify=True)
            if proved.status == Status.LIMIT:  # The bounds that it proves may refute nothing.
                proof.unlink(missing_ok=True)
            else:
                paths["certificate"] = proof
        script = self.script
        if script:
            script = script._replace(text=without_paths(script.text, harness.solver.directory))
            paths["script"] = _write_text(folder / f"reproduce{script.suffix}", script.text)
        proof_name = paths["certificate"].name if "certificate" in paths else None
        report = bug_report(case, self.solver_version, script, proof_name)
        paths["report"] = _write_text(folder / "report.md", report)
        test = reproduction(folder, case, harness, solver, self.solver_version)
        paths["test"] = _write_text(folder / f"test_{name}.py", test)
        return paths

    def discard(self) -> None:
        """Take back what `save` made, and nothing that was there before."""
        if folder := self._made:
            names = (RECORD, "original.json", "model.json", "model.lp")
            for path in (*self.paths.values(), *(folder / name for name in names)):
                path.unlink(missing_ok=True)
            with suppress(OSError):
                folder.rmdir()

    def _record(self, case: TestCase, solver: str) -> dict[str, Any]:
        exact, claim = case.exact, case.claim
        names = [x.name for x in case.model.to_model().variables]
        claimed = dict(zip(names, claim.values, strict=True)) if claim.values else None
        return {
            "format": FORMAT,
            "version": VERSION,
            **replace(self, failure=case).to_json(),
            **{role: path.name for role, path in self.paths.items()},
            "solver": solver,
            "exact": {
                **_answer(exact.status, exact.objective, exact.values),
                "ray": _texts(exact.ray),
            },
            "claim": _answer(claim.status, claim.objective, claimed),
            "judgement": case.outcome.to_json() if isinstance(case.outcome, Judgement) else None,
            "output": None if isinstance(case.outcome, Judgement) else case.outcome.output,
        }


def read_problems(path: str, format: str | None = None) -> list[tuple[Model, Options]]:
    """The model in a file, or the models and options of a finding or of a folder of findings."""
    place = Path(path)
    if place.name == RECORD:
        return [_read_finding(place)]
    if not place.is_dir():
        return [(read(path, format=format), {})]
    records = [*place.glob(RECORD)] or sorted(place.glob(f"*/{RECORD}"))
    if not records:
        raise ModelError(f"the folder {quoted(path)} holds no finding")
    return list(map(_read_finding, records))


def _read_finding(record: Path) -> tuple[Model, Options]:
    try:
        content = json.loads(record.read_bytes())
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise ModelError(f"expected the format {FORMAT!r}")
        if (version := content.get("version")) != VERSION:
            raise ModelError(f"expected the version {VERSION}, found {quoted(repr(version))}")
        options = checked_options(content.get("options"))
    except OSError as error:
        raise ModelError(f"cannot read {record}: {error.strerror}") from None
    except (ValueError, RecursionError, ModelError) as error:
        raise ModelError(f"{record}: {error}") from None
    return read(record.with_name("model.json")), options


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise WriteError(f"cannot write in the folder {folder}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _shareable(case: TestCase, directory: str) -> TestCase:
    """The case, with no path in its options or in what the solver printed."""
    options = {
        name: without_paths(value, directory) if isinstance(value, str) else value
        for name, value in case.options.items()
    }
    outcome = case.outcome
    if isinstance(outcome, Failure):
        outcome = outcome._replace(
            detail=without_paths(outcome.detail, directory),
            output=without_paths(outcome.output, directory),
        )
    return replace(case, options=options, outcome=outcome)


def _write_models(model: Model, folder: Path) -> Path:
    """Write each format that holds the model as it stands, and return the one for solvers."""
    write(model, folder / "model.json")
    for name in ("model.mps", "model.lp"):
        with warnings.catch_warnings(action="error"), suppress(WriteWarning, WriteError):
            write(model, folder / name)
    return folder / ("model.mps" if (folder / "model.mps").exists() else "model.json")


def _write_text(path: Path, text: str) -> Path:
    with whole_file(path, binary=True) as stream:
        stream.write(text.encode(errors="backslashreplace"))
    return path


def _answer(status: str | None, objective: Fraction | None, values: Any) -> dict[str, Any]:
    text = None if objective is None else fraction_text(objective)
    return {"status": status, "objective": text, "values": _texts(values)}


def _texts(values: dict[str, Fraction] | None) -> dict[str, str] | None:
    return {name: fraction_text(x) for name, x in values.items()} if values else None
