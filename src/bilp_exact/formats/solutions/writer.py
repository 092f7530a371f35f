"""A result as a solution file in MIPLIB's style: `=obj= value`, then `name value` lines.

What the style has no place for, such as a bound or a ray, goes into comments.
"""

import os
import warnings
from collections.abc import Container, Iterator
from fractions import Fraction

from bilp_exact.formats import WriteWarning
from bilp_exact.formats.decimals import exact_decimal, is_decimal
from bilp_exact.formats.output import whole_file
from bilp_exact.model import Model, Result, Status, WriteError, unnamed_products
from bilp_exact.model.numbers import fraction_text, quoted


def write_solution(
    result: Result, path: str | os.PathLike[str], model: Model | None = None
) -> None:
    """Write `result` exactly, whole or not at all. A value with no finite decimal is `p/q`.

    The variables that only stand for a product in `model` are left out, as its file has none.
    """
    file = os.fsdecode(path)
    try:
        text = "".join(
            f"{line}\n" for line in _lines(result, unnamed_products(model) if model else ())
        )
    except WriteError as error:
        raise WriteError(f"cannot write {file}: {error}") from None
    if name := next((name for name, x in result.values.items() if not is_decimal(x)), None):
        note = (
            f"{file}: the value of {quoted(name)} has no finite decimal and is written as a "
            "fraction, which floating-point solvers misread"
        )
        warnings.warn(WriteWarning(note), stacklevel=2)
    with whole_file(path) as stream:
        stream.write(text)


def _lines(result: Result, hidden: Container[str]) -> Iterator[str]:
    if result.status is Status.INFEASIBLE:
        yield "=infeas="
        return
    if result.objective is not None:
        yield f"=obj= {_number(result.objective)}"
    if result.status is not Status.OPTIMAL:
        yield f"# status: {result.status}"
        if result.bound is not None:
            yield f"# bound: {_number(result.bound)}"
    yield from (_entry(name, value) for name, value in result.values.items() if name not in hidden)
    yield from (f"# ray: {_entry(name, step)}" for name, step in (result.ray or {}).items())


def _entry(name: str, value: Fraction) -> str:
    is_marker = name.startswith("=") or name.partition(" ")[0] == "#"
    if is_marker or name != name.strip() or not name.isprintable():
        raise WriteError(f"a solution file cannot hold the name {quoted(name)}: use --json")
    return f"{name} {_number(value)}"


def _number(value: Fraction) -> str:
    return exact_decimal(value, exponent=False) if is_decimal(value) else fraction_text(value)
