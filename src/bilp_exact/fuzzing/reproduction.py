"""The pytest file that reproduces a finding, and passes once the solver is mended.

Whatever came from a user enters it as a string literal, and in no other way.
"""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from bilp_exact.adapters import BUILT_IN
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.fuzzing.privacy import way_to
from bilp_exact.model import Model
from bilp_exact.model.numbers import plain_text

# Python's compiler recurses over a chain of additions.
_LONGEST_CHAIN = 20
_NO_TOLERANCES = ("strict", "fractions", "timeout")


def reproduction(folder: Path, case: TestCase, harness: Harness, solver: str, version: str) -> str:
    """The text of the test file in `folder`, which calls the solver by the name `solver`."""
    options = [f"options={dict(case.options)!a}"] * bool(case.options) + list(_options(harness))
    has_tolerances = any(option.startswith("tolerances") for option in options)
    setup = (
        [] if solver in BUILT_IN else list(_setup(way_to(Path(harness.solver.directory), folder)))
    )
    head = [
        f'"""Found by bilp-exact, with the verdict {case.verdict}."""',
        "",
        *(["import os", "import sys", ""] if setup else []),
        "from bilp_exact import Model",
        f"from bilp_exact.testing import {'Tolerances, ' * has_tolerances}assert_solves",
        "",
        f"SOLVER = {solver!a}",
        f"FAILED_IN_VERSION = {version!a}",
        "",
        "",
        f"def {name_of_test(folder)}({'monkeypatch' * bool(setup)}):",
    ]
    body = [
        *setup,
        *_statements(case.model.to_model()),
        f"assert_solves({', '.join(['SOLVER', 'model', *options])})",
    ]
    return "\n".join([*head, *(f"    {line}" for line in body), ""])


def name_of_test(folder: Path) -> str:
    """The name of the test and of its module. The user may have given the folder any name."""
    return f"test_{re.sub('[^A-Za-z0-9]', '_', folder.name)}"


def _setup(way_home: str | None) -> Iterator[str]:
    """Look for a user's solver where the campaign did, and among this Python's programs."""
    yield 'monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)'
    if way_home:
        yield f"if os.path.isdir(home := os.path.join(os.path.dirname(__file__), {way_home!a})):"
        yield "    monkeypatch.chdir(home)"


def _options(harness: Harness) -> Iterator[str]:
    terms = {name: f"{name}={value!r}" for name, value in harness.terms().items()}
    others = [terms.pop(name) for name in _NO_TOLERANCES if name in terms]
    if terms:
        yield f"tolerances=Tolerances({', '.join(terms.values())})"
    yield from others


def terms_in(test: Path) -> dict[str, Any]:
    """The terms that a test file of ours states, which is read and not run."""
    with suppress(OSError, SyntaxError, ValueError, RecursionError):
        return {
            keyword.arg: ast.literal_eval(keyword.value)
            for call in ast.walk(ast.parse(test.read_bytes()))
            if isinstance(call, ast.Call)
            and getattr(call.func, "id", "") in ("assert_solves", "Tolerances")
            for keyword in call.keywords
            if keyword.arg and keyword.arg not in ("options", "tolerances", "time_limit")
        }
    return {}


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
    text = plain_text(number)
    return text if number.denominator == 1 and len(text) < 100 else repr(text)
