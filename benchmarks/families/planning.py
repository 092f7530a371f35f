"""Production, scheduling, location and assignment, with big Ms as loose as people leave them."""

from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import dist
from random import Random

from bilp_exact import Model

_LOOSE_M = 100_000


def _draws(random: Random, low: int, high: int, count: int) -> list[int]:
    return [random.randint(low, high) for _ in range(count)]


def _places(random: Random, count: int) -> list[list[int]]:
    return [_draws(random, 0, 1000, 2) for _ in range(count)]


def _lot_sizing(random: Random, items: int, periods: int, capacity: int | None) -> Model:
    model, shape = Model(), (items, periods)
    made, stock = (model.continuous_variables(name, shape) for name in ("made", "stock"))
    is_set_up = model.binaries("setup", shape)
    for i in range(items):
        for t, demand in enumerate(_draws(random, 20, 120, periods)):
            model.add((stock[i, t - 1] if t else 0) + made[i, t] == demand + stock[i, t])
    model.add(made <= _LOOSE_M * is_set_up)
    if capacity:
        model.add(made.sum(axis=0) <= capacity)
    setting_up = _draws(random, 200, 600, items) @ is_set_up.sum(axis=1)
    model.minimize(setting_up + _draws(random, 1, 3, items) @ stock.sum(axis=1))
    return model


def lot_sizing(random: Random) -> Model:
    """When to set up for each item, with no limit on production."""
    return _lot_sizing(random, *random.choice([(1, 50), (1, 70), (4, 30), (10, 20)]), None)


def capacitated_lot_sizing(random: Random) -> Model:
    """The same for items that share one machine."""
    return _lot_sizing(random, 6, 12, 630)


def job_shop(random: Random) -> Model:
    """The least makespan of six jobs on six machines, with a Boolean for each order of two."""
    model, size = Model(), 6
    start, makespan = model.continuous_variables("start", (size, size)), model.continuous("end")
    duration = [_draws(random, 1, 10, size) for _ in range(size)]
    end, horizon = start + duration, sum(map(sum, duration))
    for job in range(size):
        route = random.sample(range(size), size)
        model.add(end[job, k] <= start[job, following] for k, following in pairwise(route))
        model.add(end[job, route[-1]] <= makespan)
    for a, b in combinations(range(size), 2):
        is_first = model.binaries(f"first{a}{b}", size)
        model.add(end[a] <= start[b] + horizon * (1 - is_first))
        model.add(end[b] <= start[a] + horizon * is_first)
    model.minimize(makespan)
    return model


