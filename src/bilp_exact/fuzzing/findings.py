"""A finding: one failure that stands for a group, with all that is known of it."""

import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.options import option_texts
from bilp_exact.adapters.scripts import Script
from bilp_exact.formats import WriteWarning, write
from bilp_exact.fuzzing.diagnosis import NEEDS_A_WITNESS, examined
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.judging import Claim, Judgement, Verdict
from bilp_exact.model import Model, Status, WriteError, constraint_text
from bilp_exact.model.display import counted
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.expression import range_text, sum_text
from bilp_exact.model.numbers import plain_text
from bilp_exact.solving import solve

ROLES = ("file", "test", "certificate", "script", "report", "log")

_MOST_LINES_SHOWN = 30


class Exhibits(NamedTuple):
    """What is saved beside a failure's model, for the solver's maintainers.

    `readers` tells for each model file whether the solver also fails when it reads that by itself.
    """

    script: Script | None = None
    log: str = ""
    readers: dict[str, bool] = {}  # noqa: RUF012


@dataclass(eq=False)
class Finding:
    """The least `failure` of a group, which was shrunk from `original`.

    `cases` numbers all the cases in the group. `repeats` is False for a failure that was not seen
    again on a second try, and so could not be shrunk. Once it is saved, `folder` stays the same,
    and `paths` has the files in it by role.
    """

    failure: TestCase
    original: EditableModel
    profile: Profile
    seed: int | None = None
    case: int | None = None
    cases: list[int] = field(default_factory=list)
    repeats: bool = True
    is_shrunk: bool = False
    exhibits: Exhibits = field(default_factory=Exhibits)
    certificate: str = ""
    folder: Path | None = None
    paths: dict[str, Path] = field(default_factory=dict)
    is_edited: bool = False

    @property
    def settings(self) -> dict[str, Any]:
        """Every option that the solver was given: the adapter's own, and the failure's."""
        return {**self.profile.settings, **self.failure.options}

    def remarks(self) -> Iterator[str]:
        """What the diagnosis has to say, in sentences."""
        failure = self.failure
        if failure.needs_presolve is not None:
            fate = "goes away" if failure.needs_presolve else "stays"
            yield f"The failure {fate} with presolve off."
        for fails in (True, False):
            if names := [name for name, each in self.exhibits.readers.items() if each == fails]:
                fate = "It also shows" if fails else "It does not show"
                yield f"{fate} when the solver itself reads {' or '.join(names)}."
        yield from (f"Not robust: {caveat}." for caveat in sorted(failure.caveats or ()))
        if not self.repeats:
            yield "It did not fail again on a second try, so it is not shrunk."

    def cures(self) -> list[str]:
        """Each switch that makes the failure go away, with the name of its part."""
        blame = self.failure.blame or ()
        return [f"{switch} ({switch.part})" if switch.part else str(switch) for switch in blame]

    def to_json(self) -> dict[str, Any]:
        failure = self.failure
        return {
            "verdict": str(failure.verdict),
            "reason": failure.reason,
            "options": dict(failure.options),
            "settings": self.settings,
            "robust": failure.is_robust,
            "caveats": sorted(failure.caveats or ()),
            "blame": [str(switch) for switch in failure.blame or ()],
            "parts": [switch.part or str(switch) for switch in failure.blame or ()],
            "needs_presolve": failure.needs_presolve,
            "readers": self.exhibits.readers,
            **{role: str(self.paths[role]) if role in self.paths else None for role in ROLES},
            "variables": len(failure.model.columns),
            "rows": len(failure.model.rows),
            "shrunk": self.is_shrunk,
            "repeats": self.repeats,
            "seed": self.seed,
            "case": self.case,
            "cases": self.cases,
            "solver_version": self.profile.version,
        }

    def __str__(self) -> str:
        failure = self.failure
        lines = [str(failure)]
        if failure.options:
            lines.append(f"  options:   {' '.join(option_texts(failure.options))}")
        lines += [f"  blame:     {cure}" for cure in self.cures()]
        variables, rows = len(failure.model.columns), len(failure.model.rows)
        if variables + rows <= _MOST_LINES_SHOWN:
            lines += [f"    {line}" for line in in_decimals(failure.model.to_model()).split("\n")]
        else:
            sizes = f"{counted(variables, 'variable')} and {counted(rows, 'row')}"
            lines.append(f"  The model has {sizes}.")
        lines += [f"  {remark}" for remark in self.remarks()]
        if self.folder:
            seen = f"seen in {counted(len(self.cases), 'case')}, " if self.cases else ""
            note = ", which holds other work and is left as it was" if self.is_edited else ""
            lines.append(f"  {seen}saved in {self.folder}{note}")
        return "\n".join(lines)


def exhibits_of(harness: Harness, failure: TestCase) -> Exhibits:
    """Get the script, the log and the readers' verdicts for a failure."""
    solver, model, options = harness.solver, failure.model, failure.options
    judgement = failure.outcome if isinstance(failure.outcome, Judgement) else None
    readers = {}
    with tempfile.TemporaryDirectory() as folder:
        for format in solver.profile().formats:
            if text := file_text(model.to_model(), format):
                (path := Path(folder, f"model.{format}")).write_text(text, encoding="utf-8")
                answer = solver.solve_file(str(path), harness.timeout, options=options)
                if isinstance(answer, Claim):  # We wrote the file, so its order is in no doubt.
                    answer = answer._in_order(model.to_model())
                verdict = examined(harness, model, options, answer).verdict
                if verdict != Verdict.UNDECIDED:
                    readers[path.name] = verdict == failure.verdict
    seconds = harness.timeout / (4 if failure.verdict == Verdict.HANG else 1)
    log = solver.log(model, seconds, options=options)
    return Exhibits(solver.script(model, options, judgement), log, readers)


def certificate_of(harness: Harness, failure: TestCase) -> str:
    """A proof of the exact answer, if the verdict rests on that and we find one in time."""
    if failure.verdict not in NEEDS_A_WITNESS:
        return ""
    with tempfile.TemporaryDirectory() as folder:
        model, draft = failure.model.to_model(), Path(folder, "proof")
        proved = solve(model, time_limit=harness.time_limit, certificate=draft, verify=True)
        # The bounds that a stopped run proves may refute nothing.
        is_whole = proved.status != Status.LIMIT and draft.exists()
        return draft.read_text(encoding="utf-8") if is_whole else ""


def file_text(model: Model, format: str) -> str | None:
    """`model` as a file, if the `format` holds it as it stands, with its names."""
    with warnings.catch_warnings(action="error"), suppress(WriteWarning, WriteError):
        write(model, text := io.StringIO(), format=format)
        return text.getvalue()
    return None


def in_decimals(model: Model) -> str:
    """`str(model)`, with the numbers written as a solver's user would write them."""
    costs = ((model.variables[j].name, a) for j, a in model.objective.terms.items())
    lines = [f"{model.sense}imize {sum_text(costs, model.objective.constant, plain_text)}"]
    lines += [f"{row.name}: {constraint_text(model, row, plain_text)}" for row in model.rows]
    lines += [
        range_text(x.name, x.lower, x.upper, plain_text) + ", integer" * x.is_integer
        for x in model.variables
    ]
    return "\n".join(lines)
