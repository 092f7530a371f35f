"""Vectors and matrices of any origin as exact numbers. NumPy and SciPy are never imported."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal

from bilp_exact.model.errors import ModelError
from bilp_exact.model.numbers import Floats, exact, exact_bound

# Making a Fraction is the dearest step in building a tiny model.
_whole = lru_cache(maxsize=1024)(Fraction)
_SCALARS = frozenset({int, Fraction, float, str, bool, type(None)})


def entries(value: Any) -> Sequence[Any] | None:
    """The items along the first axis of `value`, or None if it is a scalar."""
    if isinstance(value, (list, tuple)):
        return value
    if type(value) in _SCALARS:
        return None
    if hasattr(value, "tocoo"):
        raise ModelError("expected a dense array, found a sparse one")
    if hasattr(value, "dtype") and hasattr(value, "__array__"):
        array = value.__array__()
        if array.ndim == 0:
            return None
        # `tolist` would widen a float32, and so change the decimal that it prints as.
        is_other_float = array.dtype.kind == "f" and array.dtype.char != "d"
        return list(array if is_other_float else array.tolist())
    if hasattr(value, "to_numpy"):
        return entries(value.to_numpy())
    if hasattr(value, "tolist"):
        return entries(value.tolist())
    return value if isinstance(value, Sequence) and not isinstance(value, str | bytes) else None


def vector(value: Any) -> Sequence[Any]:
    """The items of `value`, where a scalar counts as one item."""
    items = value if type(value) is list else entries(value)
    return [value] if items is None else items


def broadcast(items: Sequence[Any], size: int) -> Sequence[Any]:
    """`size` items, from as many or from one."""
    if len(items) == size:
        return items
    if len(items) != 1:
        raise ModelError(f"expected one value or {size}, found {len(items)}")
    return [items[0]] * size


def sides(value: Any, side: Literal[-1, 1], size: int, floats: Floats) -> Sequence[Fraction | None]:
    """`size` lower (`side` -1) or upper (+1) limits, with None for no limit."""
    if type(value) in _SCALARS:
        return [_side(value, side, floats)] * size
    limits = [
        item if item is None or type(item) is Fraction else _side(item, side, floats)
        for item in vector(value)
    ]
    return broadcast(limits, size)


def _side(value: Any, side: Literal[-1, 1], floats: Floats) -> Fraction | None:
    if type(value) is int:
        return _whole(value)
    if value is None or (type(value) is float and value == side * math.inf):
        return None
    return exact_bound(value, side, floats)


def terms(items: Sequence[Any], floats: Floats) -> dict[int, Fraction]:
    """The non-zero `items`, by position."""
    found = {}
    for j, item in enumerate(items):
        kind = type(item)
        if kind is Fraction:
            if item:
                found[j] = item
        elif kind is int or (kind is float and item.is_integer() and abs(item) < 1e15):
            if item:
                found[j] = _whole(item)
        elif number := exact(item, floats):
            found[j] = number
    return found


def matrix(value: Any, width: int, floats: Floats) -> list[dict[int, Fraction]]:
    """The rows of a dense or sparse matrix. A vector is one row."""
    if hasattr(value, "tocoo"):
        return _sparse(value, width, floats)
    rows = vector(value)
    if rows and entries(rows[0]) is None:
        _check_width(len(rows), width)
        return [terms(rows, floats)]
    found = []
    for row in map(vector, rows):
        _check_width(len(row), width)
        found.append(terms(row, floats))
    return found


def _sparse(value: Any, width: int, floats: Floats) -> list[dict[int, Fraction]]:
    triples = (value.reshape((1, -1)) if value.ndim == 1 else value).tocoo()
    if triples.ndim != 2:
        raise ModelError(f"expected a matrix, found an array of {triples.ndim} dimensions")
    _check_width(triples.shape[1], width)
    rows: list[dict[int, Fraction]] = [{} for _ in range(triples.shape[0])]
    # Entries that share a place are summed here, because SciPy would round the sum.
    for i, j, a in zip(*map(vector, (triples.row, triples.col, triples.data)), strict=True):
        rows[i][j] = rows[i].get(j, 0) + exact(a, floats)
    return [{j: a for j, a in sorted(row.items()) if a} for row in rows]


def _check_width(found: int, width: int) -> None:
    if found != width:
        raise ModelError(f"a row of A has {found} entries, but c has {width}")
