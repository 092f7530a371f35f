"""What a method answers."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.model.errors import ModelError
from bilp_exact.model.expression import Expression, Variable
from bilp_exact.model.numbers import fraction_text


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

    def __getitem__(self, key: Variable | Expression | str) -> Fraction:
        """The value of a variable, of a variable's name, or of an expression."""
        if not self.values:
            raise ModelError(f"the result has no point: its status is {self.status}")
        if isinstance(key, Expression):
            variables = key._model.variables
            return sum((a * self[variables[j]] for j, a in key.terms.items()), key.constant)
        return self.values[key if isinstance(key, str) else key.name]

    def __repr__(self) -> str:
        value = "" if self.objective is None else f" {fraction_text(self.objective)}"
        return f"<Result: {self.status}{value}, by method {self.method}>"

    def _repr_html_(self) -> str:
        from bilp_exact.model.display import result_html

        return result_html(self)


class Progress(NamedTuple):
    """A run so far: its iterations or nodes, the best value found, and the bound proved."""

    seconds: float
    steps: int
    objective: Fraction | None
    bound: Fraction | None
