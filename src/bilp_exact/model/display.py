"""Models and results as HTML tables, for notebooks and reports.

`tag` escapes every plain string that it is given, so a user's name cannot become markup.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from html import escape
from itertools import islice
from typing import Protocol, TypeAlias

from bilp_exact.model.checks import dot
from bilp_exact.model.constraints import Row
from bilp_exact.model.data import ModelData, constraint_text
from bilp_exact.model.expression import ZERO, Variable
from bilp_exact.model.numbers import decimal_text, fraction_text, one_line, readable_text

Content: TypeAlias = "str | Iterable[Content] | None"

_MOST_LINES = 50
_LONGEST_NAME = 80
_LONGEST_VALUE = 1000


class _Vectors(Protocol):
    """What is shown of a result."""

    @property
    def values(self) -> Mapping[str, Fraction]: ...
    @property
    def ray(self) -> Mapping[str, Fraction] | None: ...


class Html(str):
    """Text that is markup already."""


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Html:
    """An HTML or SVG element.

    >>> tag("td", "<b>x</b>", None, [tag("i", "y")], class_="name")
    '<td class="name">&lt;b&gt;x&lt;/b&gt;<i>y</i></td>'
    """
    settings = "".join(
        f' {key.rstrip("_").replace("_", "-")}="'
        f'{escape(value) if isinstance(value, str) else f"{round(value, 1):g}"}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Html(f"<{name}{settings}>{_markup(content)}</{name}>")


def _markup(content: Content) -> str:
    if isinstance(content, Html) or content is None:
        return content or ""
    return escape(content) if isinstance(content, str) else "".join(map(_markup, content))


def shown(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name with its invisible characters spelt out, and its middle cut if it is long."""
    if len(name) > longest:
        name = f"{name[: longest // 2]}…{name[-(longest // 2 - 1) :]}"
    return one_line(name)


def named(name: str) -> Html:
    """A variable's name as markup."""
    return tag("var", shown(name))


def number(value: Fraction | int, longest: int = 24) -> str:
    """`value` exactly, or marked as rounded if that would be too long.

    >>> number(Fraction(-7, 2)), number(Fraction(10**30 + 1, 3))
    ('−7/2', '≈3.33333e+29')
    """
    text = fraction_text(value)
    return (text if len(text) <= longest else f"≈{decimal_text(value, 6)}").replace("-", "−")


def answer(value: Fraction) -> str:
    """A value of the answer: exact, with a decimal beside it."""
    text = readable_text(value).replace("~", "≈").replace("-", "−")
    return text if len(text) <= _LONGEST_VALUE else number(value)