def roster(random: Random) -> Model:
    """Early, late and night shifts for two weeks, with rules on rest and fair shares."""
    model, nurses, days = Model(), random.randint(13, 15), 14
    shift = model.binaries("shift", (nurses, days, 3))
    works = shift.sum(axis=2)
    model.add(shift.sum(axis=0) == [4, 3, 2])
    model.add(works <= 1)
    model.add(shift[:, :-1, 2] + shift[:, 1:, 0] + shift[:, 1:, 1] <= 1)
    model.add(shift[:, :-1, 1] + shift[:, 1:, 0] <= 1)
    model.add(works[:, 1:-1] <= works[:, :-2] + works[:, 2:])
    model.add(works[:, 5::7] == works[:, 6::7])
    for day in range(days - 5):
        model.add(works[:, day : day + 6].sum(axis=1) <= 5)
    share = 9 * days // nurses
    model.add(works.sum(axis=1), lower=share - 1, upper=share + 1)
    model.add(shift[:, :, 2].sum(axis=1) <= 2 * days // nurses + 1)
    model.minimize(sum(random.randint(0, 9) * x for x in shift.flat))
    return model


def fair_division(random: Random) -> Model:
    """Goods for five people, so that the least satisfied is as well off as can be."""
    model, goods = Model(), random.randint(20, 26)
    gets, least = model.binaries("gets", (5, goods)), model.continuous("least")
    model.add(gets.sum(axis=0) == 1)
    model.add(_draws(random, 1, 100, goods) @ share >= least for share in gets)
    model.maximize(least)
    return model


def bin_packing(random: Random) -> Model:
    """The fewest bins of size 100."""
    model, sizes = Model(), _draws(random, 20, 70, random.randint(22, 30))
    bins = len(sizes) * 2 // 3
    goes, is_used = model.binaries("goes", (len(sizes), bins)), model.binaries("used", bins)
    model.add(goes.sum(axis=1) == 1)
    model.add(sizes @ goes <= 100 * is_used)
    model.minimize(is_used.sum())
    return model


def cutting_stock(random: Random) -> Model:
    """The fewest rolls, as a flow along the width of a roll."""
    model, roll, widths = Model(), 100, random.sample(range(15, 60), 15)
    flow = model.integers("flow", [(at, w) for w in (1, *widths) for at in range(roll - w + 1)])
    for point in range(1, roll):
        arriving = sum(x for (at, width), x in flow.items() if at + width == point)
        model.add(arriving == sum(x for (at, _), x in flow.items() if at == point))
    for width in widths:
        model.add(sum(x for (_, w), x in flow.items() if w == width) >= random.randint(5, 60))
    model.minimize(sum(x for (at, _), x in flow.items() if at == 0))
    return model


def generalised_assignment(random: Random) -> Model:
    """The cheapest way to give jobs to machines of limited capacity."""
    model, machines, jobs = Model(), random.randint(8, 10), random.randint(50, 60)
    does = model.binaries("does", (machines, jobs))
    model.add(does.sum(axis=0) == 1)
    for row in does:
        loads = _draws(random, 5, 25, jobs)
        model.add(loads @ row <= 4 * sum(loads) // (5 * machines))
    model.minimize(sum(random.randint(10, 50) * x for x in does.flat))
    return model


def facility_location(random: Random) -> Model:
    """Which depots of limited capacity to open."""
    model, depots, customers = Model(), _places(random, 20), _places(random, 60)
    demand = _draws(random, 5, 35, len(customers))
    capacity = _draws(random, sum(demand) // 13, sum(demand) // 4, len(depots))
    is_open = model.binaries("open", len(depots))
    serves = model.continuous_variables("serves", (len(depots), len(customers)), 0, 1)
    model.add(serves.sum(axis=0) == 1)
    model.add(serves @ demand <= capacity * is_open)
    model.add(is_open >= serves.T)
    rent = [round(26 * size**0.5 + random.uniform(0, 90), 2) for size in capacity]
    lengths = [[round(dist(a, b) / 100, 2) for b in customers] for a in depots]
    model.minimize(rent @ is_open + (serves * lengths * demand).sum())
    return model


def fixed_charge_transport(random: Random) -> Model:
    """Which routes to open between a few sources and sinks."""
    model, shape = Model(), (5, random.randint(7, 9))
    sent, is_open = model.continuous_variables("sent", shape), model.binaries("open", shape)
    demand = _draws(random, 10, 50, shape[1])
    model.add(sent.sum(axis=0) == demand)
    model.add(sent.sum(axis=1) <= _draws(random, sum(demand) // 5 + 1, sum(demand) // 3, 5))
    model.add(sent <= _LOOSE_M * is_open)
    charges = _draws(random, 50, 200, shape[0] * shape[1])
    model.minimize(
        sum(c * x for c, x in zip(charges, is_open.flat, strict=True))
        + sum(random.randint(3, 8) * x for x in sent.flat)
    )
    return model


def salesman(random: Random) -> Model:
    """The shortest tour, in the formulation of Miller, Tucker and Zemlin."""
    model, places = Model(), _places(random, random.randint(14, 18))
    n = len(places)
    goes = model.binaries("goes", list(permutations(range(n), 2)))
    rank = model.continuous_variables("rank", list(range(1, n)), 1, n - 1)
    for city in range(n):
        model.add(sum(x for arc, x in goes.items() if arc[end] == city) == 1 for end in (0, 1))
    model.add(rank[i] - rank[j] + (n - 1) * goes[i, j] <= n - 2 for i, j in permutations(rank, 2))
    model.minimize(sum(round(dist(places[i], places[j])) * x for (i, j), x in goes.items()))
    return model


def knapsack(random: Random) -> Model:
    """A knapsack of five dimensions, whose profits go with the weights."""
    model, size = Model(), random.randint(30, 40)
    takes = model.binaries("takes", size)
    weights = [_draws(random, 1, 1000, size) for _ in range(5)]
    model.add(row @ takes <= sum(row) // 2 for row in weights)
    means = [sum(column) // 5 for column in zip(*weights, strict=True)]
    model.maximize([mean + random.randint(0, 500) for mean in means] @ takes)
    return model


def set_cover(random: Random) -> Model:
    """The cheapest cover of 300 elements by 1,500 sets."""
    model = Model()
    takes = model.binaries("takes", 1500)
    model.add(takes[random.sample(range(1500), 45)].sum() >= 1 for _ in range(300))
    model.minimize(_draws(random, 1, 100, 1500) @ takes)
    return model


def unit_commitment(random: Random) -> Model:
    """Which of twelve generators run in each hour of a day."""
    model, sizes, shape = Model(), _draws(random, 60, 400, 12), (24, 12)
    is_on, starts = model.binaries("on", shape), model.binaries("starts", shape)
    power = model.continuous_variables("power", shape)
    model.add(power <= sizes * is_on)
    model.add(power >= [3 * size // 10 for size in sizes] * is_on)
    ramp = [size // 2 for size in sizes]
    model.add(power[1:] - power[:-1], lower=[-step for step in ramp], upper=ramp)
    model.add(starts[0] >= is_on[0])
    model.add(starts[1:] >= is_on[1:] - is_on[:-1])
    for unit, least_run in enumerate(_draws(random, 2, 6, 12)):
        recent = (starts[max(t + 1 - least_run, 0) : t + 1, unit].sum() for t in range(24))
        model.add(started <= is_on[t, unit] for t, started in enumerate(recent))
    load = [sum(sizes) * (82 - 4 * abs(hour - 12)) // 100 for hour in range(24)]
    model.add(power.sum(axis=1) == load)
    model.add(is_on @ sizes >= [11 * each // 10 for each in load])
    fuel = power @ [Fraction(cents, 100) for cents in _draws(random, 1500, 4000, 12)]
    running = is_on @ _draws(random, 200, 800, 12) + starts @ _draws(random, 300, 4000, 12)
    model.minimize((fuel + running).sum())
    return model


def markov_chain(random: Random) -> Model:
    """The greatest chance to reach the end of a chain, which is too small for a double."""
    model, length = Model(), random.randint(900, 1100)
    chance = model.continuous_variables("chance", length + 1, 0, 1)
    model.add([chance[0] == 0, chance[length] == 1])
    for state in range(1, length):
        for up in _draws(random, 20, 32, 2):
            steps = up * chance[state + 1] + (100 - up) * chance[state - 1]
            model.add(100 * chance[state] >= steps)
    model.minimize(chance[1])
    return model


EVERYDAY = [
    lot_sizing,
    capacitated_lot_sizing,
    job_shop,
    roster,
    fair_division,
    bin_packing,
    cutting_stock,
    generalised_assignment,
    facility_location,
    fixed_charge_transport,
    salesman,
    knapsack,
    set_cover,
    unit_commitment,
]
