"""Free MPS, laid out in the fixed columns as far as names and numbers allow."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import groupby

from bilp_exact.formats.decimals import exact_decimal
from bilp_exact.formats.reading import INFINITE_BOUND
from bilp_exact.formats.writing import Restatement, WrittenColumn, fits_lp_and_mps
from bilp_exact.model import Indicator, Row
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import decimal_text

holds = fits_lp_and_mps

# HiGHS takes these for sections wherever they stand, and CBC joins a lone sign to what follows.
_RESERVED = {"NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION", "'MARKER'", "+", "-"}
# CBC reads no more digits than these before and after the point, and CPLEX no more characters.
_CBC_WHOLE, _CBC_DECIMALS = 29, 23
_CPLEX_WIDTH = 25


def lines(model: Restatement) -> Iterator[str]:
    """The lines of an MPS file."""
    in_sets = {"S1", "S2"} if model.sets else set()  # There, they would open a set.
    model.rename(lambda name: _is_legal(name) and name not in in_sets)
    model.drop_free_rows()
    model.move_bounds_to_rows()
    model.split_rows(keep_ranges=True)
    model.scale(to_integers=False)
    model.tidy_sets()
    if model.portable:
        model.minimize()
        model.move_constant_to_column()
    # HiGHS tells a set's name from a row's or a column's by looking it up.
    objective, rhs, ranges, bounds = map(model.names.fresh, ("obj", "RHS", "RNG", "BND"))
    forms = [(row.name, *_form(row)) for row in model.rows]
    line = partial(_line, model)

    yield from (f"* {comment}" for comment in model.comments())
    yield f"NAME          {model.title or 'model'} FREE"  # Without FREE, CBC guesses the layout.
    if model.sense == "max":
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {objective}")
    yield from (f" {kind}  {name}" for name, kind, _, _ in forms)
    yield "COLUMNS"
    yield from _entries(model, objective)
    yield "RHS"
    if model.constant:
        yield line("", rhs, objective, -model.constant)
    yield from (line("", rhs, name, side) for name, _, side, _ in forms if side)
    if any(width for *_, width in forms):
        yield "RANGES"
        yield from (line("", ranges, name, width) for name, _, _, width in forms if width)
    yield "BOUNDS"
    conditions = model.conditions()
    for j, column in enumerate(model.columns):
        for kind, value in [("BV", None)] if j in conditions else _bounds(column):
            if kind == "SI":
                model.note("CPLEX cannot read the semi-integer {} in MPS: write LP", column.name)
            yield line(kind, bounds, column.name, value)
    yield from _logic(model)
    yield "ENDATA"


def _logic(model: Restatement) -> Iterator[str]:
    if model.sets:
        yield "SOS"
    for name, type, weights in model.sets:
        yield f" S{type} {name}"
        yield from (_line(model, "", model.columns[j].name, "", w) for j, w in weights.items())
    indicators = [row for row in model.rows if isinstance(row, Indicator)]
    if indicators:
        yield "INDICATORS"
    for row in indicators:
        yield _line(model, "IF", row.name, model.columns[row.variable].name, Fraction(row.value))


def _is_legal(name: str) -> bool:
    is_one_word = name.isprintable() and " " not in name and name[0] not in "$*"
    return is_one_word and len(name.encode()) <= 150 and name.upper() not in _RESERVED


def _form(row: Row | Indicator) -> tuple[str, Fraction | None, Fraction]:
    """Type, right-hand side and range. Floating point loses least from the side nearer to 0."""
    lower, upper = row.lower, row.upper
    if lower is None or upper is None:
        return ("L", upper, ZERO) if lower is None else ("G", lower, ZERO)
    if lower == upper:
        return "E", lower, ZERO
    return ("G", lower, upper - lower) if abs(lower) <= abs(upper) else ("L", upper, upper - lower)


def _entries(model: Restatement, objective: str) -> Iterator[str]:
    entries: list[list[tuple[str, Fraction]]] = [[] for _ in model.columns]
    for name, terms in [(objective, model.costs), *((row.name, row.terms) for row in model.rows)]:
        for j, a in terms.items():
            entries[j].append((name, a))
    marker = model.names.fresh("MARK")
    columns = zip(model.columns, entries, strict=True)
    # The bound SI says that a column is an integer, and Xpress refuses a marker beside it.
    runs = groupby(columns, lambda pair: pair[0].is_integer and not pair[0].is_semicontinuous)
    for is_integer, run in runs:
        if is_integer:
            yield f"    {marker:8}  'MARKER'                 'INTORG'"
        for column, pairs in run:
            for name, a in pairs or [(objective, ZERO)]:
                yield _line(model, "", column.name, name, a)
        if is_integer:
            yield f"    {marker:8}  'MARKER'                 'INTEND'"


def _bounds(column: WrittenColumn) -> list[tuple[str, Fraction | None]]:
    """Both bounds or neither, since solvers differ on what one alone does to the other."""
    _, lower, upper, is_integer, is_semicontinuous = column
    if is_semicontinuous:
        return [("LO", lower), ("SI" if is_integer else "SC", upper or Fraction(INFINITE_BOUND))]
    if lower == upper:
        return [("FR" if lower is None else "FX", lower)]
    if lower == 0 and upper is None and not is_integer:
        return []
    return [("MI" if lower is None else "LO", lower), ("PL" if upper is None else "UP", upper)]


def _line(model: Restatement, kind: str, first: str, second: str, value: Fraction | None) -> str:
    number = "" if value is None else exact_decimal(value)
    if value is not None and len(number) > _CBC_DECIMALS:
        number = _long_number(model, value, number)
    return f" {kind:2} {first:8}  {second:8}  {number:>12}".rstrip()


def _long_number(model: Restatement, value: Fraction, text: str) -> str:
    """A portable file moves the point to where CBC can read every digit."""
    mantissa, _, exponent = text.lstrip("-").partition("e")
    whole, _, decimals = mantissa.partition(".")
    if model.portable and (len(whole) > _CBC_WHOLE or len(decimals) > _CBC_DECIMALS):
        digits = (whole + decimals).lstrip("0")
        if len(digits) > _CBC_WHOLE + _CBC_DECIMALS:
            model.note("the number {} is too long for CBC, and is rounded to 17 digits", text)
            return decimal_text(value, 17)
        head, tail = digits[:_CBC_WHOLE], digits[_CBC_WHOLE:]
        power = int(exponent or 0) - len(decimals) + len(tail)
        text = f"{'-' if value < 0 else ''}{head}{'.' if tail else ''}{tail}e{power}"
    if len(text) > _CPLEX_WIDTH and ("e" in text or "." not in text[:_CPLEX_WIDTH]):
        model.note("CPLEX reads only 25 characters of the number {}: write LP", text)
    return text
