"""Free MPS, laid out in the fixed columns as far as names and numbers allow."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from bilp_exact.formats.writing import Column, Restatement, exact_decimal
from bilp_exact.model import Row
from bilp_exact.model.expression import ZERO

# HiGHS takes these for sections wherever they stand, and CBC joins a lone sign to what follows.
_RESERVED = {"NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION", "'MARKER'", "+", "-"}


def lines(model: Restatement) -> Iterator[str]:
    model.rename(_is_legal)
    model.drop_free_rows()
    model.move_bounds_to_rows()
    model.split_rows(keep_ranges=True)
    model.scale(to_integers=False)
    if model.portable:
        model.minimize()
        model.move_constant_to_column()
    # HiGHS tells a set's name from a row's or a column's by looking it up.
    objective, rhs, ranges, bounds = map(model.names.fresh, ("obj", "RHS", "RNG", "BND"))
    forms = [(row.name, *_form(row)) for row in model.rows]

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
        yield _line("", rhs, objective, -model.constant)
    yield from (_line("", rhs, name, side) for name, _, side, _ in forms if side)
    if any(width for *_, width in forms):
        yield "RANGES"
        yield from (_line("", ranges, name, width) for name, _, _, width in forms if width)
    yield "BOUNDS"
    for column in model.columns:
        yield from (_line(kind, bounds, column.name, value) for kind, value in _bounds(column))
    yield "ENDATA"


def _is_legal(name: str) -> bool:
    is_one_word = name.isprintable() and " " not in name and name[0] not in "$*"
    return is_one_word and len(name.encode()) <= 150 and name.upper() not in _RESERVED


def _form(row: Row) -> tuple[str, Fraction | None, Fraction]:
    """Type, right-hand side and range. Floating point loses least from the side nearer to 0."""
    _, _, lower, upper = row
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
    for is_integer, run in groupby(columns, lambda pair: pair[0].is_integer):
        if is_integer:
            yield f"    {marker:8}  'MARKER'                 'INTORG'"
        for column, pairs in run:
            for name, a in pairs or [(objective, ZERO)]:
                yield _line("", column.name, name, a)
        if is_integer:
            yield f"    {marker:8}  'MARKER'                 'INTEND'"


def _bounds(column: Column) -> list[tuple[str, Fraction | None]]:
    """Both bounds or neither, since solvers differ on what one alone does to the other."""
    _, lower, upper, is_integer = column
    if lower == upper:
        return [("FR" if lower is None else "FX", lower)]
    if lower == 0 and upper is None and not is_integer:
        return []
    return [("MI" if lower is None else "LO", lower), ("PL" if upper is None else "UP", upper)]


def _line(kind: str, first: str, second: str, value: Fraction | None) -> str:
    number = "" if value is None else exact_decimal(value)
    return f" {kind:2} {first:8}  {second:8}  {number:>12}".rstrip()
