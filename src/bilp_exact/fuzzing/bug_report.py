"""The Markdown that a finder pastes into a solver's issue tracker.

Whatever came from a user or a solver stands in a code block, where Markdown leaves it alone.
"""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from fractions import Fraction

from bilp_exact.adapters.host import Failure
from bilp_exact.adapters.options import option_texts
from bilp_exact.adapters.scripts import Script
from bilp_exact.formats import WriteWarning, write
from bilp_exact.fuzzing.harness import TestCase
from bilp_exact.model import Model, Status, WriteError
from bilp_exact.model.numbers import decimal_text, one_line, readable_text

_MOST_LINES_QUOTED = 200
_TITLES = {
    "crash": "Crash",
    "hang": "No answer in time",
    "infeasible_point": "The reported solution is infeasible",
    "suboptimal": "A suboptimal solution is reported as optimal",
    "within_tolerance": "The answer is right only within the tolerances",
    "wrong_objective": "The reported objective value is wrong",
    "wrong_status": "The reported status is wrong",
}
PRESOLVE = {
    True: "The failure goes away with presolve off.",
    False: "The failure stays with presolve off.",
}


def bug_report(case: TestCase, version: str, script: Script | None, certificate: str | None) -> str:
    model = case.model.to_model()
    options = " ".join(option_texts(case.options)) or "the defaults"
    parts = [
        f"# {_TITLES[case.verdict]}",
        _block(f"solver:  {one_line(version)}\noptions: {one_line(options)}"),
        "" if case.needs_presolve is None else PRESOLVE[case.needs_presolve],
        "## Model",
        _block(_model_text(model), "model.json"),
        "## The solver's answer",
        *_answer(case, model),
        "## The right answer",
        *_truth(case, certificate),
    ]
    if script:
        parts += ["## To reproduce it", _block(script.text, f"reproduce{script.suffix}")]
    return "\n\n".join(filter(None, parts)) + "\n"


def _answer(case: TestCase, model: Model) -> Iterator[str]:
    claim = case.claim
    yield _block(str(case))
    if not isinstance(case.outcome, Failure) and isinstance(claim.values, list):
        pairs = zip(model.variables, claim.values, strict=True)
        yield "Its point:"
        lines = (f"{one_line(x.name)} = {decimal_text(value, 17)}" for x, value in pairs)
        yield _block("\n".join(lines), "finding.json")


def _truth(case: TestCase, certificate: str | None) -> Iterator[str]:
    exact = case.exact
    worth = "" if exact.objective is None else readable_text(exact.objective)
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
        yield _point(exact.values)
    if exact.ray:
        yield "It stays feasible, and improves without end, with each whole step along this ray:"
        yield _point(exact.ray)
    if certificate:
        yield f"`{certificate}` proves this in rational arithmetic."


def _model_text(model: Model) -> str:
    """In the LP format, which a maintainer can load, if that holds the model as it stands."""
    try:
        with warnings.catch_warnings(action="error"):
            write(model, text := io.StringIO(), format="lp")
    except (WriteWarning, WriteError):
        return str(model)
    return text.getvalue()


def _point(values: Mapping[str, Fraction]) -> str:
    lines = (f"{one_line(name)} = {readable_text(value)}" for name, value in values.items())
    return _block("\n".join(lines), "finding.json")


def _block(text: str, home: str = "") -> str:
    """`text` in a fence that it cannot close, or a pointer to its `home` if it is too long."""
    if home and text.count("\n") > _MOST_LINES_QUOTED:
        return f"See `{home}`."
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}\n{text.rstrip()}\n{fence}"
