"""The iterates and the cuts, in the user's names."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import display
from bilp_exact.model.display import Content, Html, counted, linear, named, number, tag
from bilp_exact.paper import EtaView
from bilp_exact.report.log import RunLog, prefix, value_of
from bilp_exact.report.parts import bar, cut_text, demand, section

_MOST_COLUMNS = 14
_MOST_BITS = 36
_MOST_EXPANSIONS = 8
_MOST_DEPTHS = 16
_MOST_POWERS = 5
_MOST_TABLEAU_ENTRIES = 400
_CHARACTERS_FOR_TABLEAUX = 20_000


def render(log: RunLog) -> Html | None:
    if not log.first or not (order := log.first[0].order):
        return None
    names = list(dict.fromkeys([*order, *(x.name for x in log.model.variables)]))
    columns = next((list(few) for few in (names, order) if len(few) <= _MOST_COLUMNS), [])
    span = ["From ", named(order[0]), " to the first fraction"]
    titles = ["Iteration", *(map(named, columns) if columns else [span]), "Then"]
    lines = list(_lines(log, log.first, columns, len(titles)))
    if skipped := log.steps - len(log.first) - len(log.last):
        gap = tag("td", f"{counted(skipped, 'iteration')} left out", colspan=len(titles))
        lines.append(tag("tr", gap, class_="gap"))
    lines += _lines(log, log.last, columns, len(titles))
    lead = [
        "Each iterate maximises ",
        tag("span", _in_eta(order), id="eta"),
        " over what is left of the relaxation. η is a symbol for an arbitrarily small positive "
        "number, so this is the lexicographic maximum. The first fractional Boolean is marked, and "
        "gives cut (13). Rule (11) drops the older cuts whose slack is basic.",
    ]
    head = tag("thead", tag("tr", (tag("th", title) for title in titles)))
    table = tag("div", tag("table", head, tag("tbody", lines)), class_="scroll")
    return section("iterations", "Iterates and cuts", lead, _expansions(log), table, wide=True)


def render_tableaux(log: RunLog) -> Html | None:
    """The tableaux that were asked for, or else the first that fit. All but one are folded away."""
    if not log.first or not log.first[0].order:
        return None
    model, views = log.first[0].model, list[Html]()
    is_small = len(model.variables) * len(model.rows) <= _MOST_TABLEAU_ENTRIES
    for step in log.asked_for or (log.first if is_small else []):
        summary = tag("summary", f"Run {step.run}, iteration {step.iteration:,}")
        grid = tag("div", EtaView(step)._repr_html_(), class_="scroll", tabindex=0)
        views.append(tag("details", summary, grid, open=None if views else ""))
        if not log.asked_for and sum(map(len, views)) > _CHARACTERS_FOR_TABLEAUX:
            break
    lead = (
        "A column says how far each basic variable rises for a unit rise in one nonbasic variable, "
        "which sits at a bound. The η row says the same of the objective in η."
    )
    if len(views) < log.steps:
        lead += f" This is {len(views):,} of {log.steps:,}, and --tableau asks for others."
    return section("tableaux", "The tableaux", lead, views, wide=True)


def render_depths(log: RunLog) -> Html | None:
    """Where the cuts of a long run fell, since its table and its tree show only a part."""
    if not log.last or not log.cuts_at:
        return None
    order, busiest = log.first[0].order, log.cuts_at.most_common(_MOST_DEPTHS)
    lines = (
        [f"{alpha:,}", named(order[alpha - 1]), f"{count:,}", bar(count / busiest[0][1])]
        for alpha, count in sorted(busiest)
    )
    lead = f"All {counted(log.cuts_at.total(), 'cut')}, by their first fractional Boolean."
    table = display.table(["α", "Boolean", "Cuts", ""], lines, len(log.cuts_at))
    return section("depths", "Where the cuts fell", lead, table)


def _in_eta(order: Sequence[str]) -> Content:
    """The objective (9) of every iteration, the sum of η^(j-1) x_j."""

    def term(power: int) -> Content:
        exponent = tag("sup", f"{power:,}") if power > 1 else None
        return [[" + η", exponent, " "] if power else None, named(order[power])]

    if len(order) <= _MOST_POWERS:
        return [term(power) for power in range(len(order))]
    return [term(0), term(1), term(2), " + …", term(len(order) - 1)]


def _expansions(log: RunLog) -> Html | None:
    """How the Booleans of the 0-1 form make up the user's integers."""
    digits, equations = log.form.model.variables, []
    for x, (offset, weights) in zip(log.model.variables, log.form.parts, strict=False):
        terms = [(digits[j].name, weight) for j, weight in weights.items()]
        if terms != [(x.name, 1)]:
            equations.append(tag("li", named(x.name), " = ", linear(terms, Fraction(offset))))
    if len(equations) > _MOST_EXPANSIONS:
        more = tag("small", f"and {len(equations) - _MOST_EXPANSIONS:,} more")
        equations[_MOST_EXPANSIONS:] = [tag("li", more)]
    return tag("ul", equations, class_="expansions") if equations else None


def _lines(log: RunLog, steps: Sequence[Step], columns: list[str], width: int) -> Iterator[Html]:
    has_runs = (log.last or log.first)[-1].run > 0
    for (run, threshold), stage in groupby(steps, lambda step: (step.run, step.threshold)):
        heading = [f"Run {run}"] if has_runs else []
        heading += [] if threshold is None else [demand(log.model, threshold)]
        if heading:
            yield tag("tr", tag("td", ": ".join(heading), colspan=width), class_="stage")
        for step in stage:
            cells = _iterate(log, step, columns), _sequel(step, _MOST_COLUMNS if columns else 8)
            yield tag("tr", tag("td", f"{step.iteration:,}"), cells, class_="step")


def _iterate(log: RunLog, step: Step, columns: list[str]) -> Content:
    if step.values is None:
        return tag("td", tag("small", "none"), colspan=len(columns) or None)
    names = (x.name for x in log.model.variables)
    values = step.values | dict(zip(names, log.point(step), strict=True))
    fractional = step.order[step.alpha - 1] if step.alpha else None

    def value(name: str) -> Content:
        text = number(values[name], 12)
        return tag("mark", text) if name == fractional else text

    if columns:
        return [tag("td", value(name)) for name in columns]
    bits = "".join(map(str, prefix(step)[: -1 if fractional else None]))
    bits = bits if len(bits) <= _MOST_BITS else f"…{bits[1 - _MOST_BITS :]}"
    ending = fractional and [" ", named(fractional), " = ", value(fractional)]
    return tag("td", tag("code", bits), ending)


def _sequel(step: Step, most_terms: int) -> Html:
    if step.cut:
        numbers = ", ".join(map(str, step.dropped))
        drops = tag("small", f" drops {numbers}") if numbers else None
        return tag(
            "td",
            tag("b", f"cut {step.cut.number}", class_="cut"),
            " ",
            cut_text(step.cut, most_terms),
            drops,
        )
    if (value := value_of(step)) is None:
        return tag("td", tag("b", "empty", class_="empty"))
    return tag("td", tag("b", "feasible", class_="found"), f" objective {number(value)}")
