"""Calls a function as `scipy.optimize.milp` is called, in one shape with or without SciPy.

The bounds and the constraints have SciPy's attributes, and also unpack as the tuples that SciPy
takes in their place. Where SciPy is installed and the numbers are doubles, they are instances of
its classes, and the sequences are NumPy arrays. Otherwise they are named tuples of lists.
"""

import sys
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from pkgutil import resolve_name
from typing import Any, NamedTuple


class MilpBounds(NamedTuple):
    """The bounds of the variables."""

    lb: Any
    ub: Any


class MilpConstraints(NamedTuple):
    """The rows, as a tuple that is false if there is none."""

    A: Any
    lb: Any
    ub: Any

    def __bool__(self) -> bool:
        return len(self.A) > 0


def milp_arguments(model: Any) -> tuple[Any, dict[str, Any]]:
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


def _unpacking(theirs: type, ours: Any) -> type:
    """A subclass of SciPy's class that also acts as our tuple does."""

    def parts(instance: Any) -> Any:
        return ours(*(getattr(instance, name) for name in ours._fields))

    methods = {
        "__iter__": lambda self: iter(parts(self)),
        "__getitem__": lambda self, index: parts(self)[index],
        "__len__": lambda self: len(parts(self)),
        "__bool__": lambda self: bool(parts(self)),
        "__reduce__": lambda self: (theirs, tuple(self)),  # A copy is of SciPy's own class.
    }
    return type(ours.__name__, (theirs,), methods)


_SCIPY_CLASSES: tuple[type, ...] = ()
with suppress(ImportError):
    from scipy.optimize import Bounds, LinearConstraint

    _SCIPY_CLASSES = _unpacking(Bounds, MilpBounds), _unpacking(LinearConstraint, MilpConstraints)


def answer_of(function: Any, model: Any, options: Any) -> dict[str, Any]:
    """The parts of what `function`, or the function of that name, returns for a minimisation."""
    try:
        costs, keywords = milp_arguments(model)
    except Exception as error:  # The function is not to blame for this one.
        return {"not_called": repr(error)}
    function = resolve_name(function) if isinstance(function, str) else function
    returned = function(costs, **keywords, options=dict(options))
    keys = "status", "message", "fun", "x", "bound", "mip_dual_bound", "duals", "farkas", "ray"
    is_mapping = isinstance(returned, Mapping)
    parts = {key: returned.get(key) if is_mapping else getattr(returned, key, None) for key in keys}
    if parts["bound"] is None and any(keywords["integrality"]):  # SciPy's means nothing for an LP.
        parts["bound"] = parts["mip_dual_bound"]
    return {**parts, "type": type(returned).__name__}


def origin(function: Any) -> tuple[str, str | None, str | None]:
    """The module that defines the function, its package's version, and the file that it is in."""
    named = function.partition(":")[0] if isinstance(function, str) else ""
    if not callable(function := resolve_name(function) if named else function):
        raise TypeError(f"it is a {type(function).__name__}, not a function")
    package = named.partition(".")[0]
    version = getattr(sys.modules.get(package), "__version__", None)
    file = getattr(sys.modules.get(named), "__file__", None)
    return str(getattr(function, "__module__", "")), version and f"{package} {version}", file
