"""The Markdown that a finder pastes into a solver's issue tracker.

Whatever came from a user or a solver stands in a code block, where Markdown leaves it alone.
"""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from bilp_exact.adapters.options import option_texts
from bilp_exact.fuzzing.findings import Finding, file_text, in_decimals
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.judging import Verdict
from bilp_exact.model import Status
from bilp_exact.model.numbers import one_line, plain_text

_MOST_LINES_QUOTED = 200
_TITLES = {
    Verdict.CRASH: "Crash",
    Verdict.HANG: "No answer in time",
    Verdict.INFEASIBLE_POINT: "The reported solution is infeasible",
    Verdict.SUBOPTIMAL: "A suboptimal solution is reported as optimal",
    Verdict.WITHIN_TOLERANCE: "The answer is right only within the tolerances",
    Verdict.WRONG_OBJECTIVE: "The reported objective value is wrong",
    Verdict.WRONG_STATUS: "The reported status is wrong",
    Verdict.WRONG_BOUND: "The reported dual bound is wrong",
    Verdict.WRONG_DUALS: "The reported dual values are wrong",
    Verdict.WRONG_FARKAS: "The reported Farkas vector proves nothing",
    Verdict.WRONG_RAY: "The reported ray is wrong",
}
_VECTORS = {"values": "point", "duals": "dual values", "farkas": "Farkas vector", "ray": "ray"}


def bug_report(finding: Finding, harness: Harness, certificate: str | None) -> str:
    """The text of `report.md`. `certificate` names the file with our proof."""
    failure, script, log = finding.failure, finding.exhibits.script, finding.exhibits.log
    model = failure.model.to_model()
    facts = {
        "solver": finding.profile.version,
        "options": " ".join(option_texts(finding.settings)) or "the defaults",
    }
    if failure.verdict == Verdict.HANG:
        facts["timeout"] = f"{harness.timeout:g} seconds"
    parts = [
        f"# {_TITLES[failure.verdict]}",
        _block("\n".join(f"{name + ':':<9}{one_line(fact)}" for name, fact in facts.items())),
        " ".join(filter(None, [finding.profile.restatement, *finding.remarks()])),
    ]
    if cures := "\n".join(map(one_line, finding.cures())):
        parts += ["Each of these settings, added alone, makes the answer right:", _block(cures)]
    parts += ["## Model", _block(file_text(model, "lp") or in_decimals(model), "model.json")]
    parts += ["## The solver's answer", *_answer(failure)]
    parts += ["## The right answer", *_truth(failure, certificate)]
    if script:
        parts += ["## To reproduce it", _block(script.text, f"reproduce{script.suffix}")]
    if log:
        parts += ["## The solver's log", _block(log, "solver.log")]
    return "\n\n".join(filter(None, parts)) + "\n"


def claimed_vectors(case: TestCase) -> dict[str, dict[str, Fraction] | None]:
    """Each vector that the claim may have, with its entries by name."""
    model = case.model.to_model()
    rows, variables = [row.name for row in model.rows], [x.name for x in model.variables]

    def named(part: str, vector: Any) -> dict[str, Fraction]:
        return dict(zip(rows if part in ("duals", "farkas") else variables, vector, strict=True))

    vectors = {part: getattr(case.claim, part) for part in _VECTORS}
    return {part: named(part, vector) if vector else None for part, vector in vectors.items()}


def _answer(case: TestCase) -> Iterator[str]:
    yield _block(str(case))
    for part, vector in claimed_vectors(case).items():
        if vector:
            yield from (f"Its {_VECTORS[part]}:", _vector(vector))


def _truth(case: TestCase, certificate: str | None) -> Iterator[str]:
    exact = case.exact
    worth = "" if exact.objective is None else plain_text(exact.objective)
    if exact.status == Status.INFEASIBLE:
        yield "The model is infeasible."
    elif exact.status == Status.OPTIMAL:
        yield f"The optimum is {worth}. This point attains it, and is exactly feasible:"
    elif exact.status == Status.UNBOUNDED:
        yield "The model is unbounded. This point is exactly feasible:"
    elif exact.values:
        yield f"This point is exactly feasible, and its objective value is {worth}:"
    else:
        yield "The model was not solved exactly."
    if exact.values:
        yield _vector(exact.values)
    if exact.ray:
        yield "It stays feasible, and improves without end, with each whole step along this ray:"
        yield _vector(exact.ray)
    if certificate:
        yield f"`{certificate}` proves this in rational arithmetic."


def _vector(values: Mapping[str, Fraction]) -> str:
    lines = (f"{one_line(name)} = {plain_text(value)}" for name, value in values.items())
    return _block("\n".join(lines), "finding.json")


def _block(text: str, home: str = "") -> str:
    """`text` in a fence that it cannot close, or a pointer to its `home` if it is too long."""
    if home and text.count("\n") > _MOST_LINES_QUOTED:
        return f"See `{home}`."
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}\n{text.rstrip()}\n{fence}"
