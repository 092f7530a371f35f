"""Programs that show a fault to a solver's maintainers, and need nothing of ours.

Whatever came from a user enters them as a quoted literal, and in no other way.
"""

from __future__ import annotations

import math
import shlex
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.adapters.flat import FlatModel, Scalar
from bilp_exact.adapters.options import Options
from bilp_exact.model.numbers import fraction_text, one_line


class Script(NamedTuple):
    suffix: str
    text: str


class Evidence(NamedTuple):
    """A fault for a script to show. It is there while the solver misses by over half `size`."""

    description: str
    names: Sequence[str]
    verdict: str = "crash"
    claimed_status: str | None = None
    size: float = 0
    witness: Sequence[Fraction] | None = None
    ray: Sequence[Fraction] | None = None


_MEASURES = '''
def total(terms, x):
    return sum(Fraction(str(a)) * Fraction(str(x[j])) for j, a in terms.items())


def worth(x):
    costs = {j: column[2] for j, column in enumerate(model.columns)}
    return total(costs, x) + Fraction(str(model.constant))


def violation(x):
    """The most by which x breaks a row, a bound or an integrality, in exact arithmetic."""
    if not all(abs(value) < inf for value in x):
        return inf
    misses = [abs(x[j] - round(x[j])) for j, column in enumerate(model.columns) if column[3]]
    bounds = [(lower, upper, {j: 1}) for j, (lower, upper, _, _) in enumerate(model.columns)]
    for lower, upper, terms in bounds + model.rows:
        misses += [Fraction(str(lower)) - total(terms, x)] if lower > -inf else []
        misses += [total(terms, x) - Fraction(str(upper))] if upper < inf else []
    return max([0, *misses])
'''


def python_script(
    model: FlatModel,
    options: Options,
    fault: Evidence,
    source: str,
    solver: str,
    statuses: Mapping[Any, str],
) -> Script:
    """`source` defines `solve`, whose first argument is the expression `solver`."""
    columns = (
        f"        ({', '.join(map(_literal, column))}),  # {j}: {name!a}"
        for j, (column, name) in enumerate(zip(model.columns, fault.names, strict=True))
    )
    rows = (
        f"        ({_literal(lower)}, {_literal(upper)}, {_terms(terms)}),"
        for lower, upper, terms in model.rows
    )
    settings = ", ".join(f"{name!a}: {_literal(value)}" for name, value in options.items())
    lines = [
        '"""This exits with 1 while the solver has the following fault, and else with 0."""',
        "#",  # A comment on one of the first two lines could declare an encoding.
        *_comments(fault.description),
        "",
        "import sys",
        "from fractions import Fraction",
        "from math import inf",
        "from types import SimpleNamespace",
        "",
        source,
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
        *([_MEASURES, ""] if fault.verdict != "crash" else []),
        'if __name__ == "__main__":',  # A test runner may import all of a finding's folder.
        f"    status, objective, x = solve({solver}, model, options)",
        '    print("status:", status, "objective:", objective, "point:", x)',
        *(f"    {line}" for line in _evidence(fault)),
        f"    sys.exit(bool({_test(fault, model, statuses)}))",
    ]
    return Script(".py", "\n".join(lines) + "\n")


def shell_script(
    files: Mapping[str, str], command: Sequence[str], solution: str, folder: str, fault: Evidence
) -> Script:
    """The paths lie in `folder`, and the script puts a folder of its own in its place."""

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
    lines += [f"{' '.join(map(word, command))}", f"cat {word(solution)}"]
    return Script(".sh", "\n".join(lines) + "\n")


def _comments(text: str) -> list[str]:
    plain = (one_line(line).encode("ascii", "backslashreplace") for line in text.split("\n"))
    return [f"# {line.decode()}".rstrip() for line in plain]


def _evidence(fault: Evidence) -> Iterator[str]:
    if fault.witness:
        yield f"witness = [{', '.join(map(_literal, fault.witness))}]"
        yield 'print("witness: objective", worth(witness), "violation", violation(witness))'
    if fault.witness and fault.ray:
        yield f"ray = [{', '.join(map(_literal, fault.ray))}]"
        yield "far = [start + 10**9 * step for start, step in zip(witness, ray)]"
        yield 'print("far along the ray: objective", worth(far), "violation", violation(far))'
    if fault.verdict == "infeasible_point":
        yield 'print("violation of its point:", x and float(violation(x)))'


def _test(fault: Evidence, model: FlatModel, statuses: Mapping[Any, str]) -> str:
    """An expression that is true while the fault is there."""
    half = f"{fault.size / 2:.3g}"
    if fault.verdict == "crash":
        return f"status not in {[*statuses]}"
    if fault.verdict == "infeasible_point":
        return f"x and violation(x) > {half}"
    if fault.verdict == "wrong_objective":
        point = "(x or witness)" if fault.witness else "x"
        is_right = f"{point} and abs(objective - worth({point})) <= {half}"
        return f"objective is not None and not ({is_right})"
    if fault.verdict == "suboptimal":
        reached = "(worth(x) if x else objective)"
        loss = f"worth(witness) - {reached}" if model.maximize else f"{reached} - worth(witness)"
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
