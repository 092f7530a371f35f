"""Solvers that are called through their own Python package."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from bilp_exact.adapters.adapter import Adapter, Switch
from bilp_exact.adapters.answer import Answer, Crash, SolverError, Unfit
from bilp_exact.adapters.drivers import Driver, DriverError
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import (
    NO_OPTIONS,
    OptionError,
    Options,
    Value,
    converted,
    refused,
    unknown,
)
from bilp_exact.adapters.scripts import Evidence, Script, python_script
from bilp_exact.formats import read
from bilp_exact.formats.solutions import Claim

REGULAR = "The solver gets no free row, and sides or bounds that cross as rows of their own."


class LibraryAdapter(Adapter):
    """The adapter of a solver that has a driver. A subclass is the record of one such solver."""

    driver: ClassVar[str]  # The name of our extra, too.
    package: ClassVar[str]
    constructor: ClassVar[str]  # How a script makes an instance of the solver.

    def __init__(self, solver: str, python: str | None = None) -> None:
        self.call = Driver(self.driver, python)
        self.name = self.profile.version
        self._accepted: dict[tuple[str, str], Value] = {}
        try:
            version = f"{self.name} {self.call('version')}"
        except DriverError as error:
            if error.message != f"No module named {self.package!r}":
                raise
            if python:
                raise SolverError(f"it needs {self.package}, which {python} lacks") from None
            extra = f'pip install ".[{self.driver}]"'
            raise SolverError(f"it needs {self.package}, which comes with {extra}") from None
        facts = self.profile
        variations = {
            name: [value for value in values if self._takes(name, value)]
            for name, values in facts.variations.items()
        }
        self.profile = replace(
            facts,
            version=version,
            variations={name: values for name, values in variations.items() if values},
            heuristics_off={k: v for k, v in facts.heuristics_off.items() if self._takes(k, v)},
            switches=[*self.parts(), *(s for s in facts.switches if self._takes(s.name, s.value))],
        )

    def parts(self) -> Iterable[Switch]:
        """The switches that only the installed release can name."""
        return ()

    def handed(self, model: FlatModel) -> FlatModel:
        """`model` in a form that the solver takes."""
        return model.regular() if self.profile.restatement == REGULAR else model

    def check(self, options: Options) -> dict[str, Value]:
        """Our settings and then the `options`, each in the type that the solver takes."""
        settings = {**self.profile.settings, **options}
        return {name: self._setting(name, value) for name, value in settings.items()}

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> Answer:
        handed = self.handed(model)
        answer = self._answer(self.call("run", handed.plain(), self.check(options)))
        places = model.places_in(handed) if answer.duals or answer.farkas else None
        duals, farkas = (
            [0.0 if k is None else y[k] for k in places] if y and places else None
            for y in (answer.duals, answer.farkas)
        )
        return answer._replace(duals=duals, farkas=farkas)

    def solve_file(self, path: str, options: Options) -> Claim:
        model, parts = read(path), self.call("run", path, self.check(options))
        if "variables" not in parts:
            raise Unfit("the solver's reader refuses the file", parts["detail"])
        variables, rows = [x.name for x in model.variables], [row.name for row in model.rows]
        if not set(variables) <= set(parts["variables"]):
            raise Unfit("the solver's reader finds other variables in the file")
        answer = self._answer(parts)
        values, ray = (
            _named(x, parts["variables"], variables) for x in (answer.values, answer.ray)
        )
        duals, farkas = (_named(y, parts["rows"], rows) for y in (answer.duals, answer.farkas))
        status, objective, bound = answer.status, answer.objective, answer.bound
        return Claim(status, objective, values, bound=bound, duals=duals, farkas=farkas, ray=ray)

    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        run = [
            f"solver = {self.constructor}",
            "configure(solver, options)",
            "variables = state(solver, model)",
            "status, objective, x = solve(solver, variables)",
        ]
        source = self.call.source(before="certificate")
        if fault.needs_certificate:
            source = self.call.source(before="read" if self.profile.formats else "new")
            run.append("answer = certificate(solver, variables, status)")
        handed, settings = self.handed(model), self.check(options)
        return python_script(handed, settings, fault, source, run, self.profile.statuses)

    def _answer(self, parts: Mapping[str, Any]) -> Answer:
        if fault := parts.get("fault"):
            for code, reason in self.profile.limitations.items():
                if fault == f"reports the error {code}":
                    raise Unfit(reason)
            raise Crash(f"{self.name} {fault}", parts["detail"])
        if (status := self.profile.statuses.get(parts["status"])) is None:
            raise Crash(f"{self.name} ends with the status {parts['status']!r}")
        bound = parts.get("bound") if status in ("optimal", "limit") else None
        vectors = [parts.get(name) for name in ("duals", "farkas", "ray")]
        duals, farkas, ray = (v if v and all(map(math.isfinite, v)) else None for v in vectors)
        return Answer(status, parts["objective"], parts["values"], bound, duals, farkas, ray)

    def _takes(self, name: str, value: Value) -> bool:
        try:
            self._setting(name, value)
        except OptionError:
            return False
        return True

    def _setting(self, name: str, value: Value) -> Value:
        if (key := (name, repr(value))) not in self._accepted:
            if (kind := self.call("option_type", name)) is None:
                known = [*self.profile.variations, *self.call("option_names")]
                raise unknown(self.name, name, known)
            setting = converted(name, value, kind)
            if (why := self.call("refusal", name, setting)) is not None:
                raise refused(name, value, why)
            self._accepted[key] = setting
        return self._accepted[key]


def _named(
    vector: Sequence[float] | None, theirs: Sequence[str], ours: Sequence[str]
) -> dict[str, float] | None:
    """The entries of `vector` for our names, if the solver's reader has kept them all."""
    if vector is None or not set(ours) <= set(theirs):
        return None
    entries = dict(zip(theirs, vector, strict=True))
    return {name: entries[name] for name in ours}
