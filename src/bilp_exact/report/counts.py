"""The work done, beside the bounds that the paper's theorems put on it."""

from math import log

from bilp_exact.methods.b_algorithm.theorems import Tally, tallies
from bilp_exact.model import Result
from bilp_exact.model.display import Content, Html, number, table, tag
from bilp_exact.report.parts import bar, section

_MEANINGS = {
    1: "runs, by bisection",
    3: "iterations, by Booleans",
    4: "iterations, by groups",
    5: "iterations, by the deepest cut",
}


def render(result: Result) -> Html:
    stats = result.stats
    counts = (
        tag("div", tag("dt", name.replace("_", " ")), tag("dd", f"{count:,}"))
        for name, count in stats.items()
        if type(count) is int
    )
    if not (lines := [_line(tally) for tally in tallies(stats)]):
        lead = None if result.method == "b" else "The paper's bounds are for the method b only."
        return section("counts", "The work", lead, tag("dl", counts))
    note = [
        "Iterations are those of the longest problem E",
        tag("sub", "t"),
        ", the zeroth included. The bars are logarithmic.",
    ]
    bounds = table(["", "Count", "Bound", ""], lines)
    return section("counts", "The work, against the theorems", note, bounds, tag("dl", counts))


def _line(tally: Tally) -> list[Content]:
    theorem, count, most = tally
    value = f"{most:,}" if most < 10**12 else number(most, 0)
    power = [
        "2",
        tag("sup", f"{most.bit_length() - 1:,}"),
        "\N{NBSP}=\N{NBSP}" if most < 10**12 else " ",
    ]
    return [
        [f"Theorem {theorem}", tag("div", tag("small", _MEANINGS[theorem]))],
        f"{count:,}",
        [power if theorem in (3, 5) else None, value],
        bar(log(count + 1) / log(most + 1)),
    ]
