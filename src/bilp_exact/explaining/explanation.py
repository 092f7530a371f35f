"""What `explain` answers, as data and in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from bilp_exact.explaining.ranges import Range, Ranges, ranges
from bilp_exact.explaining.subsystem import Member, Subsystem
from bilp_exact.formats.decimals import exact_decimal, is_decimal
from bilp_exact.model import Indicator, Model, Result, Status, constraint_text, unnamed_products
from bilp_exact.model.checks import dot, violations
from bilp_exact.model.display import tag
from bilp_exact.model.expression import range_text
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import fraction_text, one_line, readable_text
from bilp_exact.solving.duals import DualSolution


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation:
    """The reasons why `result` is the answer to `model`, as docs/reference/explain.md lists them.

    Whatever is filled in is proved. What a limit cut short, or belongs to another status, is empty.
    """

    model: Model = field(compare=False)
    result: Result

    rows: list[Member] = field(default_factory=list)
    bounds: list[Member] = field(default_factory=list)
    is_irreducible: bool = False
    needs_integrality: bool | None = None
    margin: Fraction | None = None
    is_margin_known: bool = False
    nearest_point: dict[str, Fraction] | None = None

    tight_rows: list[str] = field(default_factory=list)
    duals: dict[str, Fraction] | None = None
    reduced_costs: dict[str, Fraction] | None = None
    is_unique: bool | None = None
    _solution: DualSolution | None = field(default=None, compare=False)
    _ranges: Ranges | None = field(default=None, compare=False)

    @property
    def status(self) -> Status:
        """The model's status. It is `limit` only if not even that is proved."""
        return self.result.status

    @property
    def is_complete(self) -> bool:
        """Whether no part was cut short. The ranges do not count, as they can be found later."""
        if self.status is Status.INFEASIBLE:
            return self.is_irreducible and self.is_margin_known
        return self.status is Status.UNBOUNDED or self.is_unique is not None

    @property
    def subsystem(self) -> Model | None:
        """The `rows` and `bounds` as a model of their own, with only the variables in them."""
        if not self.rows and not self.bounds:
            return None
        return Subsystem(self.rows, self.bounds).alone(self.model)

    @property
    def moved_rows(self) -> dict[str, Fraction]:
        """How far the side of each row that `nearest_point` breaks must rise to meet it."""
        if self.nearest_point is None:
            return {}
        misses = violations(self.model, list(self.nearest_point.values()))
        return {miss.name: miss.value - miss.limit for miss in misses}

    @property
    def side_ranges(self) -> dict[str, Range] | None:
        """For each row, the least and the greatest side at which the dual values hold."""
        return None if (found := self._found_ranges()) is None else found.sides

    @property
    def cost_ranges(self) -> dict[str, Range] | None:
        """For each continuous variable, the costs between which the point stays optimal."""
        return None if (found := self._found_ranges()) is None else found.costs

    def _found_ranges(self) -> Ranges | None:
        """The ranges, which are found on first use if `explain` did not wait for them."""
        if self._ranges is None and self._solution and self.is_complete:
            vars(self)["_ranges"] = ranges(self._solution, Limits())
        return self._ranges

    def _repr_html_(self) -> str:
        return "".join(tag("pre", str(self), class_="tex2jax_ignore mathjax_ignore"))

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def __repr__(self) -> str:
        return f"<Explanation: {self.status}{'' if self.is_complete else ', incomplete'}>"

    def __str__(self) -> str:
        words = {Status.INFEASIBLE: _infeasible, Status.OPTIMAL: _optimal}
        words |= {Status.UNBOUNDED: _unbounded, Status.LIMIT: _undecided}
        return "\n".join(map(one_line, words[self.status](self)))


def _infeasible(why: Explanation) -> Iterator[str]:
    yield "The model is infeasible."
    if why.needs_integrality:
        yield "Integrality is to blame: with fractional values allowed, the model has a point."
    elif why.needs_integrality is not None:
        yield "Integrality is not to blame: fractional values would not help."
    if not why.is_margin_known:
        yield "A limit was reached before the margin was found."
    elif why.margin is None:
        yield "It has no margin: however far the rows' sides move out, there is no point."
    else:
        yield f"Its margin is {readable_text(why.margin)}."
        yield "Move the sides of every row out by that much, and no less, and there is a point."
    if (part := why.subsystem) is None:
        yield "A limit was reached before a subsystem was found."
        return
    yield ""
    if why.is_irreducible:
        yield "These cannot all hold, but without any one of them the rest can:"
    else:
        yield "These cannot all hold. A limit was reached, so fewer of them may conflict too:"
    yield from _subsystem(part, why.bounds)
    if why.nearest_point is not None:
        yield from _point(why, "A point that reaches the margin", why.nearest_point)
        yield from ["", "It needs these sides moved:"]
        yield from _moves(why.moved_rows)


