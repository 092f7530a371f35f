"""The index of a family of variables or rows: its keys, their names, and a bound for each."""

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from itertools import product
from numbers import Integral
from typing import Any

from bilp_exact.model.arrays import Shape, broadcast
from bilp_exact.model.data import check_name
from bilp_exact.model.errors import ModelError
from bilp_exact.model.numbers import quoted


def shape_in(index: Any) -> Shape | None:
    """The shape that `index` states, or None if it holds keys."""
    sizes = index if isinstance(index, tuple) else (index,)
    if sizes and all(isinstance(n, Integral) and not isinstance(n, bool) for n in sizes):
        if min(sizes) < 0:
            raise ModelError(f"a count of variables cannot be negative, but it is {index}")
        return tuple(map(int, sizes))
    if isinstance(index, str) or not isinstance(index, Iterable):
        raise ModelError(f"expected a count, a shape or keys, found {quoted(repr(index))}")
    return None


def positions(shape: Shape) -> Iterable[Hashable]:
    """The keys of an array of this shape."""
    return range(shape[0]) if len(shape) == 1 else product(*map(range, shape))


def indexed_names(
    stem: str, keys: Iterable[Hashable], kind: str, taken: Container[str]
) -> list[str]:
    """A name such as `x[2,3]` for each key. All are checked before any is used."""
    check_name(stem, kind, ())
    names: dict[Hashable, str] = {}
    seen: set[str] = set()
    for key in keys:
        if not isinstance(key, Hashable):
            raise ModelError(f"a key must be hashable, as a tuple is, but not {quoted(repr(key))}")
        name = f"{stem}[{','.join(map(str, key)) if isinstance(key, tuple) else key}]"
        if key in names or name in seen:
            raise ModelError(f"two keys stand for {quoted(name)}")
        check_name(name, kind, taken)
        names[key] = name
        seen.add(name)
    return list(names.values())


def spread(name: str, bound: Any, keys: Sequence[Hashable], shape: Shape | None) -> list[Any]:
    """One bound for each key, from a number, an array or a mapping."""
    # Beside keys, a pandas Series goes by its labels too.
    if not isinstance(bound, Mapping) and (shape or not hasattr(bound, "keys")):
        return broadcast(bound, shape or (len(keys),))
    try:
        return [bound[key] for key in keys]
    except KeyError as error:
        raise ModelError(f"the bounds of {quoted(name)} lack the key {error}") from None
