"""A result as text or as JSON, and its exit code."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from bilp_exact.cli.console import ExitCode, say_json
from bilp_exact.methods.b_algorithm.theorems import Tally, tallies
from bilp_exact.model import Model, Result, Status, unnamed_products
from bilp_exact.model.numbers import decimal_text, optional_text, readable_text
from bilp_exact.model.result import vector_lines


def show(
    result: Result, model: Model, as_json: bool, printer: Callable[[str], object], **more: object
) -> ExitCode:
    """Print `result`, as JSON with `more` keys or else by `printer`, and return its exit code."""
    if products := unnamed_products(model):  # The user never named these variables.
        values, ray = (
            vector and {name: x for name, x in vector.items() if name not in products}
            for vector in (result.values, result.ray)
        )
        result = replace(result, values=values or {}, ray=ray)
    if as_json:
        say_json(_document(result) | more)
    else:
        printer("\n".join(_lines(result)))
    return ExitCode.LIMIT if result.status is Status.LIMIT else ExitCode.OK


def _document(result: Result) -> dict[str, object]:
    return {
        "version": 1,
        "status": result.status,
        "objective": optional_text(result.objective),
        "bound": optional_text(result.bound),
        "values": {name: optional_text(value) for name, value in result.values.items()},
        "ray": result.ray and {name: optional_text(step) for name, step in result.ray.items()},
        "method": result.method,
        "stats": result.stats,
    }


def _lines(result: Result) -> Iterator[str]:
    yield f"status     {result.status}"
    if result.objective is not None:
        yield f"objective  {readable_text(result.objective)}"
    if result.bound is not None and result.status is not Status.OPTIMAL:
        yield f"bound      {readable_text(result.bound)}"
    yield f"method     {_method(result)}: {_counts(result)}, {result.stats['seconds']:.2f} s"
    if (is_verified := result.stats.get("verified")) is not None:
        yield f"verified   {'yes' if is_verified else 'no: the proof is past a limit'}"
    for tally in tallies(result.stats):
        yield f"theorem {tally.theorem}  {tally.used:,} of at most {_bound(tally, result)}"
    yield from vector_lines("point", result.values)
    yield from vector_lines("ray", result.ray or {})


def _method(result: Result) -> str:
    if guide := result.stats.get("guide"):
        return f"{result.method}, guided by {guide}"
    if result.method == "b" and "nodes" in result.stats:
        return "b, after a head start by branching"
    return result.method


def _counts(result: Result) -> str:
    return ", ".join(
        f"{count:,} {name if count != 1 else name[:-1]}"
        for name in ("cases", "nodes", "runs", "iterations", "points", "pivots")
        if (count := result.stats.get(name)) is not None
    )


def _bound(tally: Tally, result: Result) -> str:
    theorem, _, most = tally
    text = f"{most:,}" if most < 10**15 else f"~{decimal_text(most, 3)}"
    if theorem == 1:
        return f"{text} runs"
    if theorem != 4:
        text = f"2^{most.bit_length() - 1}" + (f" = {text}" if most < 10**15 else "")
    is_one_problem = result.stats["longest_run"] == result.stats["longest_problem"]
    return f"{text} iterations {'in one run' if is_one_problem else 'at one threshold'}"
