"""Runs a driver's functions. As a program, it does so for a process of another Python."""

from __future__ import annotations

import os
import sys
import traceback
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from importlib.util import module_from_spec, spec_from_file_location
from multiprocessing.connection import Connection
from typing import Any

_HERE = os.path.dirname(os.path.abspath(__file__))


def call(driver: Any, function: str, arguments: Sequence[Any]) -> Any:
    """Call one of the driver's functions, or `run`, which joins several."""
    return run(driver, *arguments) if function == "run" else getattr(driver, function)(*arguments)


def run(driver: Any, model: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """Solve a model, or the file at that path. Return the parts of the answer, or a `fault`."""
    answer: dict[str, Any] = {}
    try:
        if isinstance(model, str):
            solver, variables, rows = driver.read(model, options)
            x, answer = list(variables.values()), {"variables": list(variables), "rows": rows}
        else:
            driver.configure(solver := driver.new(), options)
            x = driver.state(solver, model)
        answer["status"], answer["objective"], answer["values"] = driver.solve(solver, x)
        return {**answer, **driver.certificate(solver, x, answer["status"])}
    except Exception as error:
        if (fault := driver.fault(error)) is None:
            raise
        return {**answer, "fault": fault, "detail": str(error)}


def described(error: BaseException) -> tuple[str, str, str, str]:
    """An exception's type, its message, where it was raised, and its frames that are not ours."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(_HERE)]
    lines = traceback.format_list(theirs) + traceback.format_exception_only(type(error), error)
    place = f"{os.path.basename(frames[-1].filename)}:{frames[-1].lineno}"
    return type(error).__name__, str(error), place, "".join(lines)


def plain(value: Any) -> Any:
    """`value` in the standard library's types, since the other side may lack the solver's."""
    if value is None or type(value) in (bool, int, float, str, type, Fraction, Decimal):
        return value
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers.
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {plain(key): plain(each) for key, each in value.items()}
    if isinstance(value, str):
        return "".join(value)
    if isinstance(value, (int, float)):
        return int(value) if isinstance(value, int) else float(value)
    return list(map(plain, value)) if isinstance(value, Iterable) else str(value)


def serve(path: str, client: Connection) -> None:
    """Greet the client, and answer each call with whether it returned, and with what."""
    client.send(None)
    driver = None
    while True:
        function, arguments = client.recv()
        try:
            driver = driver or _loaded(path)
            client.send((True, plain(call(driver, function, arguments))))
        except BaseException as error:
            client.send((False, described(error)))


def _loaded(path: str) -> Any:
    spec: Any = spec_from_file_location("bilp_exact_driver", path)
    driver = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(driver)
    return driver


if __name__ == "__main__" and sys.version_info[:2] >= (3, 10):
    # This folder has files with the names of the solvers' packages.
    sys.path[:] = ["", *(p for p in sys.path if os.path.realpath(p) != os.path.realpath(_HERE))]
    os.set_inheritable(int(sys.argv[2]), False)
    serve(sys.argv[1], Connection(int(sys.argv[2])))
