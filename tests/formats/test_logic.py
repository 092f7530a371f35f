"""Every writer keeps the meaning of logical constraints, or refuses. None drops one."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, WriteError, read, solve
from bilp_exact.formats import FORMATS
from bilp_exact.model import checks, unnamed_products
from tests.formats.samples import AWKWARD_NAMES, CASES, contents, quiet_read
from tests.formats.test_writing import written

_NUMBERS = st.fractions(-3, 3, max_denominator=3)


@st.composite
def logical_models(draw, binary):
    """A few small integers, so that the points can be listed."""
    model = Model()
    names = st.sampled_from([*AWKWARD_NAMES, "S1", "S2", "semi", "sos", "Constant"])
    first, *others = draw(st.lists(names, min_size=3, max_size=3, unique=True))
    model.integer(first, *draw(st.sampled_from([(0, 1), (0, 1), (1, 1), ("-1/2", "4/3")])))
    for name in others:
        lower = draw(st.sampled_from([-2, 0, 1, "4/3", "1.5", 2]))
        add = draw(st.sampled_from([model.integer, model.semiinteger]))
        model.binary(name) if binary else add(name, lower, draw(st.integers(-1, 2)))
    own = list(model.variables)
    literals = st.sampled_from([x == value for x in own if x.is_boolean for value in (0, 1)])
    for kind in draw(st.lists(st.sampled_from(["indicator", "sos", "product"]), max_size=2)):
        if kind == "indicator":
            sides = {"lower": draw(st.just("-inf") | _NUMBERS), "upper": draw(_NUMBERS)}
            model.add_indicator(draw(literals), sum(draw(_NUMBERS) * x for x in own), **sides)
        elif kind == "sos":
            type = draw(st.sampled_from([1, 2]))
            weights = draw(st.lists(_NUMBERS, max_size=3, unique=type == 2))
            model.add_sos(type, own[: len(weights)], weights=weights)
        else:
            name = draw(st.sampled_from([None, f"both{len(model.variables)}"]))
            product = model.product(draw(st.lists(literals, min_size=1, max_size=2)), name)
            model.add(product + own[1] <= draw(st.integers(1, 2)))
    model.maximize(sum(draw(st.integers(-3, 3)) * x for x in model.variables) + 1)
    return model


def value_at(model, start):
    """The objective of the feasible point that starts so, by trying each Boolean that follows."""
    for rest in itertools.product(map(Fraction, (0, 1)), repeat=len(model.variables) - len(start)):
        if not any(True for _ in checks.violations(model, [*start, *rest])):
            value = checks.objective_value(model, [*start, *rest])
            return value if model.sense == "max" else -value
    return None


@pytest.mark.parametrize("format", FORMATS)
@given(data=st.data())
def test_reading_back_gives_the_same_points(format, data):
    model = data.draw(logical_models(binary=format == "opb"))
    text, notes = written(model, format, portable=data.draw(st.integers(0, 3)) == 3)
    copy = quiet_read(text.encode())
    if format == "json":
        assert contents(copy) == contents(model)
        return
    assert copy.logical_constraints or not model.logical_constraints or notes
    if any("lowered model" in note for note in notes):
        assert not copy.logical_constraints
        assert solve(copy).objective in {(best := solve(model).objective), best and -best}
        return
    values = range(2) if format == "opb" else range(-2, 3)
    for start in itertools.product(map(Fraction, range(2)), *[list(map(Fraction, values))] * 2):
        assert value_at(copy, start) == value_at(model, start)


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("case", ["gurobi_ind", "gurobi_semi", "gurobi_sos1", "gurobi_sos2"])
def test_lp_and_mps_hold_them_as_they_are(format, case):
    model = read(CASES / "logic" / f"{case}.lp")
    text, notes = written(model, format)
    assert (contents(read(text)), notes) == (contents(model), [])


@pytest.mark.parametrize(("format", "solver"), [("lp", "Xpress"), ("mps", "CPLEX")])
def test_a_semi_integer_variable_has_no_spelling_that_all_solvers_share(format, solver):
    model = Model()
    model.semiinteger("batch", 2, None)
    text, (note,) = written(model, format)
    assert (contents(read(text)), solver in note) == (contents(model), True)


def test_opb_holds_products_as_they_are():
    text, notes = written(read(CASES / "logic" / "product.opb"), "opb")
    assert text.splitlines() == [
        "* #variable= 2 #constraint= 1 #product= 1 sizeproduct= 2",
        "min: +2 x1 +3 x2 +0 x1 x2 ;",
        "+1 x1 x2 >= 1 ;",
    ]
    assert (unnamed_products(read(text)), notes) == ({"x1*x2"}, [])


def test_a_constraint_that_can_be_neither_held_nor_lowered_is_refused():
    model = Model()
    model.add_indicator(model.binary("b"), model.continuous("level") <= 1, "shut")
    assert "shut: b = 1 -> 1 level <= 1" in written(model, "lp")[0]
    with pytest.raises(WriteError, match=r"cannot take 'shut'.*'level'"):
        written(model, "lp", portable=True)