def counted(count: int, thing: str) -> str:
    """A count with its noun, such as "3 rows"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def linear(
    terms: Sequence[tuple[str, Fraction | int]], constant: Fraction = ZERO, *, most: int = 16
) -> Content:
    """A linear sum. One of more than `most` terms loses some from its middle."""
    kept = terms if len(terms) <= most else [*terms[: most // 4], *terms[-(most // 2) :]]
    parts: list[tuple[Fraction | int, Content]] = [
        (a, [None if abs(a) == 1 else f"{number(abs(a))} ", named(name)]) for name, a in kept
    ]
    if left_out := len(terms) - len(kept):
        parts.insert(most // 4, (1, tag("small", f"({left_out:,} more)")))
    if constant or not parts:
        parts.append((constant, number(abs(constant))))
    signs = ["−" if parts[0][0] < 0 else "", *(" − " if a < 0 else " + " for a, _ in parts[1:])]
    return list(zip(signs, (part for _, part in parts), strict=True))


def between(lower: Fraction | None, middle: Content, upper: Fraction | None) -> Content:
    """`middle` between its sides."""
    if lower is None:
        return [middle, " free" if upper is None else f" ≤ {number(upper)}"]
    if upper is None or lower == upper:
        return [middle, f" {'≥' if upper is None else '='} {number(lower)}"]
    return [f"{number(lower)} ≤ ", middle, f" ≤ {number(upper)}"]


def table(
    header: Sequence[Content],
    lines: Iterable[Sequence[Content]],
    count: int = 0,
    most: int = _MOST_LINES,
) -> Html:
    """The first of `count` lines, and how many were left out."""
    body = [tag("tr", (tag("td", cell) for cell in line)) for line in islice(lines, most)]
    if count > len(body):
        more = tag("small", f"and {count - len(body):,} more")
        body.append(tag("tr", tag("td", more, colspan=len(header))))
    head = tag("thead", tag("tr", (tag("th", title) for title in header)))
    return tag("table", head, tag("tbody", body))


def objective_line(model: ModelData) -> Html:
    """The sense and the objective, as a paragraph."""
    objective = linear(_named_terms(model, model.objective.terms), model.objective.constant)
    return tag("p", tag("b", f"{model.sense}imize "), objective, class_="objective")


def rows_table(model: ModelData, point: Sequence[Fraction] = ()) -> Html | None:
    """The rows and, given a `point`, their values there."""

    def line(row: Row) -> Iterator[Content]:
        yield shown(row.name)
        yield between(row.lower, linear(_named_terms(model, row.terms)), row.upper)
        if point:
            value = dot(row.terms, point)
            yield [number(value), tag("small", " tight") if value in row[2:] else None]

    header = ["Row", "Constraint", *(["At the point"] if point else [])]
    lines = (list(line(row)) for row in model.rows)
    return table(header, lines, len(model.rows)) if model.rows else None


def _logic_table(model: ModelData) -> Html | None:
    logic = model.logical_constraints
    lines = ([shown(each.name), shown(constraint_text(model, each), 200)] for each in logic)
    return table(["Name", "Logical constraint"], lines, len(logic)) if logic else None


def variables_table(model: ModelData) -> Html | None:
    """The variables, with their kinds and ranges."""
    lines = ([named(x.name), _kind(x), _domain(x)] for x in model.variables)
    header = ["Variable", "Kind", "Range"]
    return table(header, lines, len(model.variables)) if model.variables else None


def point_table(result: _Vectors, most: int = _MOST_LINES) -> Content:
    """The point, and the ray if there is one. A long table leaves out the zeros."""
    columns = [result.values, *([result.ray] if result.ray else [])]
    names = list(result.values)
    if len(names) > 20:
        names = [name for name in names if any(column[name] for column in columns)]
    lines = ([named(name), *(answer(column[name]) for column in columns)] for name in names)
    zeros = len(result.values) - len(names)
    header = ["Variable", "Value", "Ray"][: 1 + len(columns)]
    return [
        table(header, lines, len(names), most) if names else None,
        tag("p", tag("small", f"Left out: {counted(zeros, 'variable')} at 0.")) if zeros else None,
    ]


def model_html(model: ModelData) -> str:
    """What a notebook shows for a model."""
    title = tag("p", tag("b", shown(model.name))) if model.name else None
    tables = rows_table(model), _logic_table(model), variables_table(model)
    return _in_notebook(title, objective_line(model), tables)


def result_html(facts: Mapping[str, str | Fraction], result: _Vectors) -> str:
    """What a notebook shows for a result."""
    cells = [fact if isinstance(fact, str) else answer(fact) for fact in facts.values()]
    return _in_notebook(table([name.title() for name in facts], [cells]), point_table(result))


def _in_notebook(*content: Content) -> str:
    # Without these classes, a notebook would typeset what stands between two dollar signs.
    return "".join(tag("div", content, class_="tex2jax_ignore mathjax_ignore"))


def _named_terms(model: ModelData, terms: Mapping[int, Fraction]) -> list[tuple[str, Fraction]]:
    return [(model.variables[j].name, a) for j, a in terms.items()]


def _kind(x: Variable) -> str:
    return "Boolean" if x.is_boolean else "integer" if x.is_integer else "continuous"


def _domain(x: Variable) -> str:
    lower = "(−∞" if x.lower is None else f"[{number(x.lower)}"
    return f"{lower}, {'∞)' if x.upper is None else f'{number(x.upper)}]'}"