def _subsystem(part: Model, bounds: list[Member]) -> Iterator[str]:
    for each in [*part.rows, *part.logical_constraints]:
        yield f"  {each.name}: {constraint_text(part, each, _as_written)}"
    for x in part.variables:
        lower = x.lower if (x.name, "lower") in bounds else None
        upper = x.upper if (x.name, "upper") in bounds else None
        if lower is not None or upper is not None:
            yield f"  {range_text(x.name, lower, upper, _as_written)}"
    if integers := [x.name for x in part.variables if x.is_integer]:
        yield f"Integer among their variables: {', '.join(integers)}"


def _as_written(number: Fraction) -> str:
    """The number as a model file most likely has it, so that its row is easy to recognise."""
    text = fraction_text(number)
    return exact_decimal(number) if is_decimal(number) and len(text) < 100 else text


def _optimal(why: Explanation) -> Iterator[str]:
    model, result = why.model, why.result
    has_integers = any(x.is_integer for x in model.variables)
    yield f"The model has the optimum {readable_text(result[model.objective])}."
    if why.is_unique is None:
        yield "A limit was reached before it was known whether other integer values reach it too."
    elif not why.is_unique:
        yield "Other values of the integer variables reach it too, and `solutions` lists them."
    elif has_integers:
        yield "No other values of the integer variables reach it."
    yield from _point(why)
    if why.tight_rows:
        yield from ["", f"Tight rows: {', '.join(why.tight_rows)}"]
    if why.duals is None or why.reduced_costs is None:
        yield "A limit was reached before the dual values were found."
        return
    fixed = ", with the integers fixed" if has_integers else ""
    yield from _values(f"Dual values{fixed}", why.duals, ":")
    yield from _values(f"Reduced costs{fixed}", why.reduced_costs, ":")
    if why._ranges is None:
        yield from ["", "A limit was reached before the ranges were found: give a longer one."]
        return
    rows = [*model.rows, *(c.row for c in model.logical_constraints if isinstance(c, Indicator))]
    # A row of integers alone has no dual value to speak of.
    free = [r.name for r in rows if not all(model.variables[j].is_integer for j in r.terms)]
    sides, costs = {name: why._ranges.sides[name] for name in free}, why._ranges.costs
    yield from _ranges("Sides at which the dual values hold, one at a time", sides)
    yield from _ranges("Costs at which the point stays optimal, one at a time", costs)


def _ranges(heading: str, ends: Mapping[str, Range]) -> Iterator[str]:
    if ends:
        yield from ["", f"{heading}:"]
    for name, (low, high) in ends.items():
        start, stop = (None if end is None else readable_text(end) for end in (low, high))
        if start and stop:
            yield f"  {name}: " + (f"{start} alone" if low == high else f"{start} to {stop}")
        else:
            yield f"  {name}: " + (
                f"{start} or more" if start else f"{stop} or less" if stop else "any"
            )


def _unbounded(why: Explanation) -> Iterator[str]:
    ray = why.result.ray or {}
    change = dot(why.model.objective.terms, list(ray.values()))
    yield "The model is unbounded."
    yield "From the point below, this step can be taken any number of times:"
    yield from _moves(ray)
    direction = "rises" if change > 0 else "falls"
    yield f"Each time, the objective {direction} by {readable_text(abs(change))}."
    yield from _point(why)


def _moves(steps: Mapping[str, Fraction]) -> Iterator[str]:
    for name, step in steps.items():
        if step:
            yield f"  {'raise' if step > 0 else 'lower'} {name} by {readable_text(abs(step))}"


def _undecided(why: Explanation) -> Iterator[str]:
    result = why.result
    yield "A limit was reached before the model was solved."
    if result.objective is None:
        yield "It is not known whether it has a point."
    else:
        yield f"The model is feasible: the best point so far has {readable_text(result.objective)}."
    if result.bound is not None:
        yield f"No point is better than {readable_text(result.bound)}."
    yield from _point(why)


def _point(
    why: Explanation, heading: str = "The point", values: Mapping[str, Fraction] | None = None
) -> Iterator[str]:
    hidden, values = unnamed_products(why.model), values or why.result.values
    return _values(heading, {name: x for name, x in values.items() if name not in hidden})


def _values(heading: str, values: Mapping[str, Fraction], sign: str = " =") -> Iterator[str]:
    shown = {name: value for name, value in values.items() if value}
    if values:
        others = "" if len(shown) == len(values) else " (zeros left out)"
        yield from ["", f"{heading}{others}:" if shown else f"{heading}: all 0"]
    for name, value in shown.items():
        yield f"  {name}{sign} {readable_text(value)}"
