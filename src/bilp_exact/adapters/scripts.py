"""Programs that show a fault to a solver's maintainers, and need nothing of ours.

Whatever came from a user enters them as a quoted literal, and in no other way.
"""

from __future__ import annotations

import math
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.adapters.drivers import Driver, measures
from bilp_exact.adapters.flat import FlatModel, Scalar
from bilp_exact.adapters.options import Options
from bilp_exact.judging import Judgement, Verdict
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import fraction_text, one_line

_IMPORT = re.compile(r"^(?:import|from) .*", re.MULTILINE)
_SOME_SIZE = 1e-6  # For a miss that has no size, such as NaN.
_LARGEST_SIZE = 1e300
# For each part of an answer beside the point: its key, and how a script measures its miss.
_MISSES = {
    Verdict.WRONG_BOUND: ("bound", "(bound - worth(model, witness)) * (-1) ** model.maximize"),
    Verdict.WRONG_DUALS: ("duals", "duals_miss(model, duals, worth(model, x) if x else objective)"),
    Verdict.WRONG_FARKAS: ("farkas", "farkas_miss(model, farkas)"),
    Verdict.WRONG_RAY: ("ray", "ray_miss(model, ray)"),
}


class Script(NamedTuple):
    """A program's text, with the suffix for its file."""

    suffix: str
    text: str


class Evidence(NamedTuple):
    """A fault for a script to show. It is there while the solver misses by over half `size`."""

    description: str
    names: Sequence[str]
    verdict: Verdict = Verdict.CRASH
    claimed_status: str | None = None
    size: float = 0
    witness: Sequence[Fraction] | None = None
    ray: Sequence[Fraction] | None = None

    @classmethod
    def of(cls, judgement: Judgement | None, version: str, model: EditableModel) -> Evidence:
        """What a script needs of a judgement. With none, the fault is a crash or a hang."""
        names = [x.name for x in model.to_model().variables]
        if judgement is None:
            return cls(f"{version} crashes or hangs on this model.", names)
        verdict, exact = _nearest_bug(judgement, model), judgement.exact
        witness = judgement.better_point
        if verdict == Verdict.WRONG_OBJECTIVE and judgement.value is None:
            witness = exact.values
        elif verdict == Verdict.WRONG_BOUND:
            witness = witness or exact.values
        return cls(
            f"{version}, {replace(judgement, certificate=None)}",
            names,
            verdict,
            judgement.claim.status,
            float(min(_size(verdict, judgement, model) or _SOME_SIZE, _LARGEST_SIZE)),
            [witness[name] for name in names] if witness else None,
            [exact.ray[name] for name in names] if exact.ray else None,
        )

    @property
    def needs_certificate(self) -> bool:
        """Whether a script must ask for more than a point. The asking may be what crashes."""
        return self.verdict in (*_MISSES, Verdict.CRASH)


def _nearest_bug(judgement: Judgement, model: EditableModel) -> Verdict:
    """Under `strict`, an answer within the tolerances fails too, in one of the usual ways."""
    if judgement.verdict != Verdict.WITHIN_TOLERANCE:
        return judgement.verdict
    if judgement.better_point and judgement.exact.objective is not None:
        return Verdict.SUBOPTIMAL
    if judgement.violations:
        return Verdict.INFEASIBLE_POINT
    if judgement.claim.objective not in (None, judgement.value) and not judgement.exact.ray:
        return Verdict.WRONG_OBJECTIVE
    for verdict, (part, _) in _MISSES.items():
        if getattr(judgement.claim, part) is not None and _size(verdict, judgement, model):
            return verdict
    return Verdict.WRONG_STATUS


def _size(verdict: Verdict, judgement: Judgement, model: EditableModel) -> Any:
    """By how much the claim misses, as a script measures it."""
    claim, value, optimum = judgement.claim, judgement.value, judgement.exact.objective
    flat = FlatModel.of(model, fractions=True)
    match verdict:
        case Verdict.INFEASIBLE_POINT if judgement.violations:
            return judgement.violations[0].amount
        case Verdict.SUBOPTIMAL:
            return _distance(claim.objective if value is None else value, optimum)
        case Verdict.WRONG_OBJECTIVE:
            return _distance(claim.objective, optimum if value is None else value)
        case Verdict.WRONG_BOUND if point := judgement.better_point or judgement.exact.values:
            excess = claim.bound - measures.worth(flat, [*point.values()])
            return max(0, -excess if flat.maximize else excess)
        case Verdict.WRONG_DUALS:
            objective = claim.objective if value is None else value
            return measures.duals_miss(flat, claim.duals, objective or 0)
        case Verdict.WRONG_FARKAS:
            return measures.farkas_miss(flat, claim.farkas)
        case Verdict.WRONG_RAY:
            return measures.ray_miss(flat, claim.ray)
    return None


def _distance(one: Fraction | None, other: Fraction | None) -> Fraction | None:
    return None if one is None or other is None else abs(one - other)


