"""What a method answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple, overload

from bilp_exact.model.arrays import Array
from bilp_exact.model.errors import ModelError
from bilp_exact.model.expression import Expression, Variable
from bilp_exact.model.numbers import exact, fraction_text, one_line, quoted, readable_text


class Status(StrEnum):
    """How a run ended. Every status but `limit` is a proved statement about the model."""

    OPTIMAL = "optimal"
    EPSILON_OPTIMAL = "epsilon_optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """An answer, already checked against the model.

    `values` is a feasible point by name, and is empty when there is none. `objective` is its
    value, and is None without a point or when the model is unbounded. No feasible point is
    better than `bound`. If the model is unbounded, `values` plus any whole multiple of `ray`
    is feasible, and improves without end.
    """

    status: Status
    method: str
    objective: Fraction | None = None
    bound: Fraction | None = None
    values: dict[str, Fraction] = field(default_factory=dict)
    ray: dict[str, Fraction] | None = None
    stats: dict[str, Any] = field(default_factory=dict, compare=False)
    # The last basis of its LP, by name, for a solve that starts from this result.
    _basis: Any = field(default=None, compare=False)
    _duals: Callable[[], tuple[dict[str, Fraction], dict[str, Fraction]]] | None = field(
        default=None, compare=False
    )

    @property
    def duals(self) -> dict[str, Fraction]:
        """Each row's dual value by name, with the integers fixed. They are found on first use."""
        return self._dual_solution()[0]

    @property
    def reduced_costs(self) -> dict[str, Fraction]:
        """Each variable's reduced cost by name, which goes with `duals`."""
        return self._dual_solution()[1]

    def _dual_solution(self) -> tuple[dict[str, Fraction], dict[str, Fraction]]:
        if self._duals is None:
            is_optimal = self.status is Status.OPTIMAL
            cause = "is not from `solve`" if is_optimal else f"has the status {self.status}"
            raise ModelError(f"only an optimum of `solve` has dual values: this result {cause}")
        return self._duals()

    @overload
    def __getitem__(self, key: Variable | Expression | str) -> Fraction: ...
    @overload
    def __getitem__(self, key: Iterable[Any]) -> Any: ...

    def __getitem__(self, key: Any) -> Any:
        """The value of a variable, a name or an expression, or the values of a family of them."""
        if not self.values and self.objective is None:
            raise ModelError(f"the result has no point: its status is {self.status}")
        if isinstance(key, str | Variable):
            return self.values[key if isinstance(key, str) else key.name]
        if isinstance(key, Expression):
            variables = key._model.variables
            return sum((a * self[variables[j]] for j, a in key.terms.items()), key.constant)
        if isinstance(key, Mapping):
            return {name: self[each] for name, each in key.items()}
        if isinstance(key, Array):
            values = key.map(self.__getitem__)
            try:
                return values.to_numpy()
            except ImportError:
                return values.tolist()
        if getattr(key, "is_Matrix", False):
            return key.applyfunc(self._of_sympy)
        if hasattr(key, "xreplace"):
            return self._of_sympy(key)
        if isinstance(key, Iterable):
            return [self[each] for each in key]
        raise ModelError(f"expected a variable, a name or an expression, found {quoted(repr(key))}")

    def _of_sympy(self, expression: Any) -> Fraction:
        """The value of a SymPy expression, whose symbols print as the names of variables."""
        from sympy import Indexed, Rational, Symbol

        expression, values = expression.doit(), {}
        for atom in expression.atoms(Symbol, Indexed):
            if (value := self.values.get(str(atom))) is not None:
                values[atom] = Rational(value.numerator, value.denominator)
        number = expression.xreplace(values)
        if number.free_symbols:
            raise KeyError(min(map(str, number.free_symbols)))
        return exact(number)

    def _facts(self) -> dict[str, str | Fraction]:
        facts: dict[str, str | Fraction | None] = {
            "status": str(self.status),
            "objective": self.objective,
            "bound": None if self.status is Status.OPTIMAL else self.bound,
            "method": self.method,
        }
        return {name: fact for name, fact in facts.items() if fact is not None}

    def __str__(self) -> str:
        lines = [
            f"{name:<11}{fact if isinstance(fact, str) else readable_text(fact)}"
            for name, fact in self._facts().items()
        ]
        vectors = *vector_lines("point", self.values), *vector_lines("ray", self.ray or {})
        return "\n".join([*lines, *vectors])

    def __repr__(self) -> str:
        value = "" if self.objective is None else f" {fraction_text(self.objective)}"
        return f"<Result: {self.status}{value}, by method {self.method}>"

    def _repr_html_(self) -> str:
        from bilp_exact.model.display import result_html

        return result_html(self._facts(), self)


def vector_lines(heading: str, values: Mapping[str, Fraction]) -> Iterator[str]:
    """A point or a ray for people to read. A long one leaves out its zeros."""
    shown = {name: value for name, value in values.items() if value or len(values) <= 20}
    if values:
        yield heading if len(shown) == len(values) else f"{heading} (zeros left out)"
    for name, value in shown.items():
        yield f"  {one_line(name)} = {readable_text(value)}"


class Progress(NamedTuple):
    """A run so far: its iterations or nodes, the best value found, and the bound proved."""

    seconds: float
    steps: int
    objective: Fraction | None
    bound: Fraction | None
