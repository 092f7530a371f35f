"""Models for the tests of the formats, and ways to compare them."""

import csv
import warnings
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

from bilp_exact import Model, read, write

CASES = Path(__file__).parents[1] / "cases"


def cases():
    """Each row of the `expected.tsv` files, by its path below `CASES`."""
    found = {}
    for folder in ("models", "written", "reported", "logic"):
        with open(CASES / folder / "expected.tsv") as table:
            rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
            found |= {f"{folder}/{row['file']}": row for row in rows}
    return found


def with_warnings(function, *arguments, **options):
    """What `function` returns, and the text of each warning that it gives."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(*arguments, **options), [str(warning.message) for warning in caught]


def quiet_read(source, **options):
    return with_warnings(read, source, **options)[0]


def quiet_write(model, target, **options):
    with_warnings(write, model, target, **options)


def contents(model):
    """All that a model holds but its title, in a form that compares."""
    variables = [(x.name, x.lower, x.upper, x.is_integer) for x in model.variables]
    objective = model.sense, model.objective.terms, model.objective.constant
    return variables, objective, list(model.rows), list(model.logical_constraints)


def half_spaces(model):
    """The feasible set of the relaxation: for each direction, its greatest lower side."""
    ranges = [({x.index: Fraction(1)}, x.lower, x.upper) for x in model.variables]
    ranges += [(row.terms, row.lower, row.upper) for row in model.rows]
    tightest = {}
    for terms, lower, upper in ranges:
        for sign, side in (1, lower), (-1, upper):
            if side is not None:
                scale = sign / (abs(terms[min(terms)]) if terms else Fraction(1))
                direction = frozenset((j, a * scale) for j, a in terms.items())
                tightest[direction] = max(side * scale, tightest.get(direction, side * scale))
    # A row without terms either holds or does not.
    return tightest.pop(frozenset(), 0) > 0, tightest


def knapsack(names=("x1", "x2")):
    """A model that every format can hold. Its maximum is 3."""
    model = Model()
    x, y = map(model.binary, names)
    model.add(2 * x + 2 * y <= 3)
    model.maximize(3 * x + 2 * y)
    return model


KNAPSACK = {
    "lp": """\
Maximize
 obj: 3 x1 + 2 x2
Subject To
 r1: 2 x1 + 2 x2 <= 3
Binary
 x1 x2
End
""",
    "mps": """\
NAME knapsack
OBJSENSE
 MAX
ROWS
 N obj
 L r1
COLUMNS
 x1 obj 3 r1 2
 x2 obj 2 r1 2
RHS
 rhs r1 3
BOUNDS
 BV b x1
 BV b x2
ENDATA
""",
    "opb": """\
* #variable= 2 #constraint= 1
max: +3 x1 +2 x2 ;
+2 x1 +2 x2 <= 3 ;
""",
    "json": """\
{"format": "bilp-exact-model", "version": 1,
 "variables": [{"name": "x1", "upper": 1, "integer": true},
               {"name": "x2", "upper": 1, "integer": true}],
 "objective": {"sense": "max", "terms": {"x1": 3, "x2": 2}},
 "rows": [{"terms": {"x1": 2, "x2": 2}, "upper": 3}]}
""",
}

_WORDS = """
    inflow infinity nancy NaN e1 E2 d1 e x(1,2) x[1] x( st s.t. max free bin end obj RHS BND ROWS
    ENDATA NAME OBJSENSE 'MARKER' MARKER 1 1e5 .x é 日本 a/b a:b a+b a\\b $a *a ~a - x1 x2 r1
    constant bound_1 upper_r1 #constraint=9
"""
AWKWARD_NAMES = [*_WORDS.split(), "a b", " a", "a\nEnd", "a" * 300]

_NAMES = st.sampled_from(AWKWARD_NAMES) | st.text(min_size=1, max_size=3)
_DECIMALS = st.builds(lambda a, b: a * Fraction(10) ** b, st.integers(-99, 99), st.integers(-2, 0))
_EXTREMES = st.sampled_from(["1e30", "-1e30", "7e40", "-1e-40", "1e29", str(2**70 + 1)])
_NUMBERS = _DECIMALS | st.fractions(-9, 9, max_denominator=12) | _EXTREMES


@st.composite
def awkward_models(draw, binary=False):
    """Any names, crossing and missing sides, empty rows, and numbers of every kind and size."""
    model = Model(draw(st.text(max_size=4)))
    side = st.none() | _NUMBERS
    for name in draw(st.lists(_NAMES, min_size=binary, max_size=4, unique=True)):
        if binary:
            model.integer(name, draw(st.integers(0, 1)), draw(st.integers(0, 1)))
        else:
            draw(st.sampled_from([model.integer, model.continuous]))(name, draw(side), draw(side))

    def expression(numbers):
        return sum(draw(st.just(0) | numbers) * x for x in model.variables)

    for name in draw(st.lists(_NAMES, max_size=3, unique=True)):
        lower, upper = draw(side), draw(side)
        upper = lower if draw(st.integers(0, 4)) == 4 else upper
        model.add(expression(_NUMBERS), name, lower="-inf" if lower is None else lower, upper=upper)
    costs = st.integers(-9, 9) if binary else _DECIMALS
    draw(st.sampled_from([model.minimize, model.maximize]))(expression(costs) + draw(costs))
    return model
