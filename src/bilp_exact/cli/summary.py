"""A result as text or as JSON, and its exit code."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from bilp_exact.cli.console import STANDARD_OUTPUT, ExitCode, say, say_json, tell
from bilp_exact.model import Result, Status
from bilp_exact.model.numbers import decimal_text, fraction_text, one_line, readable_text


def show(
    result: Result, as_json: bool, outputs: Mapping[str, str | None], **more_keys: object
) -> None:
    """Print `result`. If one of the `outputs` has standard output, it goes to standard error."""
    if as_json:
        say_json(_document(result) | more_keys)
    else:
        (say if STANDARD_OUTPUT.isdisjoint(outputs.values()) else tell)("\n".join(_lines(result)))


def exit_code(result: Result) -> ExitCode:
    return ExitCode.LIMIT if result.status is Status.LIMIT else ExitCode.OK


def _document(result: Result) -> dict[str, object]:
    def text(value: Fraction | None) -> str | None:
        return None if value is None else fraction_text(value)

    return {
        "version": 1,
        "status": result.status,
        "objective": text(result.objective),
        "bound": text(result.bound),
        "values": {name: text(value) for name, value in result.values.items()},
        "ray": result.ray and {name: text(step) for name, step in result.ray.items()},
        "method": result.method,
        "stats": result.stats,
    }


def _lines(result: Result) -> Iterator[str]:
    yield f"status     {result.status}"
    if result.objective is not None:
        yield f"objective  {readable_text(result.objective)}"
    if result.bound is not None and result.status is not Status.OPTIMAL:
        yield f"bound      {readable_text(result.bound)}"
    counts = (
        f"{count:,} {name if count != 1 else name[:-1]}"
        for name in ("runs", "iterations", "nodes", "points", "pivots")
        if (count := result.stats.get(name)) is not None
    )
    yield f"method     {result.method}: {', '.join(counts)}, {result.stats['seconds']:.2f} s"
    for theorem, most in result.stats.get("bounds", {}).items():
        key, what = ("runs", "runs") if theorem == "theorem_1" else ("longest_run", "iterations")
        limit = f"{most:,}" if most < 10**15 else f"~{decimal_text(most, 3)}"
        yield f"{theorem.replace('_', ' '):<11}{result.stats[key]:,} of at most {limit} {what}"
    yield from _vector("point", result.values)
    yield from _vector("ray", result.ray or {})


def _vector(heading: str, values: Mapping[str, Fraction]) -> Iterator[str]:
    shown = {name: value for name, value in values.items() if value or len(values) <= 20}
    if values:
        yield heading if len(shown) == len(values) else f"{heading} (zeros left out)"
    for name, value in shown.items():
        yield f"  {one_line(name)} = {readable_text(value)}"
