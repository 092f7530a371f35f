"""The CPLEX LP format, in the part of it that the solvers share."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from bilp_exact.formats.decimals import exact_decimal
from bilp_exact.formats.lp.tokens import CONSTANT_NOTE, SECTIONS
from bilp_exact.formats.writing import Restatement, WrittenColumn, fits_lp_and_mps
from bilp_exact.model import Indicator, Row
from bilp_exact.model.expression import ONE, ZERO

holds = fits_lp_and_mps

_RESERVED = {*SECTIONS, "free", "inf", "infinity", "nan", "subject", "such", "lazy", "user"}
# CPLEX takes `e` and `e1` for an exponent, and Xpress refuses a bracket at the start.
_NAME = re.compile(
    r"(?![0-9.,;(){}]|[eE](?![a-df-zA-DF-Z_]))[\w!\"#$%&(),.;?@`'{}~]{1,99}(?<![,;])", re.ASCII
)
_WIDTH = 80


def lines(model: Restatement) -> Iterator[str]:
    """The lines of an LP file."""
    model.rename(_is_legal)
    model.drop_free_rows()
    model.move_bounds_to_rows()
    model.split_rows(keep_ranges=False)
    model.scale(to_integers=False)
    model.tidy_sets()
    if model.portable:
        model.move_constant_to_column()
    if model.portable and not model.rows:
        model.rows.append(Row(model.names.fresh("empty"), {}, ZERO, None))
        model.note("an empty row is added, since GLPK needs a row")
    for x in model.columns:
        if x.is_integer and x.is_semicontinuous:
            model.note("Xpress misreads the semi-integer {} in LP: write MPS", x.name)
    names = [column.name for column in model.columns]

    if model.title:
        yield f"\\ Problem name: {model.title}"
    yield from (f"\\ {comment}" for comment in model.comments())
    # The first mention fixes a variable's place, so the objective names them all.
    terms = [f"{_signed(model.costs.get(j, ZERO))} {name}" for j, name in enumerate(names)]
    columns = model.columns
    if model.constant:  # Gurobi takes a bare number for a name, and CBC drops it.
        constant = WrittenColumn(model.names.fresh("Constant"), ONE, ONE, False)
        columns = [*columns, constant]
        terms.append(f"{_signed(model.constant)} {constant.name}")
        yield f"\\ {constant.name} {CONSTANT_NOTE}"
    yield "Maximize" if model.sense == "max" else "Minimize"
    yield from _wrapped(model.names.fresh("obj"), terms)
    yield "Subject To"
    for row in model.rows:
        yield from _wrapped(row.name, _row(row, names))
    yield "Bounds"
    yield from (f" {bound}" for bound in map(_bound, columns) if bound)
    # Not Binaries, which some solvers let override the bounds.
    yield from _list("Generals", [x.name for x in columns if x.is_integer])
    yield from _list("Semi-Continuous", [x.name for x in columns if x.is_semicontinuous])
    if model.sets:
        yield "SOS"
    for name, type, weights in model.sets:
        members = (f"{names[j]}:{exact_decimal(weight)}" for j, weight in weights.items())
        yield from _wrapped(name, [f"S{type}::", *members])
    yield "End"


def _row(row: Row | Indicator, names: list[str]) -> list[str]:
    terms = [f"{_signed(a)} {names[j]}" for j, a in row.terms.items()]
    terms = terms or [f"0 {name}" for name in names[:1]]
    if isinstance(row, Indicator):
        terms[0] = f"{names[row.variable]} = {row.value} -> {terms[0].removeprefix('+ ')}"
    relation = "=" if row.lower == row.upper else "<=" if row.lower is None else ">="
    return [*terms, f"{relation} {exact_decimal(row.lower or row.upper or ZERO)}"]


def _bound(column: WrittenColumn) -> str | None:
    name, lower, upper, is_integer, _ = column
    if lower == upper:
        return f"{name} free" if lower is None else f"{name} = {exact_decimal(lower)}"
    if lower == 0 and upper is None and not is_integer:
        return None
    low = "-inf" if lower is None else exact_decimal(lower)
    return f"{low} <= {name} <= {'+inf' if upper is None else exact_decimal(upper)}"


def _list(header: str, names: list[str]) -> list[str]:
    return [header, *(f" {name}" for name in names)] if names else []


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
