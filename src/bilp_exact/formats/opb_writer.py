"""OPB, with integers, >= and = only, as the competitions' solvers expect."""

import re
from collections.abc import Iterator
from fractions import Fraction

from bilp_exact.formats.writing import Restatement, exact_decimal
from bilp_exact.model import WriteError
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted


def lines(model: Restatement) -> Iterator[str]:
    if any(row.name != f"r{i}" for i, row in enumerate(model.rows, 1)):
        model.note("OPB has no names for rows, so they are left out")
    _make_boolean(model)
    _name_variables(model)
    model.drop_free_rows()
    model.split_rows(keep_ranges=False)
    model.scale(to_integers=True)
    if model.portable:
        model.minimize()
    names = [column.name for column in model.columns]

    yield f"* #variable= {len(names)} #constraint= {len(model.rows)}"
    yield from (f"* {comment}".replace("#", r"\u0023") for comment in model.comments())
    # The objective names every variable, to fix their order. Its constant c is c x + c ~x.
    costs = [model.costs.get(j, ZERO) for j in range(len(names))]
    costs[0] += model.constant
    terms = list(map(_term, costs, names))
    terms += [_term(model.constant, f"~{names[0]}")] if model.constant else []
    yield f"{model.sense}: {' '.join(terms)} ;"
    for _, coefficients, lower, upper in model.rows:
        sign = -1 if lower is None else 1
        terms = [_term(sign * a, names[j]) for j, a in (coefficients or {0: ZERO}).items()]
        side = exact_decimal(sign * (lower or upper or ZERO), exponent=False)
        yield f"{' '.join(terms)} {'=' if lower == upper else '>='} {side} ;"


def _make_boolean(model: Restatement) -> None:
    if not model.columns:
        raise WriteError("OPB cannot hold a model without variables")
    for j, (name, lower, upper, is_integer) in enumerate(model.columns):
        if not is_integer or lower is None or upper is None or lower <= -1 or upper >= 2:
            kind = "an integer with other bounds" if is_integer else "continuous"
            raise WriteError(f"OPB holds only binary (0-1) variables, but {quoted(name)} is {kind}")
        if lower > 0 or upper < 1:
            model.add_bound_row(j, lower if lower > 0 else None, upper if upper < 1 else None)
        elif (lower, upper) != (ZERO, ONE):
            model.note("the bounds of {} are rounded to 0 and 1", name)


def _name_variables(model: Restatement) -> None:
    standard = [f"x{j}" for j in range(1, len(model.columns) + 1)]
    if model.portable:
        model.columns = [
            column._replace(name=model.renamed("variable", column.name, name))
            for column, name in zip(model.columns, standard, strict=True)
        ]
    elif {column.name for column in model.columns} != set(standard):
        model.rename(_is_legal, rows=False)
        model.note(
            "some solvers need the names x1, x2, ..., which --portable (portable=True) gives"
        )


def _is_legal(name: str) -> bool:
    is_number = name.lower() in ("inf", "infinity", "nan")  # To SCIP.
    return bool(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)) and not is_number


def _term(coefficient: Fraction, literal: str) -> str:
    return f"{'' if coefficient < 0 else '+'}{exact_decimal(coefficient, exponent=False)} {literal}"
