"""Forms that one program writes, and that have no place in the formats' usual descriptions."""

import io
from fractions import Fraction

import pytest

from bilp_exact import Model, ReadError, read, solve, write
from tests.formats.samples import CASES, contents, quiet_read, with_warnings

BODY = "Maximize\n obj: x\nSubject To\n a: 3 x <= 2\nEnd\n"


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("lp_solve_sos.mps", 34), ("qsopt_header.lp", Fraction(95, 16)), ("veripb_labels.opb", 4)],
)
def test_it_is_read_by_its_name_and_by_its_content(name, optimum):
    path = CASES / "open" / name
    assert solve(read(path)).objective == optimum
    assert contents(read(path.read_text())) == contents(read(path))


@pytest.mark.parametrize("name", ["blend", "", "max", "2nd-try", "flow-max", "a.mps"])
@pytest.mark.parametrize("header", ["Problem\n ", "PROB "])
def test_qsopts_header_names_the_model(header, name):
    model = read(f"{header}{name}\n{BODY}")
    assert (model.name, contents(model)) == (name, contents(read(BODY)))


def test_a_header_alone_is_no_model():
    with pytest.raises(ReadError, match="Minimize or Maximize"):
        read("Problem\n blend\n")


def test_each_of_lp_solves_sets_keeps_its_members():
    text = (CASES / "open/lp_solve_sos.mps").read_text()
    second = (
        " S1 SOS       pair      2\n    SOS       b         1\n    SOS       c         2\nENDATA"
    )
    ramp, pair = read(text.replace("ENDATA", second)).logical_constraints
    assert (ramp.name, list(ramp.weights)) == ("ramp", [0, 1, 2, 3])
    assert (pair.name, pair.type, list(pair.weights)) == ("pair", 1, [1, 2])


def test_veripbs_labels_name_the_rows():
    text = "@a[1]-b 1 x1 >= 1 ;\n1 x2 >= 0 ;\n@c @d 1 x1 >= 0 ;\n@c 1 x2 >= 1 ;\n"
    model, (warning,) = with_warnings(read, text)
    assert [row.name for row in model.rows] == ["a[1]-b", "r2", "c", "r4"]
    assert "a second row is named 'c'" in warning


def test_a_negative_semicontinuous_range_warns():
    model, (warning,) = with_warnings(read, CASES / "open/negative_semicontinuous.lp")
    assert solve(model).objective == 0
    assert "negative_semicontinuous.lp:8: the semi-continuous 'x'" in warning
    mps = "NAME\nROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n LO B x -5\n SC B x -2\nENDATA\n"
    assert "<string>:8: the semi-continuous 'x'" in with_warnings(read, mps)[1][0]


@pytest.mark.parametrize("format", ["lp", "mps"])
def test_weights_that_are_equal_as_doubles_are_renumbered(format):
    model, stream = Model(), io.StringIO()
    model.add_sos(
        2, model.continuous_variables("x", list("abc")).values(), weights=[10**17 + 1, 10**17, 1]
    )
    _, warnings = with_warnings(write, model, stream, format=format)
    assert any("weights" in warning for warning in warnings)
    assert quiet_read(stream.getvalue()).logical_constraints[0].weights == {2: 1, 1: 2, 0: 3}
