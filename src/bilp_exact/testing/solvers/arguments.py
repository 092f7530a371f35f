"""A model as the arguments of `scipy.optimize.milp`, in one shape with or without SciPy.

The bounds and the constraints have SciPy's attributes, and also unpack as the tuples that SciPy
takes in their place. Where SciPy is installed and the numbers are doubles, they are instances of
its classes, and the sequences are NumPy arrays. Otherwise the sequences are lists.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from bilp_exact.testing.solvers.flat import FlatModel


class _Unpacking:
    """Attributes that also unpack, and take an index, in the order of `_fields`."""

    _fields: tuple[str, ...]

    def __init__(self, *parts: Any) -> None:
        vars(self).update(zip(self._fields, parts, strict=True))

    def __iter__(self) -> Iterator[Any]:
        return (getattr(self, name) for name in self._fields)

    def __getitem__(self, index: int | slice) -> Any:
        return tuple(self)[index]

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{tuple(self)}"


class MilpBounds(_Unpacking):
    _fields = ("lb", "ub")


class MilpConstraints(_Unpacking):
    """It is false if there is no row."""

    _fields = ("A", "lb", "ub")

    def __bool__(self) -> bool:
        return len(self[0]) > 0


def milp_arguments(model: FlatModel) -> tuple[Any, dict[str, Any]]:
    """The costs, and the keywords but for `options`."""
    lower, upper, costs, integers = map(list, zip(*model.columns, strict=True))
    integrality = list(map(int, integers))
    size, zero = len(costs), type(model.constant)(0)
    matrix = [[terms.get(j, zero) for j in range(size)] for _, _, terms in model.rows]
    sides = [row[0] for row in model.rows], [row[1] for row in model.rows]
    if isinstance(zero, Fraction) or not _SCIPY_CLASSES:
        bounds, constraints = MilpBounds(lower, upper), MilpConstraints(matrix, *sides)
        return costs, {"integrality": integrality, "bounds": bounds, "constraints": constraints}
    import numpy

    bounds_class, constraints_class = _SCIPY_CLASSES
    return numpy.array(costs), {
        "integrality": numpy.array(integrality),
        "bounds": bounds_class(lower, upper),
        "constraints": constraints_class(numpy.array(matrix).reshape(len(matrix), size), *sides),
    }


def _scipy_classes() -> tuple[type, ...]:
    """Our two classes, made subclasses of SciPy's. There are none without SciPy."""
    try:
        from scipy.optimize import Bounds, LinearConstraint
    except ImportError:
        return ()
    # A copy, or a pickle for a process of the user's, is an instance of SciPy's own class.
    return tuple(
        type(ours.__name__, (theirs, ours), {"__reduce__": lambda x, to=theirs: (to, tuple(x))})
        for ours, theirs in ((MilpBounds, Bounds), (MilpConstraints, LinearConstraint))
    )


_SCIPY_CLASSES = _scipy_classes()
