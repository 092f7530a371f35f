"""The gap between the best value and the bound, closing in on the optimum."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.model import Model, Result, Status
from bilp_exact.model.display import Content, Html, counted, number, table, tag
from bilp_exact.model.numbers import exact
from bilp_exact.paper import exact_epsilon
from bilp_exact.report.log import RunLog, Stage
from bilp_exact.report.parts import Pixel, demand, dot, key, label, section, shape, svg
from bilp_exact.solving import solve

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 440, 220, 78, 426, 14, 190
_MOST_LINES = 12
_SECONDS_FOR_THE_RELAXATION = 2


class _Moment(NamedTuple):
    """What is known at the `place` on the horizontal axis, perhaps after a `stage`."""

    place: float
    caption: str
    best: Fraction | None
    bound: Fraction | None
    stage: Stage | None = None


def render(log: RunLog, result: Result) -> Html | None:
    if log.is_lexmax:
        return None
    if any(stage.threshold is not None for stage in log.stages):
        return _thresholds(log, result)
    moments = [
        _Moment(now.seconds, f"{now.seconds:.1f} s", now.objective, now.bound)
        for now in log.progress
        if now.objective is not None or now.bound is not None
    ]
    ending = result.objective, result.bound
    if ending == (None, None) or all((now.best, now.bound) == ending for now in moments):
        return None
    seconds = result.stats["seconds"]
    moments.append(_Moment(seconds, f"{seconds:.1f} s", result.objective, result.bound))
    lead = "The optimum, if there is one, lies between the incumbent and the dual bound."
    legend = key(best="incumbent", bound="dual bound")
    return section("thresholds", "The gap closing", lead, _chart(moments), legend)


def _thresholds(log: RunLog, result: Result) -> Html:
    stages, relaxed = list(log.stages), _relaxed_optimum(log.first[0].model)
    moments = []
    for stage in stages:
        bound = relaxed if stage.out_of_reach is None else stage.out_of_reach
        if relaxed is not None and bound is not None:
            bound = min(bound, relaxed) if log.model.sense == "max" else max(bound, relaxed)
        moments.append(_Moment(stage.number, f"{stage.number:,}", stage.best, bound, stage))
    end = stages[-1].number + max(1, stages[-1].number / 8)
    caption = "stop" if result.status is Status.LIMIT else "end"
    moments.append(_Moment(end, caption, result.objective, result.bound))
    lead: list[Content] = ["Each problem E", tag("sub", "t"), " asks for a point that reaches t."]
    if relaxed is not None:
        lead.append(f" The relaxation reaches {number(relaxed, 12)}.")
    if any(not log.model.variables[j].is_integer for j in log.model.objective.terms):
        lead.append(" The continuous part of each point is optimised before t moves on.")
    lead.append(_accuracy(log))
    if len(stages) > _MOST_LINES:
        stages = [*stages[:-1][:: -(-len(stages) // _MOST_LINES)], stages[-1]]
        lead.append(f" The table has {len(stages)} of the {counted(log.stages.count, 'problem')}.")
    lines = (_line(log.model, stage) for stage in stages)
    legend = key(best="incumbent", bound="dual bound", reached="t reached", missed="t out of reach")
    is_bisection = result.stats["runs"] > 1
    listing = table(
        ["Run" if is_bisection else "Problem", "Asks for", "Iterations", "Finds"], lines
    )
    return section(
        "thresholds", "The thresholds closing in", lead, _chart(moments), legend, listing
    )


def _accuracy(log: RunLog) -> str:
    """The paper's ε: how small the gap must be for the search to end."""
    model = log.model
    if log.epsilon is not None:
        return f" The search ends once the gap is below ε = {number(exact(log.epsilon), 12)}."
    if all(model.variables[j].is_integer for j in model.objective.terms):
        epsilon = number(exact_epsilon(model), 12)
        return f" Only integers have costs, so a gap below ε = {epsilon} proves the optimum."
    return " No ε was given, so the search goes on until the gap is 0."


def _relaxed_optimum(model: Model) -> Fraction | None:
    """M (7), where the search begins."""
    return solve(model.relaxed(), method="b", time_limit=_SECONDS_FOR_THE_RELAXATION).bound


def _line(model: Model, stage: Stage) -> list[Content]:
    return [
        f"{stage.number:,}",
        "any point" if stage.threshold is None else demand(model, stage.threshold),
        f"{stage.iterations:,}",
        tag("small", "nothing") if stage.found is None else number(stage.found, 12),
    ]


def _chart(moments: Sequence[_Moment]) -> Html:
    values = [value for moment in moments for value in (moment.best, moment.bound)]
    values += [moment.stage.threshold for moment in moments if moment.stage]
    known = [value for value in values if value is not None]
    low, high = min(known), max(known)
    start, end = moments[0].place, moments[-1].place

    def at(place: float, value: Fraction) -> Pixel:
        across = (place - start) / ((end - start) or 1)
        up = float((value - low) / (high - low)) if low < high else 0.5
        return _LEFT + 12 + across * (_RIGHT - _LEFT - 12), _BOTTOM - up * (_BOTTOM - _TOP)

    def axes() -> Iterator[Content]:
        heights: list[float] = []
        for value in moments[-1].best, low, high:
            if value is not None and all(abs(at(start, value)[1] - y) > 14 for y in heights):
                heights.append(y := at(start, value)[1])
                yield shape("polyline", [(_LEFT, y), (_RIGHT, y)], "grid")
                yield label((_LEFT - 6, y), number(value, 9), "end")
        taken = float("inf")
        for moment in reversed(moments):
            if (x := at(moment.place, low)[0]) < taken - 44:
                yield label((taken := x, _BOTTOM + 18), moment.caption)

    def marks() -> Iterator[Content]:
        for place, *_, stage in moments:
            if stage and stage.threshold is not None:
                style = "missed" if stage.found is None else "reached"
                story = tag("title", f"t = {number(stage.threshold)}")
                yield dot(at(place, stage.threshold), 4.5 if len(moments) < 20 else 3, style, story)

    best = [at(m.place, m.best) for m in moments if m.best is not None]
    bound = [at(m.place, m.bound) for m in moments if m.bound is not None]
    both = min(len(best), len(bound))
    gap = shape("polygon", best[len(best) - both :] + bound[::-1][:both], "gap")
    lines = shape("polyline", bound, "bound"), shape("polyline", best, "best")
    return svg(_WIDTH, _HEIGHT, "The best value and the bound", gap, axes(), lines, marks())
