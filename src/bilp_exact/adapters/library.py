"""Solvers that are called through their own Python package."""

import inspect
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, TypeAlias

from bilp_exact.adapters.adapter import Adapter, Crash, RawAnswer
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import NO_OPTIONS, Options, Value, option_texts
from bilp_exact.adapters.scripts import Evidence, Script, python_script

# The status in the solver's own word, and for an optimum its objective and its point.
Ending: TypeAlias = tuple[str, float | None, Sequence[float] | None]


class LibraryAdapter(Adapter):
    """The function `run` states a model to an instance of the solver, and solves it.

    Its source goes into each script, so a script does just what we did. For that it may use
    nothing but its arguments and what `imports` gives. `constructor` makes the script's instance.
    """

    run: ClassVar[Callable[[Any, FlatModel, Options], Ending]]
    imports: ClassVar[str]
    constructor: ClassVar[str]
    defaults: ClassVar[Options] = NO_OPTIONS
    statuses: ClassVar[Mapping[str, str]]  # Any other is a crash.

    def __init__(self) -> None:
        self._settings: dict[str, Value] = {}

    @abstractmethod
    def instance(self) -> Any:
        """The solver, with no model and with its default options."""

    @abstractmethod
    def setting(self, name: str, value: Value) -> Value:
        """`value` in the type that the solver takes for this option, or else `OptionError`."""

    @abstractmethod
    def blame(self, error: Exception) -> Exception | None:
        """What to raise for an exception of `run`, unless it is a fault of ours."""

    def handed(self, model: FlatModel) -> FlatModel:
        """`model` in a form that the solver takes."""
        return model

    def check(self, options: Options) -> dict[str, Value]:
        options = {**self.defaults, **options}
        settings = {}
        for text, (name, value) in zip(option_texts(options), options.items(), strict=True):
            if text not in self._settings:
                self._settings[text] = self.setting(name, value)
            settings[name] = self._settings[text]
        return settings

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        settings, handed, solver = self.check(options), self.handed(model), self.instance()
        try:
            status, objective, values = type(self).run(solver, handed, settings)
        except Exception as error:
            raise self.blame(error) or error from None
        if status not in self.statuses:
            raise Crash(f"{self.profile.version.split()[0]} ends with the status {status!r}")
        return RawAnswer(self.statuses[status], objective, values)

    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        head, _, body = inspect.getsource(type(self).run).partition("\n")
        instance = head.partition("(")[2].partition(":")[0]
        source = f"{self.imports}\n\n\ndef solve({instance}, model, options):\n{body}"
        handed, settings = self.handed(model), self.check(options)
        return python_script(handed, settings, fault, source, self.constructor, self.statuses)
