"""The page as a whole: the outcome, the pictures, the tables, and last the model."""

from collections.abc import Iterator
from importlib.resources import files

from bilp_exact import __version__
from bilp_exact.model import Result, Status, display
from bilp_exact.model.display import Content, Html, counted, number, shown, tag
from bilp_exact.model.numbers import exact
from bilp_exact.report import counts, iterations, plane, thresholds, tree
from bilp_exact.report.log import RunLog
from bilp_exact.report.parts import demand, section

_MOST_VALUES = 300
_HEAD = Html(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
    "style-src 'unsafe-inline'\">"
)
_METHODS = {
    "b": "B-algorithm",
    "branch": "Branch and cut",
    "enumerate": "Enumeration",
    "reference": "Reference B-algorithm",
}
_MEANINGS = {
    Status.OPTIMAL: "No feasible point is better.",
    Status.EPSILON_OPTIMAL: "No feasible point is better than the bound, which is within ε.",
    Status.INFEASIBLE: "No point meets all the rows, the bounds and integrality.",
    Status.UNBOUNDED: "The point plus any whole multiple of the ray is feasible, and the "
    "objective improves along it without end.",
    Status.LIMIT: "The run was stopped before it reached an answer. What it had proved is here.",
}


def page(title: str, log: RunLog, result: Result) -> str:
    style = Html(files("bilp_exact.report").joinpath("style.css").read_text("utf-8"))
    head = tag("head", _HEAD, tag("title", f"{shown(title)}: {result.status}"), tag("style", style))
    sections = [
        plane.render(log, result),
        tree.render(log),
        thresholds.render(log, result),
        iterations.render_depths(log),
        _point(result),
        counts.render(result),
        iterations.render(log),
        iterations.render_tableaux(log),
        _model(log, result),
    ]
    footer = tag(
        "footer",
        f"Written by bilp-exact {__version__}. A number is exact unless it is marked ≈. Equations "
        "and theorems are numbered as in Yu. Yu. Finkelshtein, ",
        tag("cite", "On an algorithm for solving integer linear programming problems with Boolean "
            "variables"),
        " (1965).",
    )  # fmt: skip
    body = tag("body", _header(title, log, result), tag("main", sections), footer)
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"


def _header(title: str, log: RunLog, result: Result) -> Html:
    status = tag("span", result.status, id="status", class_=result.status)
    facts = (tag("div", tag("dt", name), tag("dd", value)) for name, value in _facts(log, result))
    words = tag("div", tag("h1", shown(title), " ", status), tag("p", _meaning(log, result)))
    return tag("header", words, tag("dl", facts))


def _meaning(log: RunLog, result: Result) -> str:
    if not log.is_lexmax or result.status is Status.LIMIT:
        return _MEANINGS[result.status]
    threshold = log.first[0].threshold
    such = "" if threshold is None else f" with {demand(log.model, threshold)}"
    if result.status is Status.INFEASIBLE:
        return f"There is no feasible point{such}."
    return f"No feasible point{such} has a lexicographically greater integer part."


def _facts(log: RunLog, result: Result) -> Iterator[tuple[str, Content]]:
    bound = None if result.status is Status.OPTIMAL else result.bound
    for name, value in ("Objective", result.objective), ("Bound", bound):
        if value is not None:
            text, decimal = number(value), display.answer(value).partition(" ")[2]
            rounded = None if text.startswith("≈") else tag("small", " ", decimal)
            yield name, [tag("span", text, id=name.lower()), rounded]
    if log.epsilon is not None:
        yield "ε", tag("span", number(exact(log.epsilon), 12), id="epsilon")
    yield "Method", _METHODS[result.method]
    if guide := result.stats.get("guide"):
        yield "Guide", guide
    for name in "runs", "iterations", "nodes", "points":
        if name in result.stats:
            yield name.title(), f"{result.stats[name]:,}"
    seconds = result.stats["seconds"]
    yield "Time", f"{seconds:,.1f} s" if seconds >= 1 else f"{max(1000 * seconds, 1):.0f} ms"


def _point(result: Result) -> Html | None:
    if not result.values:
        return None
    value = None if result.objective is None else f"Objective {display.answer(result.objective)}. "
    lead = [value, "The point was checked against the model in exact arithmetic."]
    title = "The best point so far" if result.status is Status.LIMIT else "The answer"
    listing = tag("div", display.point_table(result, _MOST_VALUES), class_="scroll", tabindex=0)
    return section("answer", title, lead, listing)


def _model(log: RunLog, result: Result) -> Html:
    model, point = log.model, [*result.values.values()]
    integers = sum(x.is_integer for x in model.variables)
    lead = (
        f"{counted(len(model.variables), 'variable')}, {integers:,} of them integer, "
        f"and {counted(len(model.rows), 'row')}."
    )
    if model is not log.original:
        lead += " Its logical constraints are shown as the method saw them: as rows and Booleans."
        point = point and log.lowering.lift(point)
    elif logic := model.logical_constraints:
        lead += f" Left out: {counted(len(logic), 'logical constraint')}."
    tables = display.rows_table(model, point), display.variables_table(model)
    columns = tag("div", (tag("div", table) for table in tables if table), class_="columns")
    return section("model", "The model", lead, display.objective_line(model), columns, wide=True)
