"""The tree of prefixes. A run crosses it from left to right, and each cut closes a subtree."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise

from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model.display import Content, Html, counted, number, shown, tag
from bilp_exact.report.log import RunLog, prefix, value_of
from bilp_exact.report.parts import Pixel, demand, dot, key, label, section, shape, svg

Node = tuple[int, ...]

_MOST_TREES = 6
_MOST_LEVELS = 20  # Past this, only the levels with a cut or a fork are drawn.
_MOST_LEAVES_WITH_STUBS = 16
_NARROW, _WIDE, _TOP = 440, 940, 14


def render(log: RunLog) -> Html | None:
    with_points = (step for step in log.first if step.values is not None and step.order)
    runs = [list(steps) for _, steps in groupby(with_points, lambda step: step.run)]
    if not runs:
        return None
    trees = [_Tree(steps) for steps in runs[:_MOST_TREES]]
    has_runs = (log.last or log.first)[-1].run > 0
    figures = [
        tag(
            "figure",
            tree.picture(),
            tag("figcaption", _caption(log, steps[0])) if has_runs else None,
        )
        for tree, steps in zip(trees, runs, strict=False)
    ]
    lead = "The run goes from left to right. A cut removes all the 0-1 points under its number."
    if log.last or len(runs) > len(trees):
        lead += f" This is only the beginning of the {counted(log.steps, 'iteration')}."
    if any(tree.skips_levels for tree in trees):
        lead += " Booleans at which the paths neither fork nor end are left out."
    meanings = {"one": "1", "zero": "0", "cut": "cut", "found": "feasible"}
    legend = key(**meanings, **{"stub": "no cut needed"} if any(t.stubs for t in trees) else {})
    is_wide = len(trees) > 1 or trees[0].width > _NARROW
    gallery = tag("div", figures, class_="trees")
    return section("tree", "The tree of prefixes", lead, gallery, legend, wide=is_wide)


def _caption(log: RunLog, step: Step) -> str:
    asked = "" if step.threshold is None else f": {demand(log.model, step.threshold)}"
    return f"Run {step.run}{asked}"


class _Tree:
    """The prefixes that `steps` cut off or end at, laid out with one slot for each leaf."""

    def __init__(self, steps: Sequence[Step]) -> None:
        order, paths = steps[0].order, [prefix(step) for step in steps]
        levels = range(len(order)) if len(order) <= _MOST_LEVELS else _eventful_levels(paths)
        self.skips_levels = len(levels) < len(order)
        self._names = [shown(order[level], 18) for level in levels]
        self._marks = [
            (tuple(path[level] for level in levels if level < len(path)), step)
            for path, step in zip(paths, steps, strict=True)
        ]
        visited = {node[:depth] for node, _ in self._marks for depth in range(len(node) + 1)}
        self.stubs = {(*node[:-1], 1 - node[-1]) for node in visited if node} - visited
        if len(_leaves(visited)) + len(self.stubs) > _MOST_LEAVES_WITH_STUBS:
            self.stubs = set()
        self._nodes = sorted(visited | self.stubs, reverse=True)
        leaves = _leaves(visited | self.stubs)
        self._left = 22 + 7 * max(map(len, self._names))
        room = (_NARROW if len(leaves) <= 11 else _WIDE) - self._left
        self._slot = min(80, room / len(leaves))
        self._rise = max(24, min(84, 240 / len(levels)))
        self.width = self._left + self._slot * len(leaves)
        self._span: dict[Node, tuple[float, float]] = {}  # The leftmost and rightmost leaf below.
        for place, leaf in enumerate(leaves):
            x = self._left + self._slot * (place + 0.5)
            for depth in range(len(leaf) + 1):
                self._span[leaf[:depth]] = (self._span.get(leaf[:depth], (x, x))[0], x)
        self._bottom = _TOP + self._rise * len(levels)

    def picture(self) -> Html:
        has_points = any(step.cut is None for _, step in self._marks)
        height = self._bottom + (52 if has_points else 16)
        layers = self._levels(), self._shadows(), self._edges(), self._badges()
        return svg(self.width, height, "The tree of prefixes", layers)

    def _at(self, node: Node) -> Pixel:
        return sum(self._span[node]) / 2, _TOP + self._rise * len(node)

    def _levels(self) -> Iterator[Content]:
        for depth, name in enumerate(self._names, 1):
            y = _TOP + self._rise * depth
            yield shape("polyline", [(self._left - 6, y), (self.width, y)], "grid")
            yield label((self._left - 14, y), name, "end name")

    def _shadows(self) -> Iterator[Content]:
        for node, step in self._marks:
            if step.cut and len(node) < len(self._names):
                apex, (left, right) = self._at(node), self._span[node]
                left, right = left - 0.42 * self._slot, right + 0.42 * self._slot
                shoulder, foot = apex[1] + 0.8 * self._rise, self._bottom + 12
                outline = [apex, (right, shoulder), (right, foot), (left, foot), (left, shoulder)]
                yield shape("polygon", outline, "shadow")

    def _edges(self) -> Iterator[Content]:
        for node in self._nodes:
            style = " stub" if node in self.stubs else ""
            if node:
                ends = self._at(node[:-1]), self._at(node)
                yield shape("polyline", ends, ("one" if node[-1] else "zero") + style)
            if style or not node or self._rise > 30:
                yield dot(self._at(node), 3, "node" + style)

    def _badges(self) -> Iterator[Content]:
        for node, step in self._marks:
            x, y = self._at(node)
            if step.cut:
                size = 2 ** (len(step.order) - len(step.cut.terms))
                story = f"Cut {step.cut.number} removes {number(size)} of the 0-1 points"
                badge = dot((x, y), 9, "cut"), label((x, y), str(step.cut.number), "badge")
                yield tag("g", tag("title", story), badge, class_="removal")
            elif (value := value_of(step)) is not None:
                story = f"Iteration {step.iteration} is feasible, with objective {number(value)}"
                yield dot((x, y + 22), 6, "found", tag("title", story))
                if 7 * len(text := number(value, 9)) <= self._slot:
                    yield label((x, y + 40), text, "value")


def _leaves(nodes: set[Node]) -> list[Node]:
    return sorted(nodes - {node[:-1] for node in nodes if node}, reverse=True)


def _eventful_levels(paths: Sequence[Node]) -> list[int]:
    levels = {len(path) - 1 for path in paths}
    for one, other in pairwise(sorted(paths)):
        forks = (level for level, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
        levels.update(islice(forks, 1))
    return sorted(levels)
