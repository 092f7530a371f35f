"""The families that make a whole model from nothing."""

import math
from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ONE, ZERO


def general(b: ModelBuilder) -> None:
    """Rows with no pattern, on variables of one kind or of all."""
    kind = b.pick((None, None, None, *b.options.kinds))
    b.variables(kind, 1, b.pick((4, 6, b.options.max_variables)))
    for _ in b.repeat(1, b.pick((2, 3, 5, b.options.max_rows or 1))):
        b.press(b.fit(b.terms(2, max(3, len(b.columns)))))


def small(b: ModelBuilder) -> None:
    """A model of one to three variables, so that the features decide the answer."""
    b.variables(b.pick((None, None, *b.options.kinds)), 1, b.pick((2, 2, 3)))
    if len(b.columns) > 1 and b.one_in(3):
        b.press(b.fit(b.terms()))


def knapsack(b: ModelBuilder) -> None:
    """A 0-1 knapsack with profits close to the weights, which defeats greed and rounding."""
    items = b.variables("binary", b.pick((3, 4, 6)), b.pick((9, 9, 40)))
    heaviest = b.pick((5, 9, 30, 100, 1000))
    weights = {j: Fraction(b.integer(heaviest // 5, heaviest)) for j in items}
    for j in items:
        b.columns[j].cost, b.point[j] = -weights[j] - b.integer(0, 2 + heaviest // 10), ZERO
    b.row(weights, None, max(1, b.reach(weights, 1) * b.integer(3, 7) // 10))


def assignment(b: ModelBuilder) -> None:
    """An assignment of n workers to n jobs, one to each."""
    most = max(1, min(math.isqrt(b.options.max_variables), b.options.max_rows // 2))
    count = b.integer(min(2, most), most)
    table = [b.variables("binary", count, count) for _ in range(count)]
    for worker, jobs in enumerate(table):
        for job, j in enumerate(jobs):
            b.columns[j].cost, b.point[j] = b.magnitude(), Fraction(job == worker)
    for members in (*table, *zip(*table, strict=True)):
        b.row(dict.fromkeys(members, 1), 1, 1)


def covering(b: ModelBuilder) -> None:
    """A covering problem, which meets each demand at least cost."""
    is_weighted = b.one_in(2)
    items = b.variables(b.pick(("binary", "binary", "integer")), 3, 7)
    for j in items:
        b.columns[j].cost = b.magnitude()
        b.point[j] = b.reach({j: ONE}, 1)
    for _ in b.repeat(1, 4):
        terms = {j: b.magnitude() if is_weighted else ONE for j in b.some(items, 2, 5)}
        demand = Fraction(b.integer(1, 9) if is_weighted else b.pick((1, 1, 2)))
        b.row(terms, min(dot(terms, b.point), demand), None)


def partitioning(b: ModelBuilder) -> None:
    """Overlapping sets, with exactly one or at most one taken from each."""
    items = b.variables("binary", 3, 8)
    b.point[items[0]] = ONE
    b.align_costs(items)
    taken, left = ([j for j in items if b.point[j] == value] for value in (1, 0))
    lowers = b.pick(((1,), (None,), (1, None)))
    for _ in b.repeat(2, 4):
        members = [b.pick(taken), *b.some(left, 1, 3)]
        b.row(dict.fromkeys(members, 1), b.pick(lowers), 1)


def conflicts(b: ModelBuilder) -> None:
    """Pairs of Booleans that exclude or imply each other: odd cycles, cliques, and probing."""
    items = b.variables("binary", 3, 6)
    signs = b.pick(((1,), (1, -1)))
    for j in items:
        b.columns[j].cost, b.point[j] = -b.magnitude(), ZERO
    for _ in b.repeat(2, 5):
        terms = {j: b.pick(signs) for j in b.some(items, 2, b.pick((2, 3)))}
        b.row(terms, None, max(0, sum(a > 0 for a in terms.values()) - 1))


def groups(b: ModelBuilder) -> None:
    """Theorem 4: consecutive groups of Booleans, each with a sum of 1 or of at most 1."""
    for _ in b.repeat(2, 3):
        if len(b.columns) < b.options.max_variables:
            group = b.variables("binary", 2, 3)
            b.plant_one(group)
            b.align_costs(group)
            b.row(dict.fromkeys(group, 1), b.pick((1, None)), 1)
    for _ in b.repeat(1, 2):
        b.press(b.fit(b.terms(3, len(b.columns))))


def prefix(b: ModelBuilder) -> None:
    """Theorem 5: once the first few Booleans are whole, a vertex has the others whole too."""
    head = b.variables("binary", 2, 3)
    b.press(b.fit(b.terms(), "<="))
    for j in b.variables("binary", 1, 4):
        leader = b.pick(head)
        b.point[j] = min(b.point[j], b.point[leader])
        b.row({j: 1, leader: -1}, None, 0)


def big_m(b: ModelBuilder) -> None:
    """Flows that a switch with a fixed charge must open, and a demand on their sum."""
    flows = {}
    for _ in b.repeat(1, max(1, min(3, b.options.max_variables // 2))):
        flow, switch = b.variable("continuous"), b.variable("binary", 1)
        flows[flow], b.point[switch] = b.magnitude(), ONE
        b.columns[switch].cost = b.magnitude() * b.pick((1, 5, 20))
        big = b.pick((20, 100, 1000, 10_000, 100_000, 1_000_000))
        b.row({flow: 1, switch: -big}, None, 0)
        if not b.columns[flow].is_integer and b.one_in(3):
            b.columns[flow].upper = b.pick((None, Fraction(big), Fraction(2 * big)))
    b.press(b.fit(flows, b.pick((">=", "=", ">="))))


def network(b: ModelBuilder) -> None:
    """Flow kept in balance at each node, which makes the equalities dependent."""
    arcs = b.variables(b.pick((None, "continuous", "integer")), 3, 6)
    nodes: list[dict[int, Fraction]] = [{} for _ in range(b.integer(2, 4))]
    for j in arcs:
        tail, head = b.some(nodes, 2, 2)
        tail[j], head[j] = -ONE, ONE
    for node in nodes:
        b.fit(node, b.pick(("=", "=", "=", "<=")))


FAMILIES = (
    general,
    knapsack,
    assignment,
    covering,
    partitioning,
    conflicts,
    groups,
    prefix,
    big_m,
    network,
)
