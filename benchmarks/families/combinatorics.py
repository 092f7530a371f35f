"""Codes, coverings, colourings and Ramsey numbers, in their plainest formulations."""

from collections.abc import Callable, Hashable, Iterable
from itertools import combinations, product
from math import comb
from random import Random
from typing import Any

from bilp_exact import Model

Relation = Callable[[Any, Any], bool]


def _packing(items: Iterable[Hashable], clash: Relation) -> Model:
    """The most items of which no two clash, with one row for each pair."""
    model = Model()
    chosen = model.binaries("x", list(items))
    for a, b in combinations(chosen, 2):
        if clash(a, b):
            model.add(chosen[a] + chosen[b] <= 1)
    model.maximize(sum(chosen.values()))
    return model


def _covering(items: Iterable[Hashable], targets: Iterable[Hashable], covers: Relation) -> Model:
    """The fewest items that cover every target."""
    model = Model()
    chosen = model.binaries("x", list(items))
    for target in targets:
        model.add(sum(x for item, x in chosen.items() if covers(item, target)) >= 1)
    model.minimize(sum(chosen.values()))
    return model


def _colouring(size: int, edges: Iterable[tuple[int, int]], colours: int) -> Model:
    model = Model()
    has, is_used = model.binaries("has", (size, colours)), model.binaries("used", colours)
    model.add(has.sum(axis=1) == 1)
    for u, v in edges:
        model.add(has[u] + has[v] <= is_used)
    model.minimize(is_used.sum())
    return model


def _distance(a: tuple[int, ...], b: tuple[int, ...]) -> int:
    return sum(x != y for x, y in zip(a, b, strict=True))


def _attacks(a: tuple[int, int], b: tuple[int, int]) -> bool:
    return a[0] == b[0] or a[1] == b[1] or abs(a[0] - b[0]) == abs(a[1] - b[1])


def _code(length: int, distance: int) -> Model:
    return _packing(product((0, 1), repeat=length), lambda a, b: _distance(a, b) < distance)


def _design(points: int, block: int, covered: int) -> Model:
    blocks, targets = (combinations(range(points), size) for size in (block, covered))
    return _covering(blocks, targets, lambda b, t: set(t) <= set(b))


def code(random: Random) -> Model:
    """The largest binary code of a length and a minimum distance."""
    return _code(*random.choice([(6, 3), (7, 3), (7, 4), (8, 4), (8, 5)]))


def covering_design(random: Random) -> Model:
    """The fewest blocks that hold every small subset."""
    return _design(*random.choice([(8, 3, 2), (10, 3, 2), (9, 4, 2), (7, 4, 3), (10, 4, 2)]))


def covering_code(random: Random) -> Model:
    """The fewest words such that every word is within one place of one."""
    letters, length = random.choice([(2, 5), (2, 6), (3, 4), (4, 3)])
    words = list(product(range(letters), repeat=length))
    return _covering(words, words, lambda a, b: _distance(a, b) <= 1)


def dominating_queens(random: Random) -> Model:
    """The fewest queens that attack the whole board."""
    squares = list(product(range(random.randint(7, 9)), repeat=2))
    return _covering(squares, squares, _attacks)


def independent_set(random: Random) -> Model:
    """The largest independent set of a random graph."""
    return _packing(range(random.randint(50, 65)), lambda a, b: random.random() < 0.2)


def mycielski_colouring(random: Random) -> Model:
    """The chromatic number of a graph with no triangle."""
    size, edges = 2, [(0, 1)]
    for _ in range(random.randint(2, 3)):
        shadows = [(u, size + v) for edge in edges for u, v in (edge, edge[::-1])]
        edges += shadows + [(size + v, 2 * size) for v in range(size)]
        size = 2 * size + 1
    return _colouring(size, edges, random.randint(5, 6))


def random_colouring(random: Random) -> Model:
    """The chromatic number of a random graph."""
    size = random.randint(18, 24)
    return _colouring(size, (e for e in combinations(range(size), 2) if random.random() < 0.35), 7)


def pigeonhole(random: Random) -> Model:
    """One pigeon more than there are holes."""
    model, holes = Model(), random.randint(8, 13)
    sits = model.binaries("sits", (holes + 1, holes))
    model.add(sits.sum(axis=1) >= 1)
    for first, second in combinations(sits, 2):
        model.add(first + second <= 1)
    return model


