"""The work done, beside the bounds that the paper's theorems put on it."""

from math import log

from bilp_exact.model import Result
from bilp_exact.model.display import Content, Html, number, table, tag
from bilp_exact.report.parts import bar, section

_THEOREMS = {
    "theorem_1": ("runs", "problems, by bisection"),
    "theorem_3": ("longest_run", "iterations, by Booleans"),
    "theorem_4": ("longest_run", "iterations, by groups"),
    "theorem_5": ("longest_run", "iterations, by the deepest cut"),
}


def render(result: Result) -> Html:
    stats = result.stats
    counts = (
        tag("div", tag("dt", name.replace("_", " ")), tag("dd", f"{count:,}"))
        for name, count in stats.items()
        if isinstance(count, int)
    )
    lines = [_line(name, stats, most) for name, most in sorted(stats.get("bounds", {}).items())]
    if not lines:
        lead = None if result.method == "b" else "The paper's bounds are for the B-algorithm only."
        return section("counts", "The work", lead, tag("dl", counts))
    lead = "Iterations are those of the longest run, the zeroth included. The bars are logarithmic."
    if stats["bounds"].get("theorem_3", 0) > 2 ** stats["booleans"]:
        lead += " A sweep may take one more for each point that it finds."
    bounds = table(["", "Count", "Bound", ""], lines)
    return section("counts", "The work, against the theorems", lead, bounds, tag("dl", counts))


def _line(theorem: str, stats: dict[str, int], most: int) -> list[Content]:
    counter, meaning = _THEOREMS[theorem]
    count = stats[counter]
    return [
        [theorem.replace("_", " ").title(), tag("div", tag("small", meaning))],
        f"{count:,}",
        f"{most:,}" if most < 10**12 else number(most, 0),
        bar(log(count + 1) / log(most + 1)),
    ]