def python_script(
    model: FlatModel,
    options: Options,
    fault: Evidence,
    source: str,
    run: Sequence[str],
    statuses: Mapping[Any, str],
) -> Script:
    """A program with a driver's `source`, and the lines that `run` the solver through it.

    Those set `status`, `objective` and `x`, and `answer` if the fault `needs_certificate`.
    """
    columns = (
        f"        ({', '.join(map(_literal, column))}),  # {j}: {name!a}"
        for j, (column, name) in enumerate(zip(model.columns, fault.names, strict=True))
    )
    rows = (
        f"        ({_literal(lower)}, {_literal(upper)}, {_terms(terms)}),"
        for lower, upper, terms in model.rows
    )
    settings = ", ".join(f"{name!a}: {_literal(value)}" for name, value in options.items())
    checks = Driver("measures").source(before="" if fault.verdict in _MISSES else "ray_miss")
    imports = _IMPORT.findall(f"import sys\nfrom types import SimpleNamespace\n{checks}{source}")
    lines = [
        '"""This exits with 1 while the solver has the following fault, and else with 0."""',
        "#",  # A comment on one of the first two lines could declare an encoding.
        *_comments(fault.description),
        "",
        *sorted(set(imports), key=lambda line: (line.startswith("from"), line)),
        "",
        "",
        _IMPORT.sub("", source).strip(),
        "",
        "",
        "model = SimpleNamespace(",
        f"    maximize={model.maximize},",
        f"    constant={_literal(model.constant)},",
        "    columns=[  # (lower, upper, cost, is_integer)",
        *columns,
        "    ],",
        "    rows=[  # (lower, upper, {column: coefficient})",
        *rows,
        "    ],",
        ")",
        f"options = {{{settings}}}",
        "",
        "",
        *([_IMPORT.sub("", checks).strip(), "", ""] if fault.verdict != Verdict.CRASH else []),
        'if __name__ == "__main__":',  # A test runner may import all of a finding's folder.
        *(f"    {line}" for line in run),
        '    print("status:", status, "objective:", objective, "point:", x)',
        *(f"    {line}" for line in _evidence(fault)),
        f"    sys.exit(bool({_test(fault, model, statuses)}))",
    ]
    return Script(".py", "\n".join(lines) + "\n")


def shell_script(
    files: Mapping[str, str],
    command: Sequence[str],
    solution: str | None,
    folder: str,
    fault: Evidence,
) -> Script:
    """A script that writes the `files` and runs `command`, in a new folder in place of `folder`."""

    def word(text: str) -> str:
        parts = [part and shlex.quote(part) for part in text.split(folder)]
        return '"$folder"'.join(parts) or "''"

    lines = ["# Run this with sh. It prints the solver's answer, which had this fault:", "#"]
    lines += _comments(fault.description)
    for label, vector in (("A feasible point", fault.witness), ("An improving ray", fault.ray)):
        if vector:
            entries = (f"x{j} = {fraction_text(x)}" for j, x in enumerate(vector, 1))
            lines.append(f"# {label}: {', '.join(entries)}")
    lines.append("# The model below is restated as a minimisation with no constant.")
    lines += ["", "folder=$(mktemp -d) || exit 2", "trap 'rm -r \"$folder\"' EXIT"]
    for path, text in files.items():
        lines += [f"cat > {word(path)} <<'END_OF_MODEL'", text.rstrip("\n"), "END_OF_MODEL"]
    lines += [" ".join(map(word, command)), *([f"cat {word(solution)}"] if solution else [])]
    return Script(".sh", "\n".join(lines) + "\n")


def _comments(text: str) -> list[str]:
    plain = (one_line(line).encode("ascii", "backslashreplace") for line in text.split("\n"))
    return [f"# {line.decode()}".rstrip() for line in plain]


def _evidence(fault: Evidence) -> Iterator[str]:
    shown = 'print("{0}: objective", worth(model, {1}), "violation", violation(model, {1}))'
    if fault.witness:
        yield f"witness = [{', '.join(map(_literal, fault.witness))}]"
        yield shown.format("witness", "witness")
    if fault.witness and fault.ray:
        yield f"ray = [{', '.join(map(_literal, fault.ray))}]"
        yield "far = [start + 10**9 * step for start, step in zip(witness, ray)]"
        yield shown.format("far along the ray", "far")
    if fault.verdict == Verdict.INFEASIBLE_POINT:
        yield 'print("violation of its point:", x and float(violation(model, x)))'
    if fault.verdict in _MISSES:
        key, miss = _MISSES[fault.verdict]
        yield f"{key} = answer.get({key!r})"
        yield f"miss = 0 if {key} is None else {miss}"
        yield f'print("its {key}:", {key}, "miss:", float(miss))'


def _test(fault: Evidence, model: FlatModel, statuses: Mapping[Any, str]) -> str:
    """An expression that is true while the fault is there."""
    half = f"{fault.size / 2:.3g}"
    if fault.verdict in _MISSES:
        return f"miss > {half}"
    if fault.verdict == Verdict.CRASH:
        return f"status not in {[*statuses]}"
    if fault.verdict == Verdict.INFEASIBLE_POINT:
        return f"x and violation(model, x) > {half}"
    if fault.verdict == Verdict.WRONG_OBJECTIVE:
        point = "(x or witness)" if fault.witness else "x"
        is_right = f"{point} and abs(objective - worth(model, {point})) <= {half}"
        return f"objective is not None and not ({is_right})"
    if fault.verdict == Verdict.SUBOPTIMAL:
        reached = "(worth(model, x) if x else objective)"
        best = "worth(model, witness)"
        loss = f"{best} - {reached}" if model.maximize else f"{reached} - {best}"
        return f"(x or objective is not None) and {loss} > {half}"
    words = [word for word, status in statuses.items() if status == fault.claimed_status]
    return f"status in {words}"


def _terms(terms: Mapping[int, Scalar]) -> str:
    return f"{{{', '.join(f'{j}: {_literal(a)}' for j, a in terms.items())}}}"


def _literal(value: object) -> str:
    if isinstance(value, Fraction):
        return f"Fraction({fraction_text(value)!r})"
    if isinstance(value, float) and math.isnan(value):
        return "float('nan')"
    return ascii(value)
