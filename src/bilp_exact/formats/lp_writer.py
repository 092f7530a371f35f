"""The CPLEX LP format, in the part of it that HiGHS, SCIP, CBC and GLPK share."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from bilp_exact.formats.lp_tokens import SECTIONS
from bilp_exact.formats.writing import Restatement, exact_decimal
from bilp_exact.model import Row
from bilp_exact.model.expression import ZERO

_RESERVED = {*SECTIONS, "free", "inf", "infinity", "nan", "subject", "such", "lazy", "user"}
_NAME = re.compile(r"(?![0-9.,;])[\w!\"#$%&(),.;?@`'{}~]{1,99}(?<![,;])", re.ASCII)
_WIDTH = 80


def lines(model: Restatement) -> Iterator[str]:
    model.rename(_is_legal)
    model.drop_free_rows()
    model.move_bounds_to_rows()
    model.split_rows(keep_ranges=False)
    model.scale(to_integers=False)
    if model.portable:
        model.move_constant_to_column()
    if model.portable and not model.rows:
        model.rows.append(Row(model.names.fresh("empty"), {}, ZERO, None))
        model.note("an empty row is added, since GLPK needs a row")
    names = [column.name for column in model.columns]

    if model.title:
        yield f"\\ Problem name: {model.title}"
    yield from (f"\\ {comment}" for comment in model.comments())
    yield "Maximize" if model.sense == "max" else "Minimize"
    # The first mention fixes a variable's place, so the objective names them all.
    terms = [f"{_signed(model.costs.get(j, ZERO))} {name}" for j, name in enumerate(names)]
    terms += [_signed(model.constant)] if model.constant else []
    yield from _wrapped(model.names.fresh("obj"), terms)
    yield "Subject To"
    for name, coefficients, lower, upper in model.rows:
        terms = [f"{_signed(a)} {names[j]}" for j, a in coefficients.items()]
        relation = "=" if lower == upper else "<=" if lower is None else ">="
        side = exact_decimal(lower or upper or ZERO)
        yield from _wrapped(name, [*(terms or [f"0 {x}" for x in names[:1]]), f"{relation} {side}"])
    yield "Bounds"
    for name, lower, upper, is_integer in model.columns:
        if lower == upper:
            yield f" {name} free" if lower is None else f" {name} = {exact_decimal(lower)}"
        elif lower != 0 or upper is not None or is_integer:
            low = "-inf" if lower is None else exact_decimal(lower)
            yield f" {low} <= {name} <= {'+inf' if upper is None else exact_decimal(upper)}"
    if any(column.is_integer for column in model.columns):
        yield "Generals"  # Not Binaries, which some solvers let override the bounds.
        yield from (f" {column.name}" for column in model.columns if column.is_integer)
    yield "End"


def _is_legal(name: str) -> bool:
    is_balanced = name.count("(") == name.count(")")
    return bool(_NAME.fullmatch(name)) and is_balanced and name.lower() not in _RESERVED


def _signed(value: Fraction) -> str:
    return f"{'-' if value < 0 else '+'} {exact_decimal(abs(value))}"


def _wrapped(label: str, parts: Iterable[str]) -> Iterator[str]:
    line = f" {label}:"
    for count, part in enumerate(parts):
        if count and len(line) + len(part) >= _WIDTH:
            yield line
            line = "  "
        line += f" {part if count else part.removeprefix('+ ')}"
    yield line
