"""One solve of a Pyomo model, which both of Pyomo's solver interfaces report on."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from bilp_exact import __version__
from bilp_exact.interop import _pyomo_model
from bilp_exact.interop._adapter import duals_in_time, solve_keywords, with_point
from bilp_exact.interop._linear import Linear
from bilp_exact.model import Result
from bilp_exact.model.numbers import Floats, nearest_float
from bilp_exact.solving import solve

# isort: split
# By now `_pyomo_model` has explained a missing Pyomo.
from pyomo.common.collections import ComponentMap
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager


class PyomoRun:
    """Solves `block`. The maps that it offers lead from Pyomo's components to floats."""

    def __init__(self, block: Any, options: Mapping[str, Any], ignored: Iterable[str]) -> None:
        keywords = solve_keywords(options, ["floats", *ignored])
        self.block, self._keywords = block, keywords
        self.model, variables, self._constraints = _pyomo_model.read(
            block, options.get("floats", "decimal")
        )
        self._variables = [x for x in variables if not x.fixed]
        self.result = solve(self.model, **keywords)
        StaleFlagManager.mark_all_as_stale()

    def values(self) -> Any:
        """The point."""
        return _nearest(self._variables, self.result.values)

    @cached_property
    def suffixes(self) -> dict[str, Any]:
        """The maps for the suffixes `dual` and `rc`. They are there only at an optimum."""
        if not (duals := duals_in_time(self.model, self.result, self._keywords)):
            return {}
        return {
            "dual": _nearest(self._constraints, duals.rows),
            "rc": _nearest(self._variables, duals.reduced_costs),
        }

    def imported(self) -> dict[str, Any]:
        """The model's suffixes that take values from a solver, by name."""
        return dict(active_import_suffix_generator(self.block))

    def load(self) -> None:
        """Put the point and the suffixes into the model. Other variables are left stale."""
        load_values(self.values())
        self.load_suffixes()

    def load_suffixes(self) -> None:
        for name, suffix in self.imported().items():
            suffix.clear_all_values()
            if name in ("dual", "rc"):
                suffix.update(self.suffixes.get(name, {}))


def load_values(values: Any) -> None:
    StaleFlagManager.mark_all_as_stale()
    for x, value in values.items():
        x.set_value(value, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)


class ExactAnswers:
    """What both of our Pyomo solvers offer: the `result` of the last solve, and `value`."""

    result: Result | None = None
    _floats: Floats = "decimal"

    def value(self, expression: Any) -> Fraction:
        """The exact value of a variable, an objective or an expression, after a solve."""
        result = with_point(self.result)
        reader = _pyomo_model.TreeReader(self._floats, lambda x: Linear({}, result[x.name]))
        return reader.linear(expression).constant

    def version(self) -> tuple[int, ...]:
        """The version of bilp-exact."""
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def _solve(
        self, block: Any, options: Mapping[str, Any], ignored: Iterable[str] = ()
    ) -> PyomoRun:
        self.result = None
        run = PyomoRun(block, options, ignored)
        self.result, self._floats = run.result, run.model.floats
        return run


def _nearest(components: Iterable[Any], numbers: Mapping[str, Fraction]) -> Any:
    return ComponentMap((each, nearest_float(numbers[each.name])) for each in components)
