"""Figures as Markdown."""

from collections.abc import Iterable, Sequence

NOTHING = "–"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose columns line up in plain text too. All but the first are flush right."""
    lines = [header, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "\n".join(
        f"| {' | '.join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])} |"
        for first, *rest in lines
    )


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    places = next((places for places in range(6) if value * 10**places >= 99.95), 6)
    return f"{value:,.{places}f}"


def ratio(value: float, base: float | None) -> str:
    return figure(value / base) if base else NOTHING
