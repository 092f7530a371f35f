"""Tiny random models on which presolve and each separator have work to do.

Variables and rows come in a random order, and many 0-1 variables are complemented.
"""

from fractions import Fraction
from itertools import combinations

from bilp_exact import Model


def literals(random, model, count):
    xs = [model.binary(f"x{j}") for j in range(count)]
    return random.sample([x if random.random() < 0.7 else 1 - x for x in xs], count)


def finished(random, model, rows, objective):
    for row in random.sample(rows, len(rows)):
        model.add(row)
    model.maximize(objective)
    return model


def packing(random):
    """Conflicts in pairs, in longer rows and in knapsacks, some of which have a flow in them."""
    model = Model()
    xs = literals(random, model, random.randint(5, 8))
    flow = model.continuous("flow", Fraction(1, 3), 2)
    rows = [x + y <= 1 for x, y in combinations(xs, 2) if random.random() < 0.45]
    rows += [sum(random.sample(xs, 3)) <= 1 for _ in range(random.randint(0, 1))]
    rows += [sum(random.sample(xs, 3)) == 1 for _ in range(random.randint(0, 1))]
    for _ in range(random.randint(0, 3)):
        load = sum(random.randint(2, 9) * x for x in random.sample(xs, 4))
        rows.append(load + random.randint(-1, 1) * flow <= random.randint(8, 12))
    return finished(random, model, rows, sum(random.randint(4, 6) * x for x in xs))


def covering(random):
    """Rows of small integers, whose sums are often odd on one side only."""
    model = Model()
    xs = literals(random, model, random.randint(4, 6))
    xs += [model.integer(f"n{j}", random.randint(-3, 0), 3) for j in range(random.randint(0, 2))]
    rows = []
    for _ in range(random.randint(4, 9)):
        left = sum(
            random.choice([1, 1, 1, 2, 3]) * x for x in random.sample(xs, random.randint(2, 3))
        )
        rows.append(left == 2 if random.random() < 0.05 else left >= 1)
    return finished(random, model, rows, -sum(random.randint(4, 6) * x for x in xs))


def network(random):
    """A path with fixed charges and a loose big M. Some have backlog, gains or shared switches."""
    model, periods = Model(), random.randint(2, 4)
    switches = literals(random, model, periods)
    rows, cost, carried = [], sum(random.randint(5, 30) * y for y in switches), 0
    for t, y in enumerate(switches):
        least = random.choice([0, 0, 0, 1, Fraction(-3, 2)])
        made = random.choice([1, -1]) * model.continuous(f"made{t}", -1000, 1000)
        y = y if random.random() < 0.8 else random.choice([switches[0], 1 - switches[0]])
        rows += [made >= least, made <= least + random.choice([1000, 1000, 12]) * y]
        kept = model.continuous(f"stock{t}", 0, random.choice([None, None, 9]))
        cost += random.randint(1, 3) * kept + random.randint(0, 1) * made
        if t < periods - 1 and random.random() < 0.3:
            late = model.continuous(f"late{t}")
            kept, cost = kept - late, cost + 4 * late
        demand = Fraction(random.randint(-2, 16), random.choice([1, 1, 2]))
        left = random.choice([1, 1, Fraction(2, 3)]) * carried + made - kept
        rows.append(left == demand if random.random() < 0.7 else left >= demand)
        carried = kept
    return finished(random, model, rows, -cost)


def arcs(random):
    """A graph with cycles, in which a walk comes to the far end of an inflow that it has taken."""
    model, net, rows, cost = Model(), [0] * 4, [], 0
    pairs = [(0, 1), (1, 2), (2, 3), *random.sample([(0, 2), (1, 3), (2, 1), (3, 1), (3, 2)], 3)]
    for (tail, head), y in zip(pairs, literals(random, model, 6), strict=True):
        x = model.continuous(f"x{tail}_{head}", 0, 20)
        rows.append(x <= 20 * y)
        net[tail], net[head] = net[tail] - x, net[head] + x
        cost += random.randint(5, 30) * y + random.randint(0, 3) * x
    return finished(random, model, rows + [n == random.randint(0, 5) for n in net[1:]], -cost)


def cumulative(random):
    """Lot sizing with no stocks: all that is made so far covers all demand so far."""
    model, made, demand, rows, cost = Model(), 0, 0, [], 0
    for t, y in enumerate(literals(random, model, 4)):
        x = model.continuous(f"made{t}")
        made, demand = made + x, demand + random.randint(0, 9)
        rows += [x <= 1000 * y, made >= demand]
        cost += random.randint(5, 30) * y + random.randint(1, 3) * made
    return finished(random, model, rows, -cost)


def facilities(random):
    """One row with a big M for all that a facility serves."""
    model = Model()
    switches = literals(random, model, random.randint(2, 3))
    kind = random.choice([model.continuous, model.continuous, model.integer])
    demands = [random.randint(1, 3) for _ in range(2)]
    served = [
        [kind(f"f{i}_{j}", 0, d) for j, d in enumerate(demands)] for i in range(len(switches))
    ]
    rows = [sum(flows) >= d for *flows, d in zip(*served, demands, strict=True)]
    rows += [
        sum(random.randint(1, 2) * x for x in flows) <= 1000 * y + random.choice([0, 0, 1])
        for flows, y in zip(served, switches, strict=True)
    ]
    cost = sum(random.randint(5, 12) * y for y in switches)
    cost += sum(random.randint(1, 9) * x for flows in served for x in flows)
    return finished(random, model, rows, -cost)


def implications(random):
    """Short clauses, and literals that act on others only through a flow or a counter."""
    model = Model()
    xs = literals(random, model, 7)
    rows = []
    for _ in range(random.randint(5, 9)):
        clause = random.sample(xs, random.choice([2, 2, 3]))
        rows.append(sum(random.choice([x, 1 - x]) for x in clause) >= 1)
    for link in model.continuous("flow", 0, 9), model.integer("count", 0, 4):
        cause, other, effect = random.sample(xs, 3)
        rows += [3 * link >= 2 * cause + 4 * other, link <= 9 * effect + random.randint(0, 1)]
        rows.append(link >= random.randint(0, 2) * (1 - cause))
    return finished(random, model, rows, sum(random.randint(-6, 6) * x for x in xs))
