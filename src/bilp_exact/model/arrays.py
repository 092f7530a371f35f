"""Arrays of variables, expressions or constraints. They act as NumPy's do, without it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, TypeAlias

from bilp_exact.model import matrices
from bilp_exact.model.errors import ModelError
from bilp_exact.model.expression import (
    ABOVE_PANDAS,
    NO_DISEQUALITY,
    NO_STRICT_INEQUALITY,
    ONE,
    Owner,
    combination,
)

Shape: TypeAlias = tuple[int, ...]


def _elementwise(operation: Callable[[Any, Any], Any]) -> Callable[[Array, Any], Array]:
    def method(self: Array, other: Any) -> Array:
        shape, items = flattened(other)
        common = _common_shape(self.shape, shape)
        pairs = _stretched(self._items, self.shape, common), _stretched(items, shape, common)
        return Array(self._model, common, list(map(operation, *pairs)))

    return method


class Array:
    """Items in row-major order, with a `shape`. Operators work item by item, and broadcast."""

    __slots__ = ("_items", "_model", "_shape")
    __array_ufunc__ = None  # NumPy's operators then leave the work to ours.
    __pandas_priority__ = ABOVE_PANDAS

    def __init__(self, model: Owner, shape: Shape, items: list[Any]) -> None:
        self._model, self._shape, self._items = model, shape, items

    @property
    def shape(self) -> Shape:
        return self._shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def flat(self) -> Iterator[Any]:
        return iter(self._items)

    @property
    def T(self) -> Array:
        """The transpose."""
        return self._taken(_offsets(self.shape)[::-1])

    def tolist(self) -> list[Any]:
        """The items as nested lists."""
        return [part.tolist() for part in self] if self.ndim > 1 else self._items.copy()

    def map(self, function: Callable[[Any], Any]) -> Array:
        """`function` of each item."""
        return Array(self._model, self.shape, list(map(function, self._items)))

    def sum(self, axis: int | None = None) -> Any:
        """The sum of all items, or the sums along one axis."""
        if axis is None:
            return combination(self._model, ((ONE, item) for item in self._items))
        if not -self.ndim <= axis < self.ndim:
            raise ModelError(f"an array of the shape {self.shape} has no axis {axis}")
        return self._combined(axis, [dict.fromkeys(range(self.shape[axis]), ONE)], is_dropped=True)

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return self.flat if self.ndim == 1 else (self[i] for i in range(len(self)))

    def __getitem__(self, key: Any) -> Any:
        """Each axis takes an integer or a slice, and one axis may take a list of integers."""
        keys = key if isinstance(key, tuple) else (key,)
        axes = _offsets(self.shape)
        if len(keys) > len(axes):
            raise IndexError(f"too many indices for an array of the shape {self.shape}")
        chosen = [_chosen(axis, each) for axis, each in zip(axes, keys, strict=False)]
        lists = sum(isinstance(each, list) for each in chosen)
        if lists > 1 or (lists and len(chosen) > 2):
            raise IndexError("beside a list of indices there may only be one integer or slice")
        start = sum(each for each in chosen if isinstance(each, int))
        kept = [each for each in chosen if not isinstance(each, int)] + axes[len(keys) :]
        return self._taken(kept, start) if kept else self._items[start]

    __add__ = _elementwise(operator.add)
    __radd__ = _elementwise(lambda item, other: other + item)
    __sub__ = _elementwise(operator.sub)
    __rsub__ = _elementwise(lambda item, other: other - item)
    __mul__ = __rmul__ = _elementwise(operator.mul)
    __truediv__ = _elementwise(operator.truediv)
    __le__ = _elementwise(operator.le)
    __ge__ = _elementwise(operator.ge)
    __eq__ = _elementwise(operator.eq)  # type: ignore[assignment]

    def __neg__(self) -> Array:
        return self.map(operator.neg)

    def __ne__(self, other: object) -> bool:
        raise ModelError(NO_DISEQUALITY)

    def __lt__(self, other: object) -> Array:
        raise ModelError(NO_STRICT_INEQUALITY)

    __gt__ = __lt__

    def __bool__(self) -> bool:
        raise ModelError("an array has no truth value; for two sides add each on its own")

    def __rmatmul__(self, matrix: Any) -> Any:
        rows, is_vector = self._factor(matrix, axis=0)
        return self._combined(0, rows, is_dropped=is_vector)

    def __matmul__(self, matrix: Any) -> Any:
        columns, is_vector = self._factor(matrix, axis=-1)
        return self._combined(-1, columns, is_dropped=is_vector)

    def __array__(self, dtype: object = None, copy: object = None) -> Any:
        """The items, for `numpy.asarray` and so for pandas' `@`."""
        return self.to_numpy().view(_opaque_to_scipy())

    def __array_function__(
        self, function: Any, types: object, args: Sequence[Any], kwargs: Mapping[str, Any]
    ) -> Any:
        """NumPy's functions, such as `dot` and `concatenate`, work on the items."""
        answer = function(*_for_numpy(list(args)), **kwargs)
        is_array = getattr(answer, "ndim", 0) and answer.dtype == object
        return Array(self._model, answer.shape, list(answer.flat)) if is_array else answer

    def to_numpy(self) -> Any:
        """The items as a NumPy array of objects."""
        import numpy

        return numpy.fromiter(self._items, object, len(self._items)).reshape(self.shape)

    def __repr__(self) -> str:
        return repr(self.tolist())

    def _taken(self, axes: Sequence[Sequence[int]], start: int = 0) -> Array:
        items = [self._items[start + sum(offsets)] for offsets in product(*axes)]
        return Array(self._model, tuple(map(len, axes)), items)

    def _factor(self, matrix: Any, axis: int) -> tuple[list[dict[int, Fraction]], bool]:
        """The vectors of `matrix` that meet this axis in a product, and whether it is but one."""
        if isinstance(matrix, Array):
            raise ModelError("a product of two arrays of expressions is not linear")
        is_sparse = hasattr(matrix, "tocoo")
        shape, items = (matrix.shape, []) if is_sparse else flattened(matrix)
        size, floats = self.shape[axis], self._model.floats
        if len(shape) not in (1, 2) or self.ndim > 2 or shape[-1 - axis] != size:
            left, right = (self.shape, shape) if axis else (shape, self.shape)
            raise ModelError(f"@ cannot multiply arrays of the shapes {left} and {right}")
        if is_sparse:
            return matrices.matrix(matrix.T if axis else matrix, size, floats), len(shape) == 1
        count = shape[axis] if len(shape) == 2 else 1
        lines = (
            items[k::count] if axis else items[k * size : (k + 1) * size] for k in range(count)
        )
        return [matrices.terms(line, floats) for line in lines], len(shape) == 1

    def _combined(self, axis: int, weights: list[dict[int, Fraction]], *, is_dropped: bool) -> Any:
        """The array whose slice k along `axis` is the sum of our slices with `weights[k]`."""
        axes, axis = _offsets(self.shape), axis % self.ndim
        before, along, after = axes[:axis], axes[axis], axes[axis + 1 :]
        items = [
            combination(
                self._model, ((a, self._items[first + along[j] + last]) for j, a in terms.items())
            )
            for first in map(sum, product(*before))
            for terms in weights
            for last in map(sum, product(*after))
        ]
        shape = (*map(len, before), *([] if is_dropped else [len(weights)]), *map(len, after))
        return Array(self._model, shape, items) if shape else items[0]


