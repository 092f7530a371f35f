"""A pytest suite for any solver. Subclass `Conformance` in a test file, and name the solver."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

import pytest
from hypothesis import HealthCheck, Phase, given, settings

from bilp_exact.adapters.options import Options
from bilp_exact.formats import read
from bilp_exact.fuzzing.generation import FAMILIES
from bilp_exact.fuzzing.generation.options import KINDS, chosen
from bilp_exact.fuzzing.harness import TIMEOUT
from bilp_exact.judging import Tolerances
from bilp_exact.model import Model, ModelError
from bilp_exact.model.editable import EditableModel
from bilp_exact.testing.assertion import assert_solves
from bilp_exact.testing.conformance.traps import TRAPS
from bilp_exact.testing.strategies import models

__all__ = ["Conformance"]


class Conformance:
    """One test for each fixed trap, and one property test for each family of models.

    `solver`, `options`, `tolerances`, `strict`, `fractions` and `timeout` go to `assert_solves`.
    `kinds`, `numbers` and `bounded` are as for `models`, and a trap beyond them is skipped with
    the reason. `known_failures` maps the name of a trap or a family to why it is let fail.
    """

    solver: ClassVar[Callable[..., Any] | str]
    options: ClassVar[Options | None] = None
    tolerances: ClassVar[Tolerances | None] = None
    strict: ClassVar[bool] = False
    fractions: ClassVar[bool] = False
    timeout: ClassVar[float] = TIMEOUT
    kinds: ClassVar[str | Iterable[str] | None] = None
    numbers: ClassVar[str] = "double"
    bounded: ClassVar[bool] = False
    examples: ClassVar[int] = 25
    known_failures: ClassVar[Mapping[str, str]] = {}

    @pytest.mark.parametrize("name", TRAPS)
    def test_trap(self, name: str, request: pytest.FixtureRequest) -> None:
        self._excuse(name, request)
        model = read(TRAPS[name], format="lp")
        if lack := self._lack(model):
            pytest.skip(f"the solver does not take {lack}")
        self._assert_solves(model)

    @pytest.mark.parametrize("name", FAMILIES)
    def test_family(self, name: str, request: pytest.FixtureRequest) -> None:
        self._excuse(name, request)

        @settings(
            max_examples=self.examples,
            derandomize=True,
            phases=(Phase.generate, Phase.shrink),
            deadline=None,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        @given(models(families=name, kinds=self.kinds, numbers=self.numbers, bounded=self.bounded))
        def solves(model: Model) -> None:
            self._assert_solves(model)

        solves()

    def _assert_solves(self, model: Model) -> None:
        __tracebackhide__ = True
        # Looked up so that a plain function does not turn into a method.
        solver = inspect.getattr_static(self, "solver", None)
        if solver is None:
            raise ModelError(f"{type(self).__name__} must set `solver`, to a function or a string")
        assert_solves(
            solver if inspect.isfunction(solver) else self.solver,
            model,
            options=self.options,
            tolerances=self.tolerances,
            strict=self.strict,
            fractions=self.fractions,
            timeout=self.timeout,
        )

    def _excuse(self, name: str, request: pytest.FixtureRequest) -> None:
        if unknown := set(self.known_failures) - {*TRAPS, *FAMILIES}:
            raise ModelError(f"known_failures names no trap or family: {min(unknown)!r}")
        if name in self.known_failures:
            reason = self.known_failures[name]
            request.applymarker(pytest.mark.xfail(reason=reason))

    def _lack(self, model: Model) -> str | None:
        """What `model` needs that the solver has disowned."""
        kinds = chosen("kinds", self.kinds, KINDS)
        for x in model.variables:
            kind = "binary" if x.lower == 0 and x.upper == 1 else "integer"
            if not ({kind, "integer"} if x.is_integer else {"continuous"}) & {*kinds}:
                return f"{kind if x.is_integer else 'continuous'} variables"
            if self.bounded and (x.lower is None or x.upper is None):
                return "unbounded variables"
        numbers = EditableModel.of(model).numbers()
        if self.numbers == "integer" and any(a.denominator > 1 for a in numbers):
            return "fractional numbers"
        return None
