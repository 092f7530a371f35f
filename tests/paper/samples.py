"""Small models for the tests of the paper, and what their steps are compared with."""

from fractions import Fraction
from itertools import product
from random import Random

from hypothesis import strategies as st

from bilp_exact import Model, solve
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm
from bilp_exact.paper import reference
from bilp_exact.paper.method import PaperForm

# Seeds, because Hypothesis's own simple models mostly end at the zeroth iteration.
randoms = st.integers(0, 2**32).map(Random)


def random_model(random, *, booleans=(3, 5), continuous=(0, 1), is_mixed=True):
    """Rows that pass near one point of the cube, so that R is never empty and G is small."""
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(random.randint(*booleans))]
    ys = [
        model.continuous(f"y{j}", random.choice([0, -1]), random.choice([1, "5/2"]))
        for j in range(random.randint(*continuous))
    ]
    levels = random.choice([[0, 1], [Fraction(1, 4), Fraction(1, 2), Fraction(3, 4)]])
    centre = random.choices(levels, k=len(xs + ys))
    for _ in range(random.randint(2, 3)):
        row = [Fraction(random.randint(-4, 6), random.choice([1, 1, 3])) for _ in centre]
        level = sum(a * value for a, value in zip(row, centre, strict=True))
        model.add(
            sum(a * x for a, x in zip(row, xs + ys, strict=True)),
            lower=random.choice([None, level - 1, level]),
            upper=level + random.choice([0, 1, Fraction(1, 2)]),
        )
    costed = xs + ys if is_mixed else xs
    objective = sum(Fraction(random.randint(-6, 6), random.randint(1, 3)) * x for x in costed)
    random.choice([model.minimize, model.maximize])(objective + random.randint(-1, 1))
    return model


def random_problem(random, **options):
    """A model, a numbering of its Booleans, and a threshold or None."""
    model = random_model(random, **options)
    order = boolean_names(model)
    random.shuffle(order)
    return model, order, random.choice([None, Fraction(random.randint(-4, 4), 2)])


def cube(n):
    """The n-cube with each corner cut off at distance 1/2."""
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(n)]
    for corner in product([0, 1], repeat=n):
        model.add(sum(1 - x if c else x for x, c in zip(xs, corner, strict=True)) >= "1/2")
    return model


def boolean_names(model):
    return [x.name for x in model.variables if x.is_integer]


def sign(model):
    """1 if more is better, and else -1."""
    return 1 if model.sense == "max" else -1


def dot(terms, values):
    return sum(a * values[name] for name, a in terms.items())


def named(model, terms):
    return {model.variables[j].name: a for j, a in terms.items()}


def objective_at(model, values):
    return dot(named(model, model.objective.terms), values) + model.objective.constant


def greatest(model, terms, threshold=None, cuts=(), fixed=()):
    """The maximum of `terms` over R(t), the cuts and the fixed values, or None if that is empty."""
    lp = Model()
    xs = {x.name: lp.continuous(x.name, x.lower, x.upper) for x in model.variables}
    zero = 0 * next(iter(xs.values()))
    for row in model.rows:
        lp.add(zero + dot(named(model, row.terms), xs), lower=row.lower, upper=row.upper)
    if threshold is not None:
        lp.add(sign(model) * (zero + objective_at(model, xs) - threshold) >= 0)
    for cut in cuts:
        lp.add(dot(cut.terms, xs) <= cut.upper)
    for name, value in dict(fixed).items():
        lp.add(xs[name] == value)
    lp.maximize(dot(terms, xs))
    return solve(lp, method="enumerate").objective


def in_the_papers_form(model, order, threshold=None):
    """The reference's problem, and the threshold in its terms."""
    form = PaperForm(BooleanForm(model, order))
    return form.problem, None if threshold is None else sign(model) * (threshold - form.value_of(0))


def lexicographic_maximum(model, order, threshold=None, cuts=()):
    """The Booleans of the reference's zeroth iterate, with these cuts among the rows."""
    problem, t = in_the_papers_form(model, order, threshold)
    for cut in cuts:
        problem.A.append([cut.terms.get(name, 0) for name in order])
        problem.b.append(cut.upper)
    x = next(reference.b_algorithm(problem, t)).x
    return x and tuple(x[: problem.n1])


def feasible_booleans(model, order, threshold=None):
    """The Boolean parts of G(t), greatest first."""
    found = [()]
    for _ in order:
        longer = [(*prefix, bit) for prefix in found for bit in (1, 0)]
        found = [
            prefix
            for prefix in longer
            if greatest(model, {}, threshold, fixed=zip(order, prefix, strict=False)) is not None
        ]
    return found


def booleans_of(step):
    return None if step.values is None else tuple(step.values[name] for name in step.order)


def with_cuts(steps):
    """Each step, with the cuts that were in force during it."""
    kept = {}
    for step in steps:
        yield step, list(kept.values())
        for number in step.dropped:
            del kept[number]
        if step.cut:
            kept[step.cut.number] = step.cut
