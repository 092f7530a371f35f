"""The pytest file that reproduces a finding, and passes once the solver is mended.

Whatever came from a user enters it as a string literal, and in no other way.
"""

from collections.abc import Iterator
from dataclasses import fields
from fractions import Fraction

from bilp_exact.model import Model
from bilp_exact.model.numbers import fraction_text
from bilp_exact.testing.solvers import BUILT_IN
from bilp_exact.testing.trial import TIMEOUT, Bench, Trial
from bilp_exact.testing.verdicts import Tolerances

# Python's compiler recurses over a chain of additions.
_LONGEST_CHAIN = 20


def reproduction(name: str, trial: Trial, bench: Bench) -> str:
    """The text of the file."""
    options = list(_options(bench))
    has_tolerances = any(option.startswith("tolerances") for option in options)
    is_local = bench.solver.name not in BUILT_IN
    head = [
        f'"""Found by bilp-exact, with the verdict {trial.verdict}."""',
        "",
        *(["import os", ""] if is_local else []),
        "from bilp_exact import Model",
        f"from bilp_exact.testing import {'Tolerances, ' * has_tolerances}assert_solves",
        "",
        f"SOLVER = {bench.solver.name!a}",
        f"FAILED_IN_VERSION = {trial.version!a}",
        *([f"FOUND_FROM = {bench.solver.directory!a}"] if is_local else []),
        "",
        "",
        f"def test_{name}({'monkeypatch' * is_local}):",
    ]
    body = [
        *(["if os.path.isdir(FOUND_FROM):", "    monkeypatch.chdir(FOUND_FROM)"] * is_local),
        *_statements(trial.sketch.model()),
        f"assert_solves({', '.join(['SOLVER', 'model', *options])})",
    ]
    return "\n".join([*head, *(f"    {line}" for line in body), ""])


def _options(bench: Bench) -> Iterator[str]:
    usual = Tolerances()
    changed = [
        f"{each.name}={value if isinstance(value, bool) else _number(value)}"
        for each in fields(Tolerances)
        if (value := getattr(bench.tolerances or usual, each.name)) != getattr(usual, each.name)
    ]
    if changed:
        yield f"tolerances=Tolerances({', '.join(changed)})"
    if bench.strict:
        yield "strict=True"
    if bench.solver.fractions:
        yield "fractions=True"
    if bench.timeout != TIMEOUT:
        yield f"timeout={min(bench.timeout, 1e9)!r}"


def _statements(model: Model) -> Iterator[str]:
    yield "model = Model()"
    for x in model.variables:
        kind = "integer" if x.is_integer else "continuous"
        yield f"x{x.index + 1} = model.{kind}({x.name!a}, {_number(x.lower)}, {_number(x.upper)})"
    for row in model.rows:
        lower = "'-inf'" if row.lower is None and row.upper is None else _number(row.lower)
        sides = [f"lower={lower}", f"upper={_number(row.upper)}"]
        sides = [side for side in sides if not side.endswith("=None")]
        yield f"model.add({_sum(row.terms)}, {row.name!a}, {', '.join(sides)})"
    constant = f" + {_number(model.objective.constant)}" if model.objective.constant else ""
    yield f"model.{model.sense}imize({_sum(model.objective.terms)}{constant})"


def _sum(terms: dict[int, Fraction]) -> str:
    parts = [f"x{j + 1}" if a == 1 else f"x{j + 1} * {_number(a)}" for j, a in terms.items()]
    if len(parts) > _LONGEST_CHAIN:
        return f"sum([{', '.join(parts)}])"
    return " + ".join(parts) or "x1 * 0"


def _number(number: Fraction | None) -> str:
    if number is None:
        return "None"
    text = fraction_text(number)
    return text if number.denominator == 1 and len(text) < 100 else repr(text)
