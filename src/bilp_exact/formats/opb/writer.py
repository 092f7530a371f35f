"""OPB, with integers, >= and = only, as the competitions' solvers expect."""

import re
from collections.abc import Iterator
from fractions import Fraction

from bilp_exact.formats.decimals import exact_decimal
from bilp_exact.formats.writing import Restatement
from bilp_exact.model import Logical, Model, Product, Row, WriteError, unnamed_products
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import quoted


def holds(model: Model, constraint: Logical) -> bool:
    """Whether OPB has a form for this logical constraint."""
    return isinstance(constraint, Product) and bool(constraint.literals)


def lines(model: Restatement) -> Iterator[str]:
    """The lines of an OPB file."""
    if any(row.name != f"r{i}" for i, row in enumerate(model.rows, 1)):
        model.note("OPB has no names for rows, so they are left out")
    if model.portable:
        model.move_constant_to_column(is_integer=True)  # The linear grammar has no ~x.
    _make_boolean(model)
    model.drop_free_rows()
    model.split_rows(keep_ranges=False)
    model.scale(to_integers=True)
    if model.portable:
        model.minimize()
    count, terms_of = _name_terms(model)

    header = f"* #variable= {count} #constraint= {len(model.rows)}"
    if model.products:
        size = sum(len(each.literals) for each in model.products)
        header += f" #product= {len(model.products)} sizeproduct= {size}"
    yield header
    yield from (f"* {comment}".replace("#", r"\u0023") for comment in model.comments())
    # The objective names every variable, to fix their order. Its constant c is c x + c ~x.
    costs = {j: model.costs.get(j, ZERO) for j in terms_of if j < len(model.columns)}
    first = next(iter(costs))
    costs[first] += model.constant
    terms = [_term(cost, terms_of[j]) for j, cost in costs.items()]
    terms += [_term(model.constant, f"~{terms_of[first]}")] if model.constant else []
    yield f"{model.sense}: {' '.join(terms)} ;"
    for row in model.rows:
        sign = -1 if row.lower is None else 1
        terms = [_term(sign * a, terms_of[j]) for j, a in (row.terms or {first: ZERO}).items()]
        side = exact_decimal(sign * (row.lower or row.upper or ZERO), exponent=False)
        yield f"{' '.join(terms)} {'=' if row.lower == row.upper else '>='} {side} ;"


def _make_boolean(model: Restatement) -> None:
    if not model.columns:
        raise WriteError("OPB cannot hold a model without variables")
    for j, (name, lower, upper, is_integer, _) in enumerate(model.columns):
        if not is_integer or lower is None or upper is None or lower <= -1 or upper >= 2:
            kind = "an integer with other bounds" if is_integer else "continuous"
            raise WriteError(f"OPB holds only binary (0-1) variables, but {quoted(name)} is {kind}")
        model.make_binary(j)


def _name_terms(model: Restatement) -> tuple[int, dict[int, str]]:
    """How many variables the file has, and the text for each key of a term, theirs first.

    A variable that only stands for a product gives way to its literals. Any other stays, and a new
    row ties it to them.
    """
    unnamed = unnamed_products(model.source)
    factors = {j for each in model.products for j, _ in each.literals}
    inlined = {j for j, x in enumerate(model.columns) if x.name in unnamed and j not in factors}
    kept = [j for j in range(len(model.columns)) if j not in inlined]
    standard = [f"x{place}" for place in range(1, len(kept) + 1)]
    texts = {j: model.columns[j].name for j in kept}
    if model.portable:
        texts = {j: model.renamed("variable", texts[j], standard[j]) for j in kept}
    elif set(texts.values()) != set(standard):
        texts = {j: model.legal("variable", name, _is_legal) for j, name in texts.items()}
        model.note(
            "some solvers need the names x1, x2, ..., which --portable (portable=True) gives"
        )

    for key, (name, variable, literals) in enumerate(model.products, len(model.columns)):
        text = " ".join(("" if value else "~") + texts[j] for j, value in literals)
        if variable in texts:
            texts[key] = text
            model.rows.append(Row(name, {variable: ONE, key: -ONE}, ZERO, ZERO))
            model.note("the product {} is written as a row", name)
        else:
            texts[variable] = text
    return len(kept), texts


def _is_legal(name: str) -> bool:
    is_number = name.lower() in ("inf", "infinity", "nan")  # To SCIP.
    return bool(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)) and not is_number


def _term(coefficient: Fraction, literal: str) -> str:
    return f"{'' if coefficient < 0 else '+'}{exact_decimal(coefficient, exponent=False)} {literal}"