def flattened(value: Any) -> tuple[Shape, list[Any]]:
    """The shape and the items of a scalar, of nested lists, or of an array of any origin."""
    if isinstance(value, Array):
        return value.shape, value._items
    entries = matrices.entries(value)
    if entries is None:
        return (), [value]
    if not entries:
        return getattr(value, "shape", (0,)), []
    parts = list(map(flattened, entries))
    if len({shape for shape, _ in parts}) > 1:
        raise ModelError("the rows of an array must all be of one length")
    return (len(parts), *parts[0][0]), [item for _, items in parts for item in items]


def broadcast(value: Any, shape: Shape) -> list[Any]:
    """The items of `value`, repeated to fill `shape`."""
    own, items = flattened(value)
    if _common_shape(own, shape) != shape:
        raise ModelError(f"an array of the shape {own} does not fit the shape {shape}")
    return _stretched(items, own, shape)


def _common_shape(first: Shape, second: Shape) -> Shape:
    ndim = max(len(first), len(second))
    pairs = list(zip(_padded(first, ndim), _padded(second, ndim), strict=True))
    if any(a != b and 1 not in (a, b) for a, b in pairs):
        raise ModelError(f"arrays of the shapes {first} and {second} do not match")
    return tuple(b if a == 1 else a for a, b in pairs)


def _padded(shape: Shape, ndim: int) -> Shape:
    return (1,) * (ndim - len(shape)) + shape


def _stretched(items: list[Any], own: Shape, shape: Shape) -> list[Any]:
    if own == shape:
        return items
    axes = zip(_offsets(_padded(own, len(shape))), shape, strict=True)
    offsets = [axis if len(axis) == size else [0] * size for axis, size in axes]
    return [items[sum(each)] for each in product(*offsets)]


def _offsets(shape: Shape) -> list[Sequence[int]]:
    """For each axis, what each index on it adds to an item's position."""
    strides = (math.prod(shape[axis + 1 :]) or 1 for axis in range(len(shape)))
    return [range(0, size * stride, stride) for size, stride in zip(shape, strides, strict=True)]


def _chosen(axis: Sequence[int], key: Any) -> int | Sequence[int]:
    if isinstance(key, slice):
        return axis[key]
    entries = matrices.entries(key)
    for index in [key] if entries is None else entries:
        if isinstance(index, bool) or not -len(axis) <= operator.index(index) < len(axis):
            raise IndexError(f"{index} is no index on an axis of length {len(axis)}")
    return axis[operator.index(key)] if entries is None else [axis[index] for index in entries]


def _for_numpy(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_for_numpy, value))
    return value.to_numpy() if isinstance(value, Array) else value


@cache
def _opaque_to_scipy() -> type:
    """A kind of NumPy array that claims to have no axes, until `numpy.asarray` unwraps it.

    Only for such an operand does a sparse `A @ x` leave the work to us.
    """
    import numpy

    return type("Items", (numpy.ndarray,), {"ndim": 0})
