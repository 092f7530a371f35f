"""Our own certificates of random models, changed until enumeration says that they are false.

A listed solution would give most forgeries away at once, so each is also tried without any.
"""

import json
import random
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, Status, solve

STEPS = [Fraction(1), Fraction(1, 2), Fraction(1, 10**30)]
SEEDS = st.integers(0, 2**32)


def random_data(rng, bounded=True):
    """Columns as [lower, upper, is_integer], rows as [terms, lower, upper], and the objective."""

    def number():
        return Fraction(rng.randint(-6, 6), rng.choice([1, 1, 2, 3]))

    size = rng.randint(2, 4)
    columns = [[rng.choice([0, 0, -1]), rng.choice([1, 1, 3]), j != 1] for j in range(size)]
    columns[1][2] = rng.random() < 0.5
    if not bounded:
        columns[1][1:] = None, False
    rows = []
    for _ in range(rng.randint(1, 3)):
        side = number()
        ends = rng.choice([(None, abs(side)), (-abs(side), None), (side, side + abs(number()))])
        rows.append([[number() for _ in columns], *ends])
    costs, sense = [number() for _ in columns], rng.choice(["min", "max"])
    return {"columns": columns, "rows": rows, "costs": costs, "sense": sense}


def model_of(columns, rows, costs, sense):
    def linear(terms):
        return sum(a * x for a, x in zip(terms, model.variables, strict=True))

    model = Model()
    for j, (lower, upper, is_integer) in enumerate(columns):
        (model.integer if is_integer else model.continuous)(f"x{j}", lower, upper)
    for terms, lower, upper in rows:
        model.add(linear(terms), lower=lower, upper=upper)
    (model.maximize if sense == "max" else model.minimize)(linear(costs))
    return model


def change(data, rng):
    """Change one thing, such that each constraint keeps its index."""
    column, row = rng.choice(data["columns"]), rng.choice(data["rows"])
    step, j = rng.choice(STEPS), rng.randrange(len(data["columns"]))
    match rng.randrange(6):
        case 0 | 1:
            column[2] = False
        case 2:
            column[:2] = column[0] - step, column[1] + step
        case 3:
            step *= rng.choice([1, -1])
            row[1:] = (None if side is None else side + step for side in row[1:])
        case 4:
            row[0][j] += rng.choice([step, -step])
        case 5:
            data["costs"][j] += rng.choice([step, -step])


@pytest.fixture(scope="module")
def certify(tmp_path_factory):
    """The result of a run, and the text of its certificate."""
    path = tmp_path_factory.mktemp("forgeries") / "true.vipr"

    def certify(model, method="b"):
        return solve(model, method=method, certificate=path), path.read_text()

    return certify


def parts(text):
    """The problem, the claim with its solutions, and the derivations."""
    return re.split(r"(?m)^(?=RTP |DER )", text)


def bound_alone(sense, bound):
    """The claim that no point beats `bound`, or with None that there is no point."""
    ends = f"range -inf {bound}" if sense == "max" else f"range {bound} inf"
    return f"RTP {'infeas' if bound is None else ends}\nSOL 0\n"


def beats(sense, value, bound):
    if value is None or bound is None:
        return value is not None
    return value > bound if sense == "max" else value < bound


each_method = pytest.mark.parametrize("method", ["b", "branch"])


@each_method
@given(seed=SEEDS)
def test_a_claim_past_the_optimum_is_refused(check, certify, method, seed):
    rng = random.Random(seed)
    model = model_of(**random_data(rng))
    text, optimum = certify(model, method)[1], solve(model, method="enumerate").objective
    problem, claim, steps = parts(text)
    assert check(problem + bound_alone(model.sense, optimum) + steps, model)
    if optimum is None:
        assert not check(problem + "RTP range 0 0\nSOL 1\nzero 0\n" + steps)
        return
    step = rng.choice(STEPS) * (1 if model.sense == "max" else -1)
    for false in optimum - step, optimum + step:
        assert not check(problem + re.sub("range .*", f"range {false} {false}", claim) + steps)
    # The forger rewrites the last steps to fit, from just one of them to all.
    lines = steps.splitlines(keepends=True)
    for start in {len(lines) - 1, rng.randrange(1, len(lines)), 1}:
        head, tail = "".join(lines[:start]), "".join(lines[start:])
        tighter = re.sub(r"\S+ OBJ", f"{optimum - step} OBJ", tail)
        absurd = re.sub(r"[LG] \S+ OBJ", "G 1 0", tail)
        assumed = re.sub(r"\{.*\}", "{ asm }", tighter)
        for bound, forged in (optimum - step, tighter), (optimum - step, assumed), (None, absurd):
            assert not check(problem + bound_alone(model.sense, bound) + head + forged)


@each_method
@given(seed=SEEDS)
def test_a_proof_does_not_carry_over_to_a_problem_where_it_is_false(check, certify, method, seed):
    rng = random.Random(seed)
    data = random_data(rng)
    result, text = certify(model_of(**data), method)
    _, claim, steps = parts(text)
    for _ in range(12):
        change(data, rng)
        other = model_of(**data)
        if beats(other.sense, solve(other, method="enumerate").objective, result.objective):
            problem = parts(certify(other)[1])[0]
            assert not check(problem + claim + steps)
            assert not check(problem + bound_alone(other.sense, result.objective) + steps)
            assert not check(text, other)
            return


@given(seed=SEEDS)
def test_a_ray_is_refused_once_the_problem_is_bounded(check, certify, seed):
    rng = random.Random(seed)
    while True:
        model = model_of(**random_data(rng, bounded=False))
        if solve(model, method="enumerate").status is Status.UNBOUNDED:
            break
    text = certify(model)[1]
    assert check(text, model).kind == "unbounded"
    # Only x1 has no upper bound, so each of these leaves an optimum or no point.
    for forge in (
        lambda it: it["variables"][1].update(upper="1e30"),
        lambda it: it["objective"].update(x1="0"),
        lambda it: it.update(sense="min" if model.sense == "max" else "max"),
        lambda it: it["rows"].append(
            {"name": "new", "terms": {"x1": "-1e-30"}, "lower": "-1", "upper": None}
        ),
        lambda it: it["variables"][0].update(lower="1/3", upper="2/3"),
    ):
        forge(document := json.loads(text))
        assert not check(json.dumps(document))