def ramsey(random: Random) -> Model:
    """A graph with no triangle and no independent set of a size."""
    model, (size, order) = Model(), random.choice([(3, 6), (3, 7), (4, 8), (4, 9)])
    edge = model.binaries("edge", list(combinations(range(order), 2)))
    for triple in combinations(range(order), 3):
        model.add(sum(edge[pair] for pair in combinations(triple, 2)) <= 2)
    for group in combinations(range(order), size):
        model.add(sum(edge[pair] for pair in combinations(group, 2)) >= 1)
    return model


def schur(random: Random) -> Model:
    """Three colours for 1 to n, with no a, b and a + b in one."""
    model, n = Model(), random.randint(13, 16)
    has = model.binaries("has", (n, 3))
    model.add(has.sum(axis=1) == 1)
    for a in range(1, n // 2 + 1):
        for b in range(a, n - a + 1):
            numbers = {a, b, a + b}
            model.add(sum(has[k - 1] for k in numbers) <= len(numbers) - 1)
    return model


def van_der_waerden(random: Random) -> Model:
    """Two colours for 1 to n, with no progression of four in one."""
    model, n = Model(), random.randint(34, 38)
    is_red = model.binaries("red", n)
    for step in range(1, n):
        for start in range(n - 3 * step):
            model.add(is_red[start::step][:4].sum(), lower=1, upper=3)
    return model


def golomb_ruler(random: Random) -> Model:
    """The most marks on a ruler whose distances all differ."""
    model, length = Model(), random.randint(14, 18)
    mark = model.binaries("mark", length + 1)
    both = model.binaries("both", list(combinations(range(length + 1), 2)))
    for (i, j), pair in both.items():
        model.add(pair >= mark[i] + mark[j] - 1)
    for gap in range(1, length + 1):
        model.add(sum(both[i, i + gap] for i in range(length + 1 - gap)) <= 1)
    model.add(mark[0] == 1)
    model.maximize(mark.sum())
    return model


def union_closed_family(random: Random) -> Model:
    """A counterexample to Frankl's conjecture, with subsets as bit masks."""
    model, n = Model(), random.randint(4, 6)
    member = model.binaries("member", 2**n)
    for a, b in combinations(range(2**n), 2):
        if a | b != b:
            model.add(member[a] + member[b] <= 1 + member[a | b])
    for i in range(n):
        model.add(2 * sum(x for s, x in enumerate(member) if s >> i & 1) + 1 <= member.sum())
    model.add(member[1:].sum() >= 1)
    return model


def delsarte_bound(random: Random) -> Model:
    """Delsarte's LP bound on the size of a code, whose coefficients are very large."""
    model, n = Model(), random.randint(40, 100)
    count = model.continuous_variables("count", list(range(n // 5, n + 1)))
    for k in range(1, n + 1):
        krawtchouk = {
            i: sum((-1) ** j * comb(i, j) * comb(n - i, k - j) for j in range(k + 1)) for i in count
        }
        model.add(sum(krawtchouk[i] * x for i, x in count.items()) >= -comb(n, k))
    model.maximize(1 + sum(count.values()))
    return model


def hard_code(random: Random) -> Model:
    """The largest code of length 8 and distance 3."""
    return _code(8, 3)


def hard_covering_design(random: Random) -> Model:
    """A covering design whose LP bound is far from the optimum."""
    return _design(*random.choice([(8, 5, 4), (9, 5, 3), (9, 5, 4), (9, 4, 3)]))


def constant_weight_code(random: Random) -> Model:
    """The largest code whose words all have one weight."""
    length, distance, weight = random.choice([(10, 6, 5), (11, 4, 3), (10, 6, 4), (9, 4, 4)])
    words = combinations(range(length), weight)
    return _packing(words, lambda a, b: len(set(a) ^ set(b)) < distance)


EVERYDAY = [
    code,
    covering_design,
    covering_code,
    dominating_queens,
    independent_set,
    mycielski_colouring,
    random_colouring,
    pigeonhole,
    ramsey,
    schur,
    van_der_waerden,
    golomb_ruler,
    union_closed_family,
    delsarte_bound,
]
SYMMETRIC = [hard_code, hard_covering_design, constant_weight_code]
